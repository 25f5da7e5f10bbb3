package results

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"syscall"
	"testing"

	"github.com/driftsim/driftsim/internal/folder"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/sealed"
)

const someHash = "0123456789abcdef0123456789abcdef"

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func resultWith(degree float64) *Result {
	return &Result{
		Format: 1, Model: 1, Scenario: []byte("{}"), Metrics: Metrics{MeanDegree: degree, Outcomes: Outcomes{Peer: 1}},
		Series: Series{Time: []float64{0, 1}},
	}
}

func TestRoundTrip(t *testing.T) {
	st, want := &Store{Dir: t.TempDir(), Model: 1}, resultWith(3)
	must(t, st.PutFailure(sealed.Key{}, someHash, 1, errors.New("boom")))
	if run := st.run(someHash, 1, WithMetrics); run.Status != Failed || run.Problem != "boom" {
		t.Errorf("got %+v", run)
	}
	must(t, st.Put(sealed.Key{}, someHash, 1, want))
	if got := st.run(someHash, 1, WithSeries).Result; !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
	want.Series = Series{}
	if got := st.run(someHash, 1, WithMetrics).Result; !reflect.DeepEqual(got, want) {
		t.Errorf("without the series, got %+v", got)
	}
	if (&Store{Dir: st.Dir, Model: 0}).Has(someHash, 1) {
		t.Error("a result of model 1 passes for one of an earlier model")
	}
}

func TestNoDamageGoesUnnoticed(t *testing.T) {
	st := &Store{Dir: t.TempDir(), Model: 1}
	must(t, st.Put(sealed.Key{}, someHash, 1, resultWith(3)))
	path := st.path(someHash, 1, resultExtension)
	whole, err := os.ReadFile(path)
	must(t, err)
	want := st.run(someHash, 1, WithSeries).Result
	for i := range whole {
		must(t, os.WriteFile(path, whole[:i], 0o666))
		if run := st.run(someHash, 1, WithMetrics); run.Status != Missing || !strings.Contains(run.Problem, "damaged") {
			t.Fatalf("cut to %d of %d bytes: %+v", i, len(whole), run)
		}
		whole[i] ^= 0x10
		must(t, os.WriteFile(path, whole, 0o666))
		if st.Has(someHash, 1) && !reflect.DeepEqual(st.run(someHash, 1, WithSeries).Result, want) {
			t.Fatalf("a changed byte %d is read as another result", i)
		}
		whole[i] ^= 0x10
	}
}

func TestAFailedWriteLeavesTheOldFileAndNothingElse(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "table.csv")
	must(t, folder.WriteBytes(path, []byte("old")))
	err := folder.WriteFile(path, func(out io.Writer) error {
		_, _ = out.Write(make([]byte, 100_000))
		return syscall.ENOSPC
	})
	content, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(dir); !errors.Is(err, syscall.ENOSPC) || string(content) != "old" || len(entries) != 1 {
		t.Errorf("error %v, %d bytes, files %v", err, len(content), entries)
	}
}

func TestUntilTakesTheFewestSeedsThatMeetIt(t *testing.T) {
	// The widths over the mean after 2, 3, 4 and 5 of these are 2.54, 0.50, 0.26 and 0.18.
	degrees := []float64{9, 11, 10, 10, 10, 500}
	for _, c := range []struct {
		width                        float64
		maxRuns, stored, runs, lacks int
	}{{0.3, 9, 6, 4, 0}, {0.2, 9, 6, 5, 0}, {3, 9, 6, 2, 0}, {0.2, 3, 6, 3, 0}, {0.2, 9, 3, 3, 1}, {0.2, 9, 0, 0, 2}} {
		st := &Store{Dir: t.TempDir(), Model: 1}
		for i, degree := range degrees[:c.stored] {
			must(t, st.Put(sealed.Key{}, someHash, int64(7+i), resultWith(degree)))
		}
		var tally Tally
		for run := range st.Runs(&Point{Hash: someHash,
			Sweep: &Sweep{Seed: 7, Runs: 2, Until: &Until{Metric: "mean_degree", Width: c.width, MaxRuns: c.maxRuns}}}, WithMetrics) {
			tally.Count(run.Status)
		}
		if tally != (Tally{Finished: c.runs, Missing: c.lacks}) {
			t.Errorf("%+v: got %+v", c, tally)
		}
	}
}

func FuzzReadPlan(f *testing.F) {
	sweep := `{"format":1,"sweeps":[{"runs":1,"columns":[{"name":"a"}],"points":[{"hash":"` + someHash +
		`","values":[{"text":"x"}]}]}]}`
	for _, text := range []string{sweep, sweep[:50], strings.Replace(sweep, someHash, "../../x", 1), `{"format":99}`,
		`{"format":1,"sweeps":[null]}`} {
		f.Add(text)
	}
	path := filepath.Join(f.TempDir(), PlanFile)
	f.Fuzz(func(t *testing.T, text string) {
		must(t, os.WriteFile(path, []byte(text), 0o666))
		plan, err := ReadPlan(path)
		if err != nil {
			if !input.IsError(err) || text == sweep {
				t.Fatal(err)
			}
			return
		}
		for _, s := range plan.Sweeps {
			if s.Axes(); !filepath.IsLocal(s.Points[0].Hash) {
				t.Fatalf("accepted the hash %q", s.Points[0].Hash)
			}
		}
	})
}
