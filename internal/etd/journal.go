package etd

import (
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// journal collects the postings of a day, in the order in which they are made.
type journal struct {
	date       cdml.Date
	categories categories
	postings   []Posting
	// charged are the trades whose charges belong at the index chargesAt of the postings.
	charged   []*Trade
	chargesAt int
}

// post adds a posting in the category that the rules give it.
func (j *journal) post(p Posting) {
	p.Category = j.categories.of(p.Holding, p.Currency)
	j.postAsItIs(p)
}

// postAsItIs adds a posting, unless its amount is zero.
func (j *journal) postAsItIs(p Posting) {
	if !p.Amount.IsZero() {
		j.postings = append(j.postings, p)
	}
}

// postCharges posts the premium and the fees of those trades that were booked on the day.
// The trades hold their charges, so the journal only notes which trades they are.
func (j *journal) postCharges(trades []*Trade) {
	j.charged, j.chargesAt = slices.DeleteFunc(trades, func(t *Trade) bool { return t.Booked != j.date }), len(j.postings)
	for _, t := range j.charged {
		t.Category = j.categories.of(t.Holding, "")
	}
	// Most trades close some lots. The room is made at once, because a large list that grows is copied again and again.
	j.postings = slices.Grow(j.postings, len(j.charged)*2/3)
}

// bill takes the fees that had accrued before the day. It returns those of them
// that settle on the day, and all that is still to settle after it, the day's own fees included.
func (j *journal) bill(accruedBefore []Posting) (billed, accrued []Posting) {
	isDue := func(p Posting) bool { return p.Settles <= j.date }
	billed = slices.DeleteFunc(slices.Clone(accruedBefore), func(p Posting) bool { return !isDue(p) })
	notDue := where(concat(slices.Values(accruedBefore), slices.Values(j.postings), chargesOf(j.charged)), func(p Posting) bool { return !isDue(p) })
	accrued = sumOf(notDue, func(e Entry) Entry {
		e.Product = ""
		return e
	})
	return billed, accrued
}
