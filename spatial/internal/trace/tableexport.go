package trace

import (
	"slices"
	"strconv"
	"time"

	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// writeContacts adds rows of presence only for what the contacts do not show: a node's absence, a
// node that meets nobody, the order of the nodes and the end of the trace.
func (e *exporter) writeContacts() error {
	contacts, err := e.contacts()
	if err != nil {
		return err
	}
	contacts = slices.DeleteFunc(contacts, func(c motion.Contact) bool { return c.Start == e.Until })
	labels, meets := make([]string, e.movement.Nodes()), make([]bool, e.movement.Nodes())
	endShown := false
	for _, c := range contacts {
		meets[c.A], meets[c.B] = true, true
		endShown = endShown || c.End >= e.Until
	}
	orderShown := e.inNumericOrder()
	e.printf("a,b,start,end\n")
	for node := range labels {
		labels[node] = csvCell(e.movement.Label(node))
		spans, always := e.stays(node)
		if always && meets[node] && orderShown && endShown {
			continue
		}
		if last := len(spans) - 1; last < 0 || !endShown && spans[last][1] < e.Until {
			spans = append(spans, [2]time.Duration{e.Until, e.Until})
		}
		for _, span := range spans {
			e.printf("%s,,%s,%s\n", labels[node], seconds(span[0]), seconds(span[1]))
		}
		endShown = true
	}
	for i := 0; i < len(contacts) && !e.failed(); i++ {
		c := contacts[i]
		e.printf("%s,%s,%s,%s\n", labels[c.A], labels[c.B], seconds(c.Start), seconds(min(c.End, e.Until)))
	}
	return nil
}

func (e *exporter) inNumericOrder() bool {
	before := -1
	for node := range e.movement.Nodes() {
		number, err := strconv.Atoi(e.movement.Label(node))
		if err != nil || number <= before {
			return false
		}
		before = number
	}
	return true
}

// writeCSV has the column "present" only if some node is ever absent.
func (e *exporter) writeCSV() error {
	for node := 0; node < e.movement.Nodes() && !e.absence && !e.failed(); node++ {
		_ = slices.Collect(e.waypoints(node))
	}
	heading, flags := "", map[bool]string{}
	if e.absence {
		heading, flags = ",present", map[bool]string{false: ",1", true: ",0"}
	}
	units := ""
	if area := e.movement.Area(); area.Min.Distance(area.Max) <= smallestMap {
		units = "_m" // so small a map could be taken for degrees
	}
	e.printf("time,node,x%s,y%[1]s%s\n", units, heading)
	for node := 0; node < e.movement.Nodes() && !e.failed(); node++ {
		label := csvCell(e.movement.Label(node))
		for waypoint := range e.waypoints(node) {
			e.printf("%s,%s,%s,%s%s\n", seconds(waypoint.time), label, exact(waypoint.at.X), exact(waypoint.at.Y),
				flags[waypoint.absent])
		}
	}
	return nil
}
