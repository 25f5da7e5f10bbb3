package airtime

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestOverlappingBroadcastsDestroyEachOtherButNotTheOneBefore(t *testing.T) {
	var e carrierSense
	e.sense(1, 0, 100)
	e.sense(2, 100, 200)
	e.sense(3, 150, 250)
	if got := [3]int{e.decoded(1), e.decoded(2), e.decoded(3)}; got != [3]int{1, 0, 0} {
		t.Errorf("decoded %v, want only the first", got)
	}
	if e.busySince != 100 || e.busyUntil != 250 {
		t.Errorf("busy from %v to %v", e.busySince, e.busyUntil)
	}
}

func TestANodesSignalsAreASetWithSilenceInItsUnusedPlaces(t *testing.T) {
	var e carrierSense
	var want []signal
	draw := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		s := signal(2 + draw.IntN(20))
		if i, found := slices.BinarySearch(want, s); found {
			e.remove(s)
			want = slices.Delete(want, i, i+1)
		} else {
			e.add(s)
			want = slices.Insert(want, i, s)
		}
		var inBlocks []signal
		for i := range e.blocks() {
			inBlocks = append(inBlocks, e.block(i)[:]...)
		}
		slices.Sort(inBlocks)
		inBlocks = slices.DeleteFunc(inBlocks, func(s signal) bool { return s == silence })
		if got := slices.Sorted(e.all); !slices.Equal(got, want) || !slices.Equal(inBlocks, want) {
			t.Fatalf("the signals are %v, and in the blocks %v; want %v", got, inBlocks, want)
		}
	}
}
