package archival_test

import (
	"context"
	"fmt"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/app"
	"github.com/cdmlgate/cdmlgate/internal/booking"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/home"
	"github.com/cdmlgate/cdmlgate/internal/query"
	"github.com/cdmlgate/cdmlgate/internal/settlement/pay"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/test/testhome"
)

var monday, tuesday, wednesday, thursday = testhome.March(9), testhome.March(10), testhome.March(11), testhome.March(12)

// booked returns a home with three dates, in which A gains 100 on each.
func booked(t *testing.T) *testhome.Home {
	h := testhome.NewBanking(t, thursday, "")
	h.PutSwaps(monday, "1 A 0 100")
	h.PutSwaps(tuesday, "1 A 100 200")
	h.PutSwaps(wednesday, "1 A 200 300")
	h.RunNew()
	return h
}

func archive(t *testing.T, h *testhome.Home, before cdml.Date) (folder string, err error) {
	folder = filepath.Join(t.TempDir(), "old")
	_, err = h.App().Archival.Move(t.Context(), before, folder)
	return folder, err
}

func archived(t *testing.T) (h *testhome.Home, folder string) {
	h = booked(t)
	h.Close(monday, "")
	h.Close(tuesday, "")
	folder, err := archive(t, h, wednesday)
	require.NoError(t, err)
	return h, folder
}

func verified(t *testing.T, a *app.App) (files int) {
	result, err := a.Verifier.Verify(t.Context(), store.Period{})
	require.NoError(t, err)
	require.False(t, diag.HasError(result.Messages), result.Messages)
	return result.Files
}

func TestTheCopyIsAHomeAndLaterDatesGoOn(t *testing.T) {
	h, folder := archived(t)
	old, err := app.Open(t.Context(), app.Options{Home: home.Dir(folder)})
	require.NoError(t, err)
	defer old.Close()
	assert.Equal(t, 3, verified(t, old))
	verified(t, h.App())
	assert.Equal(t, []string{"2026-03-11 100"}, h.List("payments", 0, "date cash"))

	assert.Empty(t, h.Controls(wednesday), "its trades are compared with those of the last archived date")
	h.PutSwaps(thursday, "1 A 299 400")
	h.RunNew()
	assert.NotEmpty(t, h.Controls(thursday))
}

func TestTheFeedKeepsItsCursors(t *testing.T) {
	h := booked(t)
	h.Close(monday, "")
	before := h.List("feed", 0, "cursor")
	require.NotEmpty(t, before)
	_, err := archive(t, h, tuesday)
	require.NoError(t, err)
	assert.Equal(t, before, h.List("feed", 0, "cursor"))
}

func TestAnArchivedDateIsNeverBookedOrPaidAgain(t *testing.T) {
	h, _ := archived(t)
	feed := h.List("feed", 0, "cursor")
	h.PutSwaps(monday, "1 A 0 100")
	h.RunNew()
	h.PutSwaps(monday, "1 A 0 105")
	assert.Contains(t, h.RunFailing(monday), "so it is not booked")
	outcome, err := h.App().Pipeline.RunNew(t.Context(), false)
	require.NoError(t, err)
	assert.Empty(t, outcome.Cycles, "the refused file is not run again and again")
	open, err := h.Store().Messages.Open(t.Context(), wednesday)
	require.NoError(t, err)
	assert.Contains(t, open[0].Text, "so it is not booked")
	_, err = h.App().Pipeline.Reopen(t.Context(), booking.CloseRequest{Date: monday})
	require.ErrorContains(t, err, "are archived in")
	_, _, err = h.App().Pipeline.Pay(t.Context(), pay.Request{Date: tuesday})
	require.ErrorContains(t, err, "are archived in")
	assert.Equal(t, feed, h.List("feed", 0, "cursor"))
	assert.Empty(t, h.Sent())
}

func TestUnfinishedDatesStay(t *testing.T) {
	for reason, prepare := range map[string]func(*testhome.Home){
		"2026-03-10 is not closed":                       func(*testhome.Home) {},
		"2026-03-10 has settlements that are still open": func(h *testhome.Home) { h.Pay(tuesday) },
		"2026-03-10 waits for a run": func(h *testhome.Home) {
			h.Close(tuesday, "")
			h.PutSwaps(tuesday, "1 A 100 201")
		},
		"2026-03-10 has an adjustment that is not paid": func(h *testhome.Home) {
			h.Close(tuesday, "")
			h.PutSwaps(tuesday, "1 A 100 201")
			h.RunFailing(tuesday)
			h.Adjust(tuesday, "")
		},
		"2026-03-10 has a correction that is not booked": func(h *testhome.Home) {
			h.Close(tuesday, "")
			h.PutSwaps(tuesday, "1 A 100 201")
			h.RunFailing(tuesday)
		},
	} {
		h := booked(t)
		h.Close(monday, "")
		prepare(h)
		folder, err := archive(t, h, wednesday)
		require.ErrorContains(t, err, reason)
		assert.NoDirExists(t, folder)
		assert.Equal(t, []string{"100"}, h.List("payments", monday, "cash"))
	}
}

func TestNothingIsRemovedIfTheCopyIsFaulty(t *testing.T) {
	h := booked(t)
	h.Close(monday, "")
	h.Close(tuesday, "")
	h.App().Archival.Verify = func(context.Context, string) ([]diag.Message, error) {
		return []diag.Message{diag.Errorf(diag.NoFile, "a hash is wrong")}, nil
	}
	_, err := archive(t, h, wednesday)
	require.ErrorContains(t, err, "nothing is removed")
	assert.Equal(t, 3, verified(t, h.App()))
}

func TestOldContentsGoAndRecentOnesStayForTheControls(t *testing.T) {
	h := testhome.New(t)
	var dates []cdml.Date
	for date := testhome.March(2); date <= testhome.March(2)+38; date++ {
		if weekday := date.Time().Weekday(); weekday == time.Saturday || weekday == time.Sunday {
			continue
		}
		dates = append(dates, date)
		h.PutLCHTrades(date, fmt.Sprintf("1 A %d %d", len(dates)-1, len(dates)))
		h.PutLCHCoupons(date, "1 7 "+(testhome.March(2)+60).String())
	}
	h.RunNew()
	last, want := dates[len(dates)-1], h.Verdicts(dates[len(dates)-1])
	for _, date := range dates[:len(dates)-1] {
		h.Close(date, "")
	}
	files := verified(t, h.App())
	first, err := archive(t, h, dates[3])
	require.NoError(t, err)
	_, err = archive(t, h, last)
	require.NoError(t, err)

	assert.Less(t, verified(t, h.App()), files)
	assert.Equal(t, want, h.Verdicts(last))
	require.ErrorContains(t, h.Store().Archivals.RefuseArchived(t.Context(), dates[0]), first)
	version, err := h.Store().Reports.LatestVersion(t.Context(), store.Cycle{Date: dates[0]}, cdml.TV)
	require.NoError(t, err)
	_, err = store.Collect(h.Store().Reports.Entries(t.Context(), version.ID))
	assert.ErrorContains(t, err, "are archived in")
}

func TestListingsOfAnArchivedDateNameTheFolder(t *testing.T) {
	h, folder := archived(t)
	for _, name := range []string{"reports", "transfers", "payments", "fees", "exposures", "marks", "coverage", "clara"} {
		l, _ := query.Find(name)
		_, err := l.Open(t.Context(), h.App().Listings, query.Query{Filter: store.Filter{Period: store.On(monday)}})
		assert.ErrorContains(t, err, folder, name)
	}
}
