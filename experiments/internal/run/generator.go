package run

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

// generator makes random messages. It has a stream of its own, so adding one changes no other's messages.
type generator struct {
	scenario.Traffic
	messages *Messages
	rand     *rand.Rand
	// pairs is empty unless the generator keeps to pairs that it drew at the start.
	pairs [][2]int32
	// process counts the restarts; the messages of an earlier process stop.
	process int
	made    int
}

func (g *generator) drawPairs() {
	if g.messages.scenario.Network.Nodes > 1 {
		for range g.Pairs {
			g.pairs = append(g.pairs, g.drawPair())
		}
	}
}

// restart makes the next message come one gap from now, or from the generator's start.
func (g *generator) restart() {
	g.process++
	if (g.Interval > 0 || len(g.Gap) > 0) && g.messages.scenario.Network.Nodes > 1 {
		g.await(g.process)
	}
}

func (g *generator) await(process int) {
	w := g.messages.world
	at := max(w.Now(), g.Start) + g.drawGap()
	if at > cmp.Or(g.Until, spatial.Forever) {
		return
	}
	w.At(at, func() {
		if process != g.process {
			return
		}
		pair := g.drawPair()
		if len(g.pairs) > 0 {
			pair = g.pairs[g.rand.IntN(len(g.pairs))]
		}
		message := scenario.ListedMessage{From: pair[0], To: pair[1]}
		if g.made++; g.Prefix != "" {
			message.Name = g.Prefix + strconv.Itoa(g.made)
		}
		g.messages.create(message, g)
		g.await(process)
	})
}

func (g *generator) drawGap() time.Duration {
	if len(g.Gap) == 0 {
		return exponential(g.rand, g.Interval)
	}
	return max(1, uniform(g.rand, g.Gap))
}

// exponential draws a time of at least a nanosecond.
func exponential(r *rand.Rand, mean time.Duration) time.Duration {
	return max(1, time.Duration(min(r.ExpFloat64()*float64(mean), float64(spatial.Forever))))
}

// uniform draws from the first of some values to the last, both included.
func uniform[Value time.Duration | protocol.Bytes](r *rand.Rand, bounds []Value) Value {
	least, greatest := bounds[0], bounds[len(bounds)-1]
	return least + Value(r.Int64N(int64(greatest-least)+1))
}

// drawPair draws a source, and then one of the destinations other than that.
func (g *generator) drawPair() [2]int32 {
	nodes := int32(g.messages.scenario.Network.Nodes)
	var from int32
	if g.Sources == nil {
		from = g.rand.Int32N(nodes)
	} else {
		from = g.Sources[g.rand.IntN(len(g.Sources))]
	}
	if g.Destinations == nil {
		return [2]int32{from, (from + 1 + g.rand.Int32N(nodes-1)) % nodes}
	}
	count := len(g.Destinations)
	if own, among := slices.BinarySearch(g.Destinations, from); among {
		return [2]int32{from, g.Destinations[(own+1+g.rand.IntN(count-1))%count]}
	}
	return [2]int32{from, g.Destinations[g.rand.IntN(count)]}
}
