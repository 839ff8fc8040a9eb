package store

import (
	"context"
	"iter"
	"slices"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// Booking says that the books hold a version. Trade marks are served from it.
type Booking struct {
	Version    Version
	PricingEnv string
	// Fingerprint stands for all that the booking depended on, so that it need not be done again.
	Fingerprint string
	BookedAt    time.Time
	// Frozen are the closed senders for which the books still hold something else.
	Frozen []Held
}

// Held is the version that the books hold for a sender. Its JSON form is part of the store's format.
type Held struct {
	Sender
	VersionID  int64  `json:"version_id"` // zero if nothing was booked before the sender was closed
	Version    int    `json:"version"`
	PricingEnv string `json:"pricing_env"`
}

// IsFrozen reports whether the books hold something else for a sender than the booking's version.
func (b Booking) IsFrozen(s Sender) bool {
	return slices.ContainsFunc(b.Frozen, func(h Held) bool { return h.Sender == s })
}

// HeldFor returns what the books hold for a sender.
func (b Booking) HeldFor(s Sender) Held {
	if i := slices.IndexFunc(b.Frozen, func(h Held) bool { return h.Sender == s }); i >= 0 {
		return b.Frozen[i]
	}
	return Held{s, b.Version.ID, b.Version.Version, b.PricingEnv}
}

// BookedEntries streams the entries that the books hold for the wanted senders, each from its own version.
func (r BookReader) BookedEntries(ctx context.Context, b Booking, wanted func(Sender) bool) cdml.Entries {
	ids := []int64{b.Version.ID}
	for _, h := range b.Frozen {
		if wanted(h.Sender) && !slices.Contains(ids, h.VersionID) {
			ids = append(ids, h.VersionID)
		}
	}
	return func(yield func(cdml.Entry, error) bool) {
		for _, id := range ids {
			for entry, err := range r.reader.Reports.EntriesOf(ctx, id, func(s Sender) bool { return wanted(s) && b.HeldFor(s).VersionID == id }) {
				if !yield(entry, err) || err != nil {
					return
				}
			}
		}
	}
}

const bookings = "SELECT b.pricing_env, b.fingerprint, b.booked_at, b.frozen, " + versionColumns + " FROM bookings b JOIN versions v ON v.id = b.version_id"

func (b *Booking) fields() []any {
	return append([]any{&b.PricingEnv, &b.Fingerprint, (*instant)(&b.BookedAt), asJSON(&b.Frozen)}, b.Version.fields()...)
}

// Booking returns the one in force for a cycle and type.
func (r BookReader) Booking(ctx context.Context, cycle Cycle, kind cdml.Kind) (Booking, error) {
	return first(stream(ctx, r.reader, (*Booking).fields, bookings+" WHERE v.date = $1 AND v.intraday = $2 AND v.kind = $3 ORDER BY b.id DESC LIMIT 1",
		day(cycle.Date), cycle.Intraday, string(kind)))
}

// Bookings streams all of a period's bookings of a type and cycle, by date and in the order made.
func (r BookReader) Bookings(ctx context.Context, period Period, intraday bool, kind cdml.Kind) iter.Seq2[Booking, error] {
	var c conditions
	c.within("v.date", period)
	c.add("v.intraday = ? AND v.kind = ?", intraday, string(kind))
	return stream(ctx, r.reader, (*Booking).fields, bookings+c.where()+" ORDER BY v.date, b.id", c.args...)
}

// Book records what the books hold.
func (tx BookTx) Book(ctx context.Context, b Booking) error {
	before, err := OrZero(tx.Booking(ctx, b.Version.Cycle(), b.Version.Kind))
	if err != nil {
		return err
	}
	if before.Version.ID == b.Version.ID && before.PricingEnv == b.PricingEnv && slices.Equal(before.Frozen, b.Frozen) {
		return tx.all.exec(ctx, "UPDATE bookings SET fingerprint = $1 WHERE version_id = $2", b.Fingerprint, b.Version.ID)
	}
	return tx.all.exec(ctx, "INSERT INTO bookings (version_id, pricing_env, fingerprint, booked_at, frozen) VALUES ($1, $2, $3, $4, $5)",
		b.Version.ID, b.PricingEnv, b.Fingerprint, instant(tx.all.now), asJSON(&b.Frozen))
}
