package sweep

import (
	"context"
	"math"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/machine"
	"github.com/driftsim/driftsim/experiments/internal/run"
	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/internal/stats"
)

// Estimate is a guess at what the lacking runs will take.
type Estimate struct {
	// CPUSeconds is NaN if no run could be measured.
	CPUSeconds float64
	DiskBytes  int64
	// Trials counts the runs that were begun to measure them. With none, all rests on stored costs.
	Trials int
}

const (
	mostTrials = 4
	// A trial ends once it has simulated for so many of run.Status's tenths of a second, or at the latest after trialLimit.
	trialTicks = 3
	trialLimit = 3 * time.Second
)

// Estimate takes the CPU time of a point from its stored costs. It sorts the other points into a few classes of
// equal work, and scales each from the start of one of its runs, which it simulates and throws away.
func (w *Work) Estimate(ctx context.Context) Estimate {
	var e Estimate
	var unknown []task
	unknownWork, stored := 0.0, map[*job]float64{}
	for _, t := range w.pending {
		e.DiskBytes += t.diskBytes
		if _, known := stored[t.job]; !known {
			stored[t.job] = w.storedSeconds(t.job)
		}
		if seconds := stored[t.job]; seconds > 0 {
			e.CPUSeconds += seconds
		} else {
			unknown, unknownWork = append(unknown, t), unknownWork+t.cost
		}
	}
	// The tasks are in order of cost. Each class is stood for by the one at the middle of its work.
	rates, measured := map[*job]float64{}, []float64{}
	passed := 0.0
	for class := range mostTrials {
		for len(unknown) > 1 && passed+unknown[0].cost < (float64(class)+0.5)/mostTrials*unknownWork {
			passed, unknown = passed+unknown[0].cost, unknown[1:]
		}
		if len(unknown) == 0 || ctx.Err() != nil {
			return e
		}
		t := unknown[0]
		if _, tried := rates[t.job]; !tried {
			rates[t.job] = trial(ctx, t) / t.cost
			e.Trials++
		}
		if !math.IsNaN(rates[t.job]) {
			measured = append(measured, rates[t.job])
		}
	}
	e.CPUSeconds += stats.Of(measured...).Mean * unknownWork
	return e
}

// storedSeconds is the mean CPU time of the first few stored runs of a job, or NaN.
func (w *Work) storedSeconds(j *job) float64 {
	const enough = 5
	var seconds stats.Sample
	for seed, point := j.sweep.Seed, j.points[0]; w.store != nil && seed < j.sweep.Seed+int64(min(j.sweep.Runs, enough)); seed++ {
		if cost := w.store.Cost(sealed.Key{}, point, seed); cost != nil {
			seconds.Add(cost.CPUSeconds)
		}
	}
	return seconds.Estimate().Mean
}

// trial simulates the start of a run, and returns the CPU seconds that the whole would take, or NaN.
func trial(ctx context.Context, t task) float64 {
	s, err := t.sweep.Scenario(t.points[0], t.seed)
	if err != nil {
		return math.NaN()
	}
	ctx, cancel := context.WithTimeout(ctx, trialLimit)
	defer cancel()
	type mark struct{ simulated, cpu time.Duration }
	var marks []mark
	began := machine.CPUTime()
	_, err = run.Run(ctx, s, run.Options{Status: func(status run.Status) {
		if status.Now > 0 {
			if marks = append(marks, mark{status.Now, machine.CPUTime() - began}); len(marks) > trialTicks {
				cancel()
			}
		}
	}})
	switch {
	case err == nil:
		return (machine.CPUTime() - began).Seconds()
	case ctx.Err() == nil || len(marks) == 0 || marks[len(marks)-1].simulated == marks[0].simulated:
		return math.NaN()
	}
	// Setting up is paid once, so the pace is taken from the first mark on.
	first, last := marks[0], marks[len(marks)-1]
	pace := float64(last.cpu-first.cpu) / float64(last.simulated-first.simulated)
	return last.cpu.Seconds() + pace*(s.End()-last.simulated).Seconds()
}

// diskBytes is about what a stored run takes, in whole blocks, with a block for its cost. The factors
// are the packed sizes of a node's, an item's and a sample's part of a result.
func diskBytes(s *scenario.Scenario) int64 {
	const block, fixed, perNode, perItem, perSample = 4096, 3000, 12, 30, 0.6
	samples := float64(s.End()/s.Metrics.Interval) * float64(3+input.TrackedItems(s.Content.Items))
	bytes := fixed + perNode*float64(s.Network.Nodes) + perItem*float64(s.Content.Items) + perSample*samples
	return block * (1 + int64(math.Ceil(bytes/block)))
}
