package etd

import (
	"cmp"

	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/diag"
)

// origins knows which accounts are the house's. The configuration says so, or else CME's register, on this day or an earlier one.
type origins struct {
	accounts accounts
	// reported is the origin of each client account, as a register has given it.
	reported map[string]string
	log      *messageLog
}

func newOrigins(previous *Day, rows []Instruction, accounts accounts, log *messageLog) origins {
	o := origins{accounts, map[string]string{}, log}
	for id, account := range previous.Accounts {
		o.reported[id] = account.ReportedOrigin
	}
	for _, row := range rows {
		if row.ReportedOrigin == "" {
			continue
		}
		o.reported[row.Client] = row.ReportedOrigin
		if own := accounts.clients.byID[row.Client].Origin; own != "" && own != row.ReportedOrigin {
			log.addOnce(diag.Errorf(diag.NoFile, "CME's register has %s as a %s account, but etd.accounts has it as a %s account", row.Client, row.ReportedOrigin, own))
		}
	}
	return o
}

func (o origins) of(client string) string {
	return cmp.Or(o.accounts.clients.byID[client].Origin, o.reported[client], config.ClientOrigin)
}

// check reports each position whose client account and counterparty account have different origins. The trades are real, so they stay booked.
func (o origins) check(trades []*Trade) {
	var h Holding
	for _, t := range trades {
		if t.Holding == h || !t.isLive() {
			continue
		}
		h = t.Holding
		theirs := o.accounts.counterparties.byID[h.Counterparty].Origin
		if _, isListed := o.accounts.counterparties.byID[h.Counterparty]; isListed && o.accounts.clients.byID[h.Client].Origin != "" {
			theirs = cmp.Or(theirs, config.ClientOrigin)
		}
		if theirs != "" && theirs != o.of(h.Client) && h.Client != o.accounts.errorAccount {
			o.log.addOnce(diag.Errorf(diag.NoFile, "the %s account %s has positions in the %s account %s; client and house positions must be kept apart", o.of(h.Client), h.Client, theirs, h.Counterparty))
		}
	}
}

// describe adds the origins to the accounts of a day.
func (o origins) describe(accounts map[string]Account) {
	for id, account := range accounts {
		account.IsHouse, account.ReportedOrigin = o.of(id) == config.HouseOrigin, o.reported[id]
		accounts[id] = account
	}
}
