package booking

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// freeze says whose books may change on a date.
type freeze struct {
	closings store.Closings
	// adjusted selects the senders whose differences are approved, and is nil if there are none.
	adjusted *store.Sender
}

func freezeOf(ctx context.Context, db *store.Reader, request Request) (freeze, error) {
	closings, err := db.Books.Closings(ctx, request.Date)
	f := freeze{closings: closings}
	if request.Adjust {
		f.adjusted = &store.Sender{CCP: request.CCP}
	}
	return f, err
}

func (f freeze) isFrozen(s store.Sender) bool {
	return f.closings.Closed(s) && (f.adjusted == nil || !f.adjusted.Covers(s))
}

func (f freeze) mayChange(s store.Sender) bool { return !f.isFrozen(s) }

// String returns who is closed, for a fingerprint.
func (f freeze) String() string {
	var text strings.Builder
	for _, c := range f.closings {
		fmt.Fprintf(&text, "%s %t;", c.Sender, c.Closed)
	}
	return text.String()
}

// advance returns a booking in which the frozen senders keep what they had before.
// It also returns those of them whose entries are different in the new version.
func advance(ctx context.Context, db *store.Reader, before, next store.Booking, isFrozen func(store.Sender) bool) (store.Booking, []store.Sender, error) {
	digests := map[int64]map[store.Sender]string{}
	senders := map[store.Sender]bool{}
	ids := []int64{next.Version.ID, before.Version.ID}
	for _, held := range before.Frozen {
		ids = append(ids, held.VersionID)
	}
	for _, id := range ids {
		if digests[id] != nil {
			continue
		}
		var err error
		digests[id], err = db.Reports.SenderDigests(ctx, id)
		if err != nil {
			return store.Booking{}, nil, err
		}
		for s := range digests[id] {
			senders[s] = true
		}
	}
	var behind []store.Sender
	for _, s := range slices.SortedFunc(maps.Keys(senders), store.Sender.Compare) {
		held := before.HeldFor(s)
		if !isFrozen(s) || held == next.HeldFor(s) {
			continue
		}
		next.Frozen = append(next.Frozen, held)
		if digests[held.VersionID][s] != digests[next.Version.ID][s] {
			behind = append(behind, s)
		}
	}
	return next, behind, nil
}

// differenceError returns the error of something that a version would change if its sender were not closed.
func differenceError(version store.Version, s store.Sender, what string) diag.Message {
	return diag.Errorf(diag.NoFile, "%s is closed, and by %s version %d %s. %s",
		version.Date, strings.ToUpper(string(version.Kind)), version.Version, what, howToAdjust(version.Cycle(), s.CCP)).Of(s.CCP, s.Member).About("difference")
}

// howToAdjust returns the sentence that ends the error of a difference on a closed date. The CCP may be "".
func howToAdjust(cycle store.Cycle, ccp string) string {
	flag := ""
	if cycle.Intraday {
		flag = " --intraday"
	}
	if ccp != "" {
		flag += " --ccp " + ccp
	}
	return "Nothing is booked until it is approved, on the day board or with `cdmlgate process --date " + cycle.Date.String() + flag + " --adjust`"
}

// Unbooked returns the senders whose entries in a version are not those that the books were last brought in line with.
func Unbooked(ctx context.Context, db *store.Reader, latest store.Version) ([]store.Sender, error) {
	booked, err := store.OrZero(db.Books.Booking(ctx, latest.Cycle(), latest.Kind))
	if err != nil || booked.Version.ID == latest.ID {
		return nil, err
	}
	_, behind, err := advance(ctx, db, store.Booking{Version: booked.Version}, store.Booking{Version: latest}, everySender)
	return behind, err
}

// Withheld returns the closed senders whose entries in a booking's version are not those that the books hold.
func Withheld(ctx context.Context, db *store.Reader, booked store.Booking) ([]store.Sender, error) {
	_, behind, err := advance(ctx, db, booked, store.Booking{Version: booked.Version}, booked.IsFrozen)
	return behind, err
}

// approvedBy returns the known differences that a request approves.
func approvedBy(ctx context.Context, db *store.Reader, request Request) ([]store.Difference, error) {
	if !request.Adjust {
		return nil, nil
	}
	differences, err := db.Controls.Differences(ctx, store.On(request.Date), request.Intraday)
	return slices.DeleteFunc(differences, func(d store.Difference) bool {
		return d.CCP == "" || (request.CCP != "" && d.CCP != request.CCP) || (request.Kind != "" && d.Kind != request.Kind)
	}), err
}
