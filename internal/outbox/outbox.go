// Package outbox is the queue of the files that go to remote servers.
//
// The store has every file that the gateway has made, with its content. So any daemon on a store
// can send any file, in the order of their making, and so can a backup. Files that a person has put in the folder follow.
package outbox

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path"
	"regexp"
	"strings"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/consumers/cvr"
	"github.com/cdmlgate/cdmlgate/internal/home"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/watch"
)

// File is a file of the outbox.
type File struct {
	Name string // below the outbox, with slashes
	// IsPayment is set for a payment file, of which a second copy could do harm.
	IsPayment bool
	// IsStale is set if the file must not go out any more. Reason is set too if a person must hear of that.
	IsStale bool
	Reason  string
	// Series is the same for the reports that replace one another at the CCP, and "" for other files. IsPartial is set if a report does not replace all.
	Series    string
	IsPartial bool
	Read      func(context.Context) ([]byte, error)
}

// Queue is the outbox of a home.
type Queue struct {
	store *store.Store
	dir   home.Dir
	now   func() time.Time
}

// New returns the queue of a home.
func New(db *store.Store, dir home.Dir, now func() time.Time) *Queue { return &Queue{db, dir, now} }

const (
	// paymentLife is how long after it was made a payment file may be pushed. That spans a weekend.
	paymentLife = 4 * 24 * time.Hour
	// memory is how long a file stays in the queue, stale or not.
	memory = 31 * 24 * time.Hour
)

// IsPaymentFile reports whether a file has the name that the gateway gives to its payment files.
func IsPaymentFile(name string) bool { return paymentName.MatchString(name) }

var paymentName = regexp.MustCompile(`^(pain\.001|pacs\.009)\.CGM\w+\.xml$`)

// Files returns the queue in order. It returns all of it or none, since a gap would let a file overtake another.
func (q *Queue) Files(ctx context.Context) ([]File, error) {
	stored, err := q.store.Outbox.Files(ctx, q.now().Add(-memory))
	if err != nil {
		return nil, fmt.Errorf("reading the outbox's queue: %w", err)
	}
	var files []File
	isStored := map[string]bool{} // by base name, so that a report which is moved to another folder is not sent again
	for _, s := range stored {
		f := q.fromStore(s)
		files, isStored[path.Base(f.Name)] = append(files, f), true
	}
	folder := os.DirFS(q.dir.Path(home.Outbox))
	err = fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || name == ".":
			return err
		case watch.Temporary(entry.Name()) && entry.IsDir():
			return fs.SkipDir
		// A payment file that the queue does not have is an old one, or is from before a restore.
		case entry.Type().IsRegular() && !watch.Temporary(entry.Name()) && !isStored[entry.Name()] && !IsPaymentFile(entry.Name()):
			files = append(files, File{Name: name, IsStale: q.isPastCutoff(name), Read: func(context.Context) ([]byte, error) { return fs.ReadFile(folder, name) }})
		}
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("listing %s: %w", q.dir.Path(home.Outbox), err)
	}
	return files, nil
}

func (q *Queue) fromStore(s store.OutboxFile) File {
	f := File{Name: strings.TrimPrefix(s.Path, home.Outbox+"/"), IsPayment: s.PaymentState != "", IsStale: true, Series: s.Series, IsPartial: s.IsPartial,
		Read: func(ctx context.Context) ([]byte, error) { return q.store.Inbox.ReadArchived(ctx, s.SHA256) }}
	switch {
	case !f.IsPayment:
		f.IsStale = q.isPastCutoff(f.Name)
	case s.PaymentState == store.SentBefore, s.IsAnswered && !s.HasOpen:
	case s.IsAnswered:
		f.Reason = "one of its payments is settled or rejected already. If the bank does not have the file, `cdmlgate reject` its other settlements and pay the date again"
	case s.PaymentState == store.MayBeSent:
		f.Reason = "it may have gone out since the backup. Ask the bank, and then use `cdmlgate pay --after-restore`"
	case q.now().Sub(s.MadeAt) > paymentLife:
		f.Reason = "it is more than four days old. If the bank does not have it, `cdmlgate reject` its settlements and pay the date again"
	default:
		f.IsStale = false
	}
	return f
}

// isPastCutoff reports whether a file lies in the folder of a date whose reports the CCP no longer takes.
func (q *Queue) isPastCutoff(name string) bool {
	date, err := cdml.ParseDate(path.Base(path.Dir(name)))
	return err == nil && q.now().After(cvr.Cutoff(date))
}
