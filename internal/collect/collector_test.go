package collect

import (
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/testenv"
	"github.com/driftsim/driftsim/results"
)

func TestHistogramQuantilesAreThoseOfTheSortedValues(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Float64Range(-1e6,
			1e6).Filter(func(v float64) bool { return v == 0 || math.Abs(v) > 1e-300 }), 1, 500).Draw(t, "values")
		var h histogram
		for _, value := range values {
			h.Add(value)
		}
		slices.Sort(values)
		for percent, got := range h.Percentiles() {
			if want := values[max((percent*len(values)+99)/100-1, 0)]; math.Abs(got-want) > 0.001*math.Abs(want) {
				t.Fatalf("%d %%: %g, want %g", percent, got, want)
			}
		}
		if d := h.Summary(); math.Abs(float64(d.Mean)-stat.Mean(values, nil)) > 1e-6 || float64(d.Min) != values[0] ||
			d.Count != int64(len(values)) {
			t.Fatalf("summary %+v", d)
		}
	})
}

func TestMetricsOfARunWorkedOutOnPaper(t *testing.T) {
	const s = time.Second
	c := New(2, 1, 10*s)
	c.Presence(0, 1)
	c.Presence(0, 1)
	c.Copy(0, 0, 0, 1)
	c.Query(9 * s) // before the warm-up ends, so its answer does not count either
	for range 4 {
		c.Query(12 * s)
	}
	c.Answer(9*s, 13*s, 0, 1)
	c.Answer(12*s, 13*s, 0, 2)
	c.Answer(12*s, 15*s, 0, 4)
	c.Copy(15*s, 1, 0, 1)
	c.Answer(12*s, 20*s, -2, 0)
	m, _, answered := c.Finish(30*s, []float64{1})

	got := []float64{m.Replicas[0], m.ReplicasSD[0], m.CellularShare, float64(m.Delay.Mean), float64(m.PeerDelay.Mean),
		float64(m.Hops.Mean), float64(m.Fairness), m.ItemsStored[0]}
	want := []float64{1.75, math.Sqrt(0.25 * 0.75), 1.0 / 3, 4, 2, 3, 0.5, 5.0 / 40}
	if !floats.EqualApprox(got, want, 1e-12) || m.Outcomes != (results.Outcomes{Peer: 2, Cellular: 1, Open: 1}) ||
		!slices.Equal(answered, []int64{2, 0}) {
		t.Errorf("got %v, want %v; outcomes %+v, answered %v", got, want, m.Outcomes, answered)
	}
}

// 0.07 × 100 is a little over 7 in floating point.
func TestPercentilesOfAHundredValuesAreThoseValues(t *testing.T) {
	var h histogram
	for value := range 100 {
		h.Add(float64(value + 1))
	}
	for percent, got := range h.Percentiles() {
		if got != float64(max(percent, 1)) {
			t.Errorf("%d %% is %v", percent, got)
		}
	}
	if got := h.Summary(); got != (results.Distribution{Count: 100, Mean: 50.5, Min: 1, P5: 5, P25: 25, P50: 50, P75: 75, P95: 95, Max: 100}) {
		t.Errorf("got %+v", got)
	}
}

func TestTheMeasuredTimeBeginsAtTheInstantThatTheWarmupEnds(t *testing.T) {
	const warmup = time.Second
	c := New(1, 1, warmup)
	for _, at := range []time.Duration{warmup - 1, warmup} {
		for range 3 {
			c.Query(at)
		}
		c.Answer(at, 2*warmup, 0, 1)
		c.Abandon(at)
		c.LocalHit(at)
		c.Download(0, false)
		c.Downloaded(at, 0, 1)
		c.Decision(at, "d")
		c.Count(at, "c", 1)
		c.Observe(at, "o", 1)
	}
	c.Count(0, "early", 5)
	if got := c.OpenSeconds(5 * warmup); got != 4 {
		t.Errorf("the open query has waited %v s", got)
	}
	m, _, _ := c.Finish(5*warmup, []float64{1})
	values := m.Values()
	for _, name := range []string{
		"outcomes.peer", "outcomes.abandoned", "outcomes.open", "local_hits", "cellular.bytes",
		"decisions.d", "counters.c", "samples.o.count",
	} {
		if values.Get(name) != 1 {
			t.Errorf("%s is %v", name, values.Get(name))
		}
	}
	if values.Get("counters.early") != 0 {
		t.Errorf("a counter of the warm-up alone is %v", values.Get("counters.early"))
	}
}

func TestDownloadsEndInTheOrderOfTheirRequests(t *testing.T) {
	c := New(1, 1, 0)
	c.Download(0, true)
	c.CancelDownloads(0)
	c.Download(0, false)
	c.Download(0, true)
	c.Downloaded(1, 0, 10)
	c.Downloaded(2, 0, 200)
	m, _, _ := c.Finish(time.Second, []float64{1})
	if m.Cellular != (results.Cellular{Downloads: 1, Refreshes: 1, DownloadBytes: 10, RefreshBytes: 200, Bytes: 210}) {
		t.Errorf("got %+v", m.Cellular)
	}
	if m.Workload.Count != 0 {
		t.Errorf("with no peer's answer the workload is %+v", m.Workload)
	}
}

func TestALargeCataloguesSeriesHasTheMeanOfAllItems(t *testing.T) {
	for _, items := range []int{2, 2 * input.MaxDetailedItems} {
		c := New(1, items, 0)
		c.Copy(0, 0, items-1, 1)
		var series results.Series
		c.SampleInto(&series, time.Second)
		want := []float64{1 / float64(items)}
		if items == 2 {
			want = nil
		}
		if !slices.Equal(series.MeanReplicas, want) || len(series.Replicas[0]) != 1 ||
			!slices.Equal(series.Time, []float64{1}) {
			t.Errorf("%d items: means %v at %v", items, series.MeanReplicas, series.Time)
		}
	}
}
