package translate

import (
	"context"
	"errors"
	"fmt"
	"path"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// withKnownMember corrects a translator's guess. If a trade report has no rows, nothing in the files says whose the payments
// in suspense are, and the translator takes the name of their directory. The member that last had files there is the better answer.
func (m *partMaker) withKnownMember(ctx context.Context, base store.Part) (store.Part, error) {
	if base.Kind != cdml.TV || len(base.Accounts) == 0 || len(base.Files) == 0 {
		return base, nil
	}
	directory := store.DirectoryOf(base.Files[0])
	guess := path.Base(directory)
	if slices.ContainsFunc(base.Accounts, func(a store.AccountKey) bool { return a.ID != cdml.Suspense || a.Member != guess }) {
		return base, nil
	}
	members, err := m.tx.Reports.MembersIn(ctx, directory, m.cycle.Date-1)
	if err != nil || len(members) != 1 || members[0] == "" || members[0] == guess {
		return base, err
	}
	key := store.Fingerprint("member", fmt.Sprint(base.ID), members[0])
	part, err := m.tx.Parts.Part(ctx, key)
	if !errors.Is(err, store.ErrNotFound) {
		return part, err
	}
	summary := base.Summary
	summary.Base = base.ID
	entries := func(yield func(cdml.Entry, error) bool) {
		for entry, err := range m.tx.Parts.PartEntries(ctx, base) {
			if trade, ok := entry.(*cdml.Trade); ok {
				trade.Account.Member = members[0]
			}
			if !yield(entry, err) {
				return
			}
		}
	}
	return m.write(ctx, key, base.Kind, entries, summary)
}
