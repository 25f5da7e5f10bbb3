package engine

import (
	"time"

	"github.com/driftsim/driftsim/internal/channel"
	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

// Config is everything that a world is made from.
type Config struct {
	Seed      int64
	Lookahead time.Duration
	Movement  spatial.Movement
	// Range and SenseRange are the metres within which a node decodes, and senses, another.
	Range, SenseRange float64
	Radio             radio.Params
	Channel           *channel.Model
	// CellularRate is in bits per second, and 0 if the nodes have no such link.
	CellularRate float64
	Catalogue    *demand.Catalogue
	// Storage, if set, gives each node's storage. Regions call it at once.
	Storage func(protocol.NodeID) protocol.Storage
	// Invariants are checked as the run goes.
	Invariants []protocol.Invariant
	// KeepStates keeps what nodes expose for World.Exposed, even if there are no invariants.
	KeepStates bool
	// Clients is nil unless the run has a workload.
	Clients dispatch.Clients
	// Warmup and End bound the measured time.
	Warmup, End time.Duration
	Recorder    Recorder
	// Powers is nil unless the run counts energy.
	Powers *radio.Powers

	// Nothing below changes a result.

	// Watch, if set, is given every event in order of time.
	Watch func(event.Event)
	// WatchMedium also gives Watch the frames and backoffs of a channel that has them.
	WatchMedium bool
	// WatchLive also gives Watch what only the live view draws: tables, timers and the ends of broadcasts.
	WatchLive bool
	// WatchStates also gives Watch an event when a node exposes another state than before.
	WatchStates bool
	// Sending, if set, is shown every message while its sender's event is running. Regions call it at once.
	Sending func(*protocol.Message)
	// Guarded ends the run if its protocol makes events without bound.
	Guarded bool
	// Workers is how many cores the run may use.
	Workers int
	// Cores, if set, replaces Workers in the choice of regions. It is asked often, and may give another answer each time.
	Cores func() int
	// Regions fixes the number of regions. With 0 the world chooses, by timing the choices.
	Regions int
	// NodeGoroutines runs each node's events of a window on that node's own goroutine.
	NodeGoroutines bool
	// NodeTurns runs them on a coroutine instead, from which a machine may yield. It needs Regions to be 1.
	NodeTurns bool
	// MeasureSpan times every event on one core, to fill in Load's work and span.
	MeasureSpan bool
}

// inBatches tells whether a window's events run node by node, and not in order of time.
func (c *Config) inBatches() bool { return c.NodeGoroutines || c.NodeTurns }
