package booking

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/consumers/transfers"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// groupChange is what must be done to bring the transfers of one account and currency in line with the report.
type groupChange struct {
	difference transfers.Transfer // the report less the live transfers
	existing   []store.Transfer   // the live transfers that get the status
	status     store.TransferStatus
	book       *store.Transfer // nil if there is nothing to book
	// paid is the cash that was verified when the date was closed, and wanted has the fees of the report.
	paid   decimal.Decimal
	wanted []transfers.Fee
}

func (c groupChange) sender() store.Sender { return store.SenderOf(c.difference.Account) }

// reconcile compares the live transfers of a date with those that its report gives.
func reconcile(live []store.Transfer, wanted []transfers.Transfer, missing []inbox.MissingFile, isClosed func(store.Sender) bool) []groupChange {
	liveOf, wantedOf := map[transfers.Group][]store.Transfer{}, make(map[transfers.Group]transfers.Transfer, len(wanted))
	groups := make([]transfers.Group, 0, len(live)+len(wanted)) // Mostly they come in order, which makes sorting quick.
	for _, t := range live {
		groups = append(groups, t.Group)
		liveOf[t.Group] = append(liveOf[t.Group], t)
		wantedOf[t.Group] = transfers.Transfer{Group: t.Group, SettleDate: t.SettleDate}
	}
	for _, t := range wanted {
		wantedOf[t.Group], groups = t, append(groups, t.Group)
	}
	slices.SortFunc(groups, transfers.Group.Compare)
	changes := make([]groupChange, 0, max(len(wanted)-len(live), 0))
	for _, group := range slices.Compact(groups) {
		status := store.Verified
		if slices.ContainsFunc(missing, func(m inbox.MissingFile) bool { return m.Affects(group.Account) }) {
			status = store.Provisional
		}
		change := reconcileGroup(liveOf[group], wantedOf[group], status, isClosed(store.SenderOf(group.Account)))
		if len(change.existing) > 0 || change.book != nil {
			changes = append(changes, change)
		}
	}
	return changes
}

// reconcileGroup takes a wanted transfer without fees for a group that has left the report.
func reconcileGroup(live []store.Transfer, wanted transfers.Transfer, status store.TransferStatus, closed bool) groupChange {
	// What was paid stays. Everything else can be cancelled.
	var paid, unpaid []store.Transfer
	for _, t := range live {
		if closed && t.Status == store.Verified {
			paid = append(paid, t)
		} else {
			unpaid = append(unpaid, t)
		}
	}
	change := groupChange{difference: minus(wanted, live), status: status, wanted: wanted.Fees}
	for _, t := range paid {
		change.paid = change.paid.Add(t.Cash())
	}
	appears, vanishes := len(live) == 0, len(wanted.Fees) == 0
	if len(change.difference.Fees) == 0 && (closed || (!appears && !vanishes)) {
		change.existing = slices.DeleteFunc(unpaid, func(t store.Transfer) bool { return t.Status == status })
		return change
	}
	change.existing, change.status = unpaid, store.Canceled
	next, follows := store.Transfer{Transfer: wanted, Status: status}, live
	if closed {
		next.Transfer, next.Adjustment = minus(wanted, paid), true
		follows = paid
	}
	if len(follows) > 0 {
		next.BaseID = follows[len(follows)-1].ID
	}
	if len(next.Fees) > 0 {
		change.book = &next
	}
	return change
}

func minus(wanted transfers.Transfer, booked []store.Transfer) transfers.Transfer {
	fees := make([]transfers.Transfer, len(booked))
	for i, t := range booked {
		fees[i] = t.Transfer
	}
	return wanted.Minus(fees...)
}

// describe puts the difference in words.
func (c groupChange) describe() string {
	d, a := c.difference, c.difference.Account
	subject := fmt.Sprintf("the %s cash of %s/%s/%s/%s (%s)", d.Currency, a.CCP, a.Service, a.Member, a.ID, a.Segregation)
	if len(d.Fees) == 0 {
		return subject + " is no longer provisional"
	}
	var fees []string
	for _, fee := range d.Fees {
		fees = append(fees, fmt.Sprintf("%s %s on %s", fee.Type, listing.FormatAmount(fee.Amount, d.Currency), fee.SettleDate))
	}
	return fmt.Sprintf("%s differs by %s (%s)", subject, listing.FormatAmount(d.Cash(), d.Currency), strings.Join(fees, "; "))
}
