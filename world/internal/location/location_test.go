package location

import (
	"maps"
	"math"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/internal/scripted"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/internal/testenv"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

// hopsBetween is Floyd and Warshall's distances among points that are linked within a range.
func hopsBetween(points []spatial.Point, radioRange float64) [][]int {
	hops := make([][]int, len(points))
	for a, p := range points {
		for _, q := range points {
			distance := unreachable
			if math.Hypot(p.X-q.X, p.Y-q.Y) <= radioRange {
				distance = 1
			}
			hops[a] = append(hops[a], distance)
		}
		hops[a][a] = 0
	}
	for via := range hops {
		for a := range hops {
			for b := range hops {
				hops[a][b] = min(hops[a][b], hops[a][via]+hops[via][b])
			}
		}
	}
	return hops
}

const unreachable = 1000

func TestSearchesAgreeWithAllPairsDistances(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		stream := random.NewStream(rapid.Int64().Draw(t, "seed"), random.Location, 0)
		points := make([]spatial.Point, rapid.IntRange(2, 70).Draw(t, "nodes"))
		for i := range points {
			points[i] = spatial.Point{X: 600 * stream.Float64(), Y: 300 * stream.Float64()}
		}
		hops := hopsBetween(points, 100)
		view := spatial.NewIndex(sealed.Key{}, scripted.Placed(points...), 100, 200).NewView()
		// The larger catalogue is kept in sorted lists.
		s := New(view, rapid.SampledFrom([]int{2, 20_000}).Draw(t, "items"))
		holds := make([]bool, len(points))
		for range 8 {
			node := stream.IntN(len(points))
			holds[node] = !holds[node]
			s.Register(Registration{Item: 1, Node: int32(node), Holds: holds[node]})
		}
		s.Update(0)
		maxHops := rapid.IntRange(0, 8).Draw(t, "hops")
		for from := range points {
			least := unreachable
			for node, distance := range hops[from] {
				if holds[node] && node != from && distance <= maxHops {
					least = min(least, distance)
				}
			}
			found := s.Nearest(0, int32(from), 1, maxHops, &stream)
			if (found == protocol.Nobody) != (least == unreachable) || found >= 0 && (!holds[found] || hops[from][found] != least) {
				t.Fatalf("node %d found %d, and the nearest holder is %d hops away", from, found, least)
			}
			route, at := s.Route(0, int32(from), 0), from
			for _, next := range route {
				if hops[at][next] != 1 || hops[next][0] != hops[at][0]-1 {
					t.Fatalf("%v is no shortest route from %d to 0", route, from)
				}
				at = int(next)
			}
			if len(route) != hops[from][0]%unreachable {
				t.Fatalf("%v from %d, which is %d hops from 0", route, from, hops[from][0])
			}
		}
	})
}

func TestAChangeCountsFromItsInstantAndTiesAreDrawn(t *testing.T) {
	movement := scripted.Placed(spatial.Point{}, spatial.Point{X: 50}, spatial.Point{X: -50})
	s := New(spatial.NewIndex(sealed.Key{}, movement, 60, 60).NewView(), 1)
	s.Register(Registration{At: 5, Node: 1, Holds: true})
	s.Register(Registration{At: 9, Node: 2, Holds: true})
	ties := random.NewStream(1, random.Location, 0)
	for _, c := range []struct {
		now, next time.Duration
		want      []protocol.NodeID
	}{{4, 5, []protocol.NodeID{protocol.Nobody}}, {5, 9, []protocol.NodeID{1}}, {9, spatial.Forever, []protocol.NodeID{1, 2}}} {
		next, found := s.Update(c.now), map[protocol.NodeID]bool{}
		for range 30 {
			found[s.Nearest(c.now, 0, 0, 1, &ties)] = true
		}
		if got := slices.Sorted(maps.Keys(found)); next != c.next || !slices.Equal(got, c.want) {
			t.Errorf("at %d: found %v until %d, want %v until %d", c.now, got, next, c.want, c.next)
		}
	}
}
