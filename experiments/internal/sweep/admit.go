package sweep

import (
	"context"
	"errors"
	"runtime"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/driftsim/driftsim/experiments/internal/run"
	"github.com/driftsim/driftsim/results"
)

// admission lets only as many runs go at once as fit in memory.
type admission struct {
	usable  int64
	workers int64
	free    *semaphore.Weighted
	// crowded is called the first time that a run has to wait for memory.
	crowded func()

	lock sync.Mutex
	// learnt holds a larger estimate of memory for each point of which a run has outgrown the first one.
	learnt map[*job]int64
}

// attempt makes a run from its start.
type attempt func() (*results.Result, error)

func newAdmission(usable int64, workers int, crowded func()) *admission {
	return &admission{
		usable: usable, workers: int64(workers), free: semaphore.NewWeighted(usable),
		crowded: sync.OnceFunc(crowded), learnt: map[*job]int64{},
	}
}

// admit makes a run once there is room. If the memory runs out all the same, it tries again with
// twice the room, until the run has had all of it.
func (a *admission) admit(ctx context.Context, j *job, estimate int64, simulate attempt) (*results.Result, error) {
	for {
		a.lock.Lock()
		room := min(max(estimate, a.learnt[j], 1), a.usable)
		a.lock.Unlock()
		result, err := a.within(ctx, room, simulate)
		if !errors.Is(err, run.ErrMemory) {
			return result, err
		}
		// Until the collector has counted again, the next run would be blamed for this one's data.
		runtime.GC()
		if room == a.usable || a.workers == 1 {
			return nil, err
		}
		a.lock.Lock()
		a.learnt[j] = max(a.learnt[j], 2*room, 2*(a.usable/a.workers+1))
		a.lock.Unlock()
	}
}

func (a *admission) within(ctx context.Context, room int64, simulate attempt) (*results.Result, error) {
	if !a.free.TryAcquire(room) {
		a.crowded()
		if err := a.free.Acquire(ctx, room); err != nil {
			return nil, err
		}
	}
	defer a.free.Release(room)
	return simulate()
}
