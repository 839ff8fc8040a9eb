package pipeline_test

import (
	"database/sql"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/internal/app"
	"github.com/cdmlgate/cdmlgate/internal/backup"
	"github.com/cdmlgate/cdmlgate/internal/booking"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/pipeline"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/test/testhome"
	"github.com/cdmlgate/cdmlgate/internal/test/testtool"
)

// eventful returns a home with a correction, a closed date and an adjustment.
func eventful(t *testing.T, h *testhome.Home) *testhome.Home {
	h.Put(marginPath, marginFile)
	for _, amount := range []string{"10", "11"} {
		h.Put(registerPath, register("1 A USD "+amount, "2 B USD 5"))
		h.Run(day)
	}
	closeDate(t, h, day)
	h.Put(registerPath, register("1 A USD 12"))
	h.RunFailing(day)
	adjust(t, h, day)
	return h
}

func findings(t *testing.T, h *testhome.Home, level diag.Level) string {
	v, err := h.App().Verifier.Verify(t.Context(), store.Period{})
	require.NoError(t, err)
	return testhome.Messages(pipeline.Outcome{Messages: v.Messages}, level)
}

func TestVerifyFindsWhatWasTamperedWith(t *testing.T) {
	for damage, want := range map[string]string{
		"UPDATE archive SET blob_id = (SELECT MIN(blob_id) FROM archive)": "the archived " + registerName + " is damaged",
		"DELETE FROM archive": "the archived " + registerName + " is damaged",
		"UPDATE version_parts SET part_id = (SELECT MAX(id) FROM parts WHERE kind = 'tv')":           "version 1 of the tv report of 2026-03-12 is damaged",
		"DELETE FROM transfer_pages WHERE last_event = (SELECT MAX(last_event) FROM transfer_pages)": "cash of CME/IRD/4Q0/A (C) differs by",
		"UPDATE transfer_pages SET first_event = first_event + 1 WHERE first_event = 1":              "event 1 of the feed is missing",
		`UPDATE exposure_marks SET marks = replace(marks, '"100"', '"1"') WHERE side = 'client'`:     "MARGIN_CALL from 1.00 to 100.00",
	} {
		h := eventful(t, testhome.New(t))
		require.Empty(t, findings(t, h, diag.Error)+findings(t, h, diag.Warning))
		driver, source := "sqlite", h.Path("data/cdmlgate.db")
		if h.Database != "" {
			driver, source = "pgx", h.Database
		}
		db, err := sql.Open(driver, source)
		require.NoError(t, err)
		_, err = db.ExecContext(t.Context(), damage)
		require.NoError(t, err)
		require.NoError(t, db.Close())
		assert.Contains(t, findings(t, h, diag.Error), want, damage)
	}
}

func TestVerifyOnlyWarnsOfChangedSettings(t *testing.T) {
	h := eventful(t, testhome.New(t))
	h.Put("cdmlgate.yaml", "currencies: {USD: {settle_lag: 3}}\ncontracts: [{name: c, ccp: CME, service: IRD, member: 4Q0, reference: A}]")
	assert.Empty(t, findings(t, h, diag.Error))
	assert.Regexp(t, "(?s)today's configuration.*today's calendars", findings(t, h, diag.Warning))
}

// carriesOn checks that a copy of an eventful store is whole, and takes further work.
func carriesOn(t *testing.T, h *testhome.Home, want []string) {
	assert.Equal(t, want, ledger(h))
	assert.Empty(t, findings(t, h, diag.Error))
	assert.Equal(t, booking.Changes{}, h.Run(day).Cycles[0].Changes)
	h.Put("inbox/next.cdml", tv(day+1, trade("1", "A", "PAI USD 1")))
	h.Run(day + 1)
	assert.EqualValues(t, len(want)+1, h.Transfers(day + 1)[0].ID)
}

func TestBackupIsAHome(t *testing.T) {
	h := testhome.New(t)
	h.Put("static/accounts.csv", "ccp,id\nCME,A\n")
	h.Put("translators/CME/translator.yaml", "service: IRD")
	h.Put("cdmlgate.yaml", "accounts: static/accounts.csv")
	eventful(t, h)
	restored := testhome.New(t)
	restored.Database = ""
	require.NoError(t, h.App().Backups.Write(t.Context(), restored.Dir))
	require.ErrorAs(t, h.App().Backups.Write(t.Context(), restored.Dir), new(diag.RefusalError))
	assert.FileExists(t, restored.Path("translators/CME/translator.yaml"))
	assert.Len(t, restored.App().Config.Accounts, 1)
	carriesOn(t, restored, ledger(h))
}

func TestMigrateToPostgres(t *testing.T) {
	url, h := testtool.Postgres(t), testhome.New(t)
	h.Database = ""
	want := ledger(eventful(t, h))
	h.Put("cdmlgate.yaml", "database: "+url)
	_, err := app.Open(t.Context(), h.Options())
	require.ErrorContains(t, err, "run `cdmlgate migrate`")

	require.NoError(t, backup.Migrate(t.Context(), h.Options().Home, ""))
	require.ErrorIs(t, backup.Migrate(t.Context(), h.Options().Home, ""), store.ErrNotEmpty)
	require.NoError(t, os.Remove(filepath.Join(h.Dir, "data", "cdmlgate.db")))
	carriesOn(t, h, want)
}

func TestAGatewaysOldCopyDoesNotUndoAnothersCorrection(t *testing.T) {
	one, two := testhome.New(t), testhome.New(t)
	one.Database = testtool.Postgres(t)
	two.Database = one.Database
	for _, amount := range []string{"10", "11"} {
		one.Put(registerPath, register("1 A USD "+amount))
		one.Run(day)
	}
	for _, amount := range []string{"10", "10", "11"} {
		two.Put(registerPath, register("1 A USD "+amount))
		two.Run(day)
		assert.Equal(t, []string{"1 A 10 CANCELED 0", "2 A 11 VERIFIED 1"}, ledger(two))
	}
}
