package engine

import "github.com/driftsim/driftsim/internal/event"

// This file pauses a node, as a long garbage collection or a suspended process does. Its radio goes
// on, but its machine gets no event. When it resumes, it gets all that it has missed, in order.

// Pause stops a node's machine now, or lets it resume. A pause outlasts an absence.
func (w *World) Pause(node int32, paused bool) {
	if w.Paused(node) == paused {
		return
	}
	n := w.nodeAt(node)
	if paused {
		n.host.paused, n.host.ensureExtras().resumeSequence = true, 0
		w.tell(event.Event{Kind: event.Pause, Node: node})
		return
	}
	n.host.extras.resumeSequence = n.arm(w.now, resumeTimer)
	w.tell(event.Event{Kind: event.Resume, Node: node})
}

// Paused tells whether a node has been paused, and not been told to resume.
func (w *World) Paused(node int32) bool {
	h := &w.hosts[node]
	return h.paused && h.extras.resumeSequence == 0
}

// postpone keeps an event of a paused node until it resumes. That may be in another event loop.
func (n *node) postpone(replay func(*eventLoop)) {
	x := n.host.extras
	x.postponed = append(x.postponed, replay)
}

// postponeStep keeps the event that was about to be handled.
func (n *node) postponeStep(detail uint64) {
	missed := n.step.Event
	n.postpone(func(l *eventLoop) {
		l.step.Event = missed
		l.handle(missed.Kind, detail)
	})
}

func (n *node) postponeDelivery(d delivery) { n.postpone(func(l *eventLoop) { l.deliver(&d) }) }

func (n *node) postponeWant(item int) { n.postpone(func(l *eventLoop) { l.want(item) }) }

// postponeTimer keeps a timer in its slot, so that an earlier event can still cancel it.
func (n *node) postponeTimer(slot int32, sequence uint64) {
	n.postpone(func(l *eventLoop) { l.runTimer(slot, sequence) })
}

func (l *eventLoop) resume(sequence uint64) {
	x := l.host.extras
	if sequence != x.resumeSequence {
		return
	}
	l.host.paused = false
	for _, replay := range x.postponed {
		replay(l)
	}
	x.postponed = nil
}
