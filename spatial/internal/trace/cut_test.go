package trace

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/testenv"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// A cut of exact movement has each node where the whole has it, and present just while it is in the box.
func TestCutsAgreeWithTheWhole(t *testing.T) {
	path := export(t, walkers(6), "ns2")
	whole := mustRead(t, path, Options{})
	testenv.Check(t, func(rt *rapid.T) {
		from := rapid.IntRange(0, 80).Draw(rt, "from")
		until := rapid.IntRange(from+1, 100).Draw(rt, "until")
		west, south := rapid.Float64Range(0, 200).Draw(rt, "west"), rapid.Float64Range(0, 100).Draw(rt, "south")
		box := motion.Box{Min: motion.Point{X: west, Y: south}, Max: motion.Point{X: west + 120, Y: south + 90}}
		cut, err := Read(path, Options{
			From: fmt.Sprint(from), Until: fmt.Sprint(until), Box: strings.Join([]string{exact(west), exact(south), exact(box.Max.X), exact(box.Max.Y)}, ","),
		})
		if err != nil {
			if !strings.Contains(err.Error(), "no node is in") {
				rt.Fatal(err)
			}
			cut = &Trace{}
		}
		checkTracks(t, cut)
		got := follow(cut)
		for node, want := range follow(whole) {
			kept := slices.Index(labels(cut), whole.Label(node))
			for now := time.Duration(0); now < time.Duration(until-from)*time.Second; now += 370 * time.Millisecond {
				at, _ := want.At(now + time.Duration(from)*time.Second)
				there, present := at, false
				if kept >= 0 {
					there, present = got[kept].At(now)
				}
				if present != (box.Extend(at) == box) || present && there.Distance(at) > 1e-5 {
					rt.Fatalf("node %d after %v: %v (%t), and in the whole %v", node, now, there, present, at)
				}
			}
		}
	})
}

func TestCutsOfFixes(t *testing.T) {
	path := save(t, "cabs.csv", `node,time,lat,lon
a,2024-03-14 10:00:00,41.2,14.7
a,2024-03-14 10:01:00,48.100,11.5
a,2024-03-14 10:02:00,48.101,11.5
a,2024-03-14 10:03:00,49.5,11.5
a,2024-03-14 10:04:00,48.103,11.5
b,2024-03-14 10:00:00,48.1,11.6
b,2024-03-14 10:10:00,48.1,11.61
c,2024-03-14 10:08:00,48.1,11.6
c,2024-03-14 10:09:00,48.1,11.6
`)
	for _, c := range []struct {
		options   Options
		labels    string
		sightings []sighting
	}{
		{Options{MaxSpeed: 50}, "bac", []sighting{{"a", 30, away, 0}, {"a", 180, 11.5, 48.102}}},
		{Options{Box: "11,48,12,49"}, "bac", []sighting{{"a", 30, away, 0}, {"a", 90, 11.5, 48.1005}, {"a", 150, away, 0}}},
		{Options{From: "2024-03-14 10:01:30", Until: "5m"}, "ab", []sighting{{"a", 0, 11.5, 48.1005}, {"b", 210, 11.605, 48.1}}},
		{Options{From: "5m", MaxNodes: 1}, "b", nil},
		{Options{MaxNodes: 2}, "ab", nil},
	} {
		trace := mustRead(t, path, c.options)
		if got := strings.Join(labels(trace), ""); got != c.labels {
			t.Errorf("%+v leaves the nodes %s", c.options, got)
		}
		checkSightings(t, trace, c.sightings)
	}
	for says, options := range map[string]Options{
		"runs from 2024-03-14T10:00:00Z": {From: "2025-01-01"},
		`lies in "11.5,41.2,14.7,49.5"`:  {Box: "48,11,49,12"},
		"is no box":                      {Box: "1,2,3"},
		"not contacts":                   {MinContact: time.Second},
	} {
		if _, err := Read(path, options); !input.IsError(err) || !strings.Contains(err.Error(), says) {
			t.Errorf("want %q, got %v", says, err)
		}
	}
}
