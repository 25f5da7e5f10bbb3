package airtime

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"github.com/driftsim/driftsim/internal/prefetch"
	"github.com/driftsim/driftsim/mac/internal/queue"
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
	c := &Channel{carriers: make([]carrierSense, 1), crowded: make([][]signal, 1)}
	var want []signal
	draw := rand.New(rand.NewPCG(1, 2))
	for step := range 2000 {
		s := signal(2 + draw.IntN(14+step/50))
		if i, found := slices.BinarySearch(want, s); found {
			c.removeSignal(0, s)
			want = slices.Delete(want, i, i+1)
		} else {
			c.addSignal(0, s)
			want = slices.Insert(want, i, s)
		}
		inBlocks := slices.Clone(c.carriers[0].first[:])
		if all := c.crowded[0]; c.carriers[0].first.full() {
			inBlocks = append(inBlocks, all[blockSignals:cap(all)]...)
		}
		slices.Sort(inBlocks)
		inBlocks = slices.DeleteFunc(inBlocks, func(s signal) bool { return s == silence })
		if got := slices.Sorted(slices.Values(c.signalsAt(0))); !slices.Equal(got, want) || !slices.Equal(inBlocks, want) {
			t.Fatalf("the signals are %v, and in the blocks %v; want %v", got, inBlocks, want)
		}
	}
}

func TestANodesStateFillsWholeCacheLines(t *testing.T) {
	got := [3]uintptr{unsafe.Sizeof(carrierSense{}), unsafe.Sizeof(station{}), unsafe.Sizeof(queue.Queue{})}
	if want := [3]uintptr{prefetch.Line, 2 * prefetch.Line, 2 * prefetch.Line}; bits.UintSize == 64 && got != want {
		t.Errorf("carrier sense, station and queue have %d bytes, want %d", got, want)
	}
}
