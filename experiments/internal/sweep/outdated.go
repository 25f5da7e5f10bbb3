package sweep

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/build"
	"github.com/driftsim/driftsim/results"
)

// outdated is a hash under which a point's runs were once filed, and why they no longer count.
type outdated struct{ hash, reason string }

// beforeChanges lists the hashes that the point had before each change to the model, the latest first.
func (id identity) beforeChanges() []outdated {
	var list []outdated
	var reasons []string
	for i, change := range slices.Backward(id.changes) {
		reasons = slices.Insert(reasons, 0, change.Reason)
		before := identity{lines: id.lines, changes: id.changes[:i]}
		list = append(list, outdated{before.hash(), strings.Join(reasons, "; and ")})
	}
	return list
}

// compareWith finds the points that the folder's earlier plan filed under another hash.
func (s *Study) compareWith(earlier *results.Plan, dir string) {
	st := &results.Store{Dir: dir, Model: build.Model}
	name := func(p *results.Point) string { return p.Sweep.Name + ": " + p.RunName(0) }
	before := map[string]*results.Point{}
	for _, sweep := range earlier.Sweeps {
		for _, point := range sweep.Points {
			before[name(point)] = point
		}
	}
	for _, j := range s.jobs {
		for _, point := range j.points {
			old := before[name(point)]
			if old == nil || old.Hash == point.Hash && slices.Equal(old.Hashes, point.Hashes) {
				continue
			}
			if j.onlyGainedKeys(st, old) {
				for _, same := range j.points {
					same.Hash = old.Hash
				}
				break
			}
			reason := "a setting or an input file has changed"
			switch {
			case earlier.Model < firstHashedModel:
				reason = fmt.Sprintf("they are of model %d, and every result has changed since", earlier.Model)
			case old.Sweep.Program != point.Sweep.Program && old.Sweep.Program != "" && point.Sweep.Program != "":
				reason = "the program has changed, and with it perhaps your own protocols; " +
					"set code_version in the sweep to decide that yourself"
			}
			for _, hash := range slices.Concat([]string{old.Hash}, old.Hashes) {
				j.outdated = append(j.outdated, outdated{hash, reason})
			}
		}
	}
}

// onlyGainedKeys tells whether the job differs from a stored point only by keys that the user's
// protocol did not have then, and that are at their defaults.
func (j *job) onlyGainedKeys(st *results.Store, old *results.Point) bool {
	id := j.identity
	if id == nil {
		return false
	}
	for _, result := range st.Results(old, results.WithMetrics) {
		lines := slices.DeleteFunc(slices.Clone(id.lines), func(line string) bool {
			name, _, _ := strings.Cut(line, " = ")
			return slices.Contains(id.ownDefaults, name) && !hasKey(result.Scenario, name)
		})
		return identity{lines: lines, changes: id.changes}.hash() == old.Hash
	}
	return false
}

// hasKey looks for a dotted name in nested JSON objects.
func hasKey(object json.RawMessage, name string) bool {
	for part := range strings.SplitSeq(name, ".") {
		var table map[string]json.RawMessage
		if json.Unmarshal(object, &table) != nil || table[part] == nil {
			return false
		}
		object = table[part]
	}
	return true
}

// firstHashedModel is the earliest model whose runs can still count.
const firstHashedModel = 2

func (w *Work) countIfRemade(t task) {
	if w.store == nil {
		return
	}
	if w.store.Has(t.hash(), t.seed) {
		w.Remade["they have not been timed in the way that is asked for now"]++
	} else if i := slices.IndexFunc(t.outdated, func(old outdated) bool { return w.store.Has(old.hash, t.seed) }); i >= 0 {
		w.Remade[t.outdated[i].reason]++
	}
}

// WhyRemade has a sentence for each reason to make stored runs again.
func (w *Work) WhyRemade() []string {
	var sentences []string
	for _, reason := range slices.Sorted(maps.Keys(w.Remade)) {
		runs := fmt.Sprintf("%d stored runs are", w.Remade[reason])
		if w.Remade[reason] == 1 {
			runs = "1 stored run is"
		}
		sentences = append(sentences, runs+" made again, because "+reason)
	}
	return sentences
}
