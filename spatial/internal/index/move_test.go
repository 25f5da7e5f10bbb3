package index

import (
	"slices"
	"testing"
	"time"

	"github.com/driftsim/driftsim/internal/synthetic"
	"github.com/driftsim/driftsim/spatial/internal/mobility"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

func TestAMovedNodeStaysAndItsLinksFollow(t *testing.T) {
	const nodes, reach = 30, 100
	walking := mobility.Waypoint(1, nodes, 400, 400, synthetic.WaypointParams{MinSpeed: 2, MaxSpeed: 9})
	for _, movement := range []motion.Movement{walking, mobility.Uniform(1, nodes, 400, 400)} {
		untouched := NewIndex(movement, Radii{reach, reach})
		view := NewIndex(movement, Radii{reach, reach}).NewView()
		moved := map[int32]motion.Point{}
		for step := range 60 {
			now := time.Duration(step) * 1300 * time.Millisecond
			if step%7 == 0 {
				node := int32(step % 4)
				moved[node] = motion.Point{X: float64(6 * step), Y: 200}
				view.Move(node, now, moved[node])
			}
			untouched = untouched.At(now)
			where := func(node int32) motion.Point {
				if at, ok := moved[node]; ok {
					return at
				}
				return untouched.Position(node, now)
			}
			for node := range int32(nodes) {
				var want []int32
				for other := range int32(nodes) {
					if other != node && where(node).Distance(where(other)) <= reach {
						want = append(want, other)
					}
				}
				got, _ := view.Audience(node, now)
				if at := view.Epoch(now).Position(node, now); !slices.Equal(got, want) || at != where(node) {
					t.Fatalf("at %v node %d is at %v with %v, want %v with %v", now, node, at, got, where(node), want)
				}
			}
		}
	}
}
