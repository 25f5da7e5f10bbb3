package collect

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/eventq"
	"github.com/driftsim/driftsim/protocol"
)

// This file bounds the hits of a cache that stores only what its own user has asked for.

// use is one request of a node. A hit counts only if it is measured.
type use struct {
	item     int
	measured bool
}

// gap is the time between two requests for an item, as places in the node's list. The second is a hit
// if the item is stored throughout.
type gap struct {
	from, to int
	size     protocol.Bytes
}

// mostHits is Belady's optimum if the items are of one size. If not, finding the optimum is NP-hard, and
// this is the lower of two bounds on it. A capacity of 0 is unlimited.
func mostHits(uses []use, capacity protocol.Bytes, size func(item int) protocol.Bytes, isOriginal func(item int) bool) int {
	certain, last := 0, map[int]int{}
	var gaps []gap
	for i, u := range uses {
		before, repeated := last[u.item]
		last[u.item] = i
		switch {
		case !u.measured:
		case isOriginal(u.item) || repeated && capacity == 0:
			certain++
		case repeated && size(u.item) <= capacity:
			gaps = append(gaps, gap{before, i, size(u.item)})
		}
	}
	if len(gaps) == 0 {
		return certain
	}
	return certain + min(hitsInSlots(gaps, slotsFor(uses, gaps, capacity)), hitsInArea(gaps, capacity))
}

// slotsFor is the most items that fit at once.
func slotsFor(uses []use, gaps []gap, capacity protocol.Bytes) (slots int) {
	sizes := map[int]protocol.Bytes{}
	for _, g := range gaps {
		sizes[uses[g.to].item] = g.size
	}
	for _, size := range slices.Sorted(maps.Values(sizes)) {
		if capacity -= size; capacity >= 0 {
			slots++
		}
	}
	return slots
}

// hitsInSlots follows Belady's rule: a cache that is over its slots gives up the item that is needed last,
// which may be the one that has just come.
func hitsInSlots(gaps []gap, slots int) int {
	slices.SortFunc(gaps, func(a, b gap) int { return a.from - b.from })
	// Each place ends at most one gap. stored has the ends of the open gaps that are kept, and latest
	// has them too, the last one first, beside ends that have passed.
	stored := map[int]bool{}
	var latest eventq.Heap[int]
	hits, place := len(gaps), 0
	for _, g := range gaps {
		for ; place <= g.from; place++ {
			delete(stored, place)
		}
		stored[g.to] = true
		latest.Push(-time.Duration(g.to), 0, g.to)
		if len(stored) > slots {
			_, _, end := latest.Pop()
			delete(stored, end)
			hits--
		}
	}
	return hits
}

// hitsInArea lets a cache spend its bytes × time wherever it likes, on the cheapest gaps first.
func hitsInArea(gaps []gap, capacity protocol.Bytes) (hits int) {
	area := func(g gap) float64 { return float64(g.size) * float64(g.to-g.from) }
	first := slices.MinFunc(gaps, func(a, b gap) int { return a.from - b.from }).from
	last := slices.MaxFunc(gaps, func(a, b gap) int { return a.to - b.to }).to
	left := float64(capacity) * float64(last-first)
	slices.SortFunc(gaps, func(a, b gap) int { return cmp.Compare(area(a), area(b)) })
	for _, g := range gaps {
		if left -= area(g); left >= 0 {
			hits++
		}
	}
	return hits
}
