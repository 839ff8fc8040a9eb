package pay

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/exposures"
	"github.com/cdmlgate/cdmlgate/internal/calendar"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/controls"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/settlement/reference"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Plan is what paying a date does.
type Plan struct {
	Settlements []store.Settlement
	Files       []File
	// Closes are the senders for which the date is closed by it.
	Closes   []store.Sender
	Messages []diag.Message
}

// Figures returns a text that changes with any amount, date or bank account of the plan.
func (p Plan) Figures() string {
	parts := []string{fmt.Sprint(p.Closes)}
	for _, s := range p.Settlements {
		parts = append(parts, s.Reference, s.Amount.String(), s.SettleDate.String(), s.OurAccount, s.File)
	}
	for _, f := range p.Files {
		parts = append(parts, fmt.Sprint(f.Path, f.message.From))
		for _, payment := range f.message.Payments {
			parts = append(parts, payment.To.Name, payment.To.IBAN, payment.To.Account, payment.To.BIC)
		}
	}
	return store.Fingerprint(parts...)[:20]
}

// Summary says in one line how many settlements there are, and how much they move in each currency.
func (p Plan) Summary() string {
	if len(p.Settlements) == 0 {
		return "no new settlements"
	}
	type sides struct{ paid, received decimal.Decimal }
	sums := map[string]sides{}
	for _, s := range p.Settlements {
		sum := sums[s.Currency]
		sums[s.Currency] = sides{sum.paid.Sub(decimal.Min(s.Amount, decimal.Zero)), sum.received.Add(decimal.Max(s.Amount, decimal.Zero))}
	}
	parts := []string{fmt.Sprint(len(p.Settlements), " settlement")}
	if len(p.Settlements) > 1 {
		parts[0] += "s"
	}
	for _, code := range slices.Sorted(maps.Keys(sums)) {
		parts = append(parts, fmt.Sprintf("%s %s out and %s in", code, listing.FormatAmount(sums[code].paid, code), listing.FormatAmount(sums[code].received, code)))
	}
	return strings.Join(parts, "; ")
}

// IsEmpty reports whether the plan changes nothing.
func (p Plan) IsEmpty() bool { return len(p.Settlements)+len(p.Files)+len(p.Closes) == 0 }

// planner makes the plan of one date.
type planner struct {
	instructions Instructions
	firm         config.Firm
	calendars    *calendar.Set
	today        cdml.Date

	plan Plan
	// Each kind of message is limited apart, so that many of one kind hide none of another.
	refusals, held, warnings diag.Limited
}

// instructed is a settlement with the accounts on both sides.
type instructed struct {
	store.Settlement
	ours   config.OurAccount
	theirs *config.Instruction
}

// addSender plans the dues of a CCP and member, if its verdict allows it.
func (p *planner) addSender(status controls.Status, dues []due) {
	if !status.Verdict().IsClear() {
		text := status.Sentence() + ". Nothing is paid for it"
		p.refusals.Add(diag.Errorf(diag.NoFile, "%s", text).Of(status.CCP, status.Member))
		return
	}
	if status.Closing.IsByHand() {
		p.warnings.Add(diag.Warnf(diag.NoFile, "%s was closed by hand, so only its later adjustments are paid. "+
			"If it was not paid, reopen it first", status.Sender))
		dues = slices.DeleteFunc(dues, func(d due) bool { return !d.Adjustment })
	}
	if p.addDues(status.Sender, dues) && !status.Closing.Closed {
		p.plan.Closes = append(p.plan.Closes, status.Sender)
	}
}

// addDues plans all the dues of a sender, or none and reports false.
func (p *planner) addDues(sender store.Sender, dues []due) bool {
	all := make([]instructed, 0, len(dues))
	var lacking []string
	for _, d := range dues {
		if !p.isPayable(d) {
			continue
		}
		ours, hasOurs := p.instructions.Ours(d.CallKey)
		theirs, hasTheirs := p.instructions.theirs(d.Call)
		switch {
		case !hasOurs:
			lacking = append(lacking, fmt.Sprintf("settlement.accounts has no %s account with segregation %s", d.Currency, d.Segregation))
		case !hasTheirs && d.Side == exposures.CCPFacing:
			lacking = append(lacking, fmt.Sprintf("settlement.instructions has no %s instruction for %s", d.Currency, d.Party))
		case !hasTheirs:
			p.held.Add(diag.Errorf(diag.NoFile, "%s is held, because settlement.instructions has no %s instruction for %s. Add one, and pay the date again",
				d.Title(), d.Currency, d.Party))
		default:
			all = append(all, instructed{p.settlementOf(d, ours), ours, theirs})
		}
	}
	if lacking != nil {
		slices.Sort(lacking)
		p.refusals.Add(diag.Errorf(diag.NoFile, "nothing is paid for %s: %s", cmp.Or(sender.String(), listedClients), strings.Join(slices.Compact(lacking), "; ")))
		return false
	}
	p.plan.Files = append(p.plan.Files, filesOf(all, p.firm)...)
	p.plan.Settlements = slices.Grow(p.plan.Settlements, len(all))
	overdue := 0
	for _, s := range all {
		p.plan.Settlements = append(p.plan.Settlements, s.Settlement)
		if s.SettleDate < p.today {
			overdue++
		}
	}
	if overdue > 0 {
		p.warnings.Add(diag.Warnf(diag.NoFile, "the settle date has passed for %d of the settlements of %s. They keep that date; check that the bank takes them",
			overdue, cmp.Or(sender.String(), listedClients)))
	}
	return true
}

const listedClients = "the clients of the listed books"

func (p *planner) isPayable(d due) bool {
	switch {
	case d.Amount == nil:
		p.warnings.Add(diag.Warnf(diag.NoFile, "%s has no amount: %s", d.Title(), d.Reason))
	case d.withheld != "":
		p.warnings.Add(diag.Warnf(diag.NoFile, "%s of %s is not settled, because %s", listing.FormatAmount(d.amount, d.Currency), d.Title(), d.withheld))
	default:
		return true
	}
	return false
}

func (p *planner) settlementOf(d due, ours config.OurAccount) store.Settlement {
	s := store.Settlement{Reference: reference.Of(d.CallKey, d.attempt), CallKey: d.CallKey, Party: d.Party, Contract: d.Contract,
		HeldFrom: d.HeldFrom, OurAccount: ours.ID, Amount: d.amount, SettleDate: d.SettleDate, Status: store.Expected}
	if d.Requirement != nil {
		s.Requirement = *d.Requirement
	}
	if (d.Adjustment || d.wasRejected) && s.SettleDate < p.today {
		s.SettleDate, _ = p.calendars.SettleDate(d.Currency, p.today)
	}
	return s
}

// addListed plans the calls on the clients of the listed books. Their statements rest on the files of some CCPs, which must be clear.
func (p *planner) addListed(dues []due, sources []controls.Status) {
	if i := slices.IndexFunc(sources, func(s controls.Status) bool { return !s.Verdict().IsClear() }); i >= 0 {
		p.refusals.Add(diag.Errorf(diag.NoFile, "nothing is paid for %s, because %s", listedClients, sources[i].Sentence()))
		return
	}
	p.addDues(store.Sender{}, dues)
}

func (p *planner) finish() Plan {
	p.plan.Messages = slices.Concat(p.refusals.Messages(), p.held.Messages(), p.warnings.Messages(), p.plan.Messages)
	return p.plan
}
