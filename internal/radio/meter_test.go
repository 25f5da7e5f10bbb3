package radio

import (
	"math/rand/v2"
	"testing"
	"time"
)

// The naive twin notes each node's state in every nanosecond.
func TestOverlappingFramesCountOnceAndAsSendingIfOneIsTheNodesOwn(t *testing.T) {
	const nodes, length = 3, 2000
	draw, meter := rand.New(rand.NewPCG(1, 2)), NewMeter(nodes)
	var sends, hears [nodes][length + 50]bool
	for now := range time.Duration(length) {
		if draw.IntN(20) == 0 {
			from, lasts := draw.Int32N(nodes), time.Duration(1+draw.IntN(50))
			hearer := (from + 1) % nodes
			meter.Frame(now, lasts, from, []int32{hearer})
			for at := now; at < now+lasts; at++ {
				sends[from][at], hears[hearer][at] = true, true
			}
		}
		node := draw.Int32N(nodes)
		var wantSending, wantReceiving time.Duration
		for at := range now {
			if sends[node][at] {
				wantSending++
			} else if hears[node][at] {
				wantReceiving++
			}
		}
		if sending, receiving := meter.Read(now, node); sending != wantSending || receiving != wantReceiving {
			t.Fatalf("node %d at %d ns: %d and %d, want %d and %d", node, now, sending, receiving, wantSending, wantReceiving)
		}
	}
}

func TestSharesHoldUntilTheyAreTakenBack(t *testing.T) {
	meter := NewMeter(1)
	meter.Share(100, 0, 0.5, 0.25)
	meter.Share(500, 0, -0.5, 0)
	if sending, receiving := meter.Read(900, 0); sending != 200 || receiving != 200 {
		t.Errorf("%v sending and %v receiving, want 200 ns each", sending, receiving)
	}
}

func TestEnergyIsTheIdleFloorAndWhatEachStateAddsToIt(t *testing.T) {
	powers := Powers{Send: 2, Receive: 1.5, Idle: 1, Cellular: 3}
	spent := powers.Spent(Usage{Present: 10 * time.Second, Sending: 2 * time.Second, Receiving: 6 * time.Second, Cellular: 4 * time.Second})
	// That is 2 s at 2 W, 6 s at 1.5 W and 2 s at 1 W, with 12 J for the cellular link.
	if spent != (Joules{10, 2, 3, 12}) || spent.Total() != 27 {
		t.Errorf("spent %+v", spent)
	}
}

func TestAnExchangeIsSpentEvenlyUntilAFaultStopsIt(t *testing.T) {
	meter := NewMeter(4)
	meter.Exchange(0, Exchange{From: 0, To: 1, Start: 0, End: 1024, Sent: 512, Answered: 128}, []int32{1, 2, 3})
	without := func(gone int32) func(a, b int32, _ time.Duration) bool {
		return func(a, b int32, _ time.Duration) bool { return a == gone || b == gone }
	}
	meter.Sever(256, 3, without(3))
	meter.Sever(512, 1, without(1))
	// Later exchanges make the meter settle the first one, which must not change its sums.
	for at := time.Duration(2000); at < 2010; at++ {
		for node, want := range [][2]time.Duration{{256, 64}, {64, 256}, {0, 320}, {0, 160}} {
			if sending, receiving := meter.Read(at, int32(node)); [2]time.Duration{sending, receiving} != want {
				t.Fatalf("node %d at %d ns: %d and %d, want %d", node, at, sending, receiving, want)
			}
		}
		meter.Exchange(at, Exchange{From: 0, To: 1, Start: at, End: at + 1}, []int32{1, 2, 3})
	}
}
