package links

import (
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/scripted"
	"github.com/driftsim/driftsim/mac/internal/mactest"
	"github.com/driftsim/driftsim/spatial"
)

const ms = time.Millisecond

// exchange sends numbered messages from node 0, every third as a broadcast. It returns their numbers
// in the order in which nodes 1 and 2 got them, and their delays in milliseconds.
func exchange(fifo bool, gap time.Duration) (order [3][]int64, delays []float64) {
	params := radio.Standard
	params.Keys = &Keys{Delay: []time.Duration{10 * ms, 50 * ms}, FIFO: fifo}
	b := mactest.New(New, params, scripted.Placed(spatial.Point{}, spatial.Point{X: 9}, spatial.Point{Y: 9}), 0, 1)
	for number := range int64(3000) {
		at := time.Duration(number) * gap
		b.RunUntil(at)
		b.Send(at, radio.Message{To: []int32{radio.Everyone, 1, 2}[number%3], Bytes: number})
	}
	b.RunUntil(time.Hour)
	for _, o := range b.Outcomes {
		receiver := o.Message.To
		if receiver == radio.Everyone {
			receiver = o.Receivers[0]
		}
		order[receiver] = append(order[receiver], o.Message.Bytes)
		delays = append(delays, float64(o.At-time.Duration(o.Message.Bytes)*gap)/float64(ms))
	}
	return order, delays
}

func TestOnlyFIFOLinksKeepUnicastsAndBroadcastsInOrder(t *testing.T) {
	for _, fifo := range []bool{true, false} {
		order, delays := exchange(fifo, ms)
		for _, got := range order[1:] {
			if len(got) != 2000 || slices.IsSorted(got) != fifo {
				t.Errorf("fifo %t: %d messages, in order: %t", fifo, len(got), slices.IsSorted(got))
			}
		}
		if slices.Min(delays) < 10 || slices.Max(delays) > 50 {
			t.Errorf("fifo %t: delays from %g to %g ms", fifo, slices.Min(delays), slices.Max(delays))
		}
	}
}

func TestTheDelayIsUniformUnlessAMessageMustWait(t *testing.T) {
	for fifo, gap := range map[bool]time.Duration{false: ms, true: 50 * ms} {
		_, delays := exchange(fifo, gap)
		if mean, deviation := stat.MeanStdDev(delays, nil); math.Abs(mean-30) > 0.6 || math.Abs(deviation-40/math.Sqrt(12)) > 0.3 {
			t.Errorf("fifo %t: mean %.2f ms, deviation %.2f ms", fifo, mean, deviation)
		}
	}
}
