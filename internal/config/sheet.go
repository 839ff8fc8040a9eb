package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/producers"
	"github.com/cdmlgate/cdmlgate/producers/tabular"
)

// orSheet lets a list of mappings be given as the name of a CSV or XLSX file,
// whose headers are the keys. Its rows then pass through the same reader.
func orSheet[T any](from *sources, columns keys, read reader[[]T]) reader[[]T] {
	return func(v value) ([]T, error) {
		if v.shape != scalar {
			return read(v)
		}
		path := from.path(v.text)
		content, err := from.read(path)
		if err != nil {
			return nil, v.errorf("the sheet %q %v", v.text, err)
		}
		rows, err := parseSheet(producers.MemoryFile(path, content), columns)
		if err != nil {
			return nil, err
		}
		return read(rows)
	}
}

func parseSheet(file producers.File, columns keys) (value, error) {
	rows := value{place: place{file: file.Path}, shape: list}
	table, err := tabular.Open(file, sheetLayout(columns))
	if err != nil {
		return rows, sheetError(file.Path, err)
	}
	defer table.Close()

	fields := table.Fields()
	if len(fields) > len(columns) {
		// Passing over a misspelt column would quietly give every row its default.
		unknown := fields[len(columns)].Name()
		return rows, place{file: file.Path, line: table.At().Line}.errorf("unknown column %q; %s", unknown, columns.hint(unknown))
	}
	var cells []entry
	for table.Next() {
		row := value{place: place{file: file.Path, line: table.At().Line}, shape: mapping}
		cells = cells[:0]
		for i, column := range columns {
			if fields[i].Blank() {
				continue
			}
			cell := value{place: row.place, shape: scalar, text: column.cell(fields[i])}
			cell.path = column.name
			cells = append(cells, entry{value{place: row.place, shape: scalar, text: column.name}, cell})
		}
		row.entries = slices.Clone(cells)
		rows.items = append(rows.items, row)
	}
	if err := table.Err(); err != nil {
		return rows, sheetError(file.Path, err)
	}
	return rows, nil
}

func sheetLayout(columns keys) tabular.Layout {
	layout := tabular.Layout{More: func(header string) (tabular.Column, bool) {
		return tabular.Column{}, !strings.HasPrefix(header, "#")
	}}
	for _, column := range columns {
		layout.Columns = append(layout.Columns, tabular.Column{Name: column.name, Optional: !column.required})
	}
	return layout
}

func sheetError(path string, err error) error {
	fault, ok := errors.AsType[*producers.Fault](err)
	if !ok {
		return place{file: path}.errorf("%v", err)
	}
	reason := fault.Reason
	if fault.Value != "" {
		reason = fmt.Sprintf("value %.200q: %s", fault.Value, reason)
	}
	return place{file: path, line: fault.At.Line, path: fault.Column}.errorf("%s", reason)
}

// id makes a sheet refuse an identifier that a spreadsheet has mangled, such as 1.23457E+11.
func (k key) id() key {
	k.cell = tabular.Field.ID
	return k
}

// ratio lets a sheet use a decimal comma. A ratio is too small for the comma to mean thousands.
func (k key) ratio() key {
	k.cell = func(f tabular.Field) string {
		if f.IsPercentage() {
			f.Refuse("the cell is a percentage: write a factor, such as 1.2 for 20%% more")
		}
		return strings.Replace(f.Text(), ",", ".", 1)
	}
	return k
}

// amount lets a sheet write a number as it writes money, with marks for thousands.
func (k key) amount() key {
	k.cell = func(f tabular.Field) string { return f.RequiredAmount().String() }
	return k
}
