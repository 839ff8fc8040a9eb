package store

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/cdmlgate/cdmlgate/cdml"
)

// Version is a stored report.
type Version struct {
	ID int64
	cdml.Header
	Entries int64

	digest contentDigest
}

// Cycle returns the cycle that the version is of.
func (v Version) Cycle() Cycle { return Cycle{v.Date, v.Intraday} }

// Title names the version in a sentence.
func (v Version) Title() string {
	return fmt.Sprintf("version %d of the %s report of %s", v.Version, v.Kind, v.Date)
}

const versionColumns = "v.id, v.date, v.kind, v.version, v.intraday, v.generated_at, v.entries, v.digest"

func (v *Version) fields() []any {
	return []any{&v.ID, (*day)(&v.Date), &v.Kind, &v.Version, &v.Intraday, (*instant)(&v.GeneratedAt), &v.Entries, binaryColumn{&v.digest}}
}

func (r ReportReader) versions(ctx context.Context, clause string, args ...any) iter.Seq2[Version, error] {
	return stream(ctx, r.reader, (*Version).fields, "SELECT "+versionColumns+" FROM versions v "+clause, args...)
}

// Versions streams the versions of a period by date, type and number.
func (r ReportReader) Versions(ctx context.Context, period Period) iter.Seq2[Version, error] {
	var c conditions
	c.within("date", period)
	return r.versions(ctx, c.where()+" ORDER BY date, kind, version", c.args...)
}

// Version returns a version by its number, which both cycles count together.
func (r ReportReader) Version(ctx context.Context, date cdml.Date, kind cdml.Kind, number int) (Version, error) {
	return first(r.versions(ctx, "WHERE date = $1 AND kind = $2 AND version = $3", day(date), string(kind), number))
}

// LatestVersion returns a cycle's latest version of a type.
func (r ReportReader) LatestVersion(ctx context.Context, cycle Cycle, kind cdml.Kind) (Version, error) {
	return first(r.versions(ctx, "WHERE date = $1 AND intraday = $2 AND kind = $3 ORDER BY version DESC LIMIT 1",
		day(cycle.Date), cycle.Intraday, string(kind)))
}

// Dates returns a period's dates that have a report, in order.
func (r ReportReader) Dates(ctx context.Context, period Period) ([]cdml.Date, error) {
	var c conditions
	c.within("date", period)
	return Collect(stream(ctx, r.reader, onlyDate, "SELECT DISTINCT date FROM versions"+c.where()+" ORDER BY date", c.args...))
}

// AddVersion stores the parts as the cycle's next version, unless the latest
// has the same content and force is false. It reports whether it did.
func (tx ReportTx) AddVersion(ctx context.Context, cycle Cycle, kind cdml.Kind, parts []Part, force bool) (Version, bool, error) {
	v := Version{Header: cdml.Header{Kind: kind, Date: cycle.Date, Intraday: cycle.Intraday, GeneratedAt: tx.all.now.Truncate(time.Millisecond)}}
	for _, part := range parts {
		v.Entries += part.Entries
		v.digest.add(part.digest)
	}
	latest, err := tx.LatestVersion(ctx, cycle, kind)
	switch {
	case err == nil && !force && latest.Entries == v.Entries && latest.digest == v.digest:
		return latest, false, nil
	case err != nil && !errors.Is(err, ErrNotFound):
		return v, false, err
	}
	v.Version, err = first(stream(ctx, tx.reader, only[int],
		"SELECT COALESCE(MAX(version), 0) + 1 FROM versions WHERE date = $1 AND kind = $2", day(v.Date), string(kind)))
	if err != nil {
		return v, false, err
	}
	v.ID, err = tx.all.insert(ctx, "INSERT INTO versions (date, kind, version, intraday, generated_at, entries, digest) VALUES ($1, $2, $3, $4, $5, $6, $7)",
		day(v.Date), string(kind), v.Version, v.Intraday, instant(v.GeneratedAt), v.Entries, binaryColumn{&v.digest})
	for i := 0; i < len(parts) && err == nil; i++ {
		err = tx.all.exec(ctx, "INSERT INTO version_parts (version_id, position, part_id) VALUES ($1, $2, $3)", v.ID, i, parts[i].ID)
	}
	return v, err == nil, err
}

// VersionParts returns the parts of a version, in order.
func (r ReportReader) VersionParts(ctx context.Context, versionID int64) ([]Part, error) {
	return Collect(stream(ctx, r.reader, (*Part).fields, "SELECT "+partColumns+
		" FROM version_parts vp JOIN parts p ON p.id = vp.part_id WHERE vp.version_id = $1 ORDER BY vp.position", versionID))
}

// Entries streams a version's entries, anew each time that it is ranged over.
func (r ReportReader) Entries(ctx context.Context, versionID int64) cdml.Entries {
	return r.EntriesFrom(ctx, versionID, 0)
}

// EntriesFrom is Entries without the first skip of them, which it does not read.
func (r ReportReader) EntriesFrom(ctx context.Context, versionID, skip int64) cdml.Entries {
	return r.entries(ctx, versionID, skip, nil)
}

// EntriesWhere is Entries without the trades that a test of their account and id turns down, which cost little.
func (r ReportReader) EntriesWhere(ctx context.Context, versionID int64, wanted func(*cdml.Trade) bool) cdml.Entries {
	return r.entries(ctx, versionID, 0, wanted)
}

// EntriesOf is Entries with only those of the wanted senders. It does not read a part that has none of them.
func (r ReportReader) EntriesOf(ctx context.Context, versionID int64, wanted func(Sender) bool) cdml.Entries {
	return func(yield func(cdml.Entry, error) bool) {
		parts, err := r.VersionParts(ctx, versionID)
		if err != nil {
			yield(nil, err)
			return
		}
		filtered := func(entry cdml.Entry, err error) bool {
			if err == nil && !wanted(NewSender(entry.Key().CCP, entry.Key().Member)) {
				return true
			}
			return yield(entry, err)
		}
		for _, part := range parts {
			senders, use := part.Senders(), yield
			if slices.ContainsFunc(senders, func(s Sender) bool { return !wanted(s) }) {
				use = filtered
			}
			if slices.ContainsFunc(senders, wanted) && !r.reader.Parts.yieldAllEntries(ctx, part, use) {
				return
			}
		}
	}
}

func (r ReportReader) entries(ctx context.Context, versionID, skip int64, wanted func(*cdml.Trade) bool) cdml.Entries {
	return func(yield func(cdml.Entry, error) bool) {
		parts, err := r.VersionParts(ctx, versionID)
		if err != nil {
			yield(nil, err)
			return
		}
		left := skip
		for _, part := range parts {
			if left < part.Entries && !r.reader.Parts.yieldEntries(ctx, part, left, wanted, yield) {
				return
			}
			left = max(left-part.Entries, 0)
		}
	}
}

// LatestVersions returns the latest version of each type that a cycle has.
func (r ReportReader) LatestVersions(ctx context.Context, cycle Cycle) ([]Version, error) {
	var versions []Version
	for _, kind := range Kinds {
		version, err := r.LatestVersion(ctx, cycle, kind)
		if errors.Is(err, ErrNotFound) {
			continue
		}
		if err != nil {
			return nil, err
		}
		versions = append(versions, version)
	}
	return versions, nil
}
