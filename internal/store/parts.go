package store

import (
	"cmp"
	"context"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/interned"
)

// Part is the entries that one batch of files gave, or the fault that refused
// it. It never changes. A version is a list of parts, so a late file costs
// only its own translation.
type Part struct {
	ID      int64
	Kind    cdml.Kind
	Entries int64
	Summary

	blob   int64
	digest contentDigest
}

// Summary is what is known of a part without reading its entries.
type Summary struct {
	Accounts accountKeys    `json:"accounts,omitempty"`
	Files    []string       `json:"files,omitempty"`
	Notes    []diag.Message `json:"notes,omitempty"`
	Fault    *diag.Message  `json:"fault,omitempty"`
	Findings []Finding      `json:"findings,omitempty"`
	Tallies  []Tally        `json:"tallies,omitempty"`
	Profiles []Profile      `json:"profiles,omitempty"`
	// Arrivals are the ids of the Files. A part of an older release has none.
	Arrivals []int64 `json:"arrivals,omitempty"`
	// Cumulative is set if the part has a [CashList].
	Cumulative bool `json:"cumulative,omitempty"`
	// Base is the id of the translator's part, if this one was made from it with the help of other dates.
	Base int64 `json:"base,omitempty"`
	// Cash has a span for each [NetCash] of the part.
	Cash []CashSpan `json:"cash,omitempty"`
}

// IsFrom reports whether a file is one of those that were translated. For a part of an older release, only the path tells.
func (s Summary) IsFrom(f File) bool {
	if len(s.Arrivals) == 0 {
		return slices.Contains(s.Files, f.Path)
	}
	return slices.Contains(s.Arrivals, f.ID)
}

// Profile is the name and the type that a file gives an account. Either may be "".
type Profile struct {
	AccountKey
	Name string `json:"name,omitempty"`
	Type string `json:"type,omitempty"`
}

// Finding is something in a file that raises a control.
type Finding struct {
	Control  string          `json:"control"`
	At       cdml.Source     `json:"at"`
	Member   string          `json:"member,omitempty"`
	Account  string          `json:"account,omitempty"`
	Currency string          `json:"currency,omitempty"`
	Amount   decimal.Decimal `json:"amount"`
	Text     string          `json:"text"`
	Count    int             `json:"count"`
}

// Tally is what a translator says of the rows of a file.
type Tally struct {
	Path string `json:"path"`
	Rows int    `json:"rows"`
	// HasCount is set if the file states its number of rows, and LostCount if it should and does not.
	HasCount  bool `json:"has_count,omitempty"`
	LostCount bool `json:"lost_count,omitempty"`
}

const partColumns = "p.id, p.kind, p.entries, p.summary, p.blob_id, p.digest"

func (p *Part) fields() []any {
	return []any{&p.ID, &p.Kind, &p.Entries, asJSON(&p.Summary), &p.blob, binaryColumn{&p.digest}}
}

// Part returns the part that was stored under a fingerprint of all its inputs.
func (r PartReader) Part(ctx context.Context, fingerprint string) (Part, error) {
	return first(stream(ctx, r.reader, (*Part).fields, "SELECT "+partColumns+" FROM parts p WHERE fingerprint = $1", fingerprint))
}

// PartWithID returns a part by its id.
func (r PartReader) PartWithID(ctx context.Context, id int64) (Part, error) {
	return first(stream(ctx, r.reader, (*Part).fields, "SELECT "+partColumns+" FROM parts p WHERE id = $1", id))
}

// PartWriter stores a part.
type PartWriter struct {
	part     Part
	blob     *blobWriter
	encoder  encoder
	accounts interned.Lists[AccountKey] // by their ids, which are quicker to look up than whole keys
}

// NewPart starts a part. End it with Finish or Discard.
func (tx PartTx) NewPart(ctx context.Context, kind cdml.Kind) (*PartWriter, error) {
	blob, err := tx.all.newBlob(ctx, tightPartBytes)
	if err != nil {
		return nil, err
	}
	w := &PartWriter{part: Part{Kind: kind, blob: blob.id}, blob: blob}
	w.encoder.reset(nil)
	return w, nil
}

// Add appends an entry.
func (w *PartWriter) Add(ctx context.Context, entry cdml.Entry, digest cdml.Digest) error {
	w.addAccount(entry)
	w.part.digest.add(digest)
	w.encoder.entry(entry)
	w.part.Entries++
	if w.part.Entries%entriesPerChunk != 0 {
		return nil
	}
	spare, err := w.blob.add(ctx, w.encoder.data)
	w.encoder.reset(spare)
	return err
}

func (w *PartWriter) addAccount(entry cdml.Entry) {
	var a *cdml.Account
	switch entry := entry.(type) {
	case *cdml.Trade:
		a = &entry.Account
	case *cdml.Margin:
		a = &entry.Account
	}
	sameID := w.accounts.Of(a.ID)
	for i := range *sameID {
		if known := &(*sameID)[i]; interned.Equal(known.CCP, a.CCP) && interned.Equal(known.Service, a.Service) && interned.Equal(known.Member, a.Member) {
			return
		}
	}
	*sameID = append(*sameID, AccountKey{a.CCP, a.Service, a.Member, a.ID})
}

// Discard drops the entries added so far.
func (w *PartWriter) Discard(ctx context.Context) error {
	w.part, w.accounts = Part{Kind: w.part.Kind, blob: w.part.blob}, interned.Lists[AccountKey]{}
	w.encoder.reset(nil)
	return w.blob.discard(ctx)
}

// Finish stores the part with a summary, whose accounts it fills in.
func (w *PartWriter) Finish(ctx context.Context, fingerprint string, summary Summary) (part Part, err error) {
	if len(w.encoder.data) > 0 {
		if _, err := w.blob.add(ctx, w.encoder.data); err != nil {
			return Part{}, err
		}
	}
	if err := w.blob.flush(ctx); err != nil {
		return Part{}, err
	}
	part = w.part
	part.Summary = summary
	part.Accounts = w.accounts.All()
	slices.SortFunc(part.Accounts, func(a, b AccountKey) int {
		return cmp.Or(cmp.Compare(a.CCP, b.CCP), cmp.Compare(a.Service, b.Service), cmp.Compare(a.Member, b.Member), cmp.Compare(a.ID, b.ID))
	})
	part.ID, err = w.blob.tx.insert(ctx, "INSERT INTO parts (fingerprint, kind, blob_id, entries, digest, summary) VALUES ($1, $2, $3, $4, $5, $6)",
		fingerprint, string(part.Kind), part.blob, part.Entries, binaryColumn{&part.digest}, asJSON(&part.Summary))
	return part, err
}

// PartEntries streams a part's entries, anew each time that it is ranged over.
func (r PartReader) PartEntries(ctx context.Context, part Part) cdml.Entries {
	return func(yield func(cdml.Entry, error) bool) { r.yieldEntries(ctx, part, 0, nil, yield) }
}

// yieldEntries yields a part's entries after the first skip, and reports whether to go on.
func (r PartReader) yieldEntries(ctx context.Context, part Part, skip int64, wanted func(*cdml.Trade) bool, yield func(cdml.Entry, error) bool) bool {
	chunks := blobReader{reader: r.reader, id: part.blob, next: skip / entriesPerChunk, end: (part.Entries + entriesPerChunk - 1) / entriesPerChunk}
	d := decoder{wanted: wanted}
	for n := chunks.next * entriesPerChunk; n < part.Entries; n++ {
		if n%entriesPerChunk == 0 {
			var chunk []byte
			chunk, d.err = chunks.read(ctx)
			d.reset(chunk)
		}
		var entry cdml.Entry
		if d.err == nil {
			entry = d.entry(part.Kind)
		}
		if d.err != nil {
			yield(nil, d.err)
			return false
		}
		if n >= skip && entry != nil && !yield(entry, nil) {
			return false
		}
	}
	return true
}
