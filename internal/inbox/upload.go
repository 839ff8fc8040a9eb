package inbox

import (
	"context"
	"io"
	"io/fs"
	"slices"
	"strings"
	"unicode"

	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/durable"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/watch"
)

// Upload puts a file at an inbox path, whole or not at all, and takes it in.
// It refuses a name that nothing reads. The file is zero if it could not be taken in.
func (r *Receiver) Upload(ctx context.Context, path string, content io.Reader) (store.File, []diag.Message, error) {
	if !fs.ValidPath(path) || slices.ContainsFunc(strings.Split(path, "/"), isBadName) {
		return store.File{}, nil, diag.Usagef("%q is not a name for an inbox file", path)
	}
	if _, err := r.folders.Registry(); err != nil {
		return store.File{}, nil, err
	}
	if _, _, err := r.folders.locate(path); err != nil {
		return store.File{}, nil, diag.Usagef("%w", err)
	}
	if err := durable.Write(r.dir.InboxPath(path), content, 0o640); err != nil {
		return store.File{}, nil, err
	}
	onlyThis := func(name string, _ fs.FileInfo) bool { return name == path }
	messages, err := r.Receive(ctx, Scan{OwnFolder: r.folders.ownFolderOf(path).Name, Ready: onlyThis})
	if err != nil {
		return store.File{}, nil, err
	}
	file, err := r.fileAt(ctx, path)
	return file, slices.DeleteFunc(messages, func(m diag.Message) bool { return m.File != path }), err
}

func isBadName(name string) bool {
	const longest = 255
	return len(name) > longest || watch.Temporary(name) || strings.ContainsFunc(name, func(c rune) bool { return c == '\\' || unicode.IsControl(c) })
}

// fileAt returns what an inbox path holds now. The content alone would not tell,
// because a file of another date may have the same content.
func (r *Receiver) fileAt(ctx context.Context, path string) (store.File, error) {
	entry, err := store.OrZero(r.store.Inbox.Entry(ctx, path))
	if err != nil || entry.FileID == 0 {
		return store.File{}, err
	}
	files, err := r.store.Inbox.FilesAt(ctx, path)
	if err != nil {
		return store.File{}, err
	}
	if i := slices.IndexFunc(files, func(f store.File) bool { return f.SHA256 == entry.SHA256 }); i >= 0 {
		return files[i], nil
	}
	return store.File{}, nil
}
