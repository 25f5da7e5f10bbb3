package results

import (
	"errors"
	"io/fs"
	"iter"
	"os"
	"strings"

	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/internal/stats"
)

// Status is the state of a run, as runs.csv spells it.
type Status string

// A run that is damaged, or of a later model, is missing.
const (
	Finished Status = "ok"
	Failed   Status = "failed"
	Missing  Status = "missing"
)

// Run is one seed of a point.
type Run struct {
	Seed   int64
	Status Status
	// Result is nil unless the run has finished.
	Result *Result
	// Problem says why it failed, or what is wrong with its file.
	Problem string
}

func (s *Store) run(hash string, seed int64, detail Detail) Run {
	result, err := s.read(hash, seed, detail)
	switch {
	case err == nil:
		return Run{seed, Finished, result, ""}
	case !errors.Is(err, fs.ErrNotExist):
		return Run{seed, Missing, nil, err.Error()}
	}
	if failure, err := os.ReadFile(s.path(hash, seed, failureExtension)); err == nil {
		return Run{seed, Failed, nil, strings.TrimSpace(string(failure))}
	}
	return Run{Seed: seed, Status: Missing}
}

// Runs streams the runs that a point should have, in order of seed, finished or not.
//
// With Until they are the fewest that meet it, however many more are stored, so that tables do not
// depend on how the work was shared out. While that is open, they end with the first run that is lacking.
func (s *Store) Runs(p *Point, detail Detail) iter.Seq[Run] {
	return func(yield func(Run) bool) {
		for index := range s.Stopping(sealed.Key{}, p).Runs {
			if seed := p.Sweep.Seed + int64(index); !yield(s.run(p.hashOf(seed), seed, detail)) {
				return
			}
		}
	}
}

// Results streams a point's finished runs with their seeds, in order.
func (s *Store) Results(p *Point, detail Detail) iter.Seq2[int64, *Result] {
	return func(yield func(int64, *Result) bool) {
		for run := range s.Runs(p, detail) {
			if run.Status == Finished && !yield(run.Seed, run.Result) {
				return
			}
		}
	}
}

// Estimate is the mean and interval of a metric, such as "delay.p50", over a point's finished runs.
func (s *Store) Estimate(p *Point, name string) stats.Estimate {
	var sample stats.Sample
	var last *Result
	listed := false
	for _, result := range s.Results(p, WithMetrics) {
		values := result.Metrics.Values()
		sample.Add(values.GetOrZero(name))
		_, has := values[name]
		last, listed = result, listed || has
	}
	if last != nil && !listed && namedCount(name) && !s.protocolHas(p.Sweep, last.Protocol(sealed.Key{}), name) {
		return stats.Of()
	}
	return sample.Estimate()
}

// Tally counts runs. Missing includes Failed.
type Tally struct{ Finished, Missing, Failed int }

// Count adds one run.
func (t *Tally) Count(status Status) {
	switch status {
	case Finished:
		t.Finished++
	case Failed:
		t.Failed++
		fallthrough
	default:
		t.Missing++
	}
}

// Add adds another tally.
func (t *Tally) Add(other Tally) {
	t.Finished, t.Missing, t.Failed = t.Finished+other.Finished, t.Missing+other.Missing, t.Failed+other.Failed
}

// Total is the number of runs that there should be.
func (t Tally) Total() int { return t.Finished + t.Missing }
