package streets

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"
	"pgregory.net/rapid"

	"github.com/driftsim/driftsim/internal/testenv"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// The expectations follow the OpenStreetMap wiki's pages on access and on one-way streets.
func TestTagsGiveTheRules(t *testing.T) {
	for text, want := range map[string]rules{
		"highway=residential":                         {everyone, bothWays},
		"highway=service access=no":                   {0, bothWays},
		"highway=service access=private foot=yes":     {walkers, bothWays},
		"highway=service access=no bus=yes":           {others, bothWays},
		"highway=track motor_vehicle=forestry":        {walkers | others, bothWays},
		"highway=primary vehicle=no motorcar=yes":     {walkers | cars, bothWays},
		"highway=footway access=yes":                  {walkers | others, bothWays},
		"highway=trunk motorroad=yes oneway=-1":       {cars | others, backwards},
		"highway=['residential','steps']":             {walkers | others, bothWays},
		"highway=demolished":                          {0, bothWays},
		"highway=path disused=yes foot=yes":           {0, bothWays},
		"disused:highway=primary":                     {0, bothWays},
		"highway=motorway":                            {cars, forwards},
		"highway=motorway oneway=no":                  {cars, bothWays},
		"highway=primary junction=roundabout foot=no": {cars | others, forwards},
	} {
		all := tags{}
		for pair := range strings.FieldsSeq(text) {
			key, value, _ := strings.Cut(pair, "=")
			all[key] = value
		}
		if got := all.rules(); got != want {
			t.Errorf("%s: %+v, want %+v", text, got, want)
		}
	}
}

func TestOneWayGraphsMatchFloydWarshall(t *testing.T) {
	testenv.Check(t, func(rt *rapid.T) {
		const side = 4
		m, twin := &Map{}, simple.NewWeightedDirectedGraph(0, math.Inf(1))
		id := func(p motion.Point) simple.Node { return simple.Node(p.X*side + p.Y) }
		for range rapid.IntRange(1, 30).Draw(rt, "streets") {
			n := rapid.SliceOfN(rapid.IntRange(0, side-1), 5, 5).Draw(rt, "street")
			a, b, d := motion.Point{X: float64(n[0]), Y: float64(n[1])}, motion.Point{X: float64(n[2]), Y: float64(n[3])}, direction(n[4]%3)
			m.streets = append(m.streets, street{[]motion.Point{a, b}, 0, rules{everyone, d}})
			if a != b && d != backwards {
				twin.SetWeightedEdge(simple.WeightedEdge{F: id(a), T: id(b), W: a.Distance(b)})
			}
			if a != b && d != forwards {
				twin.SetWeightedEdge(simple.WeightedEdge{F: id(b), T: id(a), W: a.Distance(b)})
			}
		}
		g := m.Graph(Choice{OneWay: true})
		if g == nil {
			if _, err := topo.Sort(twin); err != nil {
				rt.Fatal("a cycle was missed")
			}
			return
		}
		shortest, _ := path.FloydWarshall(twin)
		for from, a := range g.Points {
			for to, b := range g.Points {
				want := shortest.Weight(id(a).ID(), id(b).ID())
				if _, got := g.Path(nil, int32(from), int32(to)); math.Abs(got-want) > 1e-9 || want > g.Span+1e-9 {
					rt.Fatalf("%v to %v: %g m, want %g m and at most %g m", a, b, got, want, g.Span)
				}
			}
		}
	})
}

// The ONE allows 1450 of its default maps' 1578 points for okMaps = 1. Four of those are cut off from the rest.
func TestChoiceByPointsIsThatOfTheONE(t *testing.T) {
	var files []string
	for _, name := range []string{"roads", "main_roads", "pedestrian_paths", "shops"} {
		files = append(files, testenv.Shared(t, "one/stock/data/"+name+".wkt"))
	}
	m := read(t, files...)
	if all, cars := m.Graph(Choice{}), m.Graph(Choice{Files: []int{0}, ByPoints: true}); len(all.Points) != 1578 || len(cars.Points) != 1446 {
		t.Errorf("%d and %d points", len(all.Points), len(cars.Points))
	}
}

func TestUnknownSystemsRemedyWorks(t *testing.T) {
	m, err := Read([]string{save(t, "SRID=99999;LINESTRING(0 0,300 400)")}, Options{Coordinates: "metres"})
	if err != nil || m.Graph(Choice{}).Length != 500 {
		t.Errorf("got %v", err)
	}
}
