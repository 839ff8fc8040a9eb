package query_test

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/internal/app"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/home"
	"github.com/cdmlgate/cdmlgate/internal/listing"
	"github.com/cdmlgate/cdmlgate/internal/pipeline"
	"github.com/cdmlgate/cdmlgate/internal/query"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/test/testhome"
)

// Each folder here is a home that a release made, with what that release listed of it. None is ever changed.
const releasedStores = "../../testdata/stores"

var keep = flag.String("keep", "", "the path of a `home` to keep as a released store, under its folder's name")

const database = home.Data + "/cdmlgate.db"

func listed(t *testing.T, g *app.App, l query.Listing) []byte {
	table, err := l.Open(t.Context(), g.Listings, query.Query{All: true})
	require.NoError(t, err, l.Name)
	var out bytes.Buffer
	require.NoError(t, listing.Write(&out, listing.CSVFormat, table), l.Name)
	return out.Bytes()
}

func saveReleasedStore(t *testing.T, dir string) {
	target := filepath.Join(releasedStores, filepath.Base(dir))
	require.NoDirExists(t, target)
	g, err := app.Open(t.Context(), app.Options{Home: home.Dir(dir)})
	require.NoError(t, err)
	defer g.Close()
	require.NoError(t, g.Backups.Write(t.Context(), target))
	for _, l := range query.All() {
		if l.Name != "translators" && l.Argument == nil {
			require.NoError(t, os.WriteFile(filepath.Join(target, strings.ReplaceAll(l.Name, "/", "+")+".listed"), listed(t, g, l), 0o600))
		}
	}
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err = w.Write(read(t, filepath.Join(target, database)))
	require.NoError(t, err)
	require.NoError(t, w.Close())
	require.NoError(t, os.WriteFile(filepath.Join(target, "store.gz"), packed.Bytes(), 0o600))
	require.NoError(t, os.RemoveAll(filepath.Join(target, home.Data)))
}

func read(t *testing.T, name string) []byte {
	content, err := os.ReadFile(name)
	require.NoError(t, err)
	return content
}

// columnsOf returns a listing's rows with only some columns, since a later release may have more.
func columnsOf(t *testing.T, content []byte, names []string) [][]string {
	rows, err := csv.NewReader(bytes.NewReader(content)).ReadAll()
	require.NoError(t, err)
	if names == nil {
		return rows
	}
	require.Subset(t, rows[0], names)
	picked := make([][]string, len(rows))
	for i, row := range rows {
		for _, name := range names {
			picked[i] = append(picked[i], row[slices.Index(rows[0], name)])
		}
	}
	return picked
}

func TestReleasedStoresOpenWhole(t *testing.T) {
	if *keep != "" {
		saveReleasedStore(t, *keep)
	}
	releases, err := filepath.Glob(releasedStores + "/*/store.gz")
	require.NoError(t, err)
	require.NotEmpty(t, releases)
	for _, packed := range releases {
		h := testhome.New(t)
		require.NoError(t, os.CopyFS(h.Dir, os.DirFS(filepath.Dir(packed))))
		h.PutStore(packed)

		listings, err := filepath.Glob(h.Path("*.listed"))
		require.NoError(t, err)
		require.Contains(t, listings, h.Path("transfers.listed"))
		for _, file := range listings {
			l, known := query.Find(strings.ReplaceAll(strings.TrimSuffix(filepath.Base(file), ".listed"), "+", "/"))
			require.True(t, known, file)
			want := columnsOf(t, read(t, file), nil)
			assert.Equal(t, want, columnsOf(t, listed(t, h.App(), l), want[0]), "%s of %s", l.Name, packed)
		}
		checked, err := h.App().Verifier.Verify(t.Context(), store.Period{})
		require.NoError(t, err)
		assert.NotZero(t, checked.Transfers)
		assert.Empty(t, testhome.Messages(pipeline.Outcome{Messages: checked.Messages}, diag.Error))

		// Another release translates the archive anew, and must find nothing to book.
		dates, err := h.Store().Reports.Dates(t.Context(), store.Period{})
		require.NoError(t, err)
		for _, date := range dates {
			outcome, err := h.App().Pipeline.Run(t.Context(), store.Cycle{Date: date})
			require.NoError(t, err)
			assert.Zero(t, outcome.Cycles[0].Changes, date)
			differences, err := h.Store().Controls.Differences(t.Context(), store.On(date), false)
			require.NoError(t, err)
			assert.Empty(t, differences, date)
		}
	}
}
