// Package notice makes the call notices that tell each client what it pays and receives.
package notice

import (
	"bytes"
	"context"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/exposures"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/durable"
	"github.com/cdmlgate/cdmlgate/internal/home"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/settlement/calls"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Folder is where a home has the notices. They are not in the outbox, because its files go to banks and CCPs.
const Folder = "notices"

// Notice is the calls of one client on one date.
type Notice struct {
	Firm, Party string
	Date        cdml.Date
	Calls       []calls.Call
	Payments    []Payment
}

// Payment is a settlement, with the firm's account for it.
type Payment struct {
	store.Settlement
	Account config.OurAccount
}

// Writer makes the notices of a home.
type Writer struct {
	store    *store.Store
	dir      home.Dir
	calls    *calls.Calculator
	settings config.Settlement
}

// New returns the writer of a home.
func New(db *store.Store, dir home.Dir, calculator *calls.Calculator, settings config.Settlement) *Writer {
	return &Writer{db, dir, calculator, settings}
}

// Notices returns the notice of each client that has a settlement on a date. A call that
// is not paid yet gets none, because its figures may be on hold, and it has no reference to quote.
func (w *Writer) Notices(ctx context.Context, date cdml.Date) ([]Notice, error) {
	var day calls.Day
	var settlements []store.Settlement
	err := w.store.View(ctx, func(db *store.Reader) (err error) {
		day, err = w.calls.Day(ctx, db, date)
		if err != nil {
			return err
		}
		settlements, err = store.Collect(db.Payments.Settlements(ctx, store.SettlementFilter{Filter: store.Filter{Period: store.On(date)}}))
		return err
	})
	if err != nil {
		return nil, err
	}
	byParty, isSettled := map[string]*Notice{}, map[store.Sender]bool{}
	for _, s := range settlements {
		if s.Side != exposures.ClientFacing || s.Status == store.Rejected {
			continue
		}
		if byParty[s.Party] == nil {
			byParty[s.Party] = &Notice{Firm: w.settings.Firm.Name, Party: s.Party, Date: date}
		}
		payment := Payment{Settlement: s}
		if i := slices.IndexFunc(w.settings.Accounts, func(a config.OurAccount) bool { return a.ID == s.OurAccount }); i >= 0 {
			payment.Account = w.settings.Accounts[i]
		}
		byParty[s.Party].Payments, isSettled[s.Sender] = append(byParty[s.Party].Payments, payment), true
	}
	for _, call := range day.Calls {
		if n := byParty[call.Party]; n != nil && call.Side == exposures.ClientFacing && call.Amount != nil && isSettled[call.Sender] {
			n.Calls = append(n.Calls, call)
		}
	}
	var all []Notice
	for _, party := range slices.Sorted(maps.Keys(byParty)) {
		all = append(all, *byParty[party])
	}
	return all, nil
}

// Save writes the notices of a date in the home, and returns their paths.
func (w *Writer) Save(ctx context.Context, date cdml.Date) (paths []string, err error) {
	notices, err := w.Notices(ctx, date)
	if err != nil {
		return nil, err
	}
	if len(notices) == 0 {
		return nil, diag.Refusef("no client has a settlement on %s; pay the date first", date)
	}
	for _, n := range notices {
		var page bytes.Buffer
		if err := n.Write(&page); err != nil {
			return paths, err
		}
		name := w.dir.Path(path.Join(Folder, date.String(), "notice_"+home.SafeName(n.Party)+".html"))
		if err := durable.Write(name, &page, 0o640); err != nil {
			return paths, fmt.Errorf("saving the notice of %s: %w", n.Party, err)
		}
		paths = append(paths, name)
	}
	return paths, nil
}

// Write writes the notice as a page that needs no other file.
func (n Notice) Write(w io.Writer) error { return pageTemplate.Execute(w, n) }

//go:embed notice.html
var pageText string

var pageTemplate = template.Must(template.New("").Funcs(template.FuncMap{
	"amount": func(amount *decimal.Decimal, currency string) string {
		if amount == nil {
			return ""
		}
		return listing.FormatAmount(*amount, currency)
	},
	"size": func(amount decimal.Decimal, currency string) string {
		return listing.FormatAmount(amount.Abs(), currency)
	},
}).Parse(pageText))

// StyleHash returns the source that lets a notice's style through a content security policy.
func StyleHash() string {
	_, style, _ := strings.Cut(pageText, "<style>")
	style, _, _ = strings.Cut(style, "</style>")
	sum := sha256.Sum256([]byte(style))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}
