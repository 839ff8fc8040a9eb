package query

import (
	"context"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

var files = Listing{
	Name:    "files",
	Summary: "List the archived input files",
	Help:    "Each content that a path has had is a row. A pending file is archived, and not yet in any report.",
	Params: dated(ccpParam, choiceParam("status", "only files with this status",
		[]string{string(store.Accepted), string(store.Superseded), string(store.Refused), string(store.Pending), string(store.Withdrawn)},
		func(q *Query, status string) { q.Status = status })),
	Open: func(ctx context.Context, src *Sources, q Query) (listing.Table, error) {
		wanted := func(f store.File) bool { return q.Status == "" || q.Status == string(f.Status) }
		return fileFields.Table("files", filterRows(src.db.Inbox.Files(ctx, q.Filter), wanted)), nil
	},
}

var fileFields = listing.Fields[store.File]{
	listing.Date("date", func(f store.File) cdml.Date { return f.Date }),
	listing.Text("path", func(f store.File) string { return f.Path }),
	listing.Text("status", func(f store.File) string { return string(f.Status) }),
	listing.Integer("size", func(f store.File) int64 { return f.Size }),
	listing.Time("arrived_at", func(f store.File) time.Time { return f.ArrivedAt }),
	listing.Text("ccp", func(f store.File) string { return f.Folder }).Detail(),
	listing.Text("sha256", func(f store.File) string { return f.SHA256 }).Detail(),
}
