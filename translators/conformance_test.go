package translators_test

import (
	"bytes"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/internal/test/orbit"
	"github.com/cdmlgate/cdmlgate/internal/test/producertest"
	"github.com/cdmlgate/cdmlgate/internal/test/testhome"
	"github.com/cdmlgate/cdmlgate/producers"
	"github.com/cdmlgate/cdmlgate/xsd"
)

var sampleDay = cdml.NewDate(2026, 3, 19)

// samples returns, by folder, the sample day's files of the demo and of the manual, each with the manual's plug-ins.
func samples(t *testing.T) map[string]producertest.Files {
	plugIns, inbox := producertest.Files{}, producertest.Files{
		"day.cdml": testhome.Report(cdml.TV, sampleDay, false, testhome.Trade("1", "A", "PAI USD 1"), testhome.Trade("2", "A", "PAI USD 2")),
	}
	for _, home := range []fs.FS{os.DirFS("../internal/demo/home"), os.DirFS("../docs/examples"), os.DirFS("testdata")} {
		require.NoError(t, fs.WalkDir(home, ".", func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			content, err := fs.ReadFile(home, name)
			if path, ok := strings.CutPrefix(name, "inbox/"); ok {
				inbox[path] = string(content)
			} else if strings.HasPrefix(name, "translators/") {
				plugIns[name] = string(content)
			}
			return err
		}))
	}
	registry, err := producertest.Registry(plugIns, producers.Settings{}, orbit.Translator())
	require.NoError(t, err)
	byFolder, tokens := map[string]producertest.Files{}, map[string][]string{}
	for path, content := range inbox {
		folder, id, err := registry.Locate(path)
		if err != nil || (id.Date != 0 && id.Date != sampleDay) {
			continue
		}
		if byFolder[folder.Name] == nil {
			byFolder[folder.Name] = maps.Clone(plugIns)
		}
		byFolder[folder.Name][path], tokens[folder.Name] = content, append(tokens[folder.Name], id.Token)
	}
	for _, folder := range registry.Folders() {
		require.NotEmpty(t, byFolder[folder.Name], "%s needs a sample of %s", folder.Name, sampleDay)
		for _, input := range folder.Producer.Describe().Inputs {
			if !slices.Contains(tokens[folder.Name], "") {
				require.Contains(t, tokens[folder.Name], input.Token, "%s needs a sample of each file", folder.Name)
			}
		}
	}
	return byFolder
}

func translate(t *testing.T, files producertest.Files) producertest.Result {
	return producertest.Translate(t, files, producers.Settings{Currency: "USD", EODAfter: "1600"}, orbit.Translator())
}

func inboxPaths(files producertest.Files) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(files)), func(path string) bool { return strings.HasPrefix(path, "translators/") })
}

func written(t *testing.T, result producertest.Result, kind cdml.Kind) []byte {
	var document bytes.Buffer
	require.NoError(t, cdml.WriteTraced(&document, cdml.Header{Kind: kind, Date: sampleDay}, func(yield func(cdml.Entry, error) bool) {
		for _, entry := range result.Entries {
			if entry.Kind() == kind && !yield(entry, nil) {
				return
			}
		}
	}))
	return document.Bytes()
}

func TestEveryProducerGivesTheSameValidTracedCDML(t *testing.T) {
	for folder, files := range samples(t) {
		t.Run(folder, func(t *testing.T) {
			once, again := translate(t, files), translate(t, files)
			require.NoError(t, once.Err)
			require.NotEmpty(t, once.Entries)
			assert.Equal(t, once.Warnings+once.Infos, again.Warnings+again.Infos)
			for _, kind := range []cdml.Kind{cdml.IM, cdml.TV} {
				document := written(t, once, kind)
				assert.Equal(t, string(document), string(written(t, again, kind)))
				require.NoError(t, xsd.Validate(bytes.NewReader(document), 0))
			}
			for _, entry := range once.Entries {
				for _, source := range entry.Origin() {
					lines := strings.Split(files[source.File], "\n")
					require.True(t, source.Line >= 1 && source.Line <= len(lines), "%s has the source %s", entry.Key(), source)
					assert.NotEmpty(t, strings.TrimSpace(lines[source.Line-1]), "%s is blank", source)
				}
			}
		})
	}
}

// spoil leaves a file's rows as they are and damages its end, which a producer that streams meets last.
func spoil(content string) string { return content + "\"<x\n" }

func TestEveryProducerBlamesTheDamagedFile(t *testing.T) {
	for _, files := range samples(t) {
		for _, path := range inboxPaths(files) {
			damaged := maps.Clone(files)
			damaged[path] = spoil(files[path])
			var fault *producers.Fault
			if assert.ErrorAs(t, translate(t, damaged).Err, &fault, path) {
				assert.Equal(t, path, fault.At.File)
				assert.Positive(t, fault.At.Line, path)
			}
		}
	}
}

func TestNothingOfARefusedFileIsStored(t *testing.T) {
	all := samples(t)
	delete(all, "ORBIT") // it is not compiled into the gateway
	for _, files := range all {
		for _, path := range inboxPaths(files) {
			h := testhome.New(t)
			for name, content := range files {
				if name == path {
					content = spoil(content)
				}
				if !strings.HasPrefix(name, "translators/") {
					name = "inbox/" + name
				}
				h.Put(name, content)
			}
			assert.Contains(t, h.RunFailing(sampleDay), path)
			versions, err := store.Collect(h.Store().Reports.Versions(t.Context(), store.On(sampleDay)))
			require.NoError(t, err)
			for _, version := range versions {
				for entry, err := range h.Store().Reports.Entries(t.Context(), version.ID) {
					require.NoError(t, err)
					assert.False(t, slices.ContainsFunc(entry.Origin(), func(s cdml.Source) bool { return s.File == path }), path)
				}
			}
			h.Restart()
		}
	}
}

func TestTheManualsExamples(t *testing.T) {
	all := samples(t)
	manual, err := os.ReadFile("../docs/reference/translators.md")
	require.NoError(t, err)
	for path, content := range all["ACME"] {
		if strings.HasPrefix(path, "translators/") {
			assert.Contains(t, string(manual), content)
		}
	}
	code, err := os.ReadFile("../internal/test/orbit/orbit.go")
	require.NoError(t, err)
	_, quoted, _ := strings.Cut(string(manual), "```go\n")
	quoted, _, _ = strings.Cut(quoted, "```")
	assert.Contains(t, quoted, "Translate(")
	assert.Contains(t, string(code), quoted)

	assert.Equal(t, []string{
		"ACME/NDF/M7/ALDER/C MAINTENANCE_REQUIREMENT=42500USD",
		"N1 ACME/NDF/M7/ALDER/C PAI=-0.15USD VARIATION=250.5USD | NPV=1250.5USD",
		"N2 ACME/NDF/M7/ALDER/C VARIATION=-80USD | NPV=-80USD",
	}, translate(t, all["ACME"]).Lines())
	assert.Equal(t, []string{"NOVA/IRD/M7/BIRCH/C MAINTENANCE_REQUIREMENT=73500.25EUR"}, translate(t, all["NOVA"]).Lines())
	assert.Equal(t, []string{"ORBIT/IRD/M7/CEDAR/C INITIAL_MARGIN=61000.75USD"}, translate(t, all["ORBIT"]).Lines())
}
