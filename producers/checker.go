package producers

import (
	"fmt"
	"hash/maphash"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// checker checks each entry of a translation, and passes the valid ones to a sink.
type checker struct {
	kind   cdml.Kind
	sink   Sink
	notes  noteList
	trades seenTrades
	files  []string
}

var seeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}

func newChecker(kind cdml.Kind, sink Sink) *checker {
	return &checker{kind: kind, sink: sink}
}

func (c *checker) checkAll(full <-chan *chunk, empty chan<- *chunk) error {
	for p := range full {
		p.check(c.kind)
		if c.kind == cdml.TV {
			c.trades.prefetch(p.checked)
		}
		for i := range p.checked {
			if err := c.pass(p.entries[i], &p.checked[i]); err != nil {
				return err
			}
		}
		if p.fault != nil {
			return p.fault
		}
		p.entries, p.checked = p.entries[:0], p.checked[:0]
		empty <- p
	}
	return nil
}

// pass hands a valid entry to the sink, unless it is a repeat.
func (c *checker) pass(entry cdml.Entry, checked *checkedEntry) error {
	if c.kind == cdml.TV {
		repeat, err := c.repeats(entry, checked)
		if repeat || err != nil {
			return err
		}
	}
	return c.sink(entry, checked.digest)
}

// checkedEntry is what can be worked out from one entry alone.
type checkedEntry struct {
	digest cdml.Digest
	key    [2]uint64 // a hash of a trade's key
}

// check checks the chunk's entries up to the first fault, unless that has been done.
func (p *chunk) check(kind cdml.Kind) {
	text := make([]byte, 0, 128)
	for _, entry := range p.entries[len(p.checked):] {
		if p.fault == nil {
			p.fault = checkEntry(entry, kind)
		}
		if p.fault != nil {
			return
		}
		p.checked = append(p.checked, checkedEntry{digest: cdml.DigestOf(entry)})
		if t, isTrade := entry.(*cdml.Trade); isTrade {
			a := &t.Account
			text = appendPart(appendPart(appendPart(appendPart(appendPart(text[:0], a.CCP), a.Service), a.Member), a.ID), t.ID)
			key := &p.checked[len(p.checked)-1].key
			key[0], key[1] = maphash.Bytes(seeds[0], text), maphash.Bytes(seeds[1], text)
		}
	}
}

func appendPart(key []byte, part string) []byte { return append(append(key, part...), 0) }

func checkEntry(entry cdml.Entry, kind cdml.Kind) error {
	origin := entry.Origin()
	switch {
	case len(origin) == 0:
		return fmt.Errorf("the translator gave no source for %s", entry.Key())
	case entry.Kind() != kind:
		return Faultf(origin[0], "gives an entry of type %s in a report of type %q", entry.Kind(), kind)
	}
	capitalize(entry)
	if err := cdml.Check(entry); err != nil {
		return Faultf(origin[0], "gives invalid CDML: %v", err)
	}
	return nil
}

// capitalize puts the CCP and the service in capitals. Otherwise "cme" and "CME"
// would count as two CCPs, and a trade could be booked under both.
func capitalize(entry cdml.Entry) {
	var account *cdml.Account
	switch entry := entry.(type) {
	case *cdml.Trade:
		account = &entry.Account
	case *cdml.Margin:
		account = &entry.Account
	}
	account.CCP, account.Service = strings.ToUpper(account.CCP), strings.ToUpper(account.Service)
}

func (c *checker) repeats(entry cdml.Entry, checked *checkedEntry) (bool, error) {
	at, digest := &entry.Origin()[0], [8]byte(checked.digest[:8])
	file := slices.Index(c.files, at.File)
	if file < 0 {
		file, c.files = len(c.files), append(c.files, at.File)
	}
	first := c.trades.add(seenTrade{checked.key, digest, uint32(file), uint32(at.Line)})
	if first == nil {
		return false, nil
	}
	key := entry.Key()
	where := fmt.Sprintf("line %d", first.line)
	if file := c.files[first.file]; file != at.File {
		where = file + " " + where
	}
	if first.digest != digest {
		return true, &Fault{At: *at, Value: key.Trade, Reason: fmt.Sprintf(
			"this trade of account %s is also on %s, with other values; ask the CCP for a corrected file", key.Account, where)}
	}
	c.notes.add(true, *at, "trade %s repeats %s exactly, and counts once", key.Trade, where)
	return true, nil
}
