package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var tableStatement = regexp.MustCompile(`(CREATE|DROP) TABLE (\w+)`)

// tables returns the store's tables, each after those that it refers to.
func tables() (names []string) {
	for _, file := range migrationFiles() {
		text, _ := migrations.ReadFile(file) // it is embedded
		for _, match := range tableStatement.FindAllStringSubmatch(string(text), -1) {
			names = slices.DeleteFunc(names, func(name string) bool { return name == match[2] })
			if match[1] == "CREATE" {
				names = append(names, match[2])
			}
		}
	}
	return names
}

// Empty reports whether no file has ever been taken in.
func (r *Reader) Empty(ctx context.Context) (bool, error) {
	return first(stream(ctx, r, only[bool], "SELECT NOT EXISTS (SELECT 1 FROM archive) AND NOT EXISTS (SELECT 1 FROM files) AND NOT EXISTS (SELECT 1 FROM pages)"))
}

// ErrNotEmpty is the refusal to copy into a store that is in use.
var ErrNotEmpty = errors.New("the store to copy into is not empty")

// CopyTo copies one state of the store into an empty one of either engine, whole or not at all.
// The error of a lost or damaged blob file goes to onDamage. If that returns nil, the copy goes on, and lacks that content too.
func (s *Store) CopyTo(ctx context.Context, target *Store, onDamage func(error) error) error {
	return s.View(ctx, func(source *Reader) error {
		return target.Update(ctx, InboxLock, func(tx *Tx) error {
			if empty, err := tx.Empty(ctx); err != nil || !empty {
				return cmp.Or(err, ErrNotEmpty)
			}
			// Even an empty store may have messages, or leases.
			for _, table := range slices.Backward(tables()) {
				if err := tx.exec(ctx, "DELETE FROM "+table); err != nil {
					return err
				}
			}
			for _, table := range tables() {
				if err := copyTable(ctx, source, tx, table, onDamage); err != nil {
					return fmt.Errorf("copying %s: %w", table, err)
				}
			}
			// The copy is for this home, and what other gateways saw in their inboxes is of no use to it.
			if err := tx.exec(ctx, "DELETE FROM inbox WHERE node <> $1", source.node); err != nil {
				return err
			}
			return tx.exec(ctx, "UPDATE inbox SET node = $1", tx.node)
		})
	})
}

func copyTable(ctx context.Context, source *Reader, tx *Tx, table string, onDamage func(error) error) error {
	names, booleans, err := columnsOf(ctx, tx.Reader, table)
	if err != nil {
		return err
	}
	places := make([]string, len(names))
	for i := range places {
		places[i] = fmt.Sprint("$", i+1)
	}
	fields := func(row *[]any) []any {
		*row = make([]any, len(names))
		pointers := make([]any, len(names))
		for i := range pointers {
			pointers[i] = &(*row)[i]
		}
		return pointers
	}
	columns := strings.Join(names, ", ")
	insert := fmt.Sprintf("INSERT INTO %s (%s) VALUES (%s)", table, columns, strings.Join(places, ", "))
	for row, err := range stream(ctx, source, fields, "SELECT "+columns+" FROM "+table) {
		if err != nil {
			return err
		}
		for _, i := range booleans {
			// SQLite keeps a boolean as a number.
			row[i] = row[i] == true || row[i] == int64(1)
		}
		if table == "chunks" { // A copy holds all its chunks itself.
			i := slices.Index(names, "data")
			data, _ := row[i].([]byte)
			if chunk, damage := source.packedChunk(data); damage == nil {
				row[i] = chunk
			} else if err := onDamage(damage); err != nil {
				return err
			}
		}
		if err := tx.exec(ctx, insert, row...); err != nil {
			return err
		}
	}
	if !slices.Contains(names, "id") {
		return nil
	}
	return tx.dialect.resumeNumbering(ctx, tx.raw, table)
}

// columnsOf returns a table's columns, and the positions of those that are true or false.
func columnsOf(ctx context.Context, r *Reader, table string) (names []string, booleans []int, err error) {
	rows, err := r.db.QueryContext(ctx, "SELECT * FROM "+table+" LIMIT 0")
	if err != nil {
		return nil, nil, err
	}
	defer rows.Close()
	types, err := rows.ColumnTypes()
	for i, column := range types {
		names = append(names, column.Name())
		if strings.HasPrefix(column.DatabaseTypeName(), "BOOL") {
			booleans = append(booleans, i)
		}
	}
	return names, booleans, cmp.Or(err, rows.Err())
}
