package viewer

import (
	"cmp"
	"fmt"
	"time"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/input"
)

// The engine runs a whole instant at once. This file shows its events one at a time: those after
// the one that a step stops at wait in a queue, and the panes learn of them when the run moves on.

// place names an event. Its ordinal counts the pane's events of that instant from 1, so the zero
// place is no event.
type place struct {
	at            time.Duration
	pane, ordinal int
}

func (p place) compare(other place) int {
	return cmp.Or(cmp.Compare(p.at, other.at), cmp.Compare(p.pane, other.pane), cmp.Compare(p.ordinal, other.ordinal))
}

func (p place) String() string {
	return fmt.Sprintf("%s-%d-%d", input.FormatSeconds(p.at), p.pane+1, p.ordinal)
}

// seen is an event as a pane keeps it.
type seen struct {
	event.Event
	pane, ordinal int
}

func (h *seen) place() place { return place{h.At, h.pane, h.ordinal} }

// stepper is where a simulation stands within its last instant. It is zero once all of that is shown,
// unless the run has stopped at an event.
type stepper struct {
	// current is the event that the run has stopped at. The first later one that holdsAt accepts begins the queue.
	current place
	holdsAt func(*seen) bool
	queue   []seen
	// failure is the error that follows the events in the queue, in the pane failing.
	failure error
	failing *pane
}

// watch is given each event of a pane's run.
func (p *pane) watch(e event.Event) {
	h := &p.incoming
	if e.At != h.At {
		h.ordinal = 0
	}
	h.Event, h.pane, h.ordinal = e, p.index, h.ordinal+1
	p.sim.offer(h)
}

// offer shows an event or queues it, and ends the search for a goal that it meets.
func (s *simulation) offer(h *seen) {
	if len(s.queue) > 0 || s.holdsAt != nil && s.holdsAt(h) {
		s.queue = append(s.queue, *h)
		return
	}
	p := s.panes[h.pane]
	if g := s.goal; g != nil && g.met(h) {
		s.goal, s.current, s.holdsAt, p.latest = nil, h.place(), g.holdsAt, *h
		if g.then != nil {
			g.then(h)
		}
	}
	p.note(h)
}

// release offers the queued events again. Without a goal it therefore shows them all.
func (s *simulation) release() error {
	queue := s.queue
	s.current, s.holdsAt, s.queue = place{}, nil, nil
	for i := range queue {
		s.offer(&queue[i])
	}
	return s.endInstant()
}

// endInstant does what had to wait until all events so far were shown.
func (s *simulation) endInstant() error {
	s.replayTampering()
	switch failing, failure := s.failing, s.failure; {
	case len(s.queue) > 0:
	case failure != nil:
		s.stepper = stepper{}
		return s.fail(failing, failure)
	case s.now() == s.plot.due:
		s.plot.sample()
	}
	return nil
}

// isStep tells whether a step stops at an event.
func (s *simulation) isStep(h *seen) bool { return isVisible(h) && !s.hides(h) }

// endsStep tells whether an event belongs to a later step than those before it.
func (s *simulation) endsStep(h *seen) bool { return s.isStep(h) || h.Kind == event.Violation }

// isHop is isStep while a query or a message is followed. The relays of a flood are left out, since
// their receptions tell of them.
func (s *simulation) isHop(h *seen) bool {
	isRelay := h.Kind == event.Send && h.Peer < 0 && h.Hops > 1
	return h.Request == s.followed && isVisible(h) && !isRelay
}
