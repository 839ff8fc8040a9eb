package inbox

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/producers"
)

// archiver copies files from disk into the store.
type archiver struct {
	store   *store.Store
	archive *Archive
	// settings stands for the release and the configuration.
	settings string
}

// One transaction archives files up to either bound. A commit for each file would
// make a burst slow, and one commit for all would hold the lock too long.
const (
	filesPerCommit = 500
	bytesPerCommit = 32 << 20
)

// maxWarnings bounds those about one file.
const maxWarnings = 20

// archiveAll archives files, the oldest first, and returns messages about those that cannot be read.
// It also returns the warnings about the firm's own sheets, which it has stored.
func (a archiver) archiveAll(ctx context.Context, files []localFile) (unreadable, warnings []diag.Message, _ error) {
	slices.SortStableFunc(files, func(a, b localFile) int {
		return cmp.Or(a.info.ModTime().Compare(b.info.ModTime()), changeTime(a.info).Compare(changeTime(b.info)))
	})
	for len(files) > 0 {
		n := filesInCommit(files)
		more, moreWarnings, err := a.archiveTogether(ctx, files[:n])
		if err != nil {
			return nil, nil, err
		}
		unreadable, warnings, files = append(unreadable, more...), append(warnings, moreWarnings...), files[n:]
	}
	return unreadable, warnings, nil
}

func filesInCommit(files []localFile) int {
	n, size := 0, int64(0)
	for n < min(len(files), filesPerCommit) && size < bytesPerCommit {
		size += files[n].info.Size()
		n++
	}
	return n
}

func (a archiver) archiveTogether(ctx context.Context, files []localFile) (messages, warnings []diag.Message, _ error) {
	err := a.store.Update(ctx, store.InboxLock, func(tx *store.Tx) error {
		for _, file := range files {
			more, err := a.archiveOne(ctx, tx, file)
			onDisk, isOnDisk := errors.AsType[diskError](err)
			switch {
			case err == nil:
				warnings = append(warnings, more...)
			case !isOnDisk:
				return fmt.Errorf("archiving %s: %w", file.path, err)
			case errors.Is(err, errStillWritten):
				messages = append(messages, diag.Warnf(cdml.Source{File: file.path}, "%v", errStillWritten))
			case !errors.Is(err, fs.ErrNotExist):
				messages = append(messages, cannotRead(file.path, onDisk.error))
			}
		}
		return nil
	})
	return messages, warnings, err
}

// archiveOne returns the warnings about one of the firm's own sheets.
func (a archiver) archiveOne(ctx context.Context, tx *store.Tx, local localFile) ([]diag.Message, error) {
	stamp := ""
	if isStampReliable(local.info) {
		stamp = stampOf(local.info)
	}
	file := store.File{Path: local.path, Size: local.info.Size(), Folder: local.folder.Name, Status: store.Pending}
	if limit := a.archive.limits.FileBytes; file.Size > limit {
		file.Fault = new(diag.Errorf(cdml.Source{File: local.path}, "the file has %d bytes, and limits.file_size is %d", file.Size, limit))
	} else {
		sum, err := a.storeContent(ctx, tx, local)
		if err != nil {
			return nil, err
		}
		file.SHA256 = sum
	}
	var warnings []diag.Message
	warn := func(at cdml.Source, text string) {
		if len(warnings) < maxWarnings {
			warnings = append(warnings, diag.Warnf(at, "%s", text))
		}
	}
	if err := a.identify(ctx, tx, &file, local, warn); err != nil {
		return nil, err
	}
	if file.Fault != nil {
		file.Status = store.Refused
		if stamp != "" {
			stamp = refusedStamp(stamp, a.settings)
		}
	}
	isOwn := a.archive.folders.ownFolderOf(file.Path).Checker != nil
	if isOwn {
		// The next file of the kind replaces them, so that a column which is always there is one warning, and not one a day.
		if err := tx.Messages.Replace(ctx, store.Scope{Step: "sheet " + file.Folder + " " + file.Token}, warnings); err != nil {
			return nil, err
		}
	}
	return warnings, recordArrival(ctx, tx, file, stamp, isOwn)
}

// storeContent returns the SHA-256 of a file, whose content is then in the archive.
func (a archiver) storeContent(ctx context.Context, tx *store.Tx, local localFile) (string, error) {
	size := local.info.Size()
	if local.before.SHA256 != "" && local.before.Size == size {
		// Most likely the file was only touched, and hashing is much cheaper than compressing.
		sum, err := local.sha256(ctx, a.archive.progress.start("checking "+local.path, size))
		if err != nil {
			return "", err
		}
		if sum == local.before.SHA256 {
			if isDamaged, err := tx.Inbox.IsDamaged(ctx, sum); err != nil || !isDamaged {
				return sum, err
			}
		}
	}
	var sum string
	original := &original{diskPath: local.diskPath, stamp: stampOf(local.info)}
	err := local.read(ctx, a.archive.progress.start("archiving "+local.path, size), func(content io.Reader) (err error) {
		sum, _, err = tx.Inbox.Archive(ctx, sizedReader{io.TeeReader(content, original), size})
		return err
	})
	if err == nil && size >= largeFile {
		a.archive.originals.add(sum, original)
	}
	return sum, err
}

type sizedReader struct {
	io.Reader
	size int64
}

func (r sizedReader) Size() int64 { return r.size }

// identify gives an archived file its identity, from its content if its name has no date.
func (a archiver) identify(ctx context.Context, tx *store.Tx, file *store.File, local localFile, warn func(cdml.Source, string)) error {
	id := local.id
	var inspector producers.Inspector = a.archive.folders.ownFolderOf(local.path).Checker
	if inspector == nil && id.Date == 0 {
		inspector, _ = local.folder.Producer.(producers.Inspector)
	}
	if inspector != nil && file.Fault == nil {
		opener := a.archive.NewOpener(ctx, tx.Reader)
		opened := opener.File(*file, id)
		opened.Warn = warn
		inspected, fault := inspect(inspector, opened)
		if err := opener.Err(); err != nil {
			return err
		}
		if fault != nil {
			file.Fault = new(diag.From(diag.Error, cdml.Source{File: file.Path, SHA256: file.SHA256}, fault))
		} else {
			id = inspected
		}
	}
	file.Date, file.Cycles = id.Date, uint8(id.Cycles)
	file.Token, file.Member, file.Time, file.Slot = id.Token, id.Member, id.Time, id.Slot
	return nil
}

// inspect turns a panic into a refusal. Otherwise one file would hold up all that come after it.
func inspect(inspector producers.Inspector, file producers.File) (id producers.Identity, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("its reader failed, which is a fault in cdmlgate: %v", cause)
		}
	}()
	return inspector.Inspect(file)
}
