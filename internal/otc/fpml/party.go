package fpml

import (
	"cmp"
	"slices"
	"strings"
)

// hasID reports whether any of a party's ids passes a test.
func hasID(party *element, test func(string) bool) bool {
	return slices.ContainsFunc(party.all("partyId"), func(id *element) bool { return id.text != "" && test(id.text) })
}

func (d *document) isCCP(party *element) bool {
	sender := ""
	if d.event() != NoEvent {
		sender = d.root.textAt("header/sentBy")
	}
	return hasID(party, func(id string) bool {
		return id == sender || id == "CME" || strings.HasPrefix(id, "LCHL") || strings.HasPrefix(id, "ECAG")
	})
}

// isAddressee reports whether the message is sent to a party of a trade, or to its clearing broker.
func (d *document) isAddressee(trade, party *element) bool {
	candidates := []*element{party}
	for _, information := range trade.at("tradeHeader").all("partyTradeInformation") {
		for _, related := range information.all("relatedParty") {
			role := related.textAt("role")
			if information.hrefAt("partyReference") == party.id && (role == "ClearingBroker" || role == "ClearingFirm") {
				candidates = append(candidates, d.referenced(related, "partyReference"))
			}
		}
	}
	addressee := d.root.textAt("header/sendTo")
	return slices.ContainsFunc(candidates, func(candidate *element) bool {
		return hasID(candidate, func(id string) bool { return id == addressee }) || (candidate != nil && candidate.id == d.root.hrefAt("onBehalfOf/partyReference"))
	})
}

// parties returns those who pay or receive under a trade, without the CCP.
func (d *document) parties(trade *element) (parties []*element) {
	for _, reference := range trade.find("payerPartyReference", "receiverPartyReference", "buyerPartyReference", "sellerPartyReference") {
		party := d.byID[reference.href]
		if party == nil {
			d.fail(reference, "no party has the id %q", reference.href)
		} else if !d.isCCP(party) && !slices.Contains(parties, party) {
			parties = append(parties, party)
		}
	}
	return parties
}

// ourParty returns the side of a trade that is ours, and whether the message shows that beyond doubt.
func (d *document) ourParty(trade *element) (party *element, isSure bool) {
	parties := d.parties(trade)
	if len(parties) == 0 {
		return nil, false
	}
	for _, isOurs := range []func(*element) bool{
		func(*element) bool { return true },
		func(p *element) bool { return d.isAddressee(trade, p) },
		func(p *element) bool { return d.account(trade, p) != nil },
	} {
		ours := slices.DeleteFunc(slices.Clone(parties), func(p *element) bool { return !isOurs(p) })
		if len(ours) == 1 {
			return ours[0], true
		}
	}
	return parties[0], false
}

// account returns a party's account for a trade, or nil.
func (d *document) account(trade, party *element) *element {
	for _, information := range trade.at("tradeHeader").all("partyTradeInformation") {
		if information.hrefAt("partyReference") == party.id && information.at("accountReference") != nil {
			return d.referenced(information, "accountReference")
		}
	}
	for _, side := range trade.find("swapStream", "fra") {
		for _, role := range []string{"payer", "receiver", "buyer", "seller"} {
			if side.hrefAt(role+"PartyReference") == party.id && side.at(role+"AccountReference") != nil {
				return d.referenced(side, role+"AccountReference")
			}
		}
	}
	owned := slices.DeleteFunc(d.root.all("account"), func(a *element) bool {
		return a.hrefAt("accountBeneficiary") != party.id && a.hrefAt("servicingParty") != party.id
	})
	if len(owned) == 1 {
		return owned[0]
	}
	return nil
}

// tradeID returns the CCP's id of a trade, or else the first that it has.
func (d *document) tradeID(parent *element) string {
	identifiers := parent.all("partyTradeIdentifier")
	if identifiers == nil {
		identifiers = []*element{parent}
	}
	var first, ofCCP string
	for _, identifier := range identifiers {
		for _, id := range identifier.find("tradeId") {
			if id.scheme == "cme_trade_id" && id.text != "" {
				return id.text
			}
			if id.text == "UNKNOWN" {
				continue
			}
			first = cmp.Or(first, id.text)
			if d.isCCP(d.byID[identifier.hrefAt("partyReference")]) {
				ofCCP = cmp.Or(ofCCP, id.text)
			}
		}
	}
	if first == "" {
		d.fail(parent, "it has no tradeId")
	}
	return cmp.Or(ofCCP, first)
}
