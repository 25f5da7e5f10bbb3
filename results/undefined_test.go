package results_test

import (
	"encoding/json"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/driftsim/driftsim/internal/collect"
	"github.com/driftsim/driftsim/results"
)

var ratiosOfNothing = []string{
	"cellular_share", "mean_degree", "replica_share.1", "items_stored.0", "items_stored.7", "fairness",
}

func wantUndefined(t *testing.T, m *results.Metrics, names ...string) {
	t.Helper()
	for _, name := range names {
		if got := m.Values().Get(name); !math.IsNaN(got) {
			t.Errorf("%s is %v", name, got)
		}
	}
}

func TestRatiosOfNothingAreUndefinedAndSurviveJSON(t *testing.T) {
	m, _, _ := collect.New(2, 1, 0).Finish(time.Second, []float64{0})
	wantUndefined(t, &m, ratiosOfNothing...)
	m.GoodputMbps = []float64{2, math.NaN()}
	text, err := json.Marshal(results.Result{Metrics: m})
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{`"cellular_share":null`, `"mean_degree":null`, `"proportional":[null]`,
		`"uniform":[1]`, `[2,null]`} {
		if !strings.Contains(string(text), want) {
			t.Errorf("no %s in %s", want, text)
		}
	}
	var read results.Result
	if err := json.Unmarshal(text, &read); err != nil {
		t.Fatal(err)
	}
	wantUndefined(t, &read.Metrics, append(ratiosOfNothing, "goodput_mbps.1")...)
	if got := read.Metrics.Values().Get("goodput_mbps"); got != 2 {
		t.Errorf("the flows that ran have %v Mb/s", got)
	}
}

func TestTheFirstReleasesZerosOpenAsUndefinedOnlyWhereTheyAre(t *testing.T) {
	var empty, measured results.Metrics
	stored := `{"cellular_share":0,"mean_degree":0,"items_stored":[0,0],"replica_shares":{"actual":[0]}}`
	if err := json.Unmarshal([]byte(stored), &empty); err != nil {
		t.Fatal(err)
	}
	wantUndefined(t, &empty, append(ratiosOfNothing, "delay.mean")...)
	stored = `{"cellular_share":0,"mean_degree":0,"items_stored":[1,0],"outcomes":{"peer":1}}`
	if err := json.Unmarshal([]byte(stored), &measured); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"cellular_share", "mean_degree", "items_stored.1", "items_stored.7"} {
		if got := measured.Values().Get(name); got != 0 {
			t.Errorf("%s is %v, not the 0 that was measured", name, got)
		}
	}
}
