package web

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/query"
)

func (s *server) pageRoutes() []route {
	routes := []route{
		{"GET", "/{$}", viewer, boardPage},
		{"GET", "/controls/{id}", viewer, controlPage},
		{"GET", "/confirm/{action}", operator, confirmPage},
		{"GET", "/today", viewer, todayPage},
		{"GET", "/proposals/{id}", viewer, proposalPage},
		{"GET", "/bank/entries/{id}", viewer, bankEntryPage},
		{"GET", "/notice", viewer, noticePage},
		{"GET", "/transfers/{id}", viewer, transferPage},
		{"GET", "/exposures/{id}", viewer, exposurePage},
		{"GET", "/reports/{type}/{date}/{version}", viewer, reportPage},
		{"GET", "/reports/{type}/{date}/{version}/xml", viewer, xmlPage},
		{"GET", "/reports/{type}/{date}/{version}/diff", viewer, diffPage},
		{"GET", "/reports/{type}/{date}/{version}/entry", viewer, entryPage},
		{"GET", "/reports/{type}/{date}/{version}/download", viewer, downloadReport},
		{"GET", "/files/{sha256}", viewer, sourcePage},
		{"GET", "/files/{sha256}/download", viewer, downloadFile},
		{"GET", "/submissions/{id}", viewer, submissionPage},
		{"GET", "/etd/statement", viewer, statementPage},
		{"GET", "/otc/node", viewer, nodePage},
		{"GET", "/cvr", viewer, cvrPage},
		{"GET", "/upload", viewer, uploadPage},
	}
	for _, l := range query.All() {
		if l.Name == controlTradesListing || l.Name == "today" { // These have pages of their own.
			continue
		}
		routes = append(routes, route{"GET", "/" + l.Name, viewer, func(r *request) error { return listingPage(r, l) }})
	}
	return routes
}

type filter struct {
	query.Param
	Value    string
	Required bool
}

type listingData struct {
	Filters []filter
	Path    string
	Tabs    []menuItem
	Help    string
	Clear   string // the page with no filter; "" if it has none
}

// addDefaults sets the filters with which a page opens. A URL with any parameter has its own.
func addDefaults(r *request, l query.Listing) error {
	if r.URL.RawQuery != "" {
		return nil
	}
	if l.PageFlag != "" {
		r.query.Set(l.PageFlag, "true")
	}
	if !l.IsDaily {
		return nil
	}
	date, withReports, err := boardDate(r)
	if len(withReports) > 0 {
		r.query.Set("date", date.String())
	}
	return err
}

func listingPage(r *request, l query.Listing) error {
	if err := addDefaults(r, l); err != nil {
		return err
	}
	q, err := r.query.filters(l)
	if err != nil {
		return err
	}
	rows, err := l.Open(r.Context(), r.app.Listings, q)
	// A refusal is shown on the listing's own page, so that the user can change the filters.
	refusal, refused := errors.AsType[diag.RefusalError](err)
	if err != nil && (!refused || r.query.Has("format")) {
		return err
	}
	if l.OfOneDate && q.To == 0 && !refused {
		q.To = firstDate(rows)
		r.query.Set("date", q.To.String())
	}
	data := listingControls(l, r.query)
	main := &table{source: rows, links: listingLinks[l.Name], Empty: "Nothing has been recorded here yet."}
	if data.Clear != "" {
		main.Empty = "Nothing matches these filters."
	}
	p := page{template: "listing", Title: titleOf(r.URL.Path), Lead: sentence(strings.TrimPrefix(l.Summary, "List ")),
		Section: r.URL.Path, Date: q.To, Data: data, Tables: []*table{main}}
	if data.Tabs != nil {
		p.Section = data.Tabs[0].Path
	}
	if l.IsDaily && q.SettleDate == 0 {
		archival, err := r.app.Reports.Archival(r.Context())
		if err != nil {
			return err
		}
		if q.From < archival.FirstKept {
			p.Lead += " " + sentence(archival.String())
		}
	}
	if refused {
		p.Alert, p.Tables = sentence(refusal.Error()), nil
	} else if more := listingExtras[l.Name]; more != nil {
		if err := more(r, q, &p); err != nil {
			return err
		}
	}
	return r.show(p)
}

func listingControls(l query.Listing, given params) listingData {
	data := listingData{Help: l.Help, Path: given.path, Tabs: tabsOf(given.path)}
	if l.Argument != nil {
		data.Help = ""
	}
	for i, param := range paramsOf(l) {
		f := filter{param, given.Get(param.Name), i == 0 && l.Argument != nil}
		// If the listing has from and to, the form shows only those, and fills both with the date.
		switch ranged := slices.ContainsFunc(l.Params, func(p query.Param) bool { return p.Name == "from" }); {
		case param.Name == "date" && ranged:
			continue
		case param.Name == "from" || param.Name == "to":
			f.Value = cmp.Or(f.Value, given.Get("date"))
		}
		data.Filters, data.Clear = append(data.Filters, f), cmp.Or(data.Clear, when(f.Value != "", given.path))
	}
	if data.Clear != "" && (l.IsDaily || l.PageFlag != "") {
		data.Clear += "?q=" // Without any parameter, the page would have its defaults again.
	}
	return data
}

// firstDate returns the date of a table's first row, or zero.
func firstDate(t listing.Table) (date cdml.Date) {
	for cells, err := range t.Rows {
		if err == nil {
			date, _ = cdml.ParseDate(row{&t, cells}.get("date"))
		}
		break
	}
	return date
}

func sentence(text string) string { return strings.ToUpper(text[:1]) + text[1:] + "." }

// listingExtras add to the pages of some listings.
var listingExtras = map[string]func(*request, query.Query, *page) error{
	"otc/margin": monitor,
	"messages": func(r *request, _ query.Query, p *page) error {
		p.Tables[0].Acknowledge = r.acknowledgement()
		return nil
	},
	"exposures": func(r *request, q query.Query, p *page) error {
		if q.To == 0 || q.Intraday {
			return nil
		}
		moves, err := r.app.Exposures.MarginCallChanges(r.Context(), q.Filter)
		p.Tables = slices.Insert(p.Tables, 0, &table{Key: "moves", Title: "Largest moves on " + q.To.String(), Size: 5, links: exposureLink,
			source: query.MarginCallChangeFields.Slice("moves", moves), Empty: "No client's margin call has changed since the date before."})
		p.Tables[1].Title = "All exposures"
		return err
	},
}

// acknowledgement is the form with which an operator acknowledges a message.
type acknowledgement struct{ CSRF, Back string }

func (r *request) acknowledgement() *acknowledgement {
	if r.user.role != operator {
		return nil
	}
	return &acknowledgement{r.server.sessions.formToken(r.user), r.URL.RequestURI()}
}
