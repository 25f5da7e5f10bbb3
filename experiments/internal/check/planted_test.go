package check

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/experiments/internal/run"
	"github.com/driftsim/driftsim/experiments/internal/scenario"
)

// thorough also hunts the bugs that take seconds. `make validate` sets it.
var thorough = false

// plantedBugs has every value of protocol.bug, by the file of examples/course that hunts it.
var plantedBugs = []struct {
	file     string
	bug      int
	property string
	slow     bool
}{
	{"clocks", 1, "causal order", false},
	{"clocks", 2, "reaches all correct nodes", false},
	{"clocks", 3, "reaches all correct nodes", true},
	{"mutex", 1, "at most one client", false},
	{"mutex", 2, "every call is answered", false},
	{"mutex", 3, "at most one client", false},
	{"mutex", 4, "every call is answered", false},
	{"snapshots", 1, "all the money", false},
	{"snapshots", 2, "all the money", false},
	{"commit", 1, "differently", false},
	{"commit", 2, "differently", true},
	{"commit", 3, "stays in doubt", false},
	{"commit", 4, "only if all have voted", true},
	{"raft", 1, "earlier terms committed", true},
	{"raft-votes", 2, "one leader per term", true},
	{"raft", 3, "linearizable", true},
	{"raft", 4, "linearizable", true},
	{"raft", 5, "every call is answered", false},
	{"raft", 6, "every call is answered", true},
}

func TestPlantedBugsAreCaughtAndShrunkToThreeFaults(t *testing.T) {
	for _, c := range plantedBugs {
		if c.slow && !thorough {
			continue
		}
		t.Run(fmt.Sprint(c.file, " ", c.bug), func(t *testing.T) {
			v := checkCase(t, c.file, fmt.Sprint("protocol.bug=", c.bug), 10_000, Options{StopAtFirst: true})
			f := v.Failure
			if f == nil || !strings.Contains(f.Property, c.property) || f.Shrunk.Faults > 3 || f.Shrunk.Nodes > 4 {
				t.Fatalf("%+v, %+v", v, f)
			}
			t.Logf("%q at seed %d, with %s; shrunk to %s", f.Property, f.Found.Seed, f.Found.inWords(), f.Shrunk.inWords())
			// The scenario must show the same, and must be one that the correct protocol passes.
			var violation *run.Violation
			if err := replay(t, f.Scenario); !errors.As(err, &violation) || violation.Error() != f.Text {
				t.Errorf("the scenario gives %v\n%s", err, f.Scenario)
			}
			if err := replay(t, f.Scenario, "protocol.bug=0"); err != nil {
				t.Errorf("without the bug: %v", err)
			}
		})
	}
}

func replay(t *testing.T, text string, assignments ...string) error {
	t.Helper()
	resolver, err := scenario.NewResolver()
	if err != nil {
		t.Fatal(err)
	}
	settings, err := scenario.Parse("shrunk.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	settings, _ = settings.With(assignments...)
	s, err := resolver.Resolve(settings)
	if err != nil {
		t.Fatal(err)
	}
	_, err = run.Run(t.Context(), s, run.Options{})
	return err
}

// `make validate` runs the same files with 10,000 seeds.
func TestTheCorrectProtocolsPass(t *testing.T) {
	for _, file := range []string{"clocks", "mutex", "snapshots", "commit", "election", "raft", "raft-votes"} {
		if v := checkCase(t, file, "", 12, Options{}); !v.OK || v.Passed != 12 || len(v.Held) < 2 || len(v.Warnings) > 0 {
			t.Errorf("%s: %+v", file, v)
		}
	}
}
