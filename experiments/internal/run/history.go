package run

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/event"
)

const (
	// A history has about historyLines lines at most, each with bodyBytes of a message's body.
	historyLines = 50
	bodyBytes    = 110
)

// step is what one node did at one instant: what it received, and what followed from that.
type step struct {
	at     time.Duration
	events []*event.Event
	// effective says that the node decided something, or changed what it shows or exposes.
	effective bool
	// distance counts the messages on the shortest chain from the node to one of the violation's.
	distance int
	// cost ranks the steps, of which the history keeps the cheapest.
	cost int
}

// History tells what led to a violation, from a run's latest events in order of time.
func History(violation *Violation, recent []event.Event, label func(node int) string) (lines []string) {
	steps := causalPast(violation, recent)
	kept, all, room := map[*step]bool{}, 0, historyLines
	for _, s := range rankSteps(violation, steps) {
		if all += len(s.events); room > 0 {
			kept[s] = true
			room -= len(s.events)
		}
	}
	for _, s := range slices.Backward(steps) {
		for _, e := range slices.Backward(s.events) {
			if kept[s] {
				lines = append(lines, historyLine(e, label))
			}
		}
	}
	if len(lines) < all {
		return slices.Insert(lines, 0, fmt.Sprintf("(%d of %d events: repeated and distant ones are left out)", len(lines), all))
	}
	return lines
}

func historyLine(e *event.Event, label func(node int) string) string {
	line := fmt.Sprintf("%11.6f  %s", e.At.Seconds(), e.Sentence(label))
	if e.Packet == nil || e.Packet.Body == nil {
		return line
	}
	return fmt.Sprintf("%s, sent at %.6f: %s", line, e.Since.Seconds(), event.Describe(e.Packet.Body, bodyBytes))
}

func mayLeadTo(violation *Violation, e *event.Event) bool {
	return e.At <= violation.At && (isFault(e) || isMilestone(e.Kind) || isAboutMessage(e.Kind))
}

func isFault(e *event.Event) bool {
	switch e.Kind {
	case event.Leave, event.Partition, event.OneWay, event.Pause, event.Resume, event.Clock:
		return true
	}
	return e.Kind == event.Join && e.At > 0
}

func isMilestone(kind event.Kind) bool {
	switch kind {
	case event.Decide, event.State, event.Exposed, event.Join, event.LinkUp, event.LinkDown, event.Hold, event.Release,
		event.Call, event.Reply, event.Accept, event.Create, event.Deliver:
		return true
	}
	return false
}

func isAboutMessage(kind event.Kind) bool {
	return kind == event.Receive || kind == event.Lose || kind == event.Fail
}

// causalPast has the steps that happened before the violation in Lamport's sense, the latest first and
// with their events in reverse. It also has what kept things from happening: faults, and lost messages.
func causalPast(violation *Violation, events []event.Event) (steps []*step) {
	// A node's events matter up to the last message of its that reached another which matters.
	type horizon struct {
		until    time.Duration
		distance int
	}
	horizons := map[int32]horizon{}
	for _, node := range violation.Nodes {
		horizons[node] = horizon{until: violation.At}
	}
	latest := map[int32]*step{}
	for i := range slices.Backward(events) {
		e := &events[i]
		if !mayLeadTo(violation, e) || failsByLoss(events, i) {
			continue
		}
		own, known := horizons[e.Node]
		if peer, peerKnown := horizons[e.Peer]; len(violation.Nodes) > 0 && (!known || e.At > own.until) {
			if !isFault(e) && (e.Kind != event.Fail || !peerKnown || peer.distance > 0) {
				continue
			}
			own.distance = 1
		}
		if sender, known := horizons[e.Peer]; e.Kind == event.Receive && !known {
			horizons[e.Peer] = horizon{e.Since, own.distance + 1}
		} else if e.Kind == event.Receive {
			horizons[e.Peer] = horizon{max(sender.until, e.Since), min(sender.distance, own.distance+1)}
		}
		if latest[e.Node] == nil || latest[e.Node].at != e.At {
			latest[e.Node] = &step{at: e.At, distance: own.distance}
			steps = append(steps, latest[e.Node])
		}
		s := latest[e.Node]
		s.effective = s.effective || e.Kind != event.Receive
		if e.Kind != event.Exposed {
			s.events = append(s.events, e)
		}
	}
	return steps
}

// failsByLoss tells whether an event is the Fail of a unicast whose Lose comes just before it.
func failsByLoss(events []event.Event, i int) bool {
	return i > 0 && events[i].Kind == event.Fail && events[i-1].Kind == event.Lose && events[i-1].Packet == events[i].Packet
}

// rankSteps lists the steps, the cheapest first. One is cheap if it had an effect, is few messages from the
// violation, and is the nearest of its kind in time. So heartbeats, however many, cannot crowd out the one vote
// that mattered. A liveness property went wrong when something was first owed, long before it was overdue.
func rankSteps(violation *Violation, steps []*step) []*step {
	focus := violation.At
	if violation.Liveness {
		focus = violation.Since
	}
	steps = slices.SortedStableFunc(slices.Values(steps), func(a, b *step) int {
		return cmp.Compare((a.at - focus).Abs(), (b.at - focus).Abs())
	})
	const perMessage, withoutEffect = 2, 3
	nearer := map[string]int{}
	for _, s := range steps {
		var kind []byte
		for _, e := range s.events {
			kind = fmt.Append(kind, e.Node, e.Kind, e.Name, e.Peer, s.effective)
		}
		s.cost = nearer[string(kind)] + perMessage*s.distance
		if !s.effective {
			s.cost += withoutEffect
		}
		nearer[string(kind)]++
	}
	slices.SortStableFunc(steps, func(a, b *step) int { return cmp.Compare(a.cost, b.cost) })
	return steps
}
