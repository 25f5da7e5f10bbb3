package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"sync"

	"github.com/driftsim/driftsim/experiments/internal/memory"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/results"
)

// Options say how work is carried out. None of them changes a result. The functions may be nil, and
// are never called at the same time.
type Options struct {
	// Workers is how many cores to use; 0 is one.
	Workers int
	// Progress is called often.
	Progress func(Progress)
	// Explain may add to the error of a run before that is stored. It can be called by several runs at once.
	Explain func(error) error
	// Failed is told of each run that fails.
	Failed func(point *results.Point, seed int64, err error)
	// Warn is told why the work is slower than it should be.
	Warn func(warning string)
}

// Progress counts the runs that were lacking. Total grows when [until] adds seeds.
type Progress struct {
	Finished, Failed, Total int
	// Share is how much of the work is done, from 0 to 1, with long runs weighing more.
	Share float64
}

// StorageError ends a sweep whose folder takes no more files.
type StorageError struct {
	Cause error
	// Rescue, if set, is a temporary folder with the runs that finished but could not be stored.
	Rescue string
}

func (e *StorageError) Error() string { return e.Cause.Error() }
func (e *StorageError) Unwrap() error { return e.Cause }

type runner struct {
	Options
	todo      *Work
	store     *results.Store
	admission *admission
	meter     *meter

	lock            sync.Mutex
	progress        Progress
	work, totalWork float64
	full            *StorageError
}

// Run makes the lacking runs, longest first, and stores each as it ends. A run that fails is
// recorded and counted, and is no error. The error is the context's, or a *StorageError.
func (w *Work) Run(ctx context.Context, options Options) (Progress, error) {
	options.Workers = max(options.Workers, 1)
	r := &runner{Options: options, todo: w, store: w.store, meter: newMeter()}
	limit, err := memory.Allowed()
	if err != nil {
		return Progress{}, err
	}
	r.admission = newAdmission(limit.Usable(), options.Workers, func() {
		r.warn(fmt.Sprintf("fewer than %d runs go at once, to fit %s", options.Workers, limit))
	})
	r.round(ctx, w.pending)
	for !r.stopped(ctx) {
		tasks := w.further(options.Workers)
		if len(tasks) == 0 {
			break
		}
		r.round(ctx, tasks)
	}
	if r.full != nil {
		return r.progress, r.full
	}
	return r.progress, ctx.Err()
}

func (r *runner) stopped(ctx context.Context) bool {
	r.lock.Lock()
	defer r.lock.Unlock()
	return ctx.Err() != nil || r.full != nil
}

func (r *runner) warn(warning string) {
	if r.Warn != nil {
		r.update(func() { r.Warn(warning) })
	}
}

// update changes the counts under the lock, and announces them.
func (r *runner) update(change func()) {
	r.lock.Lock()
	defer r.lock.Unlock()
	if change(); r.Progress != nil && r.totalWork > 0 {
		r.progress.Share = min(r.work/r.totalWork, 1)
		r.Progress(r.progress)
	}
}

func (r *runner) round(ctx context.Context, tasks []task) {
	r.update(func() {
		r.progress.Total += len(tasks)
		for _, t := range tasks {
			r.totalWork += t.cost
		}
	})
	var running sync.WaitGroup
	pool := newCores(r.Workers)
	for _, t := range tasks {
		if len(r.todo.growing) > 0 {
			r.todo.tried[t.runID] = true
		}
		workers, reserved, work := r.share(t, len(tasks))
		granted := pool.take(reserved, work)
		if r.stopped(ctx) {
			break
		}
		running.Go(func() {
			defer pool.release(granted)
			r.do(ctx, t, workers, granted)
		})
	}
	pool.beginLending()
	running.Wait()
}

// share says how many workers a run starts with, and how many cores it keeps from other runs. The
// work is 0 if it borrows no more.
func (r *runner) share(t task, tasks int) (workers, reserved int, work float64) {
	fixed := min(t.workers, r.Workers)
	switch {
	case r.todo.exclusive:
		return cmp.Or(fixed, r.Workers), r.Workers, 0
	case fixed > 0:
		return fixed, fixed, 0
	}
	// With fewer runs than cores, each may use several.
	workers = max(r.Workers/tasks, 1)
	return workers, workers, t.cost
}

func (r *runner) do(ctx context.Context, t task, workers int, granted *grant) {
	reached := 0.0
	advance := func(share float64) { r.work, reached = r.work+(share-reached)*t.cost, share }
	// Another process on this folder may have made it meanwhile.
	if r.todo.done(t.job, t.seed) {
		r.update(func() { r.progress.Finished++; advance(1) })
		return
	}
	result, err := r.simulate(ctx, t, workers, granted, func(share float64) { r.update(func() { advance(share) }) })
	if err != nil && ctx.Err() != nil {
		return
	}
	if err == nil {
		if err = r.store.Put(sealed.Key{}, t.hash(), t.seed, result); err == nil {
			r.update(func() { r.progress.Finished++; advance(1) })
			return
		}
		if !errors.As(err, new(*results.UnstorableError)) {
			r.update(func() { r.rescue(t, result, err) })
			return
		}
	}
	if r.Explain != nil {
		err = r.Explain(err)
	}
	// If this cannot be written the run counts as missing, which is true too.
	_ = r.store.PutFailure(sealed.Key{}, t.hash(), t.seed, err)
	r.update(func() {
		r.progress.Failed++
		if advance(1); r.Failed != nil {
			r.Failed(t.points[0], t.seed, err)
		}
	})
}

// rescue stops new runs from starting, and saves a finished one on another disk if there is one.
func (r *runner) rescue(t task, result *results.Result, cause error) {
	if r.full == nil {
		r.full = &StorageError{Cause: cause}
	}
	dir := r.full.Rescue
	if dir == "" {
		var err error
		if dir, err = os.MkdirTemp("", "driftsim-rescued-"); err != nil {
			return
		}
	}
	if (&results.Store{Dir: dir}).Put(sealed.Key{}, t.hash(), t.seed, result) == nil {
		r.full.Rescue = dir
	} else if r.full.Rescue == "" {
		os.RemoveAll(dir)
	}
}
