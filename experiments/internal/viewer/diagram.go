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
func (p *pane) diagram(flying []transfer) *diagram {
	lanes := p.sim.lanes
	if len(lanes) == 0 {
		return nil
	}
	d := &diagram{Now: (p.World.Now() - 1).Seconds(), Lanes: slices.Clone(lanes)}
	if len(lanes) < len(p.nodes) && !p.showsFrames {
		d.Lanes = append(d.Lanes, nobody)
	}
	var events []*seen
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
	for _, t := range flying {
		if slices.Contains(lanes, t.From) || slices.Contains(lanes, t.To) {
			d.addArrow(arrow{From: d.lane(t.From), To: d.lane(t.To), Start: t.since.Seconds(), End: d.Now, Name: t.Name,
				Flying: true, ID: t.ID})
		}
	}
	d.Bars = slices.DeleteFunc(d.Bars, func(b bar) bool { return b.End < b.Start })
	// The lanes begin where their events are still known.
	for lane, node := range lanes {
		colours := p.nodes[node].colours
		for i, c := range colours {
			if i+1 == len(colours) || colours[i+1].at > since {
				d.States = append(d.States, laneState{lane, max(c.at, since).Seconds(), c.colour, p.sim.formOf(c.state)})
			}
		}
	}
	return d
}

func isDrawn(h *seen, lanes []int32) bool {
	switch h.Kind {
	case event.Receive, event.Lose, event.Fail:
		return h.Peer >= 0 && (slices.Contains(lanes, h.Node) || slices.Contains(lanes, h.Peer))
	case event.Transmit, event.Backoff, event.Freeze, event.Collision:
		return slices.Contains(lanes, h.Node)
	}
	return caption(h) != "" && slices.Contains(lanes, h.Node)
}

// caption is the word that stands at an event on its lane, if it gets one.
func caption(h *seen) string {
	switch h.Kind {
	case event.Decide:
		return h.Name
	case event.Leave:
		return "off"
	case event.Join:
		return "on"
	case event.Pause, event.Resume, event.Call, event.Reply:
		return string(h.Kind)
	case event.Demand:
		return "asks"
	case event.Resolve:
		return "served"
	case event.Create:
		return "new"
	case event.Deliver, event.Accept:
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

func (d *diagram) add(h *seen) {
	lane, at := d.lane(h.Node), h.At.Seconds()
	switch h.Kind {
	case event.Receive, event.Lose:
		d.addArrow(arrow{d.lane(h.Peer), lane, h.Since.Seconds(), at, kindName(h), h.Kind == event.Lose,
			false, idOf(h).String()})
	case event.Fail:
		d.addArrow(arrow{lane, d.lane(h.Peer), h.Since.Seconds(), at, kindName(h), true, false, idOf(h).String()})
	case event.Backoff:
		d.endBackoff(lane, at)
		d.Bars = append(d.Bars, bar{lane, at, d.Now, "backoff", fmt.Sprintf("%.0f of %d", h.Value, h.Hops), false})
	case event.Freeze:
		d.freeze(lane, at, h.Since.Seconds(), h.Value)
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
	looksAlike := func(other arrow) bool {
		other.ID = a.ID
		return other == a
	}
	if !slices.ContainsFunc(d.Arrows, looksAlike) {
		d.Arrows = append(d.Arrows, a)
	}
}

func (d *diagram) addFrame(lane int, h *seen) {
	at := h.At.Seconds()
	if h.Name == "RTS" || h.Name == "data" {
		d.endBackoff(lane, at)
	}
	d.Bars = append(d.Bars, bar{lane, at, at + h.Value, h.Name, h.Name, false})
	if h.Name == "CTS" {
		d.Bars = append(d.Bars, bar{lane, at + h.Value, h.Since.Seconds(), "reserved", "reserved", false})
	}
}

// freeze breaks a lane's backoff until an instant, or moves the end of the break that it is in.
func (d *diagram) freeze(lane int, at, until, slotsLeft float64) {
	counting, frozen := d.lastBar(lane, "backoff"), d.lastBar(lane, "frozen")
	switch {
	case counting == nil:
	case frozen != nil && frozen.End == counting.Start && (at <= counting.Start || until <= at):
		frozen.End = max(until, frozen.Start)
		counting.Start = frozen.End
	case until > at:
		rest := bar{lane, until, d.Now, "backoff", fmt.Sprintf("%.0f left", slotsLeft), false}
		if counting.End = at; at == counting.Start {
			// It is frozen as it is drawn, so the slots that were drawn label the rest.
			rest.Text, counting.End = counting.Text, -1
		}
		d.Bars = append(d.Bars, bar{lane, at, until, "frozen", fmt.Sprintf("frozen at %.0f", slotsLeft), false}, rest)
	}
}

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
