// Package dispatch is the contract between the world, which orders events, and the actors that handle them.
package dispatch

import (
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// Step is one event for one node, with the means to answer it.
type Step struct {
	Node  protocol.Node
	Event protocol.Event
}

// Stepper gives events to the nodes' protocols.
type Stepper interface {
	// Step returns when the node has handled the event. Different nodes may be stepped at once.
	Step(node int32, step *Step)
}

// Batch is one node's events of one window.
type Batch interface {
	// Run handles them, on the node's own goroutine.
	Run(node Stepper)
}

// Phase is one of the two parts of a window. All regions end one before any begins the next.
type Phase uint8

// The phases, in order.
const (
	ChannelPhase Phase = iota
	NodePhase
)

// Region is a share of the world that can run beside the others.
type Region interface {
	// Run works on a phase until it is done, or until it has to wait for another region. It is then
	// called again, on the same goroutine.
	Run(phase Phase) (done bool)
}

// Actors is what the world runs on.
type Actors interface {
	Stepper
	// Prefetch loads some nodes' state into the cache, and changes nothing.
	Prefetch(nodes []int32)
	// Post gives a batch to a node's own goroutine, and does not wait.
	Post(node int32, batch Batch)
	// SetRegions replaces the regions, and says how many goroutines may run them at once.
	SetRegions(regions []Region, workers int)
	// RunPhase returns when the first count regions have done a phase.
	RunPhase(phase Phase, count int)
}

// Load says how much work a run has been, and how it was divided. It depends on the cores and on
// where the run was paused, so it is no part of a result.
type Load struct {
	// Steps counts node events. Windows counts the windows, and Divided those with several regions.
	Steps, Windows, Divided int64
	// Work is the processor time of all windows, and Span that of their critical path with a core
	// for each region. Both are 0 unless they were asked for.
	Work, Span time.Duration
}

// Activity is a glance at a running world. Two are equal only if it has stood still between them.
type Activity struct {
	At time.Duration
	// Node is the first one that is handling an event, or -1. Event fingerprints that event.
	Node  int32
	Event uint64
}
