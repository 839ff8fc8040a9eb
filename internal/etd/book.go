package etd

import (
	"cmp"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/calendar"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/diag"
)

// Input is all that a day is made from, besides the day before.
type Input struct {
	Date      cdml.Date
	Rules     config.ETD
	Calendars *calendar.Set

	Products map[string]Product
	// Prices returns the closing prices of a date: the day itself, or an earlier date on which a product expired.
	Prices func(cdml.Date) (map[string]Price, error)
	// PriceFiles returns a text that changes whenever the files with a date's prices do.
	PriceFiles   func(cdml.Date) string
	Instructions []Instruction
	Closings     []Closing
	Movements    []Movement
	Reversals    []Movement // movements that a closed day has booked, and that were removed from their file since
	Deposits     []Deposit
	Rates        []Rate
	Risk         []RiskFile
	Reported     []Reported
	Actions      []Action
	BookedFiles  map[string]string
	Messages     []diag.Message // from reading the files

	// FindFinished finds trades by id among those that earlier days closed or cancelled. It leaves out unknown ids.
	FindFinished func(ids []string) ([]*Trade, error)
}

// Book works out a day. Before the first day, previous is the zero Day.
// Book changes previous, so the caller must not use it afterwards.
func Book(previous *Day, in Input) (*Day, []diag.Message, error) {
	previous.KeepForNextDay()
	s := newSteps(previous, in)
	day := &Day{Date: in.Date, Opening: previous.Opening, Actions: slices.Clone(in.Actions), Rates: in.Rates, BookedFiles: in.BookedFiles,
		HasCategories: len(in.Rules.Categories) > 0}

	if err := checkSpellings(previous, in); err != nil {
		return nil, nil, err
	}
	if err := s.finalPrices.correct(previous.Settled); err != nil {
		return nil, nil, err
	}
	origins := newOrigins(previous, in.Instructions, s.accounts, s.log)
	if err := s.intake.applyAll(previous.Held, in.Instructions); err != nil {
		return nil, nil, err
	}
	if err := s.valuer.checkProductChanges(); err != nil {
		return nil, nil, err
	}
	if err := s.regrouper.applyActions(day.Actions); err != nil {
		return nil, nil, err
	}
	// Charges are posted only now, because a merge or a split replaces those of its trades.
	s.journal.postCharges(s.trades.groupByHolding())
	s.offsetter.offsetAll()
	if err := s.lifecycle.applyActions(day.Actions); err != nil {
		return nil, nil, err
	}
	if err := s.lifecycle.applyCCPClosings(in.Closings); err != nil {
		return nil, nil, err
	}
	if err := s.lifecycle.cascade(in.Calendars); err != nil {
		return nil, nil, err
	}
	if err := s.lifecycle.expire(day.Actions); err != nil {
		return nil, nil, err
	}
	// An exercise or a cascade may have opened trades that offset others.
	s.offsetter.offsetAll()

	s.valuer.reverse(previous.valuations)
	prices, err := s.valuer.valueAll()
	if err != nil {
		return nil, nil, err
	}
	day.Reported, err = s.valuer.withOurVariation(in.Reported)
	if err != nil {
		return nil, nil, err
	}
	day.Unallocated = s.cashier.postMovements(previous.Unallocated, in.Reversals, in.Movements)
	day.Deposits = s.cashier.allocateDeposits(in.Deposits)
	day.Billed, day.Accrued = s.journal.bill(previous.Accrued)
	day.Margins = s.margins.calculate(s.trades, prices)

	day.Prices, day.Sequence, day.Settled = prices, s.trades.sequence, s.finalPrices.settled
	day.Held, day.Closures = s.intake.held, s.closer.closures
	day.Posted, day.ChargesAt = s.journal.postings, new(s.journal.chargesAt)
	day.Trades, day.Confirmations = s.intake.confirm()
	day.Products = s.products.usedBy(day)
	day.Accounts = s.accounts.usedBy(day)
	origins.check(day.Trades)
	origins.describe(day.Accounts)
	return day, s.log.messages, nil
}

// steps are the parts that make one day. None of them knows this type.
type steps struct {
	products    productList
	accounts    accounts
	log         *messageLog
	trades      *tradeBook
	journal     *journal
	closer      *closer
	finalPrices *finalPrices

	intake    *intake
	regrouper regrouper
	offsetter offsetter
	lifecycle lifecycle
	valuer    valuer
	cashier   cashier
	margins   *marginCalculator
}

func newSteps(previous *Day, in Input) steps {
	date := in.Date
	products := productList{current: in.Products, previous: previous.Products}
	prices := priceSource{date: date, on: in.Prices, previousDate: previous.Date, previous: previous.Prices}
	accounts := accounts{
		clients:        newChart(in.Rules.Accounts, in.Rules.Groups),
		counterparties: newChart(in.Rules.Counterparties, in.Rules.Groups),
		errorAccount:   cmp.Or(in.Rules.ErrorAccount, DefaultErrorAccount),
	}
	fees := &feeSchedule{date: date, rules: in.Rules.Fees, requiredRoles: in.Rules.CheckFees, products: products, accounts: accounts, calendars: in.Calendars}

	log := &messageLog{messages: in.Messages}
	trades := newTradeBook(date, previous, len(in.Instructions), in.FindFinished)
	categories := categories{rules: in.Rules.Categories, accounts: accounts, products: products}
	journal := &journal{date: date, categories: categories}
	closer := &closer{date: date, products: products, trades: trades, journal: journal}
	final := &finalPrices{date: date, products: products, prices: prices, priceFiles: in.PriceFiles, journal: journal, log: log}
	canceller := canceller{date: date, products: products, fees: fees, trades: trades, journal: journal, closer: closer}

	return steps{
		products: products, accounts: accounts, log: log, trades: trades, journal: journal, closer: closer, finalPrices: final,

		intake:    &intake{date: date, previousDate: previous.Date, products: products, accounts: accounts, fees: fees, trades: trades, canceller: canceller, log: log},
		regrouper: regrouper{date: date, products: products, clients: accounts.clients, fees: fees, trades: trades},
		offsetter: offsetter{date: date, rules: in.Rules.Offsetting, products: products, accounts: accounts, trades: trades, closer: closer},
		lifecycle: lifecycle{date: date, products: products, prices: prices, trades: trades, closer: closer, final: final, log: log},
		valuer:    valuer{date: date, products: products, prices: prices, clients: accounts.clients, trades: trades, journal: journal, log: log},
		cashier:   cashier{date: date, accounts: accounts, journal: journal, log: log},
		margins:   &marginCalculator{files: in.Risk, categories: categories, products: products, accounts: accounts, log: log},
	}
}
