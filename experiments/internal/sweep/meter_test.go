package sweep

import (
	"math"
	"runtime"
	"testing"
	"time"

	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/results"
)

func TestOverlappingRunsDivideTheCPUTimeByTheirWorkers(t *testing.T) {
	var wall, cpu time.Duration
	m := newMeter()
	m.clocks = func() (time.Time, time.Duration) { return time.Time{}.Add(wall), cpu }
	pass := func(elapsed, used time.Duration) {
		wall, cpu = wall+elapsed*time.Second, cpu+used*time.Second
	}
	pass(9, 9)
	a := m.start(1)
	pass(2, 2)
	b := m.start(3)
	pass(2, 8)
	m.stop(a)
	pass(6, 9)
	m.stop(b)
	m.stop(a)
	if a.WallSeconds != 4 || a.CPUSeconds != 4 || a.RunsAtOnce != 1.5 || b.WallSeconds != 8 || b.CPUSeconds != 15 || b.RunsAtOnce != 1.25 {
		t.Errorf("got %+v and %+v", a, b)
	}
}

func TestIdleCoresGoToTheRunsWithMostWork(t *testing.T) {
	pool := newCores(8)
	large, small, fixed, short := pool.take(1, 35), pool.take(1, 10), pool.take(2, 0), pool.take(3, 1)
	if large.count.Load() != 1 {
		t.Error("a core was lent while runs were still to start")
	}
	pool.beginLending()
	pool.release(short)
	if l, s, f := large.count.Load(), small.count.Load(), fixed.count.Load(); l != 4 || s != 2 || f != 2 {
		t.Errorf("the runs have %d, %d and %d cores", l, s, f)
	}
	pool.release(large)
	if pool.release(small); pool.free != 6 {
		t.Errorf("%d cores are free", pool.free)
	}
}

func TestExclusiveRunsAreTimedAloneAndOnlyOnce(t *testing.T) {
	st, before := newStore(t), runtime.GOMAXPROCS(0)
	shared := parse(t, tiny+"runs = 2\n[vary]\n'network.nodes' = [4, 2000]")
	timed := parse(t, tiny+"runs = 1\n[vary]\n'network.nodes' = [4, 2000]\nworkers = [1, 2]")
	carryOut(t, st, Shard{}, 2, shared)
	if c := st.Cost(sealed.Key{}, shared.Points[1], 2); c == nil || c.Exclusive || c.LiveBytes.Defined() || c.Events < 2000 || c.ProcessBytes < 1e6 {
		t.Errorf("a shared run cost %+v", c)
	}
	for _, want := range []int{4, 0} {
		study := NewStudy(Kind, nil, timed)
		study.Exclusive = true
		work, err := study.Survey(t.Context(), st, Shard{})
		must(t, err)
		progress, err := work.Run(t.Context(), Options{Workers: 2})
		if must(t, err); progress.Finished != want || len(work.WhyRemade()) != min(want, 1) {
			t.Errorf("%d runs were made, not %d: %v", progress.Finished, want, work.WhyRemade())
		}
	}
	var costs []*results.Cost
	for i, point := range timed.Points {
		c := st.Cost(sealed.Key{}, point, 1)
		if costs = append(costs, c); !c.Exclusive || math.Abs(c.RunsAtOnce-1) > 1e-9 || c.Workers != i%2+1 ||
			point.Hash != shared.Points[i/2].Hash || c.Events != st.Cost(sealed.Key{}, shared.Points[i/2], 1).Events {
			t.Errorf("%s cost %+v", point.RunName(1), c)
		}
	}
	if perNode := (costs[2].LiveBytes - costs[0].LiveBytes) / 2000; !(perNode > 300 && perNode < 20000) || runtime.GOMAXPROCS(0) != before {
		t.Errorf("a node takes %.0f bytes, and Go has %d cores", perNode, runtime.GOMAXPROCS(0))
	}
}

func TestAnEstimateUsesStoredCostsWhereThereAreAny(t *testing.T) {
	st := newStore(t)
	s := parse(t, tiny+"runs = 1")
	carryOut(t, st, Shard{}, 1, s)
	estimate := func(set ...string) Estimate {
		work, err := NewStudy(Kind, nil, parse(t, tiny, set...)).Survey(t.Context(), st, Shard{})
		must(t, err)
		return work.Estimate(t.Context())
	}
	must(t, st.PutCost(sealed.Key{}, s.Points[0], 1, &results.Cost{Workers: 1, CPUSeconds: 7}))
	if e := estimate("runs=11"); e != (Estimate{CPUSeconds: 70, DiskBytes: 10 * 8192}) {
		t.Errorf("got %+v", e)
	}
	if e := estimate("runs=11", "vary.network.range=[100,50]"); e.Trials != 1 || !(e.CPUSeconds >= 70) {
		t.Errorf("with a new point, got %+v", e)
	}
}

func TestTheLastRunGetsTheCoresThatFallIdle(t *testing.T) {
	st := newStore(t)
	s := parse(t, "runs = 1\nwarmup = 0\n[vary]\n'network.nodes, duration' = [[2, 1], [320, 300]]")
	carryOut(t, st, Shard{}, 2, s)
	if cost := st.Cost(sealed.Key{}, s.Points[1], 1); cost.Workers != 2 {
		t.Errorf("the long run ended with %d workers", cost.Workers)
	}
}
