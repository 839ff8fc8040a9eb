// Package xmlsource is the translator of kind xml: a translator.yaml that says
// which files belong together, and XSLT stylesheets that turn them into CDML.
//
// A member's files for one stylesheet are a batch. They stream through a filter
// that decodes them, checks them and leaves out the subtrees that nothing reads,
// so memory grows only with what is kept. Several files are joined under a
// <merged> root, and a single one keeps its own. The stylesheet's output is
// validated, a trade's repeated flows and valuations are added up, and each
// entry is traced to the line of the context node that made it.
//
// Besides kind, service and cycles, translator.yaml has these keys:
//
//	file         the pattern of the files' names; see [producers.Pattern]
//	stylesheets  for each stylesheet the tokens that it reads, in order; [] for all files
//	split        for a stylesheet, the attribute by which a large input is split into parts, such as trade/@id
//	date         the path of the element whose text starts with the date in the file's name
//	drop         paths of the subtrees to leave out
//	keep         paths of elements that are exempt from drop
//	content      the path of the element that has no children in an empty file; by default the root
//	must_yield   tokens whose files, unless empty, must be the source of an entry
//	needs        tokens without which a batch gives nothing
//	vital        tokens that hold a batch back if their file is refused, and give a warning if it is absent
//	daily        tokens that are expected at every end of day
//	on_event     tokens that come only when something has happened, and are never missed
//	once         tokens of which a batch may have only one file
//
// A path is local names with slashes between them, such as trade/tradeHeader,
// in which * stands for any name. It matches the end of an element's own path.
// Nothing inside a dropped subtree is kept, and the root is never dropped.
package xmlsource
