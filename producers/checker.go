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
			c.trades.prefetch(p.keys)
		}
		for i := range p.keys {
			if err := c.pass(p.entries[i], p.keys[i], &p.digests[i]); err != nil {
				return err
			}
		}
		if p.fault != nil {
			return p.fault
		}
		p.entries, p.keys, p.digests = p.entries[:0], p.keys[:0], p.digests[:0]
		empty <- p
	}
	return nil
}

// pass hands a valid entry to the sink, unless it is a repeat.
func (c *checker) pass(entry cdml.Entry, key keyHash, digest *cdml.Digest) error {
	if c.kind == cdml.TV {
		repeat, err := c.repeats(entry, key, [8]byte(digest[:8]))
		if repeat || err != nil {
			return err
		}
	}
	return c.sink(entry, *digest)
}

// check checks the chunk's entries up to the first fault, unless that has been done.
func (p *chunk) check(kind cdml.Kind) {
	text, done := make([]byte, 0, 128), len(p.keys)
	for _, entry := range p.entries[done:] {
		if p.fault == nil {
			p.fault = checkEntry(entry, kind)
		}
		if p.fault != nil {
			break
		}
		var key keyHash
		if t, isTrade := entry.(*cdml.Trade); isTrade {
			a := &t.Account
			text = appendPart(appendPart(appendPart(appendPart(appendPart(text[:0], a.CCP), a.Service), a.Member), a.ID), t.ID)
			key = keyHash{maphash.Bytes(seeds[0], text), maphash.Bytes(seeds[1], text)}
		}
		p.keys = append(p.keys, key)
	}
	p.digests = cdml.AppendDigests(p.digests, p.entries[done:len(p.keys)])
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

func (c *checker) repeats(entry cdml.Entry, hash keyHash, digest [8]byte) (bool, error) {
	at := &entry.Origin()[0]
	file := slices.Index(c.files, at.File)
	if file < 0 {
		file, c.files = len(c.files), append(c.files, at.File)
	}
	first := c.trades.add(seenTrade{hash, digest, uint32(file), uint32(at.Line)})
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
