package collateral

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/cvr"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/translate"
)

// houseAccounts has the ids of a firm's own accounts, each with the words that say who gives it as the house's.
type houseAccounts map[string]string

// findHouseAccounts reads the configuration and the firm's last margin report up to a submission's date.
// It looks back because the margin file of the day seldom arrives before the cutoff.
func findHouseAccounts(ctx context.Context, db *store.Reader, accounts []config.Account, s store.Submission) (houseAccounts, error) {
	house := houseAccounts{}
	dates, err := db.Reports.Dates(ctx, store.Period{To: s.Date})
	if err != nil {
		return nil, err
	}
	for _, date := range slices.Backward(dates) {
		hasMargins, err := house.addReported(ctx, db, s, date)
		if err != nil {
			return nil, fmt.Errorf("reading the margin report of %s: %w", date, err)
		}
		if err := house.addDisputed(ctx, db, s, date); err != nil {
			return nil, fmt.Errorf("reading the errors of %s: %w", date, err)
		}
		if hasMargins {
			break
		}
	}
	for _, a := range accounts {
		if a.CCP == s.Kind.CCP() && a.Segregation == cdml.House {
			house[a.ID], house[a.CCPName] = "the configuration", "the configuration"
		}
	}
	return house, nil
}

// addReported adds the house's accounts in the IM reports of a date. It reports whether the end of day has any margin of the firm.
func (h houseAccounts) addReported(ctx context.Context, db *store.Reader, s store.Submission, date cdml.Date) (bool, error) {
	versions, err := latestIMVersions(ctx, db, date)
	if err != nil {
		return false, err
	}
	hasMargins := false
	for _, version := range versions {
		for entry, err := range db.Reports.Entries(ctx, version.ID) {
			if err != nil {
				return false, err
			}
			margin := entry.(*cdml.Margin)
			if margin.Account.CCP != s.Kind.CCP() || !strings.EqualFold(margin.Account.Member, s.Firm) {
				continue
			}
			hasMargins = hasMargins || (!version.Intraday && slices.ContainsFunc(margin.Measures, cdml.Measure.IsRequirement))
			if margin.Account.Segregation == cdml.House {
				h[margin.Account.ID] = "the margin report of " + date.String()
			}
		}
	}
	return hasMargins, nil
}

// addDisputed covers the margin report that came after the sheet. Since the two disagree on
// whose the account is, that report was refused, and no version has its entries.
func (h houseAccounts) addDisputed(ctx context.Context, db *store.Reader, s store.Submission, date cdml.Date) error {
	for _, intraday := range []bool{false, true} {
		messages, err := db.Messages.Current(ctx, store.Cycle{Date: date, Intraday: intraday}.Scope(translate.Step))
		if err != nil {
			return err
		}
		for _, m := range messages {
			for _, report := range s.Reports {
				if m.Level == diag.Error && strings.Contains(m.Text, houseConflict(s, report.Holder)) {
					h[report.Account] = "a margin report of " + date.String() + " that conflicts with the sheet"
				}
			}
		}
	}
	return nil
}

// houseConflict returns the words by which a [cdml.Conflict] starts to say that two files give a holder different segregations.
func houseConflict(s store.Submission, holder cvr.Holder) string {
	service, _ := cdml.ServiceOf(holder.Fund)
	return cdml.Key{CCP: s.Kind.CCP(), Service: service, Member: s.Firm, Account: holder.Account}.String() + ": the segregation is"
}

// check refuses reports that give the house's money as a client's collateral.
func (h houseAccounts) check(reports []cvr.Report) error {
	var found []string
	for _, report := range reports {
		if by, isHouse := h[report.Account]; isHouse {
			found = append(found, report.Account+", by "+by)
		}
	}
	if len(found) == 0 {
		return nil
	}
	return diag.Refusef("no report is written, since these accounts are the house's, and house money is no client's collateral: %s. "+
		"Take them out of the sheet. The firm's own contribution for its clients belongs in FIRMVALUE", strings.Join(slices.Compact(found), "; "))
}
