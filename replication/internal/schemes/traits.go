package schemes

import (
	"slices"

	"github.com/driftsim/driftsim/internal/demand"
)

// Traits is what a scenario and its run need to know of a scheme, so that neither tests for its name.
// The zero value is that of a protocol that is not about content.
type Traits struct {
	// Counters are reported even if they stay at 0.
	Counters []string
	// Copies, if set, is how many copies of each item the scheme is given at no cost, from each item's
	// total demand at time 0. Nodes that are present then take theirs by rank. The run hands out the
	// rest through [demand.GrantTimer].
	Copies func(demand []float64) []int
	// FixedTotal makes the run replace every one of those copies that is lost.
	FixedTotal bool
	// Routed tells that requests go hop by hop toward a target, and are not broadcast.
	Routed bool
	// ReadsTTL tells that protocol.ttl matters.
	ReadsTTL bool
	// Check, if set, reports a setup that the scheme refuses, or in which it cannot work as meant.
	Check func(setup demand.Setup) *demand.Objection
}

// described is the config of a scheme that has traits of its own.
type described interface{ describe(traits *Traits) }

// TraitsOf returns the traits of the protocol that has this config.
func TraitsOf(config any) (traits Traits) {
	if searcher, ok := config.(interface{ Searching() *Search }); ok {
		search := searcher.Searching()
		traits.Counters, traits.Routed, traits.ReadsTTL = []string{"retries"}, search.routed(), search.floods(2)
	}
	if scheme, ok := config.(described); ok {
		scheme.describe(&traits)
	}
	return traits
}

// walkCounters are those of every scheme whose copies are handed over.
var walkCounters = []string{"no_taker", "merged_copies", "moved_mb"}

// sameForAll is the Copies of a scheme that starts with a number of copies of every item.
func sameForAll(copies int) func([]float64) []int {
	return func(demand []float64) []int { return slices.Repeat([]int{copies}, len(demand)) }
}
