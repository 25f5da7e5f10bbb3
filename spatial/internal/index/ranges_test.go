package index

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// crossing is nodes that each cross a strip once, in an hour.
type crossing [][2]motion.Point

func (c crossing) Nodes() int                  { return len(c) }
func (crossing) Label(int) string              { return "" }
func (crossing) Area() motion.Box              { return motion.Box{} }
func (c crossing) Track(node int) motion.Track { return oneLeg(c.leg(node)) }

func (c crossing) leg(node int) motion.Leg {
	return motion.Leg{End: time.Hour, From: c[node][0], To: c[node][1]}
}

type oneLeg motion.Leg

func (l oneLeg) Next() motion.Leg { return motion.Leg(l) }

func TestMixedRangesGiveTheAudiencesOfBruteForce(t *testing.T) {
	draw := rand.New(rand.NewPCG(3, 4))
	place := func() motion.Point { return motion.Point{X: 5000 * draw.Float64(), Y: 500 * draw.Float64()} }
	// Class 2 has a second, long radio. Class 3 has none.
	ranges := &motion.Ranges{Between: [][]float64{{30, 30, 30, 0}, {30, 120, 60, 0}, {30, 60, 900, 0}, {0, 0, 0, 0}}}
	var nodes crossing
	for range 300 {
		nodes = append(nodes, [2]motion.Point{place(), place()})
		ranges.Class = append(ranges.Class, uint8(draw.IntN(4)))
	}
	view := NewIndex(motion.WithRanges(nodes, ranges), Radii{Decode: 100, Sense: 150}).NewView()
	for at := time.Duration(0); at < 2*time.Minute; at += 17 * time.Second {
		for node := range int32(len(nodes)) {
			var decoding, sensing []int32
			for peer := range int32(len(nodes)) {
				distance := nodes.leg(int(node)).At(at).Distance(nodes.leg(int(peer)).At(at))
				if limit := ranges.Of(node, peer); peer != node && distance <= limit {
					decoding = append(decoding, peer)
				} else if peer != node && distance <= 1.5*limit {
					sensing = append(sensing, peer)
				}
			}
			if got, decoders := view.Audience(node, at); decoders != len(decoding) || !slices.Equal(got, slices.Concat(decoding, sensing)) {
				t.Fatalf("node %d at %v: %v, want %v and %v", node, at, got, decoding, sensing)
			}
			if len(decoding) > 0 && view.Epoch(at).Reach(node, decoding[0], at) > 1 {
				t.Fatalf("node %d at %v has a neighbour beyond its reach", node, at)
			}
		}
	}
}
