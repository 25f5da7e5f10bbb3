package engine

import "github.com/driftsim/driftsim/internal/prefetch"

// In a large network nearly every event would begin with cache misses, one after another. But the
// events of a window are known beforehand, so their state is prefetched in batches. Each loop below
// follows one pointer further than the loop before it, so the processor waits for a whole batch at once.

const (
	// manyNodes is the size of network from which the nodes' state outgrows a core's cache.
	manyNodes     = 800
	prefetchBatch = 64
)

// prefetchDeliveries loads what some deliveries need.
func (l *eventLoop) prefetchDeliveries(batch []delivery) {
	l.ids = l.ids[:0]
	for i := range batch {
		d := &batch[i]
		l.ids = append(l.ids, d.node)
		if i == 0 || d.packet != batch[i-1].packet {
			prefetch.Value(d.packet)
		}
	}
	l.prefetchNodes()
	l.world.epoch.Prefetch(l.ids)
	l.ids = l.ids[:0]
	for i := range batch {
		if p := batch[i].packet; i == 0 || p != batch[i-1].packet {
			prefetch.Value(p.Message)
			l.ids = append(l.ids, int32(p.From))
		}
	}
	l.world.epoch.Prefetch(l.ids)
	for i := range batch {
		if p := batch[i].packet; i == 0 || p != batch[i-1].packet {
			prefetch.Behind(&p.Body, prefetch.Line)
		}
	}
}

// prefetchTimers loads what the window's timers need.
func (l *eventLoop) prefetchTimers() {
	l.ids, l.slots = l.ids[:0], l.slots[:0]
	l.timers.Soon(l.world.window.end, func(rank uint64, slot int32) {
		l.ids, l.slots = append(l.ids, nodeOfRank(rank)), append(l.slots, slot)
	})
	if len(l.ids) > longestPrefetch {
		return
	}
	prefetch.Each(l.world.hosts, l.ids)
	l.prefetchNodes()
	for i, slot := range l.slots {
		if slot >= 0 {
			prefetch.Value(&l.world.hosts[l.ids[i]].timers[slot])
		}
	}
}

// longestPrefetch is about as many nodes as a core's cache holds.
const longestPrefetch = 1024

func (l *eventLoop) prefetchNodes() {
	prefetch.Heads(l.world.hosts, l.ids, prefetch.Line)
	l.world.actors.Prefetch(l.ids)
}

// prefetchFloods loads what tells whether some relays are cancelled.
func (r *region) prefetchFloods(batch []landing) {
	for i := range batch {
		prefetch.Value(batch[i].packet)
	}
	for i := range batch {
		if a := &batch[i]; a.enough > 0 {
			prefetch.Value(a.packet.Flood)
		}
	}
	for i := range batch {
		if a := &batch[i]; a.enough > 0 && (r.world.alone || !a.packet.Flood.NeedsLock(r.cut)) {
			a.packet.Flood.Prefetch(a.node)
		}
	}
}

// prefetchLandings loads the next batch of the window's actions, from the first given.
func (r *region) prefetchLandings(first int) {
	r.fetched = min(first+prefetchBatch/2, len(r.landing))
	batch := r.landing[first:r.fetched]
	r.ids = r.ids[:0]
	for i := range batch {
		r.ids = append(r.ids, batch[i].node)
		if p := batch[i].packet; p != nil {
			prefetch.Value(p.Message)
		}
	}
	r.part.Prefetch(r.ids)
}
