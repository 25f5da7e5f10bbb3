package scenario

import (
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/driftsim/driftsim/spatial"
)

// loadAmong loads a scenario that lies in one folder with some files.
func loadAmong(t *testing.T, files map[string]string, text string, assignments ...string) (*Scenario, error) {
	t.Helper()
	folder := t.TempDir()
	files = maps.Clone(files)
	files["s.toml"] = text
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return newResolver(t).Load(filepath.Join(folder, "s.toml"), assignments...)
}

var townFiles = map[string]string{
	"town.wkt":  "LINESTRING (1000 2000, 1100 2000, 1100 2100, 1000 2100)\nLINESTRING (1100 2100, 1100 2400)",
	"line.wkt":  "LINESTRING (1000 2000, 1100 2100, 1000 2100)",
	"park.wkt":  "POINT (1100 2400)",
	"stops.txt": "stop_id,lat,lon\na,60.001,25.002\n",
	"cars.csv":  "node,time,lat,lon\ncar,0,60,25\ncar,900,60.002,25.002\n",
	"met.csv":   "a,b,start,end\n0,1,0,900\n",
}

func town(t *testing.T, groups string) *Scenario {
	t.Helper()
	s, err := loadAmong(t, townFiles, "mobility = {map = 'town.wkt', speed = 10, pause = 5}\nnetwork.groups = ["+groups+"]")
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func legsOf(s *Scenario, node, count int) (legs []spatial.Leg) {
	for track := s.Movement().Track(node); len(legs) < count; {
		legs = append(legs, track.Next())
	}
	return legs
}

// Speeds are uniform, with the mean 1. In the steady state slow trips weigh more, since they last longer.
func TestAGroupWithADiscardDoesNotBeginInItsSteadyState(t *testing.T) {
	for _, place := range []string{"mobility.map = 'town.wkt'", "network.width = 500\nnetwork.height = 500"} {
		for discard, want := range map[string]float64{"": 1.998 / math.Log(1999), ", discard = 0": 1} {
			const nodes = 500
			s, err := loadAmong(t, townFiles, fmt.Sprintf("%s\nnetwork.groups = [{nodes = %d, speed = 1, speed_spread = 0.999, "+
				"pause = 0%s}]", place, nodes, discard))
			if err != nil {
				t.Fatal(err)
			}
			mean, movement := 0.0, s.Movement()
			for node := range nodes {
				leg := movement.Track(node).Next()
				mean += math.Hypot(leg.To.X-leg.From.X, leg.To.Y-leg.From.Y) / (leg.End - leg.Start).Seconds() / nodes
			}
			if math.Abs(mean-want) > 0.08 || s.Warnings != nil {
				t.Errorf("%s%s: the first speed is %.3f on average, want %.3f; %q", place, discard, mean, want, s.Warnings)
			}
		}
	}
}

func TestRoutesFollowStreetsFromStopToStop(t *testing.T) {
	for kind, want := range map[string]string{
		"circuit": "5 0,0; 15 100,0; 25 100,100; 30 100,100; 40 0,100; 45 0,100; 55 100,100; 65 100,0; 75 0,0; 80 0,0; 90 100,0; 100 100,100; ",
		"shuttle": "5 0,0; 15 100,0; 25 100,100; 30 100,100; 40 0,100; 45 0,100; 50 0,100; 60 100,100; 65 100,100; 75 100,0; 85 0,0; 90 0,0; ",
	} {
		s, got := town(t, "{nodes = 2}, {nodes = 1, route = 'line.wkt', first_stop = 1, route_type = '"+kind+"'}"), ""
		for _, leg := range legsOf(s, 2, 12) {
			got += fmt.Sprintf("%g %g,%g; ", leg.End.Seconds(), leg.To.X, leg.To.Y)
		}
		if got != want || s.Warnings != nil {
			t.Errorf("%s: %s%q", kind, got, s.Warnings)
		}
	}
}

func TestPointsOfInterestTakeTheirShareOfTrips(t *testing.T) {
	pauses, inPark := 0.0, 0.0
	for _, leg := range legsOf(town(t, "{nodes = 1, pois = 'park.wkt', poi_shares = 0.5}"), 0, 20_000) {
		if leg.From == leg.To {
			pauses++
			if leg.To.Y == 400 {
				inPark++
			}
		}
	}
	// The other half of the trips lead to any of the five points.
	if share := inPark / pauses; math.Abs(share-0.6) > 0.02 {
		t.Errorf("%.3f of the trips lead to the park", share)
	}
}

func TestGroupsKeepToTheirPlaces(t *testing.T) {
	s := town(t, `{nodes = 3, places = ["1010,2020", "1030,2040"]}, {nodes = 1, places = "10,20", corner = "north-west"},
		{nodes = 1, model = "waypoint", area = "1050,2050,20"}, {nodes = 1, model = "waypoint", area = "1010,2300,1030,2310"},
		{nodes = 1, model = "random-walk", step = [3, 4], area = "1010,2300,1030,2310"}, {nodes = 1, area = "990,1990,1200,2050"},
		{nodes = 1, model = "random-turns"}`)
	inBox := func(leg spatial.Leg) bool {
		return leg.To.X >= 10 && leg.To.X <= 30 && leg.To.Y >= 300 && leg.To.Y <= 310
	}
	at := func(x, y float64) func(spatial.Leg) bool {
		return func(leg spatial.Leg) bool { return leg.To == spatial.Point{X: x, Y: y} && leg.End == spatial.Forever }
	}
	for node, holds := range []func(spatial.Leg) bool{
		at(10, 20), at(30, 40), at(10, 20), at(10, 380),
		func(leg spatial.Leg) bool { return leg.To.Distance(spatial.Point{X: 50, Y: 50}) <= 20 },
		inBox,
		func(leg spatial.Leg) bool {
			step := leg.From.Distance(leg.To)
			return inBox(leg) && (step == 0 || step >= 3 && step <= 4)
		},
		func(leg spatial.Leg) bool { return leg.To.Y == 0 },
		func(leg spatial.Leg) bool { return leg.From.X == leg.To.X || leg.From.Y == leg.To.Y },
	} {
		legs := legsOf(s, node, 300)[1:]
		if i := slices.IndexFunc(legs, func(leg spatial.Leg) bool { return !holds(leg) }); i >= 0 {
			t.Errorf("node %d has %+v", node, legs[i])
		}
		if moves := slices.ContainsFunc(legs, func(leg spatial.Leg) bool { return leg.From != leg.To }); moves != (node > 3) {
			t.Errorf("node %d moves: %t", node, moves)
		}
	}
}

func TestFixedNodesJoinATrace(t *testing.T) {
	s, err := loadAmong(t, townFiles, "mobility.file = 'cars.csv'\n"+
		"network.groups = [{name = 'mast', nodes = 1, places_file = 'stops.txt'}, {name = 'cars'}]")
	if err != nil {
		t.Fatal(err)
	}
	m, mast := s.Movement(), legsOf(s, 0, 1)[0].To
	if m.Nodes() != 2 || m.Label(0) != "mast:0" || m.Label(1) != "car" || mast.Distance(spatial.Point{X: 111.19, Y: 111.19}) > 0.02 ||
		legsOf(s, 1, 1)[0].End != 900*time.Second {
		t.Errorf("%d nodes, %s at %v and %s", m.Nodes(), m.Label(0), mast, m.Label(1))
	}
	again, err := loadText(t, s.TOML())
	if err != nil || again.TOML() != s.TOML() || len(again.Files()) != 2 {
		t.Errorf("the stored scenario gives %v", err)
	}
}

func TestEveryTableTakesColumns(t *testing.T) {
	files := map[string]string{
		"map.csv":   "kind,shape\nroad,\"LINESTRING (0 0,100 0)\"\nriver,\"LINESTRING (100 0,100 900)\"\n",
		"masts.csv": "up,along\n2,30\n", "edges.csv": "id,parent,child\n7,a,b\n",
	}
	s, err := loadAmong(t, files, "mobility = {map = 'map.csv', columns = 'highway=kind'}\n"+
		"network.groups = [{nodes = 1, places_file = 'masts.csv', columns = 'x=along,y=up'}, {nodes = 1}]")
	if err != nil || s.Network.Height > 9 || legsOf(s, 0, 1)[0].To != (spatial.Point{X: 30, Y: 2}) || len(s.Warnings) != 1 {
		t.Fatalf("got %v, %+v", err, s)
	}
	s, err = loadAmong(t, files, "network = {layout = 'edges.csv', columns = 'from=parent,to=child'}")
	if err != nil || s.Network.Nodes != 2 || s.Movement().Label(1) != "b" || s.Warnings != nil {
		t.Errorf("got %v, %+v", err, s)
	}
}

func TestWhatAGroupCannotDoIsSaid(t *testing.T) {
	for text, want := range map[string]string{
		"{model = 'map'}]":                                                         "needs mobility.map",
		"{model = 'route'}]":                                                       "needs route",
		"{places = [1, 2]}]":                                                       "no place",
		"{model = 'slaw', area = '0,0,9'}]":                                        "no area",
		"{route = 'line.wkt', first_stop = 4}]":                                    "only 3 stops",
		"{places_file = 'line.wkt'}]":                                              "found no points",
		"{nodes = 1, places = '0,0'}, {}]\nmobility.file = 'met.csv'":              "cannot move on its own",
		"{nodes = 1, places = '0,0'}]\nmobility.file = 'cars.csv'":                 "no group has the nodes",
		"{pois = 'park.wkt', poi_shares = [0.5, 0.1]}]\nmobility.map = 'town.wkt'": "one share for each",
		"{places = '9e4,20'}]\nmobility.map = 'town.wkt'":                          "far from the map",
		"{places = '0,0', speed = 3}]":                                             "the model of group 1 is static, so the speed in network.groups is ignored",
		"{places = '0,0', columns = 'x,y'}]":                                       "reads no file of places",
		"{places_file = 'stops.txt'}]":                                             "plain metres",
		"{}]\nnetwork.columns = 'from,to'":                                         "network.layout names no file",
		"{step = 5}]":                                                              "mobility.model is waypoint, so the step in",
		"{route = 'line.wkt', one_way = true}]":                                    "mobility.map is not set",
	} {
		s, err := loadAmong(t, townFiles, "network.groups = ["+text)
		if said := fmt.Sprint(err); err == nil && !strings.Contains(strings.Join(s.Warnings, ""), want) || err != nil && !strings.Contains(said, want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}
