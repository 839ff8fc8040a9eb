package actions

import (
	"context"
	"encoding/json"
	"errors"
	"strings"

	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Approver is a person who decides on a proposal.
type Approver struct {
	Name string
	// IsKnown is set if the person has proved who they are.
	IsKnown bool
}

// Proposal returns a proposal with its request.
func (r *Runner) Proposal(ctx context.Context, id int64) (store.Proposal, Request, error) {
	return readProposal(ctx, r.store.Reader, id)
}

func readProposal(ctx context.Context, db *store.Reader, id int64) (proposal store.Proposal, request Request, err error) {
	proposal, err = db.Proposals.Get(ctx, id)
	if errors.Is(err, store.ErrNotFound) {
		return proposal, request, store.NotFoundf("there is no proposal %d", id)
	}
	if err != nil {
		return proposal, request, err
	}
	return proposal, request, json.Unmarshal([]byte(proposal.Request), &request)
}

// Approve does what another person has proposed. The proposal is marked first, so that it is done at most once.
func (r *Runner) Approve(ctx context.Context, id int64, by Approver) (Result, error) {
	if !by.IsKnown {
		return Result{}, diag.Refusef("only a user who has signed in can approve; add http.users or http.oidc to the configuration")
	}
	proposal, request, err := r.decide(ctx, id, func(p *store.Proposal) error {
		if strings.EqualFold(p.ProposedBy, by.Name) {
			return diag.Refusef("%s made proposal %d, so another operator must approve it", by.Name, id)
		}
		p.State, p.DecidedBy = store.Approved, by.Name
		return nil
	})
	if err != nil {
		return Result{}, err
	}
	result, err := r.perform(ctx, request, proposal.ProposedBy+", approved by "+by.Name)
	if err == nil {
		return result, nil
	}
	proposal.State, proposal.Remark = store.Lapsed, err.Error()
	ctx = context.WithoutCancel(ctx)
	return result, errors.Join(err, r.store.Update(ctx, store.MessagesLock, func(tx *store.Tx) error { return tx.Proposals.Decide(ctx, proposal) }))
}

// Decline ends a proposal without doing it. The person who made it may do that too.
func (r *Runner) Decline(ctx context.Context, id int64, by, reason string) error {
	_, _, err := r.decide(ctx, id, func(p *store.Proposal) error {
		p.State, p.DecidedBy, p.Remark = store.Declined, by, reason
		return nil
	})
	return err
}

func (r *Runner) decide(ctx context.Context, id int64, change func(*store.Proposal) error) (proposal store.Proposal, request Request, err error) {
	err = r.store.Update(ctx, store.MessagesLock, func(tx *store.Tx) (err error) {
		proposal, request, err = readProposal(ctx, tx.Reader, id)
		if err != nil {
			return err
		}
		if proposal.State != store.Waiting {
			return diag.Refusef("proposal %d is %s already", id, proposal.State)
		}
		if err := change(&proposal); err != nil {
			return err
		}
		return tx.Proposals.Decide(ctx, proposal)
	})
	return proposal, request, err
}
