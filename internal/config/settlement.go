package config

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/bankid"
)

// Settlement says how calls are paid.
type Settlement struct {
	Firm         Firm
	Accounts     []OurAccount
	Instructions []Instruction // the first that fits a call counts
	Ledger       Ledger
}

// Firm is who sends the payment files.
type Firm struct{ Name, BIC string }

// BankAccount is an account at a bank. It has an IBAN, a number, or both.
type BankAccount struct {
	Currency     string
	Name         string // of the holder
	IBAN, Number string
	BIC          string // of the bank
}

// OurAccount is one of the firm's bank accounts.
type OurAccount struct {
	ID          string
	Segregation string
	CCP         string // "" if it serves all
	BankAccount
	Format string // of its payment files: pain.001 or pacs.009
}

// Instruction is a standing settlement instruction: where a party's money goes.
type Instruction struct {
	Party string
	// These narrow the instruction, unless they are "".
	CCP, Member, Segregation, Kind string
	BankAccount
	IsDebit bool // the party takes what we owe by direct debit
}

func (s *Settlement) read(from *sources) func(value) error {
	return func(v value) error {
		err := keys{
			optional("firm", keys{
				required("name", into(&s.Firm.Name, readText)),
				optional("bic", into(&s.Firm.BIC, readBIC)),
			}.read),
			optional("accounts", into(&s.Accounts, orSheet(from, new(OurAccount).keys(), readOurAccounts))),
			optional("instructions", into(&s.Instructions, orSheet(from, new(Instruction).keys(), listOf(readInstruction)))),
			optional("ledger", s.Ledger.keys().read),
		}.read(v)
		switch {
		case err != nil:
			return err
		case len(s.Accounts) > 0 && s.Firm.Name == "":
			return v.errorf("add firm, with the name that the payment files give as their sender")
		case s.Firm.BIC == "" && slices.ContainsFunc(s.Accounts, func(a OurAccount) bool { return a.Format == "pacs.009" }):
			return v.at("firm").errorf("add bic, which an account with the format pacs.009 needs")
		}
		return nil
	}
}

func (a *BankAccount) keys() keys {
	return keys{
		required("currency", into(&a.Currency, readCurrencyCode)),
		optional("name", into(&a.Name, readText)),
		optional("iban", into(&a.IBAN, readIBAN)),
		optional("account", into(&a.Number, readAccountNumber)).id(),
		optional("bic", into(&a.BIC, readBIC)),
	}
}

func (a *BankAccount) check(v value) error {
	switch {
	case a.IBAN == "" && a.Number == "":
		return v.errorf("give iban or account")
	case a.IBAN == "" && a.BIC == "":
		return v.errorf("give bic, since an account number does not say which bank it is at")
	}
	return nil
}

func (a *OurAccount) keys() keys {
	return append(keys{
		required("id", into(&a.ID, readText)).id(),
		required("segregation", into(&a.Segregation, readSegregation)),
		optional("ccp", into(&a.CCP, readUpper)),
		optional("format", into(&a.Format, oneOf("pain.001", "pacs.009"))),
	}, a.BankAccount.keys()...)
}

func readOurAccounts(v value) ([]OurAccount, error) {
	seen := distinct{}
	return listOf(func(v value) (OurAccount, error) {
		a := OurAccount{Format: "pain.001"}
		if err := a.keys().read(v); err != nil {
			return a, err
		}
		if err := a.check(v); err != nil {
			return a, err
		}
		// One bank account under two ids could hold both client and house money.
		for _, number := range []string{a.IBAN, strings.TrimLeft(a.Number, "0")} {
			if number == "" {
				continue
			}
			if err := seen.add(v.place, "the %s bank account %s", a.Currency, number); err != nil {
				return a, err
			}
		}
		return a, seen.add(v.at("id"), "the account %q", a.ID)
	})(v)
}

func (i *Instruction) keys() keys {
	return append(keys{
		required("party", into(&i.Party, readText)).id(),
		optional("ccp", into(&i.CCP, readUpper)),
		optional("member", into(&i.Member, readUpper)).id(),
		optional("segregation", into(&i.Segregation, readSegregation)),
		optional("kind", into(&i.Kind, oneOf("VM", "IM"))),
		optional("method", into(&i.IsDebit, readMethod)),
	}, i.BankAccount.keys()...)
}

func readInstruction(v value) (i Instruction, err error) {
	if err := i.keys().read(v); err != nil {
		return i, err
	}
	i.Name = cmp.Or(i.Name, i.Party)
	// A party that takes its money itself need not say where to.
	if i.IsDebit {
		return i, nil
	}
	return i, i.check(v)
}

func readMethod(v value) (isDebit bool, err error) {
	method, err := oneOf("credit", "debit")(v)
	return method == "debit", err
}

func readSegregation(v value) (string, error) {
	word, err := readText(v)
	return cdml.Segregation(word), err
}

var readAccountNumber = parsed("an account number of at most 34 letters, digits and dashes", func(text string) (string, bool) {
	return text, accountNumber.MatchString(text)
})

var accountNumber = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9 ./-]{0,33}$`)

var (
	readIBAN = bankID(bankid.CheckIBAN)
	readBIC  = bankID(bankid.CheckBIC)
)

// bankID reads an identifier, which people write in groups and in any letter case.
func bankID(check func(string) error) reader[string] {
	return func(v value) (string, error) {
		text, err := readUpper(v)
		if err != nil {
			return "", err
		}
		id := strings.Join(strings.Fields(text), "")
		if err := check(id); err != nil {
			return "", v.errorf("%q: %v", v.text, err)
		}
		return id, nil
	}
}

// Pays reports whether the home makes payments, for which it needs accounts.
func (s Settlement) Pays() bool { return len(s.Accounts) > 0 }
