package store

import (
	"context"
	"iter"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// ProposalState is what has become of a proposal.
type ProposalState string

// The states of a proposal.
const (
	Waiting  ProposalState = "waiting"
	Approved ProposalState = "approved"
	Declined ProposalState = "declined"
	Lapsed   ProposalState = "lapsed" // its figures changed, or it could not be done
)

// Proposal is an action that one person has asked for, and another must approve.
type Proposal struct {
	ID         int64
	Action     string
	Date       cdml.Date
	Summary    string
	Request    string // as JSON, with the figures that it is for
	ProposedBy string
	ProposedAt time.Time
	State      ProposalState
	DecidedBy  string
	Remark     string // why it was declined, or has lapsed
}

const proposalColumns = "action, date, summary, request, proposed_by, proposed_at, state, decided_by, remark"

func (r ProposalReader) query(ctx context.Context, c conditions) iter.Seq2[Proposal, error] {
	fields := func(p *Proposal) []any {
		return []any{&p.ID, &p.Action, (*day)(&p.Date), &p.Summary, &p.Request, &p.ProposedBy, (*instant)(&p.ProposedAt), &p.State, &p.DecidedBy, &p.Remark}
	}
	return stream(ctx, r.reader, fields, "SELECT id, "+proposalColumns+" FROM proposals"+c.where()+" ORDER BY id", c.args...)
}

// List streams the proposals of a period in order, and only those in a state unless that is "".
func (r ProposalReader) List(ctx context.Context, period Period, state ProposalState) iter.Seq2[Proposal, error] {
	var c conditions
	c.within("date", period)
	c.equal("state", string(state))
	return r.query(ctx, c)
}

// Get returns a proposal by its id.
func (r ProposalReader) Get(ctx context.Context, id int64) (Proposal, error) {
	var c conditions
	c.add("id = ?", id)
	return first(r.query(ctx, c))
}

// Add stores a proposal that waits, and returns its id.
func (tx ProposalTx) Add(ctx context.Context, p Proposal) (int64, error) {
	return tx.all.insert(ctx, "INSERT INTO proposals ("+proposalColumns+") VALUES "+placeholders(1, 9),
		p.Action, day(p.Date), storable(p.Summary), p.Request, p.ProposedBy, instant(tx.all.now), string(Waiting), "", "")
}

// Decide stores a proposal's state, with who decided it and the remark.
func (tx ProposalTx) Decide(ctx context.Context, p Proposal) error {
	return tx.all.exec(ctx, "UPDATE proposals SET state = $1, decided_by = $2, remark = $3 WHERE id = $4", string(p.State), p.DecidedBy, storable(p.Remark), p.ID)
}
