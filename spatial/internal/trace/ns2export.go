package trace

import (
	"fmt"
	"math"

	"github.com/driftsim/driftsim/spatial/internal/motion"
)

func (e *exporter) writeNS2() error {
	shift := e.ns2Shift()
	corner := e.movement.Area().Max
	e.printf("# %d nodes; load with a topography of at least %.0f x %.0f m\n",
		e.movement.Nodes(), math.Floor(corner.X+shift.X)+1, math.Floor(corner.Y+shift.Y)+1)
	e.printf("%s %s\n", durationComment, seconds(e.Until))
	if shift != (motion.Point{}) {
		e.printf("%s %s %s\n", ns2ShiftComment, exact(shift.X), exact(shift.Y))
		e.notes = append(e.notes, fmt.Sprintf("added (%g, %g) m to every position, "+
			"since ns-2 takes only positive coordinates", shift.X, shift.Y))
	}
	numbered := e.numberWithComments()
	for node := 0; node < e.movement.Nodes() && !e.failed(); node++ {
		if !numbered {
			e.commentLabel(node)
		}
		var from sample
		for to := range e.waypoints(node) {
			x, y := exact(to.at.X+shift.X), exact(to.at.Y+shift.Y)
			if to.time == 0 {
				e.printf("$node_(%d) set X_ %s\n$node_(%[1]d) set Y_ %[3]s\n$node_(%[1]d) set Z_ 0\n", node, x, y)
			} else if to.at != from.at {
				speed := from.at.Distance(to.at) / (to.time - from.time).Seconds()
				e.printf("$ns_ at %s \"$node_(%d) setdest %s %s %s\"\n", seconds(from.time), node, x, y, exact(speed))
			}
			from = to
		}
	}
	return nil
}

// ns2Shift is what must be added for ns-2, which refuses a destination on or beyond an edge.
func (e *exporter) ns2Shift() (shift motion.Point) {
	for node := 0; node < e.movement.Nodes() && !e.failed(); node++ {
		var from sample
		for to := range e.waypoints(node) {
			destination := to.time > 0 && to.at != from.at
			if to.at.X < 0 || destination && to.at.X == 0 {
				shift.X = max(shift.X, math.Ceil(-to.at.X)+1)
			}
			if to.at.Y < 0 || destination && to.at.Y == 0 {
				shift.Y = max(shift.Y, math.Ceil(-to.at.Y)+1)
			}
			from = to
		}
	}
	return shift
}
