package web

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strconv"

	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/query"
)

func (s *server) apiRoutes() []route {
	routes := []route{
		{"GET", "/api/v1/openapi.json", viewer, func(r *request) error {
			http.ServeFileFS(r.w, r.Request, embedded, "openapi.json")
			return nil
		}},
		{"GET", "/api/v1/reports/{type}/{date}/{version}", viewer, reportXML},
		{"GET", "/api/v1/transfers/{id}/trades", viewer, transferTrades},
		{"GET", "/api/v1/files/{sha256}", viewer, downloadFile},
		{"GET", "/api/v1/cvr/preview", viewer, previewXML},
		{"GET", "/api/v1/pay/preview", viewer, previewPayment},
		{"GET", "/api/v1/notice", viewer, noticePage},
		{"POST", "/api/v1/otc/check", operator, decide(false)},
		{"POST", "/api/v1/otc/fpml", operator, handleFpML},
		{"POST", "/api/v1/otc/what-if", viewer, decide(true)},
	}
	for _, l := range query.All() {
		path := "/api/v1/" + l.Name
		if l.Argument != nil {
			path += "/{" + l.Argument.Name + "}"
		}
		routes = append(routes, route{"GET", path, viewer, func(r *request) error { return listingRows(r, l) }})
	}
	return routes
}

// viewParameters are those that every listing takes besides its filters.
var viewParameters = []string{"format", "q", "sort", "limit", "offset"}

const maxPageSize = 10_000

func listingRows(r *request, l query.Listing) error {
	known := slices.Clone(viewParameters)
	for _, param := range l.Params {
		known = append(known, param.Name)
	}
	if err := r.query.allowOnly(known...); err != nil {
		return err
	}
	if l.Argument != nil {
		r.query.Set(l.Argument.Name, r.PathValue(l.Argument.Name))
	}
	q, err := r.query.filters(l)
	if err != nil {
		return err
	}
	if l.Argument != nil {
		r.query.Del(l.Argument.Name)
	}
	if err := r.setFiguresHeader(l, q); err != nil {
		return err
	}
	rows, err := l.Open(r.Context(), r.app.Listings, q)
	if err != nil {
		return err
	}
	return r.writeRows(rows)
}

// figuresHeader stands for the figures of a date. An action that is given this value as figures is refused if they have changed.
const figuresHeader = "Cdmlgate-Figures"

// listingsWithFigures are the listings whose answer for one date has [figuresHeader].
var listingsWithFigures = []string{"status", "differences"}

// setFiguresHeader must be called before the rows are read, so that the header never approves figures that are newer than the rows.
func (r *request) setFiguresHeader(l query.Listing, q query.Query) error {
	if !slices.Contains(listingsWithFigures, l.Name) || q.From == 0 || q.From != q.To || q.Intraday {
		return nil
	}
	day, err := r.app.Controls.Day(r.Context(), q.From)
	if err != nil {
		return err
	}
	r.w.Header().Set(figuresHeader, day.Figures)
	return nil
}

// writeRows answers with a table. With a limit, a Link header leads to the next page if there is one.
func (r *request) writeRows(t listing.Table) error {
	limit, limitErr := r.query.number("limit")
	offset, offsetErr := r.query.number("offset")
	if err := cmp.Or(limitErr, offsetErr); err != nil {
		return err
	}
	format := listing.Format(cmp.Or(r.query.Get("format"), string(listing.JSONFormat)))
	if contentTypes[format] == "" || limit > maxPageSize {
		return fail(http.StatusBadRequest, "format is json, csv or xlsx, and limit is at most %d", maxPageSize)
	}
	view := listing.View{Search: r.query.Get("q"), Sort: r.query.Get("sort"), Offset: offset}
	if limit > 0 {
		view.Limit = limit + 1
	}
	t, err := view.Apply(t)
	if err != nil {
		return statusError{http.StatusBadRequest, err}
	}
	r.w.setTimeout(longTimeout)
	if limit > 0 {
		page, err := t.Collect()
		if err != nil {
			return err
		}
		if len(page) > limit {
			r.w.Header().Set("Link", fmt.Sprintf(`<%s>; rel="next"`, r.query.urlWith("offset", strconv.Itoa(offset+limit))))
		}
		t.Rows = listing.RowsOf(page[:min(len(page), limit)])
	}
	r.w.Header().Set("Content-Type", contentTypes[format])
	return listing.Write(r.w, format, t)
}

func reportXML(r *request) error {
	v, err := findVersion(r)
	if err := cmp.Or(r.query.allowOnly("intraday"), err); err != nil {
		return err
	}
	r.w.setTimeout(longTimeout)
	r.w.Header().Set("Content-Type", "application/xml")
	r.w.Header().Set(approvalHeader, fmt.Sprint(v.ID))
	return r.app.Reports.Write(r.Context(), r.w, v, false)
}

func transferTrades(r *request) error {
	id, err := wholeNumber("id", r.PathValue("id"))
	if err := cmp.Or(r.query.allowOnly(viewParameters...), err); err != nil {
		return err
	}
	e, err := r.app.Transfers.Explain(r.Context(), int64(id))
	if err != nil {
		return err
	}
	return r.writeRows(query.ShareFields.Table("trades", e.Shares))
}

// approvalHeader identifies the version that the client has seen. An action that is given this value as approved
// is refused if the figures have changed.
const approvalHeader = "Cdmlgate-Approval"

func previewXML(r *request) error {
	in, err := formInput(r.query.Values)
	if err := cmp.Or(r.query.allowOnly(cvrFields...), err); err != nil {
		return err
	}
	if in.Date == 0 {
		return fail(http.StatusBadRequest, "date is missing")
	}
	request, err := in.cvrRequest()
	if err != nil {
		return err
	}
	draft, err := r.app.Reporter.Preview(r.Context(), request)
	if err != nil {
		return err
	}
	r.w.Header().Set("Content-Type", "application/xml")
	r.w.Header().Set(approvalHeader, fmt.Sprint(draft.VersionID))
	_, err = r.w.Write(draft.Content)
	return err
}
