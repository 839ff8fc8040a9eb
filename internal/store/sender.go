package store

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// Sender is one member at one CCP. Each has a verdict of its own, and is closed on its own.
// Where a sender selects others, an empty field stands for all.
type Sender struct {
	CCP    string `json:"ccp"`
	Member string `json:"member"` // in capitals
}

// NewSender returns the sender with a CCP and a member, in any letter case.
func NewSender(ccp, member string) Sender {
	return Sender{strings.ToUpper(ccp), strings.ToUpper(member)}
}

// SenderOf returns whose an account is.
func SenderOf(a cdml.Account) Sender { return NewSender(a.CCP, a.Member) }

// Covers reports whether s selects another sender.
func (s Sender) Covers(other Sender) bool {
	return (s.CCP == "" || s.CCP == other.CCP) && (s.Member == "" || s.Member == other.Member)
}

// Compare orders senders by CCP and member.
func (s Sender) Compare(other Sender) int {
	return cmp.Or(cmp.Compare(s.CCP, other.CCP), cmp.Compare(s.Member, other.Member))
}

// String returns the CCP and the member.
func (s Sender) String() string { return strings.TrimSpace(s.CCP + " " + s.Member) }

// Senders returns whose entries a part has, in order.
func (p Part) Senders() []Sender {
	var senders []Sender
	for _, a := range p.Accounts {
		if s := NewSender(a.CCP, a.Member); !slices.Contains(senders, s) {
			senders = append(senders, s)
		}
	}
	slices.SortFunc(senders, Sender.Compare)
	return senders
}

// SenderDigests returns, for each sender in a version, a text that is the same in another version only if its entries are.
func (r ReportReader) SenderDigests(ctx context.Context, versionID int64) (map[Sender]string, error) {
	parts, err := r.VersionParts(ctx, versionID)
	if err != nil {
		return nil, err
	}
	digests := map[Sender]string{}
	for _, part := range parts {
		for _, s := range part.Senders() {
			var sum contentDigest
			copy(sum[:], digests[s])
			sum.add(part.digest)
			digests[s] = string(sum[:])
		}
	}
	return digests, nil
}
