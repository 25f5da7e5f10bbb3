package dtn

import (
	"fmt"

	"github.com/driftsim/driftsim/protocol"
)

// CheckCarrier compares a carrier's running totals and backlogs with what a search of its buffer gives.
func CheckCarrier(machine protocol.Machine) error {
	c := machine.(*carrier)
	var used protocol.Bytes
	for e := range c.order.all() {
		used += e.copy.Size
	}
	if used != c.used || !c.fits(used) || len(c.byNumber) != c.count() {
		return fmt.Errorf("node %d holds %d bytes and has booked %d", c.id, used, c.used)
	}
	for _, l := range c.links {
		if !c.open(l) {
			continue
		}
		listed, lacking := map[*Copy]bool{}, 0
		for e := range l.deliveries.all() {
			listed[e.copy] = e.copy.To == l.ID && e.stamp == e.copy.stamp
		}
		for e := range l.relays.all() {
			listed[e.copy] = e.copy.To != l.ID && e.stamp == e.copy.stamp && e.key == c.classOf(e.copy)
		}
		for e := range c.order.all() {
			if listed[e.copy] == l.has().has(e.number) {
				return fmt.Errorf("node %d has message %d wrongly in its backlog for %d", c.id, e.number, l.ID)
			}
			if listed[e.copy] {
				lacking++
			}
		}
		if size := l.deliveries.size + l.relays.size; size != lacking {
			return fmt.Errorf("node %d has %d copies in its backlog for %d, want %d", c.id, size, l.ID, lacking)
		}
	}
	return nil
}
