package pay

import (
	"strings"

	"github.com/cdmlgate/cdmlgate/consumers/exposures"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/settlement/calls"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Instructions finds the bank accounts between which a call is settled.
type Instructions struct {
	accounts []config.OurAccount
	byParty  map[string][]*config.Instruction // by the party in capitals
}

// NewInstructions returns the configured accounts and instructions.
func NewInstructions(settings config.Settlement) Instructions {
	in := Instructions{settings.Accounts, make(map[string][]*config.Instruction, len(settings.Instructions))}
	for n := range settings.Instructions {
		i := &settings.Instructions[n]
		party := strings.ToUpper(i.Party)
		in.byParty[party] = append(in.byParty[party], i)
	}
	return in
}

// Ours returns the firm's account for a call. One for the call's CCP comes before one for all. No other segregation will do.
func (in Instructions) Ours(key store.CallKey) (config.OurAccount, bool) {
	for _, ccp := range []string{key.CCP, ""} {
		for _, a := range in.accounts {
			if a.CCP == ccp && a.Segregation == key.Segregation && a.Currency == key.Currency {
				return a, true
			}
		}
	}
	return config.OurAccount{}, false
}

// theirs returns the first instruction that fits a call. Two clients may differ only in letter case, but two CCPs may not.
func (in Instructions) theirs(call *calls.Call) (*config.Instruction, bool) {
	fits := func(wanted, value string) bool { return wanted == "" || wanted == value }
	for _, i := range in.byParty[strings.ToUpper(call.Party)] {
		if (call.Side == exposures.CCPFacing || i.Party == call.Party) && i.Currency == call.Currency &&
			fits(i.CCP, call.CCP) && fits(i.Member, call.Member) && fits(i.Segregation, call.Segregation) && fits(i.Kind, string(call.Kind)) {
			return i, true
		}
	}
	return nil, false
}
