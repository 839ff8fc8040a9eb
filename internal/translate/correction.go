package translate

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/cdmlgate/cdmlgate/cdml"
	"github.com/cdmlgate/cdmlgate/internal/diag"
	"github.com/cdmlgate/cdmlgate/internal/inbox"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// checkCorrections refuses a file that would replace an accepted one, and is plainly
// no correction of it. It returns errRefused if it did. The part is what the batch gives now.
func (t *translation) checkCorrections(ctx context.Context, p plan, part store.Part) error {
	previous, hadPart := t.previous[p.name()]
	if !hadPart {
		return nil
	}
	for _, g := range p.groups {
		c, old := g.Counting(), g.inForce()
		if c.WasAccepted || old == nil {
			continue
		}
		before, err := t.parts.contentOf(ctx, previous.Part, old)
		if err != nil {
			return err
		}
		after, err := t.parts.contentOf(ctx, part, c)
		if err != nil {
			return err
		}
		if reason := whyNoCorrection(before, after); reason != "" {
			c.Refusal = new(diag.Errorf(c.Source(), "%s. If the file in force is wrong, take it out with `cdmlgate withdraw --date %s %s`",
				reason, t.request.Date, quoteIfSpaced(old.Path)))
			if old.Path == c.Path {
				c.Refusal.Text += ". That withdraws this one too. If this one is right, then remove it, run, and put it back"
			}
			return errRefused
		}
	}
	return nil
}

func quoteIfSpaced(path string) string {
	if strings.Contains(path, " ") {
		return strconv.Quote(path)
	}
	return path
}

// fileContent is what one file gave to a part.
type fileContent struct {
	store.Tally
	members []string // those that it has entries or cash of
}

func whyNoCorrection(before, after fileContent) string {
	isKnown := func(member string) bool { return slices.Contains(before.members, member) }
	switch {
	case len(before.members) > 0 && len(after.members) == 0 && after.Rows == 0:
		return "it has no rows, and the file that it would replace has"
	case len(before.members) > 0 && len(after.members) > 0 && !slices.ContainsFunc(after.members, isKnown):
		return fmt.Sprintf("it is a file of the member %s, and would replace that of %s. Give each member a folder of its own",
			strings.Join(after.members, ", "), strings.Join(before.members, ", "))
	case before.HasCount && after.LostCount:
		return "it does not end with its number of rows, as the file that it would replace does, so it is cut short. Fetch it again"
	}
	return ""
}

// contentOf finds out what a file gave to the part of its batch.
func (m *partMaker) contentOf(ctx context.Context, part store.Part, file *inbox.Candidate) (fileContent, error) {
	part, err := m.baseOf(ctx, part)
	if err != nil {
		return fileContent{}, err
	}
	var content fileContent
	if i := slices.IndexFunc(part.Tallies, func(t store.Tally) bool { return t.Path == file.Path }); i >= 0 {
		content.Tally = part.Tallies[i]
	}
	members := map[string]bool{}
	add := func(member string, sources []cdml.Source) {
		if slices.ContainsFunc(sources, func(s cdml.Source) bool { return s.File == file.Path }) {
			members[strings.ToUpper(member)] = true
		}
	}
	if part.Cumulative {
		list, err := m.tx.Cash.List(ctx, part.ID)
		if err != nil {
			return fileContent{}, err
		}
		for _, item := range list.Items {
			add(item.Account.Member, item.Sources)
		}
	}
	if slices.Equal(part.Files, []string{file.Path}) {
		for _, s := range part.Senders() {
			members[s.Member] = true
		}
	} else {
		for entry, err := range m.tx.Parts.PartEntries(ctx, part) {
			if err != nil {
				return fileContent{}, err
			}
			add(entry.Key().Member, entry.Origin())
		}
	}
	content.members = slices.Sorted(maps.Keys(members))
	return content, nil
}
