package engine

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/eventq"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/spatial"
)

// region owns the nodes in one box of space: their hosts, timers, stations and network stacks. It
// lasts from one cut to the next.
//
// During a phase only the goroutine that runs it may touch it, except that other regions read the
// published part of its border. Between phases only the world does.
//
// The channel phase can stop at any event that has to wait, and go on later. Meanwhile landing[:landed]
// have been carried out, and so has every station's timer that comes before them.
type region struct {
	world *World
	id    int    // its index in World.regions
	cut   uint32 // the number of the cut that made it, from 1
	box   spatial.Box

	// The channel phase.
	part     radio.Part
	stations *radio.RegionTimers
	counters radio.Counters
	// actions are on their way to the channel: by time, node, and the node's own order. When a window
	// opens, those that arrive in it move to landing.
	actions eventq.Calendar[action]
	landing []landing
	landed  int
	fetched int    // the stations of landing[:fetched] have been prefetched
	opened  uint64 // the number of the last window that has been opened
	// tick is the channel's next tick if the region is alone, and Forever otherwise. It runs the ticks
	// in their places so that windows need not end at them, which saves two windows in five.
	tick    time.Duration
	running uint64 // the rank of the channel event being run
	made    uint64 // counts the window's deliveries and trace events, which rank in that order
	begun   int64  // counts channel events since the last review
	border  border
	outbox  []delivery // for other regions' nodes; those for its own go straight to loop.inbox
	events  []record   // the channel's trace events, kept only for Config.Watch

	// The node phase.
	foreign []delivery // from other regions' stations, in no order
	loop    eventLoop
	batches nodeBatches // used in place of loop if nodes have goroutines

	ids   []int32       // scratch space
	clock time.Duration // see spanMeter
	_     [64]byte      // keeps two regions out of one cache line
}

// landing is an action that reaches the channel in the present window.
type landing struct {
	at time.Duration
	action
}

func (w *World) regionOf(node int32) *region { return w.regions[w.timers.Place(node).Region] }

// next is the time of the region's first event.
func (r *region) next() time.Duration {
	_, station := r.stations.First()
	return min(station, r.actions.Next(), r.loop.timers.Next())
}

// Run implements dispatch.Region.
func (r *region) Run(phase dispatch.Phase) bool {
	if phase == dispatch.ChannelPhase {
		return r.runChannel()
	}
	r.runNodes()
	return true
}

// runChannel runs the window's channel events in order, until one has to wait for another region.
func (r *region) runChannel() (done bool) {
	w := r.world
	if r.opened != w.window.number {
		r.openWindow()
	}
	for ; r.landed < len(r.landing); r.landed++ {
		if r.landed == r.fetched && w.prefetches {
			r.prefetchLandings(r.landed)
		}
		next := &r.landing[r.landed]
		if !r.fireTimers(next.at) {
			return false
		}
		r.running = nodeRank(next.node, 0)
		var station *borderStation
		if !w.alone {
			if station, done = r.awaitTurn(next.at, next.node); !done {
				return false
			}
		}
		r.begun++
		r.carryOut(next.at, &next.action)
		if station != nil {
			station.landing = r.border.after[r.landed]
			r.announce(station)
		}
	}
	return r.fireTimers(w.window.end)
}

// fireTimers runs the stations' timers before an instant and the region's ticks up to it, until a timer has to wait.
func (r *region) fireTimers(before time.Duration) (done bool) {
	for {
		slot, at := r.stations.First()
		if at >= min(before, r.tick) {
			if r.tick > before {
				return true
			}
			if ticker := r.world.ticker; ticker.Pending() {
				ticker.Tick(r.tick)
			}
			r.tick += radio.TickPeriod
			continue
		}
		// If the region is alone, slots are the nodes themselves, which saves a cache miss.
		node := slot
		if !r.world.alone {
			node = r.stations.Nodes[slot]
		}
		r.running = stationTimerRank | nodeRank(node, 0)
		var station *borderStation
		if !r.world.alone {
			if station, done = r.awaitTurn(at, node); !done {
				return false
			}
		}
		r.begun++
		r.part.Fire(at, node)
		if station != nil {
			r.announce(station)
		}
	}
}

// openWindow takes the actions that land in the window off the calendar.
func (r *region) openWindow() {
	w := r.world
	r.opened = w.window.number
	r.landing = r.landing[:0]
	r.landed, r.fetched, r.made = 0, 0, 0
	r.tick = spatial.Forever
	if w.alone && w.ticker != nil {
		r.tick = tickAfter(w.window.start)
	}
	for r.actions.Next() < w.window.end {
		at, _, a := r.actions.Pop()
		r.landing = append(r.landing, landing{at, a})
	}
	// A relay that has overheard enough stays cancelled. Most are, and dropping them here without a
	// branch is cheaper than finding out one by one.
	kept := 0
	for i := range r.landing {
		if i%prefetchBatch == 0 && w.prefetches {
			r.prefetchFloods(r.landing[i:min(i+prefetchBatch, len(r.landing))])
		}
		r.landing[kept] = r.landing[i]
		stays := 1
		if r.cancelled(&r.landing[i].action) {
			stays = 0
		}
		kept += stays
	}
	r.landing = r.landing[:kept]
	if !w.alone {
		r.publishBorder()
	}
}

func (r *region) runNodes() {
	w, loop := r.world, &r.loop
	r.mergeForeign()
	if w.config.inBatches() {
		r.runBatches()
	} else {
		loop.run(w.actors)
	}
	for i := range loop.actions {
		a := &loop.actions[i]
		r.actions.Push(w.window.end, a.lands, a.rank, a.action)
	}
	loop.actions = loop.actions[:0]
}

// mergeForeign puts the other regions' deliveries in their places among this one's.
func (r *region) mergeForeign() {
	foreign := r.foreign
	if len(foreign) == 0 {
		return
	}
	slices.SortFunc(foreign, func(a, b delivery) int { return a.compare(b.cause) })
	own := len(r.loop.inbox)
	all := append(r.loop.inbox, foreign...) //nolint:gocritic // it becomes the inbox below
	for i := len(all) - 1; len(foreign) > 0; i-- {
		if last := len(foreign) - 1; own == 0 || foreign[last].compare(all[own-1].cause) > 0 {
			all[i], foreign = foreign[last], foreign[:last]
		} else {
			own--
			all[i] = all[own]
		}
	}
	r.loop.inbox, r.foreign = all, r.foreign[:0]
}
