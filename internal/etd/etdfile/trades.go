package etdfile

import (
	"github.com/cdmlgate/cdmlgate/internal/etd"
	"github.com/cdmlgate/cdmlgate/producers"
	"github.com/cdmlgate/cdmlgate/producers/tabular"
)

var tradeColumns = columns{text("Trade ID"), {Name: "Trade Date", Type: tabular.Date, Current: true}, text("Client Account"), text("Counterparty Account"), text("Product"),
	signed("Quantity"), number("Price"), optional(text("Action")), optional(text("Covered")), optional(text("Open/Close"))}

// readTrades returns one instruction for each trade id. If an id has several rows, the last one counts.
func readTrades(file producers.File, formats priceFormats) ([]etd.Instruction, error) {
	const usualRow, mostRows = 36, 1 << 21
	rows := min(file.Size/usualRow, mostRows)
	index, instructions := make(map[string]int, rows), make([]etd.Instruction, 0, rows)
	err := eachRow(file, tradeColumns, func(r *tabular.Reader) {
		in := etd.Instruction{ID: r.Field("Trade ID").ID(), At: r.At(), IsTyped: true, Verb: etd.Verb(choice(r.Field("Action"), "", "NEW", "AMEND", "CANCEL"))}
		if in.Verb != etd.Cancel {
			in.Terms = readTerms(r, formats)
		}
		i, seen := index[in.ID]
		switch {
		case !seen:
			index[in.ID] = len(instructions)
			instructions = append(instructions, in)
			return
		case in.Verb == etd.Cancel:
			in.Verb = etd.Drop
		case in.Verb == etd.Amend || instructions[i].Verb == etd.Drop || instructions[i].Verb == etd.Cancel:
			in.Verb = etd.Restate
		case !in.Equal(instructions[i].Terms):
			r.Field("Trade ID").Refuse("line %d has this id too, with other values; a correction needs the Action AMEND", instructions[i].At.Line)
		default:
			return
		}
		in.OriginalDate = instructions[i].OriginalDate
		if instructions[i].IsOriginal() {
			in.OriginalDate = instructions[i].Date
		}
		instructions[i] = in
	})
	return instructions, err
}

func readTerms(r *tabular.Reader, formats priceFormats) etd.Terms {
	lots, whole := lotsOf(r.Field("Quantity").RequiredAmount().Decimal())
	if !whole || lots == 0 {
		r.Field("Quantity").Refuse("a quantity is a whole number of lots, not zero, and at most %d", etd.MaxLots)
	}
	client := "" // the books put such a trade in the error account
	if !r.Field("Client Account").Blank() {
		client = r.Field("Client Account").Code()
	}
	return etd.Terms{
		Holding: etd.Holding{Client: client, Counterparty: r.Field("Counterparty Account").Code(), Product: r.Field("Product").Code()},
		Date:    r.Field("Trade Date").RequiredDate(), Quantity: lots, Price: formats.required(r.Field("Price"), r.Field("Product").Code()),
		Covered: boolean(r.Field("Covered")), Closing: choice(r.Field("Open/Close"), "O", "Open", "C", "Close")[0] == 'C',
	}
}
