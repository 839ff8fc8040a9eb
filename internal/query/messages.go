package query

import (
	"context"
	"fmt"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

var messageList = Listing{
	PageFlag: "fold",
	Name:     "messages",
	Summary:  "List errors, warnings and notes",
	Help:     "A repeated message is counted. It is resolved once a run no longer has reason to say it.",
	Params: dated(
		choiceParam("level", "only this level", []string{string(diag.Error), string(diag.Warning), string(diag.Info)},
			func(q *Query, level string) { q.Level = level }),
		choiceParam("state", "only messages in this state", []string{"open", "acknowledged", "resolved"},
			func(q *Query, state string) { q.Status = state }),
		boolParam("fold", "one row for a warning that holds for many dates", func(q *Query, on bool) { q.Fold = on })),
	Open: func(ctx context.Context, src *Sources, q Query) (listing.Table, error) {
		wanted := func(m store.Message) bool {
			return (q.Level == "" || q.Level == string(m.Level)) && (q.Status == "" || q.Status == m.State())
		}
		rows := filterRows(src.db.Messages.List(ctx, q.Period), wanted)
		if !q.Fold {
			return messageFields.Table("messages", rows), nil
		}
		all, err := store.Collect(rows)
		return messageFields.Slice("messages", foldRepeats(all)), err
	},
}

// foldRepeats keeps the latest of the warnings that differ only in their dates. The messages are in the order of their dates.
func foldRepeats(messages []store.Message) (folded []store.Message) {
	repeats := map[store.Repeat][]store.Message{}
	for _, m := range messages {
		repeats[m.Repeat()] = append(repeats[m.Repeat()], m)
	}
	for _, m := range messages {
		same := repeats[m.Repeat()]
		if m.ID != same[len(same)-1].ID {
			continue
		}
		if len(same) > 1 {
			m.Text += fmt.Sprintf(" (the same on %d dates since %s)", len(same), same[0].Date)
		}
		folded = append(folded, m)
	}
	return folded
}

var messageFields = listing.Fields[store.Message]{
	listing.Integer("id", func(m store.Message) int64 { return m.ID }).Detail(),
	listing.Date("date", func(m store.Message) cdml.Date { return m.Date }),
	listing.Text("level", func(m store.Message) string { return string(m.Level) }),
	listing.Text("state", store.Message.State),
	listing.Integer("count", func(m store.Message) int64 { return m.Count }),
	listing.Text("file", func(m store.Message) string { return m.File }),
	listing.Ref("line", func(m store.Message) int64 { return int64(m.Line) }),
	listing.Text("text", func(m store.Message) string { return m.Text }),
	listing.Text("sha256", func(m store.Message) string { return m.SHA256 }).Detail(),
	listing.Time("first_at", func(m store.Message) time.Time { return m.FirstAt }).Detail(),
	listing.Time("last_at", func(m store.Message) time.Time { return m.LastAt }).Detail(),
	listing.Text("acknowledged_by", func(m store.Message) string { return m.AcknowledgedBy }).Detail(),
}
