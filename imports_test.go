package cdmlgate_test

import (
	"fmt"
	"io/fs"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const module = "github.com/cdmlgate/cdmlgate/"

// mayImport lists what of ours each public folder may import, besides its own subfolders.
var mayImport = map[string][]string{
	"cdml":        {"internal/twosums", "internal/xmlscan"},
	"watch":       {},
	"xsd":         {"internal/libxml"},
	"xslt":        {"internal/libxml", "internal/xmlscan"},
	"producers":   {"cdml", "xsd", "xslt", "internal/xmlscan"},
	"translators": {"cdml", "producers", "internal/interned", "internal/spelling"},
	"consumers":   {"cdml", "internal/interned"},
}

// layers lists the folders under internal in the order of the flow. A package may import its
// own folder and those of earlier layers, so a stage knows only the stages before it.
var layers = [][]string{
	{"bankid", "calendar", "currency", "demo", "diag", "durable", "home", "interned", "libxml", "listing", "packed", "spelling", "twosums", "xmlscan"},
	{"config", "store"},
	{"breaks", "inbox", "outbox", "totals"},
	{"backup", "translate", "etd", "otc"},
	{"booking"},
	{"collateral", "controls", "verify"},
	{"archival", "settlement"},
	{"pipeline", "query"},
	{"actions"},
	{"app"},
	{"convert", "serve", "test"},
}

// readsNoFormat are the stages to the right of CDML. They may not know the format of a CCP's files.
var readsNoFormat = []string{"internal/booking", "internal/collateral", "internal/controls", "internal/store", "internal/verify"}

// layerOf returns the layer and the folder of a package under internal. The layer is -1 if it has none.
func layerOf(pkg string) (int, string) {
	folder, _, _ := strings.Cut(strings.TrimPrefix(pkg, "internal/"), "/")
	return slices.IndexFunc(layers, func(layer []string) bool { return slices.Contains(layer, folder) }), folder
}

func within(pkg string, folders ...string) bool {
	return slices.ContainsFunc(folders, func(folder string) bool { return strings.HasPrefix(pkg+"/", folder+"/") })
}

// violations returns the rules that a package breaks by importing the given packages of ours.
func violations(pkg string, imports []string) []string {
	top, _, _ := strings.Cut(pkg, "/")
	allowed, isPublic := mayImport[top]
	layer, folder := layerOf(pkg)
	switch {
	case top == "cmd" || top == "docs":
		return nil
	case top == "internal" && layer < 0:
		return []string{pkg + " is in no layer"}
	case top != "internal" && !isPublic:
		return []string{pkg + " is public but has no rule; move it under internal"}
	}
	var broken []string
	for _, imported := range imports {
		otherLayer, otherFolder := layerOf(imported)
		var ok bool
		switch {
		case isPublic:
			ok = within(imported, top) || within(imported, allowed...)
		case within(imported, "internal"):
			ok = otherLayer < layer || otherFolder == folder
		default:
			ok = !within(pkg, readsNoFormat...) || !within(imported, "producers", "translators")
		}
		if !ok {
			broken = append(broken, fmt.Sprintf("%s may not import %s", pkg, imported))
		}
	}
	return broken
}

// ourImports returns, for each package, the packages of ours that it imports outside its tests.
func ourImports(t *testing.T) map[string][]string {
	t.Helper()
	// The test cache sees only what this process reads, and would otherwise miss a changed import.
	require.NoError(t, filepath.WalkDir(".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && path == ".git" {
			return fs.SkipDir
		}
		return err
	}))
	var complaints strings.Builder
	list := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...")
	list.Stderr = &complaints
	out, err := list.Output()
	require.NoError(t, err, complaints.String())

	graph := map[string][]string{}
	for line := range strings.Lines(string(out)) {
		var ours []string
		for _, path := range strings.Fields(line) {
			if pkg, ok := strings.CutPrefix(path, module); ok {
				ours = append(ours, pkg)
			}
		}
		if strings.HasPrefix(line, module) {
			graph[ours[0]] = ours[1:]
		}
	}
	return graph
}

func TestImportDirection(t *testing.T) {
	graph := ourImports(t)
	require.Contains(t, graph["producers"], "cdml", "a known import is missing from the listing")
	for pkg, imports := range graph {
		assert.Empty(t, violations(pkg, imports))
	}
}

func TestImportRules(t *testing.T) {
	for _, c := range []struct{ pkg, imports, broken string }{
		{"translators/cme", "cdml producers/tabular translators", ""},
		{"consumers/transfers", "consumers/marks", ""},
		{"internal/pipeline", "internal/booking internal/inbox producers", ""},
		{"internal/inbox", "internal/booking", "internal/inbox may not import internal/booking"},
		{"internal/etd/listed", "internal/etd internal/inbox", ""},
		{"internal/etd/listed", "internal/otc", "internal/etd/listed may not import internal/otc"},
		{"internal/booking", "translators/cme", "internal/booking may not import translators/cme"},
		{"internal/extras", "", "internal/extras is in no layer"},
		{"cdml", "xsd", "cdml may not import xsd"},
		{"watch", "cdml", "watch may not import cdml"},
		{"xsd", "xslt", "xsd may not import xslt"},
		{"producers", "cdmlextra", "producers may not import cdmlextra"},
		{"consumers/cvr", "cdml producers", "consumers/cvr may not import producers"},
		{"translators/lch", "internal/store", "translators/lch may not import internal/store"},
		{"internal/store", "internal/config", "internal/store may not import internal/config"},
		{"extras", "", "extras is public but has no rule; move it under internal"},
	} {
		assert.Equal(t, c.broken, strings.Join(violations(c.pkg, strings.Fields(c.imports)), "\n"))
	}
}
