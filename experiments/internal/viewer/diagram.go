package viewer

import (
	"fmt"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/event"
)

const (
	// historyLength is how many events a pane keeps, for the diagram and for stepping back.
	historyLength = 1 << 13
	maxLanes      = 10
	// diagramEvents is more than fit on a wide screen.
	diagramEvents = 150
)

// ring keeps the latest values that were added to it.
type ring[Value any] struct {
	items []Value
	added int
}

// add must be given the same capacity each time.
func (r *ring[Value]) add(value Value, capacity int) {
	if len(r.items) < capacity {
		r.items = append(r.items, value)
	} else {
		r.items[r.added%capacity] = value
	}
	r.added++
}

func (r *ring[Value]) backward(yield func(*Value) bool) {
	for i := r.added - 1; i >= r.added-len(r.items); i-- {
		if !yield(&r.items[i%len(r.items)]) {
			return
		}
	}
}

// toggleLane gives the selected node a lane in the diagram, or takes it away.
func (s *simulation) toggleLane() error {
	switch i := slices.Index(s.lanes, s.selected); {
	case s.selected == nobody:
		return errNoneSelected
	case i >= 0:
		s.lanes = slices.Delete(s.lanes, i, i+1)
	case len(s.lanes) == maxLanes:
		return fmt.Errorf("the diagram takes at most %d nodes", maxLanes)
	default:
		s.lanes = append(s.lanes, s.selected)
	}
	return nil
}

// diagram draws the recent past of the chosen nodes, or is nil without any.
func (p *pane) diagram() *diagram {
	lanes := p.sim.lanes
	if len(lanes) == 0 {
		return nil
	}
	d := &diagram{Now: (p.World.Now() - 1).Seconds(), Lanes: slices.Clone(lanes)}
	if len(lanes) < len(p.nodes) && !p.showsFrames {
		d.Lanes = append(d.Lanes, nobody)
	}
	var events []*event.Event
	var since time.Duration
	for h := range p.history.backward {
		since = h.At
		if isDrawn(h, lanes) && !p.sim.hides(h) {
			events = append(events, h)
		}
		if len(events) == diagramEvents {
			break
		}
	}
	for _, h := range slices.Backward(events) {
		d.add(h)
	}
	// The lanes begin where their events are still known.
	for lane, node := range lanes {
		colours := p.nodes[node].colours
		for i, c := range colours {
			if i+1 == len(colours) || colours[i+1].at > since {
				d.States = append(d.States, laneState{lane, max(c.at, since).Seconds(), c.colour})
			}
		}
	}
	return d
}

func isDrawn(h *event.Event, lanes []int32) bool {
	switch h.Kind {
	case event.Receive, event.Lose, event.Fail:
		return h.Peer >= 0 && (slices.Contains(lanes, h.Node) || slices.Contains(lanes, h.Peer))
	case event.Transmit, event.Backoff, event.Collision:
		return slices.Contains(lanes, h.Node)
	}
	return caption(h) != "" && slices.Contains(lanes, h.Node)
}

// caption is the word that stands at an event on its lane, if it gets one.
func caption(h *event.Event) string {
	switch h.Kind {
	case event.Decide:
		return h.Name
	case event.Leave:
		return "off"
	case event.Join:
		return "on"
	case event.Demand:
		return "asks"
	case event.Resolve:
		return "served"
	case event.Create:
		return "new"
	case event.Deliver:
		return "delivered"
	}
	return ""
}

func (d *diagram) lane(node int32) int {
	if i := slices.Index(d.Lanes, node); i >= 0 {
		return i
	}
	return len(d.Lanes) - 1
}

func (d *diagram) add(h *event.Event) {
	lane, at := d.lane(h.Node), h.At.Seconds()
	switch h.Kind {
	case event.Receive, event.Lose:
		d.addArrow(arrow{d.lane(h.Peer), lane, h.Since.Seconds(), at, kindName(h), h.Kind == event.Lose})
	case event.Fail:
		d.addArrow(arrow{lane, d.lane(h.Peer), h.Since.Seconds(), at, kindName(h), true})
	case event.Backoff:
		d.endBackoff(lane, at)
		d.Bars = append(d.Bars, bar{lane, at, d.Now, "backoff", fmt.Sprintf("%.0f of %d", h.Value, h.Hops), false})
	case event.Transmit:
		d.addFrame(lane, h)
	case event.Collision:
		if lost := d.lastBar(lane, "RTS", "data"); lost != nil {
			lost.Lost = true
		}
	default:
		d.Notes = append(d.Notes, note{lane, at, caption(h)})
	}
}

// addArrow draws a broadcast once to all the nodes without a lane, and a loss once for both of its events.
func (d *diagram) addArrow(a arrow) {
	if !slices.Contains(d.Arrows, a) {
		d.Arrows = append(d.Arrows, a)
	}
}

func (d *diagram) addFrame(lane int, h *event.Event) {
	at := h.At.Seconds()
	if h.Name == "RTS" || h.Name == "data" {
		d.endBackoff(lane, at)
	}
	d.Bars = append(d.Bars, bar{lane, at, at + h.Value, h.Name, h.Name, false})
	if h.Name == "CTS" {
		d.Bars = append(d.Bars, bar{lane, at + h.Value, h.Since.Seconds(), "reserved", "reserved", false})
	}
}

// endBackoff ends a lane's wait, which includes the time in which its count was frozen.
func (d *diagram) endBackoff(lane int, at float64) {
	if waiting := d.lastBar(lane, "backoff"); waiting != nil {
		waiting.End = min(waiting.End, at)
	}
}

func (d *diagram) lastBar(lane int, kinds ...string) *bar {
	for i, b := range slices.Backward(d.Bars) {
		if b.Lane == lane && slices.Contains(kinds, b.Kind) {
			return &d.Bars[i]
		}
	}
	return nil
}
