package fpml

import (
	"regexp"
	"strconv"

	"github.com/shopspring/decimal"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/producers"
)

// document reads the values of a parsed file, and keeps the first fault.
type document struct {
	file producers.File
	// root is the message itself, without any envelope.
	root *element
	byID map[string]*element
	err  error
}

func (d *document) fail(e *element, format string, args ...any) {
	if d.err == nil {
		m := diag.Errorf(d.file.At(e.line), format, args...)
		m.Column, m.Value = e.name, e.text
		d.err = m
	}
}

// required returns the element at a path. If it is missing, that is a fault, and the result is empty.
func (d *document) required(parent *element, path string) *element {
	e := parent.at(path)
	if e == nil {
		d.fail(parent, "it has no %s", path)
		return &element{name: path, line: parent.line}
	}
	return e
}

func (d *document) text(parent *element, path string) string {
	e := d.required(parent, path)
	if e.text == "" {
		d.fail(e, "it is empty")
	}
	return e.text
}

func (d *document) number(parent *element, path string) decimal.Decimal {
	e := d.required(parent, path)
	amount, err := cdml.ParseAmount(e.text)
	if err != nil {
		d.fail(e, "it is not a number")
	}
	return amount.Decimal()
}

func (d *document) integer(parent *element, path string) int {
	e := d.required(parent, path)
	n, err := strconv.Atoi(e.text)
	if err != nil {
		d.fail(e, "it is not a whole number")
	}
	return n
}

// dateText is a date, which a time or a zone may follow.
var dateText = regexp.MustCompile(`^(\d{4}-\d\d-\d\d)($|[TZ+-])`)

func (d *document) date(parent *element, path string) cdml.Date {
	e := d.required(parent, path)
	if match := dateText.FindStringSubmatch(e.text); match != nil {
		if date, err := cdml.ParseDate(match[1]); err == nil {
			return date
		}
	}
	d.fail(e, "it is not a date such as 2026-03-20")
	return 0
}

func (d *document) optionalDate(parent *element, path string) cdml.Date {
	if parent.at(path) == nil {
		return 0
	}
	return d.date(parent, path)
}

// referenced returns the element to which a child refers, or nil if there is no such child.
func (d *document) referenced(parent *element, name string) *element {
	reference := parent.at(name)
	if reference == nil {
		return nil
	}
	target := d.byID[reference.href]
	if target == nil {
		d.fail(reference, "no element has the id %q", reference.href)
	}
	return target
}
