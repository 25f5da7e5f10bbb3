package protocol

import (
	"iter"
	"math"
	"runtime/debug"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/sealed"
)

// Process is a node as straight-line code sees it: a [Node] that can also wait. Simulated time
// passes only while it waits.
//
// What happens meanwhile is kept in a mailbox of 4096 events. Further ones are dropped, and counted
// in counters.mailbox_overflow. [Node.Reach] and [Node.Relay] work only on a packet that the
// process was waiting for when it came. The slice that [Node.Neighbours] returns is the caller's to keep.
type Process struct {
	Node

	yield   func(struct{}) bool // hands control to the simulator; false once the node has left
	mailbox []Event             // the oldest first
	wanted  func(*Event) bool   // picks the events that end the present wait; nil during Sleep
	timeout TimerID             // ends the present wait; 0 once it has fired
}

// currentNode forwards to the Node of the present event, and is empty once the node has left. What the
// simulator passes to Handle serves other nodes afterwards, but straight-line code keeps things while it
// waits, such as a deferred call.
type currentNode struct{ Node }

func (c *currentNode) Neighbours() []NodeID { return slices.Clone(c.Node.Neighbours()) }

// NoTimeout makes [Process.Receive] and [Process.Next] wait for as long as it takes.
const NoTimeout time.Duration = math.MaxInt64

const (
	mailboxSize = 4096
	// timeoutKind marks the process's own timer among those that its code sets.
	timeoutKind = math.MinInt
)

// Sequential makes a machine of straight-line code, which runs on a goroutine of its own from [Start]
// until it returns, the node leaves or the run ends. It takes turns with the simulator, so it is as
// deterministic as any machine. The code must start no goroutine, and must not recover from panics.
//
// When the node leaves or the run ends, the code's deferred functions run, each up to its first use of the node.
func Sequential(code func(p *Process)) Machine { return &sequential{code: code} }

type sequential struct {
	code    func(*Process)
	current currentNode
	process Process
	resume  func() (struct{}, bool)
	waiting bool
}

func (s *sequential) Handle(node Node, event *Event) {
	p := &s.process
	s.current.Node = node
	switch {
	case event.Kind == Start:
		p.Node = &s.current
		var stop func()
		s.resume, stop = iter.Pull(s.run)
		node.OnLeave(sealed.Key{}, func() {
			s.current.Node = nil
			stop()
		})
	case !s.waiting || !p.wakes(event):
		return
	}
	_, s.waiting = s.resume()
}

func (s *sequential) run(yield func(struct{}) bool) {
	defer func() {
		// A panic goes on in the simulator's goroutine, whose stack would not show where it began.
		if value := recover(); value != nil && s.current.Node != nil {
			panic(&sealed.Panic{Value: value, Stack: debug.Stack()})
		}
	}()
	s.process.yield = yield
	s.code(&s.process)
}

// wakes takes an event in, and tells whether the process was waiting for it.
func (p *Process) wakes(event *Event) bool {
	switch {
	case event.Kind == TimerFired && event.Timer.Kind == timeoutKind:
		p.timeout = 0
		return true
	case p.wanted != nil && !p.wanted(event):
	case len(p.mailbox) == mailboxSize:
		p.Count("mailbox_overflow", 1)
	default:
		p.mailbox = append(p.mailbox, *event)
		return p.wanted != nil
	}
	return false
}

// wait hands over to the simulator until a wanted event or the timeout.
func (p *Process) wait(wanted func(*Event) bool, timeout time.Duration) {
	p.wanted = wanted
	if timeout != NoTimeout {
		p.timeout = p.SetTimer(timeout, Timer{Kind: timeoutKind})
	}
	if !p.yield(struct{}{}) {
		// Unwinding is the only way to end a goroutine in the middle of its code; run recovers.
		panic("the node has left")
	}
	p.CancelTimer(p.timeout)
}

// take returns the first wanted event, and discards those before it.
func (p *Process) take(wanted func(*Event) bool, timeout time.Duration) (Event, bool) {
	for len(p.mailbox) > 0 && !wanted(&p.mailbox[0]) {
		p.mailbox = p.mailbox[1:]
	}
	if len(p.mailbox) == 0 && timeout > 0 {
		p.wait(wanted, timeout)
	}
	if len(p.mailbox) == 0 {
		return Event{}, false
	}
	event := p.mailbox[0]
	p.mailbox = p.mailbox[1:]
	return event, true
}

// Sleep lets some time pass.
func (p *Process) Sleep(length time.Duration) { p.wait(nil, length) }

// Receive returns the next packet, or nil if none comes in time. With a timeout of 0 or less it
// only looks in the mailbox. It discards the events of other kinds that it passes.
func (p *Process) Receive(timeout time.Duration) *Packet {
	event, _ := p.take(func(e *Event) bool { return e.Kind == Received }, timeout)
	return event.Packet
}

// Next is [Process.Receive] for events of every kind.
func (p *Process) Next(timeout time.Duration) (event Event, came bool) {
	return p.take(func(*Event) bool { return true }, timeout)
}
