package protocol_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/driftsim/driftsim/internal/testenv"
	"github.com/driftsim/driftsim/protocol"
)

// The twin keeps a plain list, the oldest first, and a hand that is a place in it.
func TestSIEVEEvictsAsItsPlainTwinDoes(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		slots := rapid.IntRange(1, 5).Draw(t, "slots")
		store := protocol.NewStore[int](protocol.Storage{Capacity: protocol.Bytes(slots), Eviction: protocol.SIEVE})
		var list []int
		visited, hand := map[int]bool{}, 0
		for _, key := range rapid.SliceOfN(rapid.IntRange(0, 8), 30, 80).Draw(t, "keys") {
			if slices.Contains(list, key) {
				store.Use(key)
				visited[key] = true
				continue
			}
			var want []int
			if len(list) == slots {
				for ; visited[list[hand]]; hand = (hand + 1) % slots {
					visited[list[hand]] = false
				}
				want, list = []int{list[hand]}, slices.Delete(slices.Clone(list), hand, hand+1)
				if hand == len(list) {
					hand = 0
				}
			}
			list = append(list, key)
			if got, _ := store.Add(key, 1, nil); !slices.Equal(got, want) {
				t.Fatalf("adding %d evicts %v, want %v", key, got, want)
			}
		}
	})
}

func TestSizeRankWeighsSizeAgainstPopularity(t *testing.T) {
	// The hot entry has rank 1, and the cold one of 10 bytes rank 2.
	for hotSize, victim := range map[protocol.Bytes]string{19: "cold", 21: "hot"} {
		store := protocol.NewStore[string](protocol.Storage{Capacity: hotSize + 10, Eviction: protocol.SizeRank})
		store.Add("hot", hotSize, nil)
		store.Add("cold", 10, nil)
		store.Use("hot")
		store.Use("hot")
		if got, _ := store.Add("new", 1, nil); !slices.Equal(got, []string{victim}) {
			t.Errorf("with a hot entry of %d bytes, %v go", hotSize, got)
		}
	}
}

func TestNeitherRuleEvictsWhatIsPinned(t *testing.T) {
	for _, rule := range []protocol.Eviction{protocol.SIEVE, protocol.SizeRank} {
		store := protocol.NewStore[int](protocol.Storage{Capacity: 2, Eviction: rule})
		store.Add(1, 1, nil)
		store.Add(2, 1, nil)
		store.Use(2)
		store.Pin(1)
		if got, _ := store.Add(3, 1, nil); !slices.Equal(got, []int{2}) {
			t.Errorf("%s evicts %v", rule, got)
		}
	}
}
