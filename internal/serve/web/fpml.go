package web

import (
	"cmp"
	"io"
	"mime"
	"net/http"
	"strings"

	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/otc/fpml"
	"github.com/cdmlgate/cdmlgate/internal/otc/headroom"
	"github.com/cdmlgate/cdmlgate/internal/query"
	"github.com/cdmlgate/cdmlgate/producers"
)

// handleFpML answers a request for consent in FpML, and any other message with the rows of its trades.
func handleFpML(r *request) error {
	kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	if kind != "application/xml" && kind != "text/xml" && !strings.HasSuffix(kind, "+xml") {
		return fail(http.StatusUnsupportedMediaType, "send the body as application/xml")
	}
	date, err := dateOf(r.query.Get("date"))
	if err := cmp.Or(r.query.allowOnly("date"), err); err != nil {
		return err
	}
	body, err := io.ReadAll(http.MaxBytesReader(r.w, r.body, fpml.MaxSize))
	if err != nil {
		return badInput(err)
	}
	reply, err := r.app.Headroom.Handle(r.Context(), headroom.Message{File: producers.MemoryFile("message.xml", body), Date: date, By: r.user.name})
	if headroom.IsFaultOfMessage(err) {
		return fail(http.StatusBadRequest, "%v", err)
	}
	if err != nil {
		return err
	}
	if reply.XML == nil {
		r.w.Header().Set("Content-Type", "application/json")
		return listing.Write(r.w, listing.JSONFormat, query.AnswerFields.Slice("answers", reply.Answers))
	}
	r.w.Header().Set("Content-Type", "application/xml")
	_, err = r.w.Write(reply.XML)
	return err
}
