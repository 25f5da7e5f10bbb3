package engine

import (
	"iter"
	"slices"

	"github.com/driftsim/driftsim/internal/sealed"
)

// With Config.NodeTurns, each node's events of a window run on a coroutine, and a machine may yield in the
// middle of an event. A protocol in another process so collects an event from every node before it pays
// for a round trip. Nodes are independent within a window, so the turns change no result.

// mostCoroutines bounds the stacks that a window needs, as when all nodes start at once.
const mostCoroutines = 512

// coroutine runs one batch after another. Between windows it is parked at the end of a batch.
type coroutine struct {
	batch  *nodeBatch
	resume func() (finished, alive bool)
	stop   func()
}

func (w *World) newCoroutine() *coroutine {
	c := &coroutine{}
	c.resume, c.stop = iter.Pull(func(yield func(finished bool) bool) {
		for alive := true; alive; alive = yield(true) {
			c.batch.yield = yield
			c.batch.run(w.actors)
			c.batch.yield = nil
		}
	})
	return c
}

// takeTurns resumes the batches in a fixed order until all are finished.
func (w *World) takeTurns(batches []*nodeBatch) {
	if len(batches) == 1 {
		batches[0].run(w.actors)
		return
	}
	for group := range slices.Chunk(batches, mostCoroutines) {
		for len(w.coroutines) < len(group) {
			w.coroutines = append(w.coroutines, w.newCoroutine())
		}
		running := w.coroutines[:len(group)]
		for i, batch := range group {
			running[i].batch = batch
		}
		for len(running) > 0 {
			unfinished := 0
			for i, c := range running {
				if finished, _ := c.resume(); !finished {
					running[unfinished], running[i] = c, running[unfinished]
					unfinished++
				}
			}
			running = running[:unfinished]
		}
	}
}

func (n *node) Yield(sealed.Key) {
	if n.yield != nil {
		n.yield(false)
	}
}
