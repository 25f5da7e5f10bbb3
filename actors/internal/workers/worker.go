package workers

import (
	"slices"
	"sync/atomic"

	"github.com/driftsim/driftsim/internal/dispatch"
)

type worker struct {
	team *team
	// It claims tasks[first:end] before any other, so that a region tends to stay in one core's cache.
	first, end int
	waiting    []*task // claimed, and not done
	wait       backoff
	wake       chan struct{}
	_          [cacheLine]byte
	asleep     atomic.Bool
	_          [cacheLine]byte
}

// help works on one round after another, until the team is closed.
func (w *worker) help() {
	for round := w.nextRound(0); round != closed; round = w.nextRound(round) {
		w.work(round)
	}
}

func (w *worker) nextRound(last uint64) uint64 {
	w.wait.reset()
	for {
		if round := w.team.round.Load(); round != last {
			return round
		}
		if w.wait.spin() {
			continue
		}
		w.asleep.Store(true)
		// If a round came meanwhile, whichever side clears the flag decides whether a wake-up is sent.
		if w.team.round.Load() == last || !w.asleep.CompareAndSwap(true, false) {
			<-w.wake
		}
		w.wait.reset()
	}
}

// patience is how often a worker tries its waiting tasks in vain before it claims another's.
const patience = 256

// work claims and runs tasks, until none is unclaimed and its own are done.
func (w *worker) work(round uint64) {
	number, phase := round>>numberShift, dispatch.Phase(round&1)
	tasks := w.team.tasks[:round&(1<<numberShift-1)>>1]
	try := func(t *task) (done bool) {
		if !t.run(phase) {
			return false
		}
		t.state.Store(2*number + 1)
		w.wait.reset()
		return true
	}
	take := func(t *task) {
		if state := t.state.Load(); state < 2*number && t.state.CompareAndSwap(state, 2*number) && !try(t) {
			w.waiting = append(w.waiting, t)
		}
	}
	w.wait.reset()
	for i := w.first; i < w.end; i++ {
		take(&tasks[i])
		w.waiting = slices.DeleteFunc(w.waiting, try)
	}
	// Others take their own tasks from the front, so these are taken from the back.
	for other, tries := len(tasks)-1, 0; other >= 0 || len(w.waiting) > 0; tries++ {
		if len(w.waiting) > 0 {
			w.waiting = slices.DeleteFunc(w.waiting, try)
		}
		if other >= 0 && (len(w.waiting) == 0 || tries > patience || len(w.team.workers) == 1) {
			take(&tasks[other])
			other--
		} else if len(w.waiting) > 0 && len(w.team.workers) > 1 {
			w.wait.pause()
		}
	}
}
