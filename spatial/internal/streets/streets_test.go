package streets

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"pgregory.net/rapid"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/testenv"
)

func save(t testing.TB, content string) string {
	t.Helper()
	file := filepath.Join(t.TempDir(), "map")
	if err := os.WriteFile(file, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return file
}

func read(t testing.TB, files ...string) *Map {
	t.Helper()
	m, err := Read(files, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// At 60° north, 0.002° of longitude and 0.001° of latitude are both 111.2 m.
const osm = `<?xml version="1.0" encoding="UTF-8"?>
<osm version="0.6">
 <way id="1"><nd ref="1"/><nd ref="2"/><nd ref="99"/><tag k="highway" v="residential"/></way>
 <way id="2"><nd ref="2"/><nd ref="3" lat="60.001" lon="25.002"/><tag k="highway" v="footway"/></way>
 <way id="3"><nd ref="1"/><nd ref="3"/><tag k="waterway" v="river"/></way>
 <way id="4" action="delete"><nd ref="1"/><nd ref="3"/><tag k="highway" v="primary"/></way>
 <node id="1" lat="60" lon="25"><tag k="highway" v="crossing"/></node>
 <node id="2" lat="60" lon="25.002"/>
</osm>`

// pbf is osm without its deleted way, as osmium converts it.
var pbf = func() string {
	content, _ := os.ReadFile("testdata/corner.osm.pbf")
	return string(content)
}()

var sound = []struct {
	name, content, note string
	length              float64
}{
	{"wkt", "LINESTRING (0 0, 30 0)\n\nLINESTRING (30 0,\n 30  40)\nLINESTRING (30 0, 0 0)", "", 70},
	{"wkt in 3D", "linestring z(0 0 5,30 0 5)\nMultiLineStringZM ((30 0 1 2, 30 40 1 2))", "", 70},
	{"wkt in a table", "WKT,name\n\"MULTILINESTRING ((0 0,30 0),(30 0,30 40))\",High St (2)\n", "", 70},
	{"wkt collection", "GEOMETRYCOLLECTION (POINT (1 1), LINESTRING (0 0, 30 0, 30 40), LINESTRING EMPTY)",
		"polygons (1)", 70},
	{"wkt in degrees", "LINESTRING(25 60,25.002 60,25.002 60.001)", "longitude and latitude", 222.4},
	{"pieces", "LINESTRING (0 9, 1 9, 2 9, 3 9, 10 9)\nLINESTRING (0 0, 30 0, 30 40)",
		"2 connected pieces of the map; 0.01 km", 70},
	{"geometry", `{"type":"LineString","coordinates":[[25,60,3],[25.002,60,3],[25.002,60.001,3]]}`, "", 222.4},
	{"collection", `{"type":"GeometryCollection","geometries":[{"type":"Point","coordinates":[1,1]},
		{"type":"MultiLineString","coordinates":[[[25,60],[25.002,60]],[[25.002,60],[25.002,60.001]]]}]}`,
		"polygons (1)", 222.4},
	{"projected", `{"type":"Feature","geometry":{"type":"LineString","coordinates":[[500,0],[530,0],[530,40]]}}`,
		"as metres", 70},
	{"tagged", `{"type":"FeatureCollection","features":[
		{"type":"Feature","properties":{"highway":"path"},"geometry":{"type":"LineString","coordinates":[[25,60],[25.002,60],[25.002,60.001]]}},
		{"type":"Feature","properties":{"railway":"tram"},"geometry":{"type":"LineString","coordinates":[[25,60],[25.1,60]]}}]}`,
		"1 of 2 features", 222.4},
	{"nested tags", `{"type":"FeatureCollection","features":[
		{"type":"Feature","properties":{"tags":{"highway":"path"}},"geometry":{"type":"LineString","coordinates":[[25,60],[25.002,60],[25.002,60.001]]}},
		{"type":"Feature","properties":{"tags":{"waterway":"river"}},"geometry":{"type":"LineString","coordinates":[[25,60],[25.1,60]]}}]}`,
		"1 of 2 features", 222.4},
	{"wkt without quotes", "id,type,wkt\n1,a,LINESTRING (0 0, 30 0)\n2,b,LINESTRING (30 0, 30 40)\n", "", 70},
	{"joined ways", `{"type":"Feature","properties":{"highway":"path"},"geometry":{"type":"LineString","coordinates":[[25,60],[25.002,60]]}}
		{"type":"Feature","properties":{"highway":["path","steps"]},"geometry":{"type":"LineString","coordinates":[[25.002,60],[25.002,60.001]]}}`,
		"", 222.4},
	{"web mercator", "SRID=3857;LINESTRING(1113195 8399738,1113417.64 8399738,1113417.64 8399960.64)", "", 222.4},
	{"declared metres", `{"type":"LineString","crs":{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::32635"}},
		"coordinates":[[0,0],[0.3,0],[0.3,0.4]]}`, "", 0.7},
	{"table with tags", "WKT,highway,other_tags\n\"LINESTRING (0 0,30 0,30 40)\",path,\n\"LINESTRING (0 0,9 900)\",,\n" +
		`"LINESTRING (0 0,9 9)",service,"""access""=>""no"""`, "1 of 3 features", 70},
	{"overpass", `{"elements":[{"type":"way","id":1,"nodes":[1,2,3],"tags":{"highway":"path"}},{"type":"node","id":1,"lat":60,"lon":25},
		{"type":"node","id":2,"lat":60,"lon":25.002},{"type":"node","id":3,"lat":60.001,"lon":25.002}]}`, "", 222.4},
	{"overpass with geometry", `{"elements":[{"type":"way","tags":{"highway":"path"},
		"geometry":[{"lat":60,"lon":25},{"lat":60,"lon":25.002},{"lat":60.001,"lon":25.002},null]}]}`, "1 nodes", 222.4},
	{"graphml", `<graphml><key id="a" attr.name="x"/><key id="b" attr.name="y"/><key id="g" attr.name="geometry"/>
		<key id="c" attr.name="crs"/><graph edgedefault="undirected"><node id="1"><data key="a">0</data><data key="b">0</data></node>
		<node id="2"><data key="a">30</data><data key="b">40</data></node><edge source="2" target="1">
		<data key="g">LINESTRING (0 0, 30 0, 30 40)</data></edge><data key="c">EPSG:32633</data></graph></graphml>`, "", 70},
	{"sumo", `<net><edge id=":j" function="internal"><lane shape="0,0 9,9"/></edge>
		<edge from="a" to="b" shape="0,0 30,0,5 30,40"><lane shape="1,1 29,1 29,39"/></edge><edge from="b" to="a"><lane allow="rail"/></edge>
		<junction id="a" x="0" y="0"/><junction id="b" x="30" y="40"/></net>`, "closed to all", 70},
	{"pbf", pbf, "1 nodes that the file lacks", 222.4},
	{"osm", osm, "1 nodes that the file lacks", 222.4},
}

func TestFormatsGiveTheSameStreets(t *testing.T) {
	for _, c := range sound {
		m := read(t, save(t, c.content))
		g := m.Graph(Choice{})
		notes := strings.Join(m.Notes, "") + strings.Join(g.Notes, "")
		if len(g.Points) != 3 || math.Abs(g.Length-c.length) > 0.1 {
			t.Errorf("%s: %d points and %g m", c.name, len(g.Points), g.Length)
		}
		if !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%s: the notes are %q, want %q", c.name, notes, c.note)
		}
	}
}

var faulty = []struct{ content, problem string }{
	{"", "no streets"},
	{"POINT (1 2)", "no streets"},
	{"wkt;type\nLINESTRING (0 0, 9 9);a\nLINESTRNG (0 0, 9 1);a\n", ":3: the street has no geometry"},
	{"SRID=4326;LINESTRING (0 0, 1 1)\nSRID=3857;LINESTRING (0 0, 9 9)", "one coordinate system"},
	{"LINESTRING (0 0, 9 9)\nLINESTRING (0 0, 9", ":2: a bracket"},
	{"LINESTRING (0 0, 9 9)\nLINESTRING (0", ":2: this line string"},
	{"LINESTRING (0 0, 9 9)\nLINESTRING (x 0, 9 9)", ":2: this line string"},
	{"LINESTRING (0 0, 9 9)\nLINESTRNG (0 0, 9 9)", `:2: the geometry "LINESTRNG"`},
	{"LINESTRING (0,5 0,5, 9,5 9,5)", "decimal points"},
	{"LINESTRING (0 0, 5 5 9 9)", "cannot be read"},
	{"LINESTRING (0 0, NaN 9)", "cannot be read"},
	{`{"type":"LineString","coordinates":[[0,0],[90,80]]}`, "mobility.coordinates"},
	{"{\"type\":\n\"LineString\",,}", ":2: malformed JSON"},
	{`{"type":"LineString","coordinates":[[0,0]`, "truncated"},
	{`{"type":"GeometryCollection","geometries":[null]}`, "not GeoJSON"},
	{`// roads` + "\n" + `{"coordinates":[]}`, "must begin with {"},
	{`{"type":"LineString","coordinates":[[25,60],[25.1]]}`, "lacks x or y"},
	{`{"type":"MultiLineString","coordinates":[[[25,60],[null,60]]]}`, "lacks x or y"},
	{`{"type":"MultiLineString","coordinates":[[25,60],[25.1,60]]}`, "malformed"},
	{`{"elements":[]}`, "no streets"},
	{`{"elements":[{"type":"way","nodes":[1,2],"tags":{"highway":"path"}}]}`, "out geom"},
	{`{"elements":[],"remark":"runtime error: Query timed out"}`, "incomplete"},
	{strings.Replace(osm, "</osm>", "<remark> runtime error: Query timed out </remark></osm>", 1), ":9: the export is incomplete"},
	{"SRID=2263;LINESTRING(0 0,900 900)", `"SRID=2263" is not known`},
	{`<net><edge from="a" to="b"><lane/></edge></net>`, `junction "a"`},
	{`<graphml><graph><node id="1"/></graph></graphml>`, "no x and y"},
	{pbf[:len(pbf)-9], "damaged or truncated"},
	{"WKT,highway\n\"LINESTRING (0 0,9 9)\",path\nlost,path\n", ":3: the street has no geometry"},
	{"<gpx></gpx>", "no OpenStreetMap file"},
	{osm[:200], "truncated"},
	{strings.Replace(osm, `lon="25.002"/>`, `lon="25,002"/>`, 1), ":4: lon is"},
}

func TestFaultsAreNamed(t *testing.T) {
	for _, c := range faulty {
		if _, err := Read([]string{save(t, c.content)}, Options{}); !input.IsError(err) ||
			!strings.Contains(err.Error(), c.problem) {
			t.Errorf("%q: got %v, want %q", c.content, err, c.problem)
		}
	}
}

func TestChoicesPickStreets(t *testing.T) {
	if g := read(t, save(t, osm)).Graph(Choice{Mode: "drive"}); math.Abs(g.Length-111.2) > 0.1 || g.Notes != nil {
		t.Errorf("vehicles have %g m", g.Length)
	}
	m := read(t, save(t, "LINESTRING (0 0, 30 0)"), save(t, "LINESTRING (30 0, 30 40)"))
	if both, second := m.Graph(Choice{}), m.Graph(Choice{Files: []int{1}}); both.Length != 70 || second.Length != 40 {
		t.Errorf("both files have %g m, and the second %g m", both.Length, second.Length)
	}
	if g := m.Graph(Choice{Mode: "walk"}); len(g.Notes) != 1 || !strings.Contains(g.Notes[0], "no highway tags") {
		t.Errorf("walking on a map without tags gives the notes %q", g.Notes)
	}
}

func TestHelsinki(t *testing.T) {
	m := read(t, testenv.Shared(t, "traces/maps/roads.wkt"))
	// Of 1450 points and 110.68 km, two small pieces have 14 and 0.31 km.
	g := m.Graph(Choice{})
	if len(m.streets) != 1071 || len(g.Points) != 1436 || math.Abs(g.Length-110_370) > 5 ||
		!strings.Contains(g.Notes[0], "3 connected pieces of the map; 0.31 km") {
		t.Errorf("%d lines, %d points, %g m. %s", len(m.streets), len(g.Points), g.Length, g.Notes)
	}
}

func TestPathsAreAsShortAsDijkstras(t *testing.T) {
	file := save(t, "")
	testenv.Check(t, func(rt *rapid.T) {
		text := "LINESTRING (0 0, 10 0)\n"
		for range rapid.IntRange(1, 60).Draw(rt, "lines") {
			at := rapid.SliceOfN(rapid.IntRange(0, 5), 4, 4).Draw(rt, "ends")
			text += fmt.Sprintf("LINESTRING (%d0 %d0, %d0 %d0)\n", at[0], at[1], at[2], at[3])
		}
		if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
			rt.Fatal(err)
		}
		g := read(t, file).Graph(Choice{})
		twin := simple.NewWeightedUndirectedGraph(0, math.Inf(1))
		for from, edges := range g.edges {
			for _, e := range edges {
				twin.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(from), T: simple.Node(e.to), W: e.length})
			}
		}
		from := rapid.Int32Range(0, int32(len(g.Points)-1)).Draw(rt, "from")
		shortest := path.DijkstraFrom(simple.Node(from), twin)
		for to := range int32(len(g.Points)) {
			points, length := g.Path(nil, from, to)
			walked := 0.0
			for i, point := range append(points[min(1, len(points)):], from)[:len(points)] {
				step, _ := twin.Weight(int64(points[i]), int64(point))
				walked += step
			}
			if want := shortest.WeightTo(int64(to)); math.Abs(length-want)+math.Abs(walked-want) > 1e-9 ||
				want > g.Span+1e-9 {
				rt.Fatalf("to %d: %g m, walked in %g m, want %g m and at most %g m", to, length, walked, want, g.Span)
			}
		}
	})
}

func FuzzRead(f *testing.F) {
	var seeds []string
	for _, c := range sound {
		seeds = append(seeds, c.content)
	}
	for _, c := range faulty {
		seeds = append(seeds, c.content)
	}
	for _, seed := range testenv.Mutants(seeds, 1000) {
		f.Add([]byte(seed))
	}
	file := save(f, "")
	f.Fuzz(func(t *testing.T, content []byte) {
		if err := os.WriteFile(file, content, 0o600); err != nil {
			t.Fatal(err)
		}
		m, err := Read([]string{file}, Options{})
		if err != nil {
			if !input.IsError(err) {
				t.Fatal(err)
			}
			return
		}
		if g := m.Graph(Choice{}); g != nil {
			if _, length := g.Path(nil, 0, int32(len(g.Points)-1)); !(length > 0 && length < math.Inf(1)) {
				t.Fatalf("a path of %g m", length)
			}
		}
	})
}
