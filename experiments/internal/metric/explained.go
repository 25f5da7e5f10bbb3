package metric

import (
	"maps"
	"math"
	"slices"

	"github.com/driftsim/driftsim/internal/metricdef"
	"github.com/driftsim/driftsim/results"
)

// Explanation says what one of a run's metrics is.
type Explanation struct{ Name, Group, Meaning string }

// Explained lists each metric that a run has, leaving out the groups in which it measured nothing. A distribution
// stands by its median and its mean. Only a built-in protocol's own names are sure to have their usual meaning.
func Explained(values results.Values, builtin bool) (all []Explanation) {
	names := slices.Clone(Builtin())
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if OfProtocol(name) {
			names = append(names, name)
		}
	}
	inUse := map[string]bool{}
	for _, name := range names {
		inUse[Group(name)] = inUse[Group(name)] || math.Abs(values.Get(name)) > 0 && name != "items_stored.0"
	}
	for _, name := range names {
		d, c, known := find(name)
		standsForIt := slices.Contains([]string{"", "mean", "p50"}, c.statistic) && (c.entry < 0 || d.Shape == metricdef.Entries)
		if !known || !standsForIt || !inUse[d.Group] || math.IsNaN(values.Get(name)) {
			continue
		}
		if OfProtocol(name) && !builtin {
			d.Meaning = "The protocol chose this name, and what it stands for."
		}
		all = append(all, Explanation{name, d.Group, d.Meaning})
	}
	return all
}
