package inbox

import (
	"context"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// Waiting returns the files in the CCPs' folders that have new content and have not been taken in. It has those
// of a date, and those whose name has no date. It changes nothing. Each file is pending, and has no id.
func (r *Receiver) Waiting(ctx context.Context, date cdml.Date) ([]store.File, error) {
	w, err := r.walk(ctx, Scan{Date: date}, true)
	if err != nil {
		return nil, err
	}
	var waiting []store.File
	for _, local := range w.found {
		if local.before.SHA256 != "" && local.before.Size == local.info.Size() {
			sum, err := local.sha256(ctx, noMeter{})
			if err == nil && sum == local.before.SHA256 {
				continue
			}
		}
		id := local.id
		waiting = append(waiting, store.File{Path: local.path, Size: local.info.Size(), Folder: local.folder.Name, Status: store.Pending, Present: true,
			Date: id.Date, Cycles: uint8(id.Cycles), Token: id.Token, Member: id.Member})
	}
	return waiting, ctx.Err()
}

// HasHad reports whether an inbox path has ever held some content.
func (r *Receiver) HasHad(ctx context.Context, path, sha256 string) (bool, error) {
	files, err := r.store.Inbox.FilesAt(ctx, path)
	return slices.ContainsFunc(files, func(f store.File) bool { return f.SHA256 == sha256 }), err
}
