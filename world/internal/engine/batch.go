package engine

import (
	"sync"

	"github.com/driftsim/driftsim/internal/dispatch"
)

// nodeBatch is one node's events of a window, for that node's own goroutine or coroutine.
type nodeBatch struct {
	eventLoop
	id      int32
	running *sync.WaitGroup
}

// Run implements dispatch.Batch.
func (b *nodeBatch) Run(node dispatch.Stepper) {
	defer b.running.Done()
	b.run(node)
}

// nodeBatches is the batches of a region's window. Those past used are kept for later windows.
type nodeBatches struct {
	all     []*nodeBatch
	ofNode  map[int32]*nodeBatch // those in use
	used    int
	running sync.WaitGroup
}

func (r *region) batchOf(id int32) *nodeBatch {
	batches := &r.batches
	if b := batches.ofNode[id]; b != nil {
		return b
	}
	if batches.ofNode == nil {
		batches.ofNode = map[int32]*nodeBatch{}
	}
	if batches.used == len(batches.all) {
		fresh := &nodeBatch{running: &batches.running}
		fresh.init(r.world)
		batches.all = append(batches.all, fresh)
	}
	b := batches.all[batches.used]
	batches.used++
	b.id, batches.ofNode[id] = id, b
	return b
}

// runBatches runs the window's nodes all at once, and leaves the region's loop as if it had run them.
func (r *region) runBatches() {
	w, loop, batches := r.world, &r.loop, &r.batches
	for loop.timers.Next() < w.window.end {
		at, rank, slot := loop.timers.Pop()
		r.batchOf(nodeOfRank(rank)).timers.Push(at, rank, slot)
	}
	for _, d := range loop.inbox {
		b := r.batchOf(d.node)
		b.inbox = append(b.inbox, d)
	}
	loop.inbox = loop.inbox[:0]

	if w.config.NodeTurns {
		w.takeTurns(batches.all[:batches.used])
	} else {
		batches.running.Add(batches.used)
		for _, b := range batches.all[:batches.used] {
			w.actors.Post(b.id, b)
		}
		batches.running.Wait()
	}
	for _, b := range batches.all[:batches.used] {
		delete(batches.ofNode, b.id)
		loop.takeOver(&b.effects)
		loop.failure = loop.failure.orEarlier(b.failure)
	}
	batches.used = 0
}
