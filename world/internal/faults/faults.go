// Package faults keeps the faults that are in force: message loss, partitions, and nodes that are
// out of the network. It says what they do to a message; when they begin and end is up to its caller.
package faults

import (
	"time"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/spatial"
)

// State is the faults of one run. It is changed only between windows. During a window, regions may
// call Fate, Leave and Join at once.
type State struct {
	seed int64
	view *spatial.View // holds each node's side, and leaves out the links that faults have cut
	loss float64
	// senders is by node, and nil until the first loss, partition or departure. A message ends in an event of its
	// sender or of a station in reach of that, so each sender's draws come in one order however space is divided.
	senders []sender
	// oneWay has an entry for each one-way partition, which is by node: the unmarked do not hear the marked.
	oneWay    [][]bool
	duplicate float64
	repeaters []random.Stream // by sender, and nil until duplicates begin
	outages   []outage        // by node, and nil until the first outage
}

type sender struct {
	stream           random.Stream
	lost, duplicated int64
	leftAt           time.Duration // when the node last left the network, or 0
}

// outage is the reasons for which a node is out now, and those for which it last left the network.
type outage struct{ now, onLeaving Reason }

// Reason is why a node is out of the network. The node returns only when no reason is left.
type Reason uint8

// The reasons have a bit each.
const (
	SwitchedOff Reason = 1 << iota
	Crashed
	Drained
)

// Fate is what becomes of a message that the channel has carried to one receiver.
type Fate uint8

// A message is CutOff if a partition lies between its ends, or either has left the network since it
// was sent. It is Lost if the random loss took it.
const (
	Arrives Fate = iota
	CutOff
	Lost
	// Blocked is for a message across a one-way partition.
	Blocked
)

// New returns a state without faults.
func New(seed int64, view *spatial.View) State { return State{seed: seed, view: view} }

// AffectMessages tells whether there has been loss, a partition or a departure. Until then, Fate must not be called.
func (s *State) AffectMessages() bool { return s.senders != nil }

func (s *State) makeSenders() {
	for node := len(s.senders); node < s.view.Nodes(); node++ {
		s.senders = append(s.senders, sender{stream: random.NewStream(s.seed, random.Loss, node)})
	}
}

// SetLoss sets the chance that a message which the channel has carried is lost all the same.
func (s *State) SetLoss(chance float64) {
	if chance > 0 {
		s.makeSenders()
	}
	s.loss = chance
}

// Loss is the chance that SetLoss last gave.
func (s *State) Loss() float64 { return s.loss }

// Lost counts the messages, and the receptions of broadcasts, that the random loss has taken.
func (s *State) Lost() (lost int64) {
	for i := range s.senders {
		lost += s.senders[i].lost
	}
	return lost
}

// Partition moves some nodes to a side, where they have links only to each other. All begin on side 0.
func (s *State) Partition(nodes []int32, side int32) {
	s.makeSenders()
	s.view.SetSide(nodes, side)
}

// NoteDeparture records that a node leaves the network, by a fault or by its movement.
func (s *State) NoteDeparture(node int32, at time.Duration) {
	s.makeSenders()
	s.senders[node].leftAt = at
}

// LeftAfter tells whether a node has left the network after an instant, even if it is back.
func (s *State) LeftAfter(node int32, at time.Duration) bool {
	return s.senders != nil && s.senders[node].leftAt > at
}

// Obstacle is Fate without the random loss.
func (s *State) Obstacle(from, to int32, sentAt time.Duration) Fate {
	switch {
	case s.view.Side(from) != s.view.Side(to) || s.LeftAfter(from, sentAt) || s.LeftAfter(to, sentAt):
		return CutOff
	case s.blocked(from, to):
		return Blocked
	}
	return Arrives
}

// Fate decides about one message at one receiver.
func (s *State) Fate(from, to int32, sentAt time.Duration) Fate {
	if fate := s.Obstacle(from, to, sentAt); fate != Arrives {
		return fate
	}
	if s.loss == 0 || s.senders[from].stream.Float64() >= s.loss {
		return Arrives
	}
	s.senders[from].lost++
	return Lost
}

// SetOut gives a node a reason to be out of the network, or takes that reason away.
func (s *State) SetOut(node int32, reason Reason, out bool) {
	if s.outages == nil {
		s.outages = make([]outage, s.view.Nodes())
	}
	reasons := &s.outages[node].now
	*reasons &^= reason
	if out {
		*reasons |= reason
	}
	s.view.SwitchOff(node, *reasons != 0)
}

// IsOut tells whether a node has some reason to be out of the network.
func (s *State) IsOut(node int32, reason Reason) bool {
	return s.outages != nil && s.outages[node].now&reason != 0
}

// Leave notes that a node leaves the network. It returns the Name of that event: a crash, or nothing.
func (s *State) Leave(node int32) (name string) {
	if s.outages == nil {
		return ""
	}
	o := &s.outages[node]
	o.onLeaving = o.now
	if o.now == Crashed {
		return event.Crash
	}
	return ""
}

// Join returns the Name of the event in which a node joins the network: a recovery, or nothing.
func (s *State) Join(node int32) (name string) {
	if s.outages != nil && s.outages[node].onLeaving == Crashed {
		return event.Recovery
	}
	return ""
}
