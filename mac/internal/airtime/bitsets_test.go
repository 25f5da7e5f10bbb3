package airtime

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/scripted"
	"github.com/driftsim/driftsim/mac/internal/mactest"
	"github.com/driftsim/driftsim/spatial"
)

func TestBitsetsDestroyTheFramesThatSignalsDo(t *testing.T) {
	const nodes, side = 200, 700
	for seed := range uint64(4) {
		params, sense := radio.Standard, 100+50*float64(seed/2)
		params.RTS = seed%2 == 1
		t.Run(fmt.Sprintf("rts=%v,sense=%v", params.RTS, sense), func(t *testing.T) {
			var withBits, overflowed int
			play := func(without int) *mactest.Bench {
				random := rand.New(rand.NewPCG(seed, 0))
				// Nodes 2i and 2i+1 are in range of each other.
				var points []spatial.Point
				for range nodes / 2 {
					p := spatial.Point{X: side * random.Float64(), Y: side * random.Float64()}
					points = append(points, p, spatial.Point{X: p.X + 90*random.Float64(), Y: p.Y})
				}
				var c *Channel
				b := mactest.New(func(config radio.Config) radio.Channel {
					c = New(config).(*Channel)
					c.bitsets.without = without
					return c
				}, params, scripted.Placed(points...), sense, 1)
				for step := range 8000 {
					at, from := time.Duration(step)*250*time.Microsecond, random.Int32N(nodes)
					b.RunUntil(at)
					// A burst of transfers in the middle uses up the bits.
					if step%20 == 0 || step/200 == 10 {
						b.Send(at, radio.Message{From: from, To: from ^ 1, Bytes: 100_000})
						continue
					}
					b.Send(at, radio.Message{From: from, To: radio.Everyone, Bytes: 64})
					if without == 0 && c.bitsets.without > 0 {
						overflowed++
					} else if without == 0 && c.bitsets.taken != 0 {
						withBits++
					}
				}
				return b
			}
			fast, plain := play(0), play(1)
			if withBits < 1000 || overflowed < 100 {
				t.Fatalf("%d broadcasts met transfers with bits, and %d too many for that", withBits, overflowed)
			}
			if !reflect.DeepEqual(fast.Outcomes, plain.Outcomes) {
				t.Errorf("with bitsets %d receptions, without %d", fast.Counters().Receptions, plain.Counters().Receptions)
			}
		})
	}
}
