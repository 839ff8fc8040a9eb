package collateral

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/cvr"
	"github.com/cdmlgate/cdmlgate/consumers/transfers"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// CoverageLine compares the collateral of a client account with its requirement, in one currency.
type CoverageLine struct {
	Date cdml.Date
	transfers.Group
	Fund                    string           // "" if the account is in no Collateral Value Report
	Requirement, Collateral *decimal.Decimal // nil if not known
	Due                     bool             // the CCP expects a report of it each day
	Reported                bool
}

// Excess returns the collateral less the requirement. A deficit is negative.
func (l CoverageLine) Excess() decimal.Decimal {
	return cmp.Or(l.Collateral, &decimal.Zero).Sub(*cmp.Or(l.Requirement, &decimal.Zero))
}

// Coverage compares collateral with requirements.
type Coverage struct {
	db       *store.Reader
	headings []cvr.Heading
}

// NewCoverage returns the coverage of the firms that have collateral, and of those with a configured report.
func NewCoverage(db *store.Reader, headings []cvr.Heading) *Coverage { return &Coverage{db, headings} }

// reportingFirm is a firm that may owe reports of one kind.
type reportingFirm struct {
	kind cvr.Kind
	id   string
}

var kindByCCP = map[string]cvr.Kind{cvr.LSOC.CCP(): cvr.LSOC, cvr.ICAV.CCP(): cvr.ICAV}

// Lines returns the client accounts of a date that are at CME or have a collateral value.
func (c *Coverage) Lines(ctx context.Context, date cdml.Date) ([]CoverageLine, error) {
	lines, firms := coverageLines{}, map[reportingFirm]bool{}
	for _, heading := range c.headings {
		firms[reportingFirm{heading.Kind, heading.Firm}] = true
	}
	if err := c.addCollateral(ctx, date, lines, firms); err != nil {
		return nil, fmt.Errorf("reading the collateral of %s: %w", date, err)
	}
	for firm := range firms {
		if err := c.addFirm(ctx, date, lines, firm); err != nil {
			return nil, fmt.Errorf("reading the requirements of the firm %s: %w", firm.id, err)
		}
	}
	var sorted []CoverageLine
	for _, group := range slices.SortedFunc(maps.Keys(lines), transfers.Group.Compare) {
		lines[group].Date = date
		sorted = append(sorted, *lines[group])
	}
	return sorted, nil
}

// CountAccounts returns how many accounts must be reported, and how many of those have been.
func CountAccounts(lines []CoverageLine) (due, reported int) {
	counted := map[cdml.Account]bool{}
	for _, line := range lines {
		if !line.Due || counted[line.Account] {
			continue
		}
		counted[line.Account] = true
		if line.Reported {
			reported++
		}
	}
	return len(counted), reported
}

func (c *Coverage) addCollateral(ctx context.Context, date cdml.Date, lines coverageLines, firms map[reportingFirm]bool) error {
	versions, err := latestIMVersions(ctx, c.db, date)
	if err != nil {
		return err
	}
	for _, version := range versions {
		for entry, err := range c.db.Reports.Entries(ctx, version.ID) {
			if err != nil {
				return err
			}
			margin := entry.(*cdml.Margin)
			if kind, reports := kindByCCP[margin.Account.CCP]; reports {
				firms[reportingFirm{kind, strings.ToUpper(margin.Account.Member)}] = true
			}
			lines.addCollateral(margin)
		}
	}
	return nil
}

func (c *Coverage) addFirm(ctx context.Context, date cdml.Date, lines coverageLines, firm reportingFirm) error {
	required, err := latestRequirements(ctx, c.db, date, firm.kind, firm.id)
	if err != nil {
		return err
	}
	for _, margin := range required {
		lines.addRequirement(margin)
	}
	submissions, err := c.db.Outbox.SubmissionsFor(ctx, firm.kind, firm.id, date)
	if err != nil {
		return err
	}
	reported := map[cvr.Holder]bool{}
	for _, s := range slices.DeleteFunc(submissions, func(s store.Submission) bool { return s.Test || s.Replay || !s.Written }) {
		for _, report := range s.Reports {
			reported[report.Holder] = true
		}
	}
	for _, line := range lines {
		if line.Account.CCP == firm.kind.CCP() && strings.EqualFold(line.Account.Member, firm.id) {
			line.Fund, _ = cdml.FundOf(line.Account.Service)
			line.Due = line.Fund != "" && (line.Collateral != nil || line.Requirement.IsPositive())
			line.Reported = reported[cvr.Holder{Account: line.Account.ID, Fund: line.Fund}]
		}
	}
	return nil
}

// coverageLines keeps the first requirement and the first collateral that it is given for each account and currency.
type coverageLines map[transfers.Group]*CoverageLine

func (c coverageLines) line(account cdml.Account, currency string) *CoverageLine {
	account.Segregation = cdml.Client
	group := transfers.Group{Account: account, Currency: currency}
	if c[group] == nil {
		c[group] = &CoverageLine{Group: group}
	}
	return c[group]
}

func (c coverageLines) addCollateral(margin *cdml.Margin) {
	for _, m := range margin.Measures {
		if m.Type == cdml.CollateralValue && margin.Account.Segregation != cdml.House && c.line(margin.Account, m.Currency).Collateral == nil {
			c.line(margin.Account, m.Currency).Collateral = new(m.Amount.Decimal())
			c.addRequirement(margin)
		}
	}
}

func (c coverageLines) addRequirement(margin *cdml.Margin) {
	for _, kind := range []string{cdml.MaintenanceRequirement, cdml.InitialMargin} {
		for _, m := range margin.Measures {
			if m.Type == kind && c.line(margin.Account, m.Currency).Requirement == nil {
				c.line(margin.Account, m.Currency).Requirement = new(m.Amount.Decimal())
			}
		}
	}
}
