// Package engine keeps simulated time. It orders events, cuts them into windows, and is all that
// a node can see or act on.
//
// A node's action at t reaches the channel at t + lookahead. A window is at most that long, so it
// has two phases and nothing is rolled back: the channel runs the whole window, and then the nodes
// do. Space is divided into regions, which run each phase at once. No result depends on where
// windows are cut or where the regions' borders lie.
package engine

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"time"

	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/eventq"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/spatial"
	"github.com/driftsim/driftsim/world/internal/energy"
	"github.com/driftsim/driftsim/world/internal/faults"
	"github.com/driftsim/driftsim/world/internal/guard"
	"github.com/driftsim/driftsim/world/internal/invariants"
	"github.com/driftsim/driftsim/world/internal/location"
)

// World is one run. Its methods are for one goroutine at a time, and between two of them no window is running.
//
// Every event before now has run, and no later one. Whatever regions share changes only between
// windows, and a window ends wherever that is due.
type World struct {
	config *Config
	actors dispatch.Actors
	now    time.Duration
	window window // the one that is running, or else the last

	// Regions read these at once. Only a node's own region changes its host.
	hosts      []host         // by node
	epoch      *spatial.Epoch // holds the window
	view       *spatial.View
	prefetches bool // see prefetch.go
	assignment assignment

	location    *location.Service
	faults      faults.State
	oneWayNodes []int32             // those named by the one-way partitions in force
	drifts      bool                // every node has a clock of its own; see clock.go
	guard       *guard.Guard        // nil unless Config.Guarded
	energy      *energy.Accounts    // nil unless Config.Powers is set
	invariants  *invariants.Checker // nil unless Config.Invariants has some
	states      []any               // by node: what it last exposed; nil unless something looks at that

	tampered map[reception]radio.Tampering // nil unless Tamper was called

	channel  radio.Channel
	ticker   radio.Ticker   // the channel, if it has ticks
	timers   *radio.Timers  // also says which region each node is in
	counters radio.Counters // of the ticker, and of regions that are gone

	regions []*region
	// alone says that there is just one region. It then has no border, never waits, and runs on the world's goroutine.
	alone    bool
	division division
	global   eventq.Heap[func()] // the functions given to At
	globals  uint64              // counts them, which orders those of one instant
	degree   meanDegree
	// lastStep is when a node last handled an event, and lastOutage what LastOutage tells.
	lastStep, lastOutage time.Duration
	load                 dispatch.Load
	span                 *spanMeter // nil unless Config.MeasureSpan

	coroutines []*coroutine // see Config.NodeTurns
}

// New returns a world at time 0 in which nothing has happened yet.
func New(config Config) *World {
	epoch := spatial.NewIndex(sealed.Key{}, config.Movement, config.Range, config.SenseRange)
	nodes := epoch.Nodes()
	w := &World{
		config: &config, hosts: make([]host, nodes), epoch: epoch, view: epoch.NewView(),
		timers: radio.NewTimers(nodes),
	}
	w.faults = faults.New(config.Seed, w.view)
	w.prefetches = nodes >= manyNodes && !config.inBatches()
	config.Catalogue.Locate(config.Movement, func(node int32, at time.Duration) spatial.Point {
		return w.epoch.Position(node, at)
	})
	w.location = location.New(w.view, config.Catalogue.Items())
	for node := range w.hosts {
		w.hosts[node].init(&config, int32(node))
	}
	w.channel = config.Channel.New(radio.Config{
		Radio: config.Radio, Seed: config.Seed, Range: config.Range, SenseRange: config.SenseRange,
		View: w.view, AllTimers: w.timers, Counters: &w.counters, Meter: w.countEnergy(),
	})
	w.ticker, _ = w.channel.(radio.Ticker)
	if config.Guarded {
		w.guard = guard.New(nodes, config.Lookahead, config.End)
	}
	if config.MeasureSpan {
		w.span = &spanMeter{}
	}
	return w
}

// Start gives the world the actors that it runs on. It comes before any other method.
func (w *World) Start(actors dispatch.Actors) {
	w.actors = actors
	w.invariants = invariants.New(w.config.Invariants, w.config.Seed, w.config.Movement)
	if w.invariants != nil || w.config.KeepStates {
		w.states = make([]any, len(w.hosts))
	}
	w.review()
	w.enter(w.epoch)
}

// Now is the instant that the world has reached.
func (w *World) Now() time.Duration { return w.now }

// Epoch knows the positions and links at Now.
func (w *World) Epoch() *spatial.Epoch { return w.epoch.At(w.now) }

// LatestEpoch knows the positions and links just before Now, once the world has run until then.
func (w *World) LatestEpoch() *spatial.Epoch { return w.epoch }

// Counters are the channel's totals so far.
func (w *World) Counters() *radio.Counters {
	total := &radio.Counters{}
	total.Add(&w.counters)
	for _, r := range w.regions {
		total.Add(&r.counters)
	}
	return total
}

// Holds tells whether a node stores an item now.
func (w *World) Holds(node int32, item int) bool { return w.hosts[node].holds(item) }

// Running tells whether a node has joined the network and not left it.
func (w *World) Running(node int32) bool { return w.hosts[node].present }

// OpenRequests lists the items that a node is waiting for.
func (w *World) OpenRequests(node int32) []int {
	var items []int
	for _, request := range w.hosts[node].requests {
		items = append(items, request.item)
	}
	return items
}

// Digest fingerprints every event that the nodes have handled, and the channel's totals.
func (w *World) Digest() string {
	var words []byte
	for i := range w.hosts {
		words = binary.LittleEndian.AppendUint64(words, w.hosts[i].digest)
	}
	c := w.Counters()
	totals := []int64{c.Frames, c.Collisions, c.Broadcasts, c.Receptions, c.Missed, c.QueueDrops, c.RetryDrops, c.Expired, c.Broken}
	for _, total := range append(totals, c.FlowFrames...) {
		words = binary.LittleEndian.AppendUint64(words, uint64(total))
	}
	sum := sha256.Sum256(words)
	return hex.EncodeToString(sum[:16])
}

// Load says how much work the run has been so far.
func (w *World) Load() dispatch.Load { return w.load }
