package store

import (
	"encoding/json"
	"slices"
)

// AccountKey is an account that has entries in a part.
type AccountKey struct {
	CCP     string `json:"ccp"`
	Service string `json:"service"`
	Member  string `json:"member"`
	ID      string `json:"id"`
}

// accountKeys are stored in runs that differ only in their ids, which is a tenth of the size.
type accountKeys []AccountKey

// accountRun is an account, and the ids of those that follow it. Earlier releases wrote runs of one.
type accountRun struct {
	AccountKey
	More []string `json:"more,omitempty"`
}

func (keys accountKeys) MarshalJSON() ([]byte, error) {
	var runs []accountRun
	for _, key := range keys {
		if last := len(runs) - 1; last >= 0 && (AccountKey{key.CCP, key.Service, key.Member, runs[last].ID}) == runs[last].AccountKey {
			runs[last].More = append(runs[last].More, key.ID)
		} else {
			runs = append(runs, accountRun{AccountKey: key})
		}
	}
	return json.Marshal(runs)
}

func (keys *accountKeys) UnmarshalJSON(text []byte) error {
	var runs []accountRun
	err := json.Unmarshal(text, &runs)
	*keys = nil
	for _, run := range runs {
		*keys = append(slices.Grow(*keys, 1+len(run.More)), run.AccountKey)
		for _, id := range run.More {
			*keys = append(*keys, AccountKey{run.CCP, run.Service, run.Member, id})
		}
	}
	return err
}
