package query

import (
	"context"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

var proposalList = Listing{
	Name:    "proposals",
	Summary: "List the actions that wait for a second person",
	Help:    "Another operator approves a proposal in the viewer, or over the API. It lapses if its figures have changed by then.",
	Params:  dated(allParam("add those that are decided")),
	Open: func(ctx context.Context, src *Sources, q Query) (listing.Table, error) {
		state := store.Waiting
		if q.All {
			state = ""
		}
		return proposalFields.Table("proposals", src.db.Proposals.List(ctx, q.Period, state)), nil
	},
}

var proposalFields = listing.Fields[store.Proposal]{
	listing.Integer("id", func(p store.Proposal) int64 { return p.ID }),
	listing.Text("action", func(p store.Proposal) string { return p.Action }),
	listing.Date("date", func(p store.Proposal) cdml.Date { return p.Date }),
	listing.Text("summary", func(p store.Proposal) string { return p.Summary }),
	listing.Text("proposed_by", func(p store.Proposal) string { return p.ProposedBy }),
	listing.Time("proposed_at", func(p store.Proposal) time.Time { return p.ProposedAt }).Detail(),
	listing.Text("state", func(p store.Proposal) string { return string(p.State) }),
	listing.Text("decided_by", func(p store.Proposal) string { return p.DecidedBy }),
	listing.Text("remark", func(p store.Proposal) string { return p.Remark }).Detail(),
}
