package index_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/driftsim/driftsim/internal/scripted"
	"github.com/driftsim/driftsim/internal/testenv"
	"github.com/driftsim/driftsim/spatial/internal/index"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// erratic moves nodes at very different speeds, with pauses, jumps and absences.
func erratic(draw *rand.Rand, nodes int, side float64) scripted.Movement {
	place := func() motion.Point {
		return motion.Point{X: side * (draw.Float64() - 0.5), Y: side * (draw.Float64() - 0.5)}
	}
	movement := make(scripted.Movement, nodes)
	for node := range movement {
		leg := motion.Leg{To: place()}
		for range 1 + draw.IntN(12) {
			leg = motion.Leg{Start: leg.End, End: leg.End + 1 + time.Duration(draw.ExpFloat64()*30e9), From: leg.To, To: place()}
			switch draw.IntN(6) {
			case 0:
				leg.To = leg.From
			case 1:
				leg.From = place()
			case 2:
				leg.Absent = true
			}
			movement[node] = append(movement[node], leg)
		}
	}
	return movement
}

func legAt(movement motion.Movement, node int, t time.Duration) motion.Leg {
	for track := movement.Track(node); ; {
		if leg := track.Next(); leg.End > t {
			return leg
		}
	}
}

// within finds by brute force the nodes between two distances, unless one is too close to call.
func within(movement motion.Movement, node int, t time.Duration, inner, outer float64) (nodes []int32, sure bool) {
	own := legAt(movement, node, t)
	for peer := range movement.Nodes() {
		other := legAt(movement, peer, t)
		distance := own.At(t).Distance(other.At(t))
		if math.Abs(distance-outer) < 1e-6 {
			return nil, false
		}
		if peer != node && !own.Absent && !other.Absent && distance > inner && distance <= outer {
			nodes = append(nodes, int32(peer))
		}
	}
	return nodes, true
}

func TestNeighboursEqualBruteForceAtAnyInstant(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		draw := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		nodes, side := 1+draw.IntN(40), 100+900*draw.Float64()
		if draw.IntN(8) == 0 {
			// Enough nodes for the tree, and sparse enough for long epochs.
			nodes, side = 300, 5*side
		}
		movement := erratic(draw, nodes, side)
		radii := index.Radii{Decode: 100, Sense: 100 + 120*float64(draw.IntN(2))}
		epoch := index.NewIndex(movement, radii)
		if draw.IntN(2) == 0 && epoch.End < motion.Forever {
			epoch.BuildNext()
		}
		view := epoch.NewView()
		for at := time.Duration(0); at < 400*time.Second; at += time.Duration(draw.ExpFloat64() * 2e9) {
			epoch = epoch.At(at)
			node := draw.IntN(min(movement.Nodes(), 4))
			want, sure := within(movement, node, at, -1, radii.Decode)
			fringe, alsoSure := within(movement, node, at, radii.Decode, radii.Sense)
			if !sure || !alsoSure {
				continue
			}
			if got := epoch.AppendNeighbours(nil, int32(node), at); !slices.Equal(got, want) {
				t.Fatalf("node %d at %v has neighbours %v, want %v", node, at, got, want)
			}
			if got, decoders := view.Audience(int32(node), at); !slices.Equal(got[:decoders], want) || !slices.Equal(got[decoders:], fringe) {
				t.Fatalf("node %d at %v has the audience %v of which %d decode, want %v and %v", node, at, got, decoders, want, fringe)
			}
			var spare []int32
			if got, decoders := epoch.NewView().Peek(int32(node), at, &spare); !slices.Equal(got[:decoders], want) || !slices.Equal(got[decoders:], fringe) {
				t.Fatalf("node %d at %v: Peek gives %v of which %d decode, want %v and %v", node, at, got, decoders, want, fringe)
			}
			leg := legAt(movement, node, at)
			if epoch.Position(int32(node), at).Distance(leg.At(at)) > 1e-6 || epoch.Present(int32(node), at) == leg.Absent {
				t.Fatalf("node %d is misplaced at %v", node, at)
			}
		}
	})
}

func TestALinkEndsAtTheNanosecond(t *testing.T) {
	movement := append(scripted.Placed(motion.Point{}), []motion.Leg{{End: 1000 * time.Second, From: motion.Point{X: 40}, To: motion.Point{X: 1040}}})
	epoch, at := index.NewIndex(movement, index.Radii{Decode: 100}), time.Duration(0)
	for until := epoch.LinkedUntil(0, 1, at); until > at; until = epoch.LinkedUntil(0, 1, at) {
		at, epoch = until, epoch.At(until)
	}
	if (at - 60*time.Second).Abs() > 1 {
		t.Errorf("a node 40 m away, leaving at 1 m/s, is out of range at %v", at)
	}
}

func TestNodesExactlyAtTheRangeAreNeighbours(t *testing.T) {
	epoch := index.NewIndex(scripted.Placed(motion.Point{}, motion.Point{X: 100}, motion.Point{X: 200.001}), index.Radii{Decode: 100})
	if got := epoch.AppendNeighbours(nil, 1, 0); !slices.Equal(got, []int32{0}) {
		t.Errorf("neighbours %v, want [0]", got)
	}
}
