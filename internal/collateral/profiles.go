package collateral

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/cdmlgate/cdmlgate/consumers/cvr"
	"github.com/cdmlgate/cdmlgate/internal/config"
	"github.com/cdmlgate/cdmlgate/internal/store"
)

// profilesOf returns the names and types of a firm's accounts: those of the configuration, or else those that came in a cycle's files.
func profilesOf(ctx context.Context, db *store.Reader, accounts []config.Account, heading cvr.Heading, cycle store.Cycle) (map[string]cvr.Profile, error) {
	batches, err := db.Parts.Batches(ctx, cycle)
	if err != nil {
		return nil, fmt.Errorf("reading the names of the accounts: %w", err)
	}
	profiles := map[string]cvr.Profile{}
	override := func(id, name, kind string) {
		profiles[id] = cvr.Profile{Name: cmp.Or(name, profiles[id].Name), Type: cmp.Or(kind, profiles[id].Type)}
	}
	for _, b := range batches {
		for _, p := range b.Part.Profiles {
			if p.CCP == heading.Kind.CCP() && strings.EqualFold(p.Member, heading.Firm) {
				override(p.ID, p.Name, p.Type)
			}
		}
	}
	for _, a := range accounts {
		if a.CCP == heading.Kind.CCP() {
			override(a.ID, a.Name, a.Type)
		}
	}
	return profiles, nil
}
