package streets

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/testenv"
	"github.com/driftsim/driftsim/spatial/internal/earth"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

var columnsRemedy = regexp.MustCompile(`columns = "([^"]*)"`)

func unchanged(system earth.System) Frame {
	return Frame{System: system, ToMetres: func(p motion.Point) motion.Point { return p }}
}

var placeFiles = []struct{ content, columns, want, note string }{
	{"id,name,lat,lon\n9,Cafe,60,25\n3,Cafe,61,26\n5,Inn,,\n", "", "[] [{25 60} {26 61}]", "1 row"},
	{"x;y;lon;lat\n1;2;25,5;60,25\n", "", "[] [{25.5 60.25}]", ""},
	{"x;y;lon;lat\n1;2;25,5;60,25\n", "x=x", "[] [{1 2}]", ""},
	{"a 60 25\nb 61 26\n", "_,lat,lon", "[] [{25 60} {26 61}]", ""},
	{"lon,lat,status\n25,60,open\n26,61,closed\n", "", "[] [{25 60} {26 61}]", "a state"},
	{"lon,lat,status\n25,60,open\n26,61,closed\n", "_=status", "[] [{25 60} {26 61}]", ""},
	{"shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\nB,4,3,10\nB,2,1,9\nA,6,5,11\nA,8,7,12\n", "",
		"[[{1 2} {3 4}] [{5 6} {7 8}]] [{1 2} {3 4} {5 6} {7 8}]", ""},
	{"WKT,highway\nPOINT (25 60),bus_stop\nPOINT (26 61),\n", "", "[] [{25 60} {26 61}]", ""},
	{"POINT (25 60)", "lon=east", "[] [{25 60}]", "no table"},
	{`{"elements":[{"type":"node","lat":60,"lon":25,"tags":{"amenity":"cafe"}},{"type":"node","lat":1,"lon":1},
		{"type":"way","center":{"lat":61,"lon":26},"tags":{"amenity":"cafe"}}]}`, "", "[] [{25 60} {26 61}]", ""},
	{`<osm><node id="1" lat="1" lon="1"/><node id="2" lat="60" lon="25"><tag k="a" v="b"/><tag k="c" v="d"/></node></osm>`,
		"", "[] [{25 60}]", ""},
}

func TestPlacesAsPeopleListThem(t *testing.T) {
	for _, c := range placeFiles {
		lines, points, notes, err := unchanged(earth.Degrees).Read(save(t, c.content), c.columns)
		said := strings.Join(notes, "")
		if err != nil || fmt.Sprint(lines, points) != c.want || !strings.Contains(said, c.note) || c.note == "" && said != "" {
			t.Errorf("%q: got %v %v, %q, %v", c.content, lines, points, notes, err)
		}
	}
	if _, _, _, err := unchanged(earth.Metres).Read(save(t, "lat,lon\n60,25\n"), ""); !strings.Contains(fmt.Sprint(err), "plain metres") {
		t.Errorf("degrees beside a map in metres give %v", err)
	}
}

func TestTheRemedyForUnknownColumnsFindsThePlaces(t *testing.T) {
	for _, content := range []string{"Nord,Ost\n60,25\n", "25,60\n"} {
		path, frame := save(t, content), unchanged(earth.Degrees)
		_, _, _, err := frame.Read(path, "")
		remedy := columnsRemedy.FindStringSubmatch(fmt.Sprint(err))
		if remedy == nil {
			t.Fatalf("%q gives %v", content, err)
		}
		columns := strings.NewReplacer("lon=HEADING", "lon=Ost", "lat=HEADING", "lat=Nord").Replace(remedy[1])
		if _, points, _, err := frame.Read(path, columns); fmt.Sprint(points) != "[{25 60}]" {
			t.Errorf("%q with %s gives %v, %v", content, columns, points, err)
		}
	}
}

func TestTheRemediesForAColumnOfKindsWork(t *testing.T) {
	path := save(t, "type,geom\nroad,\"LINESTRING (0 0,100 0)\"\nriver,\"LINESTRING (100 0,100 900)\"\n")
	said, columns := strings.Join(read(t, path).Notes, ""), []string{"highway,wkt"}
	for _, remedy := range columnsRemedy.FindAllStringSubmatch(said, -1) {
		columns = append(columns, remedy[1])
	}
	var lengths []float64
	for _, named := range columns {
		m, err := Read([]string{path}, Options{Columns: named})
		if err != nil || columnsRemedy.MatchString(strings.Join(m.Notes, "")) {
			t.Fatalf("%s gives %+v, %v", named, m, err)
		}
		lengths = append(lengths, m.Graph(Choice{}).Length)
	}
	if fmt.Sprint(lengths) != "[100 100 1000]" {
		t.Errorf("%q leads to %v m", said, lengths)
	}
}

// At 60° north, Web Mercator doubles all lengths.
func TestTheRemedyForUndeclaredMercatorGivesTheTrueScale(t *testing.T) {
	const line, object = "LINESTRING (0 8399738, 200 8399738)", `"type":"LineString","coordinates":[[0,8399738],[200,8399738]]}`
	offered := func(content, syntax string) string {
		return regexp.MustCompile(syntax).FindString(strings.Join(read(t, save(t, content)).Notes, ""))
	}
	crs := offered("{"+object, `"crs".*\},`)
	for _, mended := range []string{
		offered(line, `SRID=\d+;`) + "\n" + line, "{" + crs + object, `{"type":"Feature","geometry":{` + crs + object + "}",
	} {
		if m := read(t, save(t, mended)); math.Abs(m.Area.Max.X-100) > 0.2 || m.Notes != nil {
			t.Errorf("%s is %g m long: %q", mended, m.Area.Max.X, m.Notes)
		}
	}
}

func TestGeofabriksRoadsKeepTheirRules(t *testing.T) {
	m := read(t, save(t, "WKT;fclass;oneway\nLINESTRING (0 0,9 0);footway;B\nLINESTRING (9 0,9 9);motorway;T\n"))
	if m.streets[0].rules != (rules{walkers | others, bothWays}) || m.streets[1].rules != (rules{cars, backwards}) {
		t.Errorf("got %+v", m.streets)
	}
}

func FuzzPlaces(f *testing.F) {
	var seeds []string
	for _, c := range placeFiles {
		seeds = append(seeds, c.content)
	}
	for _, seed := range testenv.Mutants(seeds, 100) {
		f.Add(seed, "")
	}
	f.Add("a 60 25", "line,lat,lon")
	f.Fuzz(func(t *testing.T, content, columns string) {
		_, points, _, err := unchanged(earth.Degrees).Read(save(t, content), columns)
		if err != nil && !input.IsError(err) {
			t.Fatal(err)
		}
		for _, p := range points {
			if err == nil && !earth.OnGlobe(p) {
				t.Fatalf("accepted %v", p)
			}
		}
	})
}
