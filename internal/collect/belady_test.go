package collect

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/driftsim/driftsim/internal/testenv"
	"github.com/driftsim/driftsim/protocol"
)

// bestByTrial follows every set of items that a cache could hold after each request.
func bestByTrial(uses []use, capacity protocol.Bytes, sizes []protocol.Bytes) (best int) {
	hitsWith := map[int]int{0: 0} // by the set held, as bits
	for _, u := range uses {
		next := map[int]int{}
		for held, hits := range hitsWith {
			if held>>u.item&1 == 1 && u.measured {
				hits++
			}
			for kept := range 1 << len(sizes) {
				var used protocol.Bytes
				for item, size := range sizes {
					used += size * protocol.Bytes(kept>>item&1)
				}
				if kept&^(held|1<<u.item) == 0 && used <= capacity {
					next[kept], best = max(next[kept], hits), max(best, hits)
				}
			}
		}
		hitsWith = next
	}
	return best
}

func TestBeladysBoundIsTheOptimumForOneSizeAndAboveItForSeveral(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		largest := rapid.SampledFrom([]int{2, 5}).Draw(t, "largest")
		var sizes []protocol.Bytes
		for range 5 {
			sizes = append(sizes, protocol.Bytes(rapid.IntRange(2, largest).Draw(t, "size")))
		}
		capacity, warmup := protocol.Bytes(rapid.IntRange(1, 9).Draw(t, "capacity")), rapid.IntRange(0, 6).Draw(t, "warmup")
		var uses []use
		for i, item := range rapid.SliceOfN(rapid.IntRange(0, 4), 10, 25).Draw(t, "items") {
			uses = append(uses, use{item, i >= warmup})
		}
		got := mostHits(uses, capacity, func(item int) protocol.Bytes { return sizes[item] }, func(int) bool { return false })
		if best := bestByTrial(uses, capacity, sizes); got < best || largest == 2 && got != best {
			t.Fatalf("the bound is %d, and the optimum %d", got, best)
		}
	})
}
