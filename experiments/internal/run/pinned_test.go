package run

import (
	"encoding/json"
	"flag"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/results"
)

var pin = flag.Bool("pin", false, "record new cases and metrics, and the cases that a new change to the model touches")

// pinnedCases reach every channel, every collector and the solver.
var pinnedCases = map[string]string{
	"airtime":  small + "channel.model=airtime",
	"dcf":      small + "channel.model=dcf channel.rts=true duration=20",
	"ideal":    small + "channel.model=ideal mobility.model=slaw",
	"caching":  small + "protocol.name=caching protocol.discovery=flooding content.validity=30",
	"churn":    eventful + "warmup=10 duration=30 content.schedule=[{at=20,rate=0.3}]",
	"optimum":  small + "duration=30 content.items=2 optimum.enabled=true optimum.hops_per_mb=20",
	"unused":   small + "duration=10 content.items=2 optimum.enabled=true optimum.hops_per_mb=20 optimum.opening=unused",
	"messages": "protocol.name=epidemic network.nodes=20 mobility.speed=10 warmup=10 duration=60 messages.interval=2",
	"energy":   small + "duration=10 content.items=1 energy.enabled=true",
}

// record is what a case gave after the model's changes that touch it.
type record struct {
	Changes []string                  `json:"changes"`
	Digest  string                    `json:"digest"`
	Metrics map[string]results.Number `json:"metrics"`
}

// The records say nothing of whether the model is right. They catch a change of result that the list
// in scenario/changes.go lacks, after which sweeps would mix old runs with new. With -pin a value is
// replaced only if a new row of that list touches its case.
//
// One record serves every processor. Those that fuse multiplication and addition, such as arm64, round
// differently, but these cases are too short for that to move an event by a nanosecond.
func TestPinnedResultsChangeOnlyWithAListedChange(t *testing.T) {
	for name, assignments := range pinnedCases {
		t.Run(name, func(t *testing.T) {
			s := load(t, assignments)
			result := simulate(t, s, Options{})
			got := record{Changes: []string{}, Digest: result.Digest, Metrics: map[string]results.Number{}}
			for _, change := range s.ModelChanges() {
				got.Changes = append(got.Changes, change.Name)
			}
			for metric, value := range result.Metrics.Values() {
				got.Metrics[metric] = results.Number(value)
			}
			checkRecord(t, "testdata/pinned/"+name+".json", got)
		})
	}
}

func checkRecord(t *testing.T, path string, got record) {
	var want record
	text, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(text, &want)
	}
	switch {
	case err == nil && slices.Equal(got.Changes, want.Changes):
		compareRecords(t, got, want)
	case !*pin:
		t.Errorf("%s has no record after the changes [%s]; make it with: go test -run Pinned -pin",
			path, strings.Join(got.Changes, ", "))
	}
	if *pin && !t.Failed() {
		text, err := json.MarshalIndent(got, "", "")
		if err == nil {
			err = os.WriteFile(path, append(text, '\n'), 0o666)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
}

// compareRecords lets got have metrics that want lacks, and gives it the recorded values of the others.
func compareRecords(t *testing.T, got, want record) {
	const remedy = "if that is meant, add a row to scenario/changes.go and run: go test -run Pinned -pin"
	if got.Digest != want.Digest {
		t.Fatalf("the digest is %s, and was %s; %s", got.Digest, want.Digest, remedy)
	}
	for metric, was := range want.Metrics {
		is, listed := got.Metrics[metric]
		// Sums may be taken in another order.
		if !listed || is.Defined() != was.Defined() || math.Abs(float64(is-was)) > 1e-9*math.Abs(float64(was))+1e-12 {
			t.Errorf("%s is %v (listed: %v), and was %v; %s", metric, is, listed, was, remedy)
		}
		got.Metrics[metric] = was
	}
}
