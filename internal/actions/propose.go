package actions

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/query"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// propose stores a request with the figures as they are now. The action itself refuses if they have changed by the time of approval.
func (r *Runner) propose(ctx context.Context, request Request, by string) (Result, error) {
	result := Result{Request: request}
	summary, err := r.prepare(ctx, &result)
	if err != nil || summary == "" {
		return result, err
	}
	text, err := json.Marshal(result.Request)
	if err != nil {
		return Result{}, err
	}
	if request.Reason != "" {
		summary += ". Reason: " + request.Reason
	}
	proposal := store.Proposal{Action: string(request.Name), Date: result.Request.Date, Summary: summary, Request: string(text), ProposedBy: by, State: store.Waiting}
	err = r.store.Update(ctx, store.MessagesLock, func(tx *store.Tx) error {
		waiting, err := store.Collect(tx.Proposals.List(ctx, store.On(proposal.Date), store.Waiting))
		if err != nil {
			return err
		}
		if i := slices.IndexFunc(waiting, func(p store.Proposal) bool { return p.Request == proposal.Request }); i >= 0 {
			proposal = waiting[i]
			return nil
		}
		proposal.ID, err = tx.Proposals.Add(ctx, proposal)
		return err
	})
	if err != nil {
		return Result{}, fmt.Errorf("storing the proposal: %w", err)
	}
	result.Proposal = proposal
	return result, nil
}

// Preview returns what a request would do, or a refusal if the figures that it is for have changed.
func (r *Runner) Preview(ctx context.Context, request Request) (Result, error) {
	result := Result{Request: request}
	_, err := r.prepare(ctx, &result)
	return result, err
}

// prepare ties a request to the present figures, and says what it would do. That is "" if it would do nothing.
func (r *Runner) prepare(ctx context.Context, result *Result) (summary string, err error) {
	request := &result.Request
	switch request.Name {
	case Pay:
		result.Plan, err = r.pipeline.Payer.Preview(ctx, request.PayRequest())
		result.Messages, request.Figures = result.Plan.Messages, result.Plan.Figures()
		if result.Plan.IsEmpty() {
			return "", err
		}
		return fmt.Sprintf("Pay %s: %s", request.CloseRequest(), result.Plan.Summary()), err
	case CVR:
		result.Report, err = r.reporter.Preview(ctx, request.CVRRequest())
		result.Messages, request.Version = result.Report.Messages, result.Report.VersionID
		return fmt.Sprintf("Write the Collateral Value Report of %s for %s: %s", request.Heading.Firm, request.Date, query.Totals(result.Report.Submission)), err
	case Waive:
		return r.prepareWaiver(ctx, result)
	default:
		return r.prepareChange(ctx, request)
	}
}

// prepareWaiver needs no figures, because a control's id is made from them.
func (r *Runner) prepareWaiver(ctx context.Context, result *Result) (string, error) {
	found, err := r.pipeline.Controls.Find(ctx, result.Request.Controls)
	result.Waived = found
	var texts []string
	for _, c := range found {
		result.Request.Date, texts = c.Date, append(texts, fmt.Sprintf("the %s control %s of %s", c.Name, c.ID, c.Sender))
	}
	return "Waive " + strings.Join(texts, " and "), err
}

func (r *Runner) prepareChange(ctx context.Context, request *Request) (string, error) {
	figures, err := r.store.Controls.Figures(ctx, request.cycle())
	if err != nil {
		return "", err
	}
	request.Figures = cmp.Or(request.Figures, figures)
	if err := r.pipeline.Booker.CheckSeen(ctx, request.cycle(), request.seen()); err != nil {
		return "", err
	}
	if request.Name == Withdraw {
		return fmt.Sprintf("Withdraw %s from %s", request.Path, request.Date), nil
	}
	return listing.Label(string(request.Name)) + " " + request.CloseRequest().String(), nil
}
