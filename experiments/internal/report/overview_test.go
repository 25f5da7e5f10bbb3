package report

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/experiments/internal/run"
	"github.com/driftsim/driftsim/results"
)

func TestTheCountIsSetBesideTheOptimumThatItCanBeComparedWith(t *testing.T) {
	notes := Notes{Ending: run.Ending{Optimal: [][]int32{{0, 1, 2}, {0, 1, 2, 3, 4}}}}
	for _, c := range []struct {
		schedule string
		optimal  []float64
		want     string
	}{
		{"[]", nil, "is 4 for the network as it ended. So the protocol kept 2.5 times as many."},
		{"[]", []float64{20, 20}, "is 20 on average. So the protocol kept 50 % fewer."},
		{`[{"at":"1s"}]`, nil, "At the end it had 6. The optimum, which a planner who sees the whole network would choose, was then 4."},
	} {
		result := &results.Result{
			Scenario: json.RawMessage(`{"content":{"schedule":` + c.schedule + `}}`),
			Metrics:  results.Metrics{Replicas: []float64{8, 12}, OptimalReplicas: c.optimal},
			Series:   results.Series{Replicas: [][]int{{9, 5}, {9, 7}}},
		}
		if got := NewOverview(result, notes).Outcome()[0]; !strings.Contains(got, "kept 10 copies") || !strings.HasSuffix(got, c.want) {
			t.Errorf("got %q, want it to end in %q", got, c.want)
		}
	}
}

func TestNotesOfAnotherRunAreLeftOut(t *testing.T) {
	dir, result := t.TempDir(), &results.Result{Digest: "a", Nodes: results.Nodes{Label: []string{"0", "1"}}}
	for text, used := range map[string]bool{
		`{"digest":"a","links":[[0,1]]}`: true, `{"digest":"b"}`: false, `{"digest":"a"`: false,
		`{"digest":"a","links":[[0,2]]}`: false, `{"digest":"a","optimal":[[-1]]}`: false,
	} {
		must(t, os.WriteFile(filepath.Join(dir, NotesFile), []byte(text), 0o666))
		if got := readNotes(dir, result); (got.Digest != "") != used {
			t.Errorf("%s gives %+v", text, got)
		}
	}
}
