package sweep

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/driftsim/driftsim/experiments/internal/run"
	"github.com/driftsim/driftsim/internal/build"
	"github.com/driftsim/driftsim/internal/stats"
	"github.com/driftsim/driftsim/internal/testenv"
	"github.com/driftsim/driftsim/results"
)

func newStore(t *testing.T) *results.Store {
	return &results.Store{Dir: t.TempDir(), Model: build.Model}
}

func carryOut(t *testing.T, st *results.Store, shard Shard, workers int, sweeps ...*Sweep) Progress {
	t.Helper()
	work, err := NewStudy("sweep", nil, sweeps...).Survey(t.Context(), st, shard)
	must(t, err)
	progress, err := work.Run(t.Context(), Options{Workers: workers})
	must(t, err)
	return progress
}

func TestOnlyWhatIsMissingIsRun(t *testing.T) {
	st := newStore(t)
	const text = tiny + "runs = 2\n[vary]\n'network.range' = [50, 100]"
	for _, c := range []struct {
		set  string
		want int
	}{{"runs=2", 4}, {"runs=2", 0}, {"runs=3", 2}, {"vary.network.range=[75,100]", 2}, {"seed=3", 2}} {
		if got := carryOut(t, st, Shard{}, 2, parse(t, text, c.set)).Finished; got != c.want {
			t.Errorf("with %s, %d runs were made, not %d", c.set, got, c.want)
		}
	}
}

func TestSweepsShareRunsThatEqualSingleRuns(t *testing.T) {
	st := newStore(t)
	a := parse(t, tiny+"runs = 2\n[vary]\n'network.range' = [50, 100]")
	b := parse(t, tiny+"runs = 3\n[vary]\n'mobility.speed' = [1, 2]")
	if got := carryOut(t, st, Shard{}, 2, a, b).Finished; got != 2+3+3 {
		t.Errorf("%d runs were made", got)
	}
	var seeds []int64
	for seed, stored := range st.Results(b.Points[0], results.WithMetrics) {
		s, err := b.resolver.Load("",
			append(strings.Split(strings.TrimSpace(tiny), "\n"), fmt.Sprint("seed=", seed))...)
		must(t, err)
		alone, err := run.Run(t.Context(), s, run.Options{})
		must(t, err)
		if seeds = append(seeds, seed); alone.Digest != stored.Digest {
			t.Errorf("seed %d differs from the same run made alone", seed)
		}
	}
	if !slices.Equal(seeds, []int64{1, 2, 3}) {
		t.Errorf("seeds %v", seeds)
	}
}

func TestShardsPartitionTheRunsLongestFirst(t *testing.T) {
	testenv.Check(t, func(r *rapid.T) {
		want, shards := map[string]int{}, rapid.IntRange(1, 7).Draw(r, "shards")
		var sweeps []*Sweep
		for range 2 {
			seed, runs := rapid.IntRange(-3, 9).Draw(r, "seed"), rapid.IntRange(1, 5).Draw(r, "runs")
			s := parse(t, fmt.Sprintf("seed = %d\nruns = %d\n[vary]\nduration = [10, 1000]", seed, runs))
			for i := range 2 * runs {
				want[fmt.Sprint(s.Points[i%2].Hash, seed+i/2)] = 1
			}
			sweeps = append(sweeps, s)
		}
		study, got := NewStudy("sweep", nil, sweeps...), map[string]int{}
		for index := range shards {
			work, err := study.Survey(t.Context(), nil, Shard{index, shards})
			must(t, err)
			if !slices.IsSortedFunc(work.pending,
				func(a, b task) int { return int(b.points[0].Values[0].Number - a.points[0].Values[0].Number) }) ||
				work.Runs > len(want)/shards+1 {
				r.Fatalf("shard %d is out of order, or has more than its share", index)
			}
			for _, task := range work.pending {
				got[fmt.Sprint(task.hash(), task.seed)]++
			}
		}
		if fmt.Sprint(got) != fmt.Sprint(want) {
			r.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestFailedRunsAreRecordedAndTheRestGoOn(t *testing.T) {
	st := newStore(t)
	s := parse(t, tiny+"runs = 2 # dice\nuntil = { metric = 'counters.pips', width = 10 }\n[vary]\n'protocol.fault' "+
		"= ['step', 'constructor', 'none']")
	if got := carryOut(t, st, Shard{}, 2, s); got.Failed != 4 || got.Finished < 2 {
		t.Errorf("got %+v", got)
	}
	for _, point := range s.Points[:2] {
		for r := range st.Runs(point, results.WithMetrics) {
			if r.Status != results.Failed || !strings.Contains(r.Problem, "a broken "+point.Values[0].Text) {
				t.Errorf("got %+v", r)
			}
		}
	}
	if again := carryOut(t, st, Shard{}, 2, s); again.Failed != 4 || again.Finished != 0 {
		t.Errorf("the second time, got %+v", again)
	}
}

func TestUntilStopsAtTheSameSeedHoweverTheWorkIsShared(t *testing.T) {
	const width = 0.3
	s := parse(t, tiny+"runs = 3 # dice\nuntil = { metric = 'counters.pips', width = 0.3, max_runs = 60 "+
		"}\n[vary]\n'protocol.sides' = [1, 6, 20]")
	one, many := newStore(t), newStore(t)
	carryOut(t, one, Shard{}, 1, s)
	for index := range 2 {
		carryOut(t, many, Shard{index, 2}, 16, s)
	}
	for i, point := range s.Points {
		var pips []float64
		for _, result := range one.Results(point, results.WithMetrics) {
			pips = append(pips, result.Metrics.Counters["pips"])
		}
		for n := 3; n <= len(pips); n++ {
			if e := stats.Of(pips[:n]...); (e.High-e.Low <= width*e.Mean) != (n == len(pips)) {
				t.Errorf("point %d has %d runs, but after %d the estimate is %+v", i, len(pips), n, e)
			}
		}
		if got := many.Estimate(point, "counters.pips"); got != stats.Of(pips...) || (got.N == 3) != (i == 0) {
			t.Errorf("point %d: shards give %+v, one worker %+v", i, got, stats.Of(pips...))
		}
	}
	if again := carryOut(t, one, Shard{}, 16, s); again.Total != 0 {
		t.Errorf("a finished sweep made more runs: %+v", again)
	}
}

func TestRunsThatFindNoRoomAreRescued(t *testing.T) {
	st, s := newStore(t), parse(t, tiny+"runs = 50")
	t.Setenv("TMPDIR", t.TempDir())
	// No user, root included, can make a folder where a file stands.
	must(t, os.WriteFile(filepath.Join(st.Dir, "runs"), nil, 0o666))
	work, err := NewStudy("sweep", nil, s).Survey(t.Context(), st, Shard{})
	must(t, err)
	_, err = work.Run(t.Context(), Options{})
	var full *StorageError
	if !errors.As(err, &full) {
		t.Fatal(err)
	}
	if rescued := (&results.Store{Dir: full.Rescue, Model: build.Model}); !rescued.Has(s.Points[0].Hash, 1) ||
		rescued.Has(s.Points[0].Hash, 2) {
		t.Error("the first run must be rescued, and no other started")
	}
}

func TestAnEditedInputIsNotStoredUnderTheOldHash(t *testing.T) {
	st := newStore(t)
	table := filepath.Join(st.Dir, "table.txt")
	must(t, os.WriteFile(table, []byte("old"), 0o666))
	s, err := parseAt(t.Context(), filepath.Join(st.Dir, "s.toml"),
		tiny+"runs = 1 # dice\nprotocol.table = 'table.txt'")
	must(t, err)
	plan := NewStudy("sweep", nil, s).Plan
	_, err = Restore(t.Context(), s.resolver, plan, t.TempDir())
	must(t, err)

	must(t, os.WriteFile(table, []byte("edited"), 0o666))
	if got := carryOut(t, st, Shard{}, 1, s); got.Failed != 1 {
		t.Errorf("got %+v", got)
	}
	if _, err := Restore(t.Context(), s.resolver, plan, t.TempDir()); err == nil || !strings.Contains(err.Error(), "changed") {
		t.Errorf("got %v", err)
	}
}
