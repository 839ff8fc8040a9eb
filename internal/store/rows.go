package store

import (
	"context"
	"slices"
	"strconv"
	"strings"
)

// rowsPerInsert is a compromise: each statement costs PostgreSQL a round trip,
// and SQLite takes longer to prepare a long one.
const rowsPerInsert = 32

// insertRows adds many rows to a table. values returns those of one row, in the order of the columns.
func insertRows[T any](ctx context.Context, tx *Tx, table, columns string, rows []T, values func(T) []any) error {
	texts := map[int]string{}
	var args []any
	for some := range slices.Chunk(rows, rowsPerInsert) {
		args = args[:0]
		for _, row := range some {
			args = append(args, values(row)...)
		}
		if texts[len(some)] == "" {
			texts[len(some)] = "INSERT INTO " + table + " (" + columns + ") VALUES " + tx.dialect.rows(len(some), len(args)/len(some))
		}
		if err := tx.exec(ctx, texts[len(some)], args...); err != nil {
			return err
		}
	}
	return nil
}

func placeholders(rows, columns int) string {
	lists := make([]string, rows)
	for row := range lists {
		places := make([]string, columns)
		for column := range places {
			places[column] = "$" + strconv.Itoa(row*columns+column+1)
		}
		lists[row] = "(" + strings.Join(places, ", ") + ")"
	}
	return strings.Join(lists, ", ")
}
