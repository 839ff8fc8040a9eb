package inbox

import (
	"context"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/calendar"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/store"
	"github.com/cdmlgate/cdmlgate/producers"
)

// MissingFile is an expected file for which there is no accepted one.
type MissingFile struct {
	CCP    string
	Member string // "" while no member of the CCP is known
	Token  string
	Due    time.Time // zero if the expectation sets no time
}

// Affects reports whether the file would have figures of an account.
func (m MissingFile) Affects(account cdml.Account) bool {
	return strings.EqualFold(m.CCP, account.CCP) && (m.Member == "" || strings.EqualFold(m.Member, account.Member))
}

// Sender returns the CCP and the member.
func (m MissingFile) Sender() string { return strings.TrimSpace(m.CCP + " " + m.Member) }

// Expected knows the files that the configuration expects on each business day.
type Expected struct {
	expectations []config.Expectation
	members      []config.Member
	calendars    *calendar.Set
	translators  map[string]string // of the folders that are not named after theirs
}

// NewExpected returns the expectations of a configuration.
func NewExpected(cfg *config.Config, calendars *calendar.Set) *Expected {
	return &Expected{cfg.Expect, cfg.Members, calendars, cfg.Folders}
}

// Missing returns the expected files that a date still lacks.
func (x *Expected) Missing(ctx context.Context, db *store.Reader, date cdml.Date) ([]MissingFile, error) {
	if len(x.expectations) == 0 {
		return nil, nil
	}
	files, err := db.Inbox.FilesOn(ctx, date)
	if err != nil {
		return nil, fmt.Errorf("listing the files of %s: %w", date, err)
	}
	files = slices.DeleteFunc(files, func(f store.File) bool {
		return f.Status != store.Accepted || producers.Cycles(f.Cycles) == producers.ITD
	})
	batches, err := db.Parts.Batches(ctx, store.Cycle{Date: date})
	if err != nil {
		return nil, fmt.Errorf("listing the batches of %s: %w", date, err)
	}
	var missing []MissingFile
	for _, e := range x.expectations {
		if !x.appliesOn(e, date) {
			continue
		}
		due, _ := e.Deadline(date)
		paths := x.pathsByMember(e, files, batches)
		for _, member := range slices.Sorted(maps.Keys(paths)) {
			for _, token := range e.Files {
				hasCome := slices.ContainsFunc(files, func(f store.File) bool {
					return f.Folder == e.CCP && strings.EqualFold(f.Token, token) && belongsTo(f, member, paths[member])
				})
				if !hasCome {
					missing = append(missing, MissingFile{e.CCP, member, token, due})
				}
			}
		}
	}
	return missing, nil
}

// Expects reports whether every member of a CCP must send a file on a date.
func (x *Expected) Expects(ccp, token string, date cdml.Date) bool {
	return slices.ContainsFunc(x.expectations, func(e config.Expectation) bool {
		return e.CCP == ccp && e.Member == "" && x.appliesOn(e, date) &&
			slices.ContainsFunc(e.Files, func(expected string) bool { return strings.EqualFold(expected, token) })
	})
}

func (x *Expected) appliesOn(e config.Expectation, date cdml.Date) bool {
	return x.calendars.For(e.Calendar).IsBusinessDay(date) && !slices.Contains(e.Holidays, date)
}

// pathsByMember returns the members that an expectation is for, configured or
// seen. Each has the paths of the files that name it or gave its entries.
func (x *Expected) pathsByMember(e config.Expectation, files []store.File, batches []store.Batch) map[string][]string {
	paths := map[string][]string{}
	add := func(ccp, member string, more ...string) {
		if ccp != e.CCP || member == "" || (e.Member != "" && !strings.EqualFold(e.Member, member)) {
			return
		}
		member = strings.ToUpper(member)
		paths[member] = slices.Compact(slices.Sorted(slices.Values(append(paths[member], more...))))
	}
	add(e.CCP, e.Member)
	for _, m := range x.members {
		add(m.CCP, m.ID)
	}
	for _, f := range files {
		add(f.Folder, f.Member, f.Path)
	}
	for _, b := range batches {
		for _, account := range b.Part.Accounts {
			add(b.Folder, account.Member, b.Part.Files...)
		}
	}
	if len(paths) == 0 {
		paths[""] = nil
	}
	return paths
}

// belongsTo reports whether a file is a member's. A file that names no member
// belongs to the member whose other files are in the same folder.
func belongsTo(f store.File, member string, paths []string) bool {
	folder := path.Dir(f.Path)
	switch {
	case member == "" || slices.Contains(paths, f.Path):
		return true
	case f.Member != "":
		return false
	case len(paths) > 0:
		return slices.ContainsFunc(paths, func(other string) bool { return strings.EqualFold(path.Dir(other), folder) })
	}
	// The member has no entries, so only the name of the folder can tell.
	return strings.EqualFold(path.Base(folder), member) || strings.EqualFold(folder, f.Folder)
}

// checkExpectations refuses to wait for a file that no translator reads, because
// that would keep the transfers of its CCP provisional for ever.
func checkExpectations(expectations []config.Expectation, registry *producers.Registry) error {
	tokens := map[string][]string{}
	for _, folder := range registry.Folders() {
		for _, input := range folder.Producer.Describe().Inputs {
			tokens[folder.Name] = append(tokens[folder.Name], input.Token)
		}
	}
	for _, e := range expectations {
		known := tokens[e.CCP]
		if len(known) == 0 {
			return fmt.Errorf("cdmlgate.yaml: expect names the CCP %s, which no translator reads", e.CCP)
		}
		for _, token := range e.Files {
			if !slices.ContainsFunc(known, func(k string) bool { return k == "" || strings.EqualFold(k, token) }) {
				return fmt.Errorf("cdmlgate.yaml: expect names the file %s, but those of %s are %s", token, e.CCP, strings.Join(known, ", "))
			}
		}
	}
	return nil
}
