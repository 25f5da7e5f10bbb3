// Package workers runs the regions' phases on long-lived goroutines.
//
// A phase often takes some microseconds, less than waking a thread does. So a worker polls for a
// short time before it sleeps, and tasks are claimed and not assigned: if a worker is asleep or has
// no core, the others do its share.
package workers

import (
	"math"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/driftsim/driftsim/internal/dispatch"
)

// Task is a region's work. It returns false if it has to wait for another task, and is then called again.
type Task func(phase dispatch.Phase) (done bool)

// Pool runs tasks on its caller's goroutine and on some helpers. The zero value has no tasks.
type Pool struct {
	team *team
}

// team is the workers of one set of tasks.
type team struct {
	tasks   []task
	workers []worker
	helpers sync.WaitGroup
	_       [cacheLine]byte
	// round announces a phase to the helpers. Only the caller of Run writes it, once the last round is done.
	round atomic.Uint64
	_     [cacheLine]byte
}

const (
	cacheLine = 64
	// A round is number << numberShift | tasks << 1 | phase.
	numberShift = 20
	closed      = math.MaxUint64
)

type task struct {
	run Task
	// state is twice the number of the last round that claimed the task, plus 1 once it is done.
	state atomic.Uint64
	_     [cacheLine - 16]byte
}

// Reset replaces the tasks, and says how many goroutines may run them at once.
func (p *Pool) Reset(tasks []Task, workers int) {
	p.Close()
	t := &team{tasks: make([]task, len(tasks)), workers: make([]worker, min(workers, runtime.GOMAXPROCS(0)))}
	for i, run := range tasks {
		t.tasks[i].run = run
	}
	for i := range t.workers {
		w := &t.workers[i]
		// The last task is not in every phase, and is nobody's own.
		w.team, w.wake = t, make(chan struct{}, 1)
		w.first, w.end = i*(len(tasks)-1)/len(t.workers), (i+1)*(len(tasks)-1)/len(t.workers)
		if i > 0 {
			t.helpers.Go(w.help)
		}
	}
	p.team = t
}

// Run returns when the first count tasks have done a phase.
func (p *Pool) Run(phase dispatch.Phase, count int) {
	t := p.team
	round := (t.round.Load()>>numberShift+1)<<numberShift | uint64(count)<<1 | uint64(phase)
	t.publish(round)
	caller := &t.workers[0]
	caller.work(round)
	for i := range count {
		for t.tasks[i].state.Load() != round>>numberShift*2+1 {
			caller.wait.pause()
		}
	}
}

func (t *team) publish(round uint64) {
	t.round.Store(round)
	for i := range t.workers[1:] {
		if w := &t.workers[1+i]; w.asleep.Load() && w.asleep.CompareAndSwap(true, false) {
			w.wake <- struct{}{}
		}
	}
}

// Close ends the helpers.
func (p *Pool) Close() {
	if p.team != nil {
		p.team.publish(closed)
		p.team.helpers.Wait()
		p.team = nil
	}
}
