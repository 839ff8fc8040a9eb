package query

import (
	"cmp"
	"context"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/etd"
	"github.com/cdmlgate/cdmlgate/internal/etd/statement"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

var oneDateParam = dateParam("date", "the date (default: the latest)", func(q *Query, date cdml.Date) { q.Period = store.On(date) })

// etdQuery is a query on one day of the listed books.
type etdQuery struct {
	Query
	*etd.Day
}

// selects reports whether a holding passes the query's filters. The account may be a client, its parent or a counterparty.
func (q etdQuery) selects(h etd.Holding) bool {
	return (q.Account == "" || q.Within(h.Client, q.Account) || h.Counterparty == q.Account) && (q.CCP == "" || q.Products[h.Product].CCP == q.CCP)
}

func where[T any](rows []T, test func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(rows), func(row T) bool { return !test(row) })
}

// etdListing defines a listing of one day. Each row gets the day's date as a column, and then any that have been added since.
func etdListing[T any](name, summary, help string, params []Param, rows func(etdQuery) (listing.Fields[T], []T), added ...func(*etd.Day) listing.Field[T]) Listing {
	return Listing{Name: "etd/" + name, Summary: summary, Help: help, Params: append([]Param{oneDateParam}, params...), OfOneDate: true,
		Open: func(ctx context.Context, src *Sources, q Query) (listing.Table, error) {
			day, err := src.stages.Listed.Day(ctx, q.To)
			if err != nil {
				return listing.Table{}, err
			}
			day = cmp.Or(day, &etd.Day{})
			fields, found := rows(etdQuery{q, day})
			fields = append(slices.Clone(fields), listing.Date("date", func(T) cdml.Date { return day.Date }).Detail())
			for _, field := range added {
				fields = append(fields, field(day))
			}
			return fields.Slice(name, found), nil
		}}
}

func etdListings() []Listing {
	both, account := []Param{ccpParam, accountParam}, []Param{accountParam}
	return []Listing{
		etdListing("positions", "List the open lots", "value is the unrealised profit or, for an option whose premium is paid, its net value.", both,
			func(q etdQuery) (listing.Fields[*etd.Trade], []*etd.Trade) {
				return statement.PositionFields(q.Day), where(q.Lots(), func(t *etd.Trade) bool { return q.selects(t.Holding) })
			}, priceFromField),
		etdListing("trades", "List the day's new, backdated, amended and cancelled trades", "", both,
			func(q etdQuery) (listing.Fields[etd.Confirmation], []etd.Confirmation) {
				return statement.ConfirmationFields, where(q.Confirmations, func(c etd.Confirmation) bool { return q.selects(c.Holding) })
			}),
		etdListing("closures", "List the lots that were offset, exercised, assigned, expired or cascaded", "", both,
			func(q etdQuery) (listing.Fields[*etd.Closure], []*etd.Closure) {
				return statement.ClosureFields(q.Day), where(q.Closures, func(c *etd.Closure) bool { return q.selects(c.Holding) })
			}),
		etdListing("cash", "List what reaches each client's balance, by type", "Signs are the client's. With a parent as the account, its children's rows are added up.", both, etdCash),
		etdListing("postings", "List each amount that the day booked, with its trade and source", "The firm pays a counterparty's fee, so that is in no client's balance.", both,
			func(q etdQuery) (listing.Fields[etd.Posting], []etd.Posting) {
				return append(slices.Clone(statement.PostingFields), payerField, bucketField.Detail()), where(slices.Collect(q.Postings()), func(p etd.Posting) bool { return q.selects(p.Holding) })
			}),
		etdListing("bills", "List the fees that are billed monthly, by the day on which they settle", "", account, etdBills),
		etdListing("statements", "List each account's balance, equity and margin", "A parent has its children's figures. A negative excess is a deficit.", account,
			func(q etdQuery) (listing.Fields[statement.Summary], []statement.Summary) {
				return summaryFields, where(statement.ByCategory(q.Day), func(s statement.Summary) bool { return q.Account == "" || q.Account == s.Account })
			}, summaryCategoryField),
		etdListing("margin", "List the initial margin of each account or margin group", "A client's requirement is negative, and ours at a counterparty positive.", both, etdMargins, marginCategoryField),
		etdListing("risk", "List each margin's parts, by combined commodity", "", both, etdRisks),
		etdListing("actions", "List the day's merges, splits, exercises, assignments and expiries", "", nil,
			func(q etdQuery) (listing.Fields[etd.Action], []etd.Action) { return actionFields, q.Actions }),
	}
}

var (
	clientField   = listing.Text("client_account", func(p etd.Posting) string { return p.Client })
	currencyField = listing.Text("currency", func(p etd.Posting) string { return p.Currency })
	typeField     = listing.Text("type", func(p etd.Posting) string { return p.Type })
	amountField   = listing.Amount("amount", func(p etd.Posting) decimal.Decimal { return p.Amount })
	bucketField   = listing.Text("bucket", func(p etd.Posting) string { return string(p.Bucket) })
	payerField    = listing.Text("role", func(p etd.Posting) string {
		if p.PaidByFirm {
			return config.CounterpartyRole
		}
		return config.ClientRole
	})
)

func summaryCategoryField(*etd.Day) listing.Field[statement.Summary] {
	return listing.Text("category", func(s statement.Summary) string { return s.Category })
}

// priceFromField says which kind of file gave the closing price.
func priceFromField(day *etd.Day) listing.Field[*etd.Trade] {
	return listing.Text("price_from", func(t *etd.Trade) string { return cmp.Or(day.Prices[t.Product].From, "prices") })
}

func etdCash(q etdQuery) (listing.Fields[etd.Posting], []etd.Posting) {
	return listing.Fields[etd.Posting]{clientField, currencyField, typeField, amountField, bucketField},
		etd.Sum(where(slices.Collect(q.Cash()), func(p etd.Posting) bool { return q.selects(p.Holding) }), func(e etd.Entry) etd.Entry {
			if q.Within(e.Client, q.Account) {
				e.Client = q.Account
			}
			return etd.Entry{Holding: etd.Holding{Client: e.Client}, Currency: e.Currency, Type: e.Type, Bucket: e.Bucket}
		})
}

func etdBills(q etdQuery) (listing.Fields[etd.Posting], []etd.Posting) {
	fields := listing.Fields[etd.Posting]{payerField, listing.Text("account", func(p etd.Posting) string { return cmp.Or(p.Client, p.Counterparty) }),
		typeField, currencyField, amountField, listing.Date("settle_date", func(p etd.Posting) cdml.Date { return p.Settles }),
		listing.Text("status", func(p etd.Posting) string {
			if p.Settles <= q.Date {
				return "due"
			}
			return "accrued"
		})}
	return fields, etd.Sum(where(slices.Concat(q.Billed, q.Accrued), func(p etd.Posting) bool { return q.selects(p.Holding) }), func(e etd.Entry) etd.Entry {
		if e.PaidByFirm {
			e.Client = ""
		} else {
			e.Counterparty = ""
		}
		e.Category = 0 // A bill is not split by it.
		return e
	})
}

var summaryFields = listing.Fields[statement.Summary]{
	listing.Text("account", func(s statement.Summary) string { return s.Account }),
	listing.Text("currency", func(s statement.Summary) string { return s.Currency }),
	listing.Amount("closing_balance", statement.Summary.Closing),
	listing.Amount("total_equity", statement.Summary.Equity),
	listing.Amount("liquidation_value", statement.Summary.Liquidation),
	listing.Amount("securities", func(s statement.Summary) decimal.Decimal { return s.Securities }),
	listing.OptionalAmount("requirement", func(s statement.Summary) *decimal.Decimal { return s.Requirement }),
	listing.OptionalAmount("excess", statement.Summary.Excess),
}

var actionFields = listing.Fields[etd.Action]{
	listing.Text("id", func(a etd.Action) string { return a.ID }),
	listing.Text("kind", func(a etd.Action) string { return a.Kind }),
	listing.Text("detail", etd.Action.String),
	listing.OptionalNumber("draw", func(a etd.Action) *decimal.Decimal {
		if a.Draw.IsZero() {
			return nil
		}
		return &a.Draw
	}),
	listing.Bool("live", func(a etd.Action) bool { return !a.Reverted }),
}
