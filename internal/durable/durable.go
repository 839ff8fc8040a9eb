// Package durable writes files so that nobody sees one half written, even after a crash.
package durable

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write puts content at a path: it writes under a hidden name, syncs, renames, and syncs the folder.
func Write(path string, content io.Reader, mode fs.FileMode) error {
	if err := write(path, content, mode); err != nil {
		return fmt.Errorf("write %s: %w", path, err)
	}
	return nil
}

func write(path string, content io.Reader, mode fs.FileMode) error {
	folder := filepath.Dir(path)
	if err := os.MkdirAll(folder, 0o750); err != nil {
		return err
	}
	file, err := os.CreateTemp(folder, ".*.tmp")
	if err != nil {
		return err
	}
	if err := fillAndRename(file, path, content, mode); err != nil {
		return errors.Join(err, os.Remove(file.Name()))
	}
	return SyncFolder(folder)
}

// SyncFolder makes the names in a folder outlast a crash.
func SyncFolder(folder string) error {
	dir, err := os.Open(folder)
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}

// fillAndRename closes the file, whether it succeeds or not.
func fillAndRename(file *os.File, path string, content io.Reader, mode fs.FileMode) error {
	defer file.Close()
	if _, err := io.Copy(file, content); err != nil {
		return err
	}
	if err := file.Chmod(mode); err != nil {
		return err
	}
	if err := file.Sync(); err != nil {
		return err
	}
	if err := file.Close(); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}

// WriteOnce is [Write], but never replaces a file. It accepts a file with the same content,
// because a crash may have come between writing it and recording that.
func WriteOnce(path string, content []byte, mode fs.FileMode) error {
	present, err := os.ReadFile(path)
	switch {
	case err != nil:
		return Write(path, bytes.NewReader(content), mode)
	case !bytes.Equal(present, content):
		return fmt.Errorf("another file is in its place; move that away: %w", os.ErrExist)
	}
	return nil
}
