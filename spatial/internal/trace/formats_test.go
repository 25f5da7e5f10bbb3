package trace

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/driftsim/driftsim/internal/input"
)

const ns2Start = "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n"

func fcd(steps ...string) string {
	return "<fcd-export>\n<timestep " + strings.Join(steps, "</timestep>\n<timestep ") + "</timestep>\n</fcd-export>\n"
}

func trkpt(lat, lon float64, second int) string {
	return fmt.Sprintf(`<trkpt lat="%g" lon="%g"><ele>3</ele><time>2024-05-01T10:00:%02dZ</time><name>p</name></trkpt>`+"\n", lat, lon, second)
}

var sound = []struct {
	name, format, content string
	options               Options
	sightings             []sighting
}{
	{name: "a new setdest abandons the leg", format: "ns2",
		content:   ns2Start + "$ns_ at 5 \"$node_(0) setdest 5 -10 2\"\n$ns_ at 0 \"$node_(0) setdest 100 0 1\"\n$ns_ at 7 \"$node_(0) setdest 9 9 0\"\n",
		sightings: []sighting{{"0", 3, 3, 0}, {"0", 6, 5, -2}, {"0", 99, 5, -4}}},
	{name: "timed set jumps", format: "ns2",
		content:   ns2Start + "$ns_ at 0 \"$node_(0) setdest 100 0 1\"\n$ns_ at 5 \"$node_(0) set Y_ 7\"\n$ns_ at 9 \"$node_(0) set X_ 1; $node_(0) set Y_ 2\"",
		sightings: []sighting{{"0", 4, 4, 0}, {"0", 8, 5, 7}, {"0", 9, 1, 2}}},
	{name: "Tcl dialects", format: "ns2",
		content:   "My scenario\nset god_ [God instance]\n$n(4) set X_ 1; $n(4) set Y_ 1 ;# start\n$bs(4) set X_ 8\n$bs(4) set Y_ 9\n$ns at 1.0E0 {$n(4) setdest \\\n 11 1 1};\n$ns at $val(stop) \"$n(4) reset\"\n$ns at 3 \"$god_ set-dist 0 1 2\"\n",
		sightings: []sighting{{"4", 3, 3, 1}, {"bs(4)", 3, 8, 9}}},
	{name: "speed in three dimensions", format: "ns2",
		content:   ns2Start + "$node_(0) set Z_ 0\n$ns_ at 0 \"$node_(0) setdest 30 0 40 5\"\n",
		sightings: []sighting{{"0", 5, 15, 0}}},
	{name: "commands after long statistics", format: "ns2",
		content: strings.Repeat("#   50 |   132 |   51\n", 15_000) + ns2Start, sightings: []sighting{{"0", 0, 0, 0}}},
	{name: "3D by its counts", format: "bonnmotion3d",
		content: "0 0 0 5 10 10 20 5\n0 1 1 1 4 2 2 2\n", sightings: []sighting{{"0", 5, 5, 10}}},
	{name: "3D by its times", format: "bonnmotion3d",
		content: "0 50 60 9 10 70 80 9 20 1 2 3\n", sightings: []sighting{{"0", 5, 60, 70}}},
	{name: "3D by its mark", format: "bonnmotion3d",
		content: "#3D\n0 0 0 1 2 2 3 3 4 4 5 5\n", sightings: []sighting{{"0", 1, 1, 1.5}}},
	{name: "2D by its key", format: "bonnmotion", options: Options{Format: "BonnMotion"},
		content: "0 0 0 1 2 2 3 3 4 4 5 5\n", sightings: []sighting{{"0", 1, 2, 2}}},
	{name: "offset, names and decimal commas", format: "one",
		content:   "100 200 -5 50 -5 50 0 0\n100 p1 -5 0,5\n100 c2 1 1\n\n# x\n110 p1 5 1,500\n110 late 3 3\n",
		sightings: []sighting{{"p1", 5, 0, 1}, {"c2", 10, 1, 1}, {"late", 9, away, 0}, {"late", 10, 3, 3}}},
	{name: "gaps, persons and clock times", format: "sumo",
		content: fcd(`time="1:00:00"><vehicle id="a" x="0" y="0"><person id="rider"/></vehicle><person id="a" x="9" y="9"/>`,
			`time="1:00:01">`, `time="1:00:02"><vehicle id="a" x="20" y="0"/>`, `time="1:00:03"><vehicle id="a" x="30" y="0"/>`),
		sightings: []sighting{{"a", 0, 0, 0}, {"a", 1, away, 0}, {"a", 2.5, 25, 0}, {"person:a", 0, 9, 9}}},
	{name: "degrees", format: "sumo",
		content:   fcd(`time="0"><vehicle id="a" x="0.100000" y="0.5" speed="11"/>`, `time="1"><vehicle id="a" x="0.100100" y="0.5" speed="11"/>`),
		sightings: []sighting{{"a", 0.5, 0.10005, 0.5}}},
	{name: "tracks and segments", format: "gpx",
		content: "<?xml version='1.0' encoding='ISO-8859-1'?><gpx xmlns='http://www.topografix.com/GPX/1/1'><metadata><time>2001-01-01T00:00:00Z</time></metadata><wpt lat='1' lon='1'/><trk><name>Zo\xeb</name><trkseg>" +
			trkpt(48, 2, 0) + trkpt(48.002, 2, 10) + "</trkseg><trkseg>" + trkpt(48, 2.1, 30) + trkpt(48, 2.2, 40) + "</trkseg></trk><trk><trkseg>" +
			trkpt(48, 2, 5) + trkpt(0, 0, 6) + trkpt(48, 2, 7) + "</trkseg></trk></gpx>",
		sightings: []sighting{{"Zoë", 5, 2, 48.001}, {"Zoë", 20, away, 0}, {"Zoë", 35, 2.15, 48}, {"1", 4, away, 0}, {"1", 6, 2, 48}}},
	{name: "a spreadsheet's export", format: "csv",
		content:   "sep=;\r\nWalk of x and y;;;\r\n;;;\r\nY (km);Node ID;X [m];Time (ms)\r\n0,002;Zo\xeb;123,456;2000\r\n\r\n0;Zo\xeb;100;0\r\n;;;\r\n",
		sightings: []sighting{{"Zoë", 1, 111.728, 1}}},
	{name: "SUMO's xml2csv", format: "csv",
		content:   "timestep_time;vehicle_id;vehicle_x;vehicle_y\n0.00;;;\n1.00;v;0.00;0.00\n2.00;v;8.00;0.00\n",
		sightings: []sighting{{"v", 0.5, 4, 0}}},
	{name: "a later row settles the date order", format: "csv",
		content:   "id,date,time,lat,lon\nv,1/12/2024,11:00 PM,10,20\nv,1/13/2024,1:00 AM,10.2,20\n",
		sightings: []sighting{{"v", 3600, 20, 10.1}}},
	{name: "the key settles the date order", format: "csv", options: Options{DateOrder: "dmy"},
		content: "node,time,x,y\n1,01/02/2024,0,0\n1,02/02/2024,10,0\n", sightings: []sighting{{"1", 43200, 5, 0}}},
	{name: "Unix milliseconds across the antimeridian", format: "csv",
		content:   "timestamp\tlongitude\tlatitude\n1700000000000\t179.9\t-17\n1700000004000\t-179.9\t-17\n",
		sightings: []sighting{{"0", 1, 179.95, -17}, {"0", 3, -179.95, -17}}},
	{name: "a long gap", format: "csv", options: Options{MaxGap: time.Minute},
		content:   "# t node x y\n0 a 0 0\n60 a 6 0\n121 a 9 0\n",
		sightings: []sighting{{"a", 30, 3, 0}, {"a", 61, away, 0}, {"a", 121, 9, 0}}},
	{name: "a title that lists the columns", format: "table",
		content: "# columns: node, x, y\n\ny,x,node\n2,1,a\n", sightings: []sighting{{"a", 0, 1, 2}}},
	{name: "prose with the words of a contact table", format: "csv",
		content: "# From time to time, nodes go from a to b in seconds\nt,node,x,y\n0,a,0,0\n2,a,8,0\n", sightings: []sighting{{"a", 1, 4, 0}}},
	{name: "a comment that lists the columns", format: "one",
		content: "0 9 0 9 0 9\n# time id x y\n0 a 1 1\n2 a 3 3\n", sightings: []sighting{{"a", 1, 2, 2}}},
	{name: "a named code page", format: "table", options: Options{Encoding: "cp1251"},
		content: "node,x,y\n\xc4\xee\xec,1,2\n", sightings: []sighting{{"Дом", 9, 1, 2}}},
	{name: "a named decimal mark", format: "table", options: Options{Decimal: "point"},
		content: "node\tx\ty\n0\t1,500\t2\n", sightings: []sighting{{"0", 0, 1500, 2}}},
}

func TestReads(t *testing.T) {
	for _, file := range sound {
		t.Run(file.format+"/"+file.name, func(t *testing.T) {
			trace := mustRead(t, save(t, "trace", file.content), file.options)
			if trace.Format() != file.format {
				t.Errorf("read as %s", trace.Format())
			}
			if wantDegrees := file.name == "degrees"; file.format == "sumo" && trace.InDegrees() != wantDegrees {
				t.Errorf("in degrees: %t", !wantDegrees)
			}
			checkSightings(t, trace, file.sightings)
		})
	}
}

var faulty = []struct {
	content string
	line    int
	says    string
}{
	{"", 0, "empty"},
	{"Dear reader\n", 0, "cannot tell the format"},
	{"model=RandomWaypoint\nrandomSeed=1\n", 0, ".movements.gz"},
	{"0,1,10,20\n", 1, "mobility.columns"},
	{"0 7 10 20 1.5\n1 7 11 20 1.5\n", 1, "mobility.columns"},
	{"0 7 10 20 1\n0 b_1 10 20 1\n1 7 11 20 1\n1 b_1 11 20 1\n", 1, "mobility.columns"},
	{"0 7 10 20 1\n1 7 11 20 1\n1 b_1 11 20 1\n", 1, "mobility.columns"},
	{"% sym\n% 2 3 3\n1 2 1 20\n1 3 1 40\n", 3, "mobility.columns"},
	{"id,t,x,y\n1,0,11.50,48.10\n1,600,11.52,48.11\n2,0,11.56,48.13\n", 0, "mobility.coordinates"},
	{"0 1 10 20\n5 1 11 20\n", 1, "mobility.columns"},
	{ns2Start + "$ns_ at 1 \"$node_(0) setdest 1 Inf 1\"\n", 3, "not a finite number"},
	{ns2Start + "$ns_ at 1 \"$node_(0) setdest 1 1 1.2", 3, "truncated"},
	{ns2Start + "$ns_ at 1", 3, "truncated"},
	{ns2Start + "$node_(1) se", 3, "truncated"},
	{ns2Start + "$ns_ at -1 \"$node_(0) setdest 1 1 1\"\n", 3, "out of range"},
	{ns2Start + "$ns_ at 1 \"$node_(0) setdest 1 1 -1\"\n", 3, "negative"},
	{ns2Start + "$ns_ at 1 \"$node_(0) setdest 1 1 1 2\"\n", 3, "height or a speed"},
	{ns2Start + "$ns_ at 1 \"$node_(1) setdest 1 1 1\"\n", 3, "no starting position"},
	{ns2Start + "$node_($i) set X_ 1\n", 3, "not evaluated"},
	{ns2Start + "$node_(0) set X_ 1e12\n", 3, "limit"},
	{"0 1 1 5 2 2\n0 1 1 5 2 2 4 3 3\n", 2, "backwards"},
	{"0 9 9 5 2 2\n0 1 1 5 2\n", 2, "truncated"},
	{"0 1 1 5 2 Infinity\n", 1, "not a finite number"},
	{"0 0 0 1 2 2 3 3 4 4 5 5\n", 0, "mobility.format"},
	{"0 9 0 9 0 9\n5 a 1 1\n4 a 1 1\n", 3, "backwards"},
	{"0 9 0 9 0 9\n5 a 1 1\n6 a 1", 3, "truncated"},
	{fcd(`time="2">`, `time="1">`), 3, "backwards"},
	{fcd(`time="2"><vehicle id="a" x="inf" y="1"/>`), 2, "not a finite number"},
	{"<fcd-export>\n<timestep time='0'>\n<vehicle id='a' x='1' y='1'/>", 3, "truncated"},
	{"<routes/>", 1, "--fcd-output"},
	{"<gpx>" + strings.Repeat("<a>", 200), 1, "limit"},
	{"<gpx><trk><trkseg>\n<trkpt lat='1' lon='1'/></trkseg></trk></gpx>", 2, "no <time>"},
	{"node,time,lat,lon\n1,0,120,30\n", 2, "swapped"},
	{"node,time,x,y\n1,01/02/2024,0,0\n", 2, "mobility.date_order"},
	{"node,time,x,y\n1,13/02/2024,0,0\n1,02/14/2024,0,0\n", 3, "another order than line 2"},
	{"node,time,x,y\n1,0,0,0\n1,2024-01-01,0,0\n", 3, "all times alike"},
	{"node,time,x,y\n1,1970-01-01,0,0\n1,2024-01-01,0,0\n", 3, "ten years"},
	{"node,time,x,y\n1,23:59:00,0,0\n1,00:01:00,0,0\n", 3, "midnight"},
	{"node,time,x,y\n1,46048.664606,0,0\n1,46048.664861,9,0\n", 0, "time_days"},
	{"node,time,x,y\n1,0,13.4012,52.5\n1,9,13.4112,52.5\n", 0, "mobility.coordinates"},
	{"id,bike,time,x,y\n1,a,0,0,0\n2,a,1,9,0\n", 0, "tells nodes apart"},
	{"bike,time,x,y\na,0,0,0\nb,0,9,0\n", 3, "tells nodes apart"},
	{"node\tx\ty\n0\t1,500\t2\n", 2, "mobility.decimal"},
	{"node,x,y\n\xc4\xee\xec,1,2\n", 2, "mobility.encoding"},
	{"node;x;y\n0;30;5\n1;1.200;5\n", 3, "mobility.decimal"},
	{"x,y,node\n1,1,a\n#REF!,1,b\n", 3, "not a number"},
	{"node,x,y\n0,1,5,2,5\n", 2, "decimal commas"},
	{"node,x,y\n0,1,5\n0,2,5\n", 3, "already placed on line 2"},
	{"node,x,y\n0,1,5\nTotal,1,5\n", 3, "totals"},
	{"node,x,z\n0,1,5\n", 1, "no column for y"},
	{"node,x,y\n", 0, "no positions"},
	{"20 1 2\n40 1 3\n60 1 2\n", 1, "walker (time,x,y) or sociopatterns (time,a,b)"},
	{"1 10 20\n2 30 40\n3 50 60\n", 1, `"node,x,y"`},
	{"1 2 100 160\n1 3 220 300\n", 1, `"a,b,start,end"`},
	{"0 1 1 5 2 2\n3 1 1 5 2 2\n", 1, "mobility.format to bonnmotion"},
	{"0 1 100 50 10 0\n0 2 300 60 12 0\n0 3 100 70 11 0\n0 4 300 60 12 0\n", 1, "mobility.columns"},
	{"0 CONN 0 1 up\n5 CONN 0 1 dow", 2, "neither up nor down"},
	{"0 CONN 0 1 up\n5 CONN 0", 2, "truncated"},
	{"NaN CONN 0 1 up\n5 CONN 0 1 down\n", 1, "not a finite number"},
	{"a,b,start,end\n1,2,0,5\nTotal,,0,5\n", 3, "totals"},
	{"1 5 100 160 9 900\n1 3 220 300 4 800\n", 1, "mobility.columns"},
	{"a,b,start,end\n", 0, "no contacts"},
	{"now=+0ns node=0 pos=1:2:0 vel=0:0:0\nnow=+1ns node=0 pos=1:", 2, "truncated"},
	{"0 0 30\n100 0 30\n0 100 30\n100 100 30\n0 200 30\n", 1, `"x,y,z"`},
	{"a contact +1 +9 1 2\n", 1, "incomplete"},
	{"a contact +1 2026/03/02-08:00:00 1 2 9\n", 1, "@ 2026"},
	{"time,a,b,type\n1,1,2,up\n2,1,2,dwon\n", 3, "write up or down"},
	{"<osm/>", 1, "mobility.map"},
}

func TestRefusals(t *testing.T) {
	for _, file := range faulty {
		path := save(t, "trace", file.content)
		place := (&input.Error{File: path, Line: file.line}).Error()
		_, err := Read(path, Options{})
		if !input.IsError(err) || !strings.HasPrefix(err.Error(), place) || !strings.Contains(err.Error()[len(place):], file.says) {
			t.Errorf("%q: want line %d and %q, got %v", file.content, file.line, file.says, err)
		}
	}
	if _, err := Read("any", Options{Format: "bonmotion"}); !input.IsError(err) || !strings.Contains(err.Error(), "did you mean bonnmotion") {
		t.Errorf("a misspelt format gives %v", err)
	}
}

func TestNodeLimit(t *testing.T) {
	_, err := Read(save(t, "crowd", strings.Repeat("0 1 1\n", input.MaxNodes+1)), Options{})
	if !input.IsError(err) || !strings.Contains(err.Error(), "limit of 1000000 nodes") {
		t.Errorf("got %v", err)
	}
}

func TestNumericLabelsSortByValue(t *testing.T) {
	trace := mustRead(t, save(t, "nodes.csv", "node,x,y\n10,0,0\n9,5,5\n0,7,7\n"), Options{})
	if got := labels(trace); !slices.Equal(got, []string{"0", "9", "10"}) || trace.Duration() != 0 {
		t.Errorf("labels %q over %v", got, trace.Duration())
	}
}

func TestBonnMotionParameters(t *testing.T) {
	path := save(t, "a.movements", "0 0 0 0 1 1 1 2 3 3 3 1\n")
	params := filepath.Join(filepath.Dir(path), "a.params")
	write := func(text string) {
		if err := os.WriteFile(params, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	write("model=DisasterArea\nduration=60.0\nnn=1")
	trace := mustRead(t, path, Options{})
	checkSightings(t, trace, []sighting{{"0", 0.5, 0.5, 0.5}, {"0", 2, away, 0}, {"0", 3, 3, 3}})
	if trace.Duration() != time.Minute || !slices.Equal(trace.Files(), []string{path, params}) {
		t.Errorf("read %v from %q", trace.Duration(), trace.Files())
	}
	write("J=3D\nnn=2")
	if _, err := Read(path, Options{}); err == nil || !strings.Contains(err.Error(), "nn=2") {
		t.Errorf("a missing node gives %v", err)
	}
}

func TestProjectionKeepsGreatCircleDistances(t *testing.T) {
	trace := mustRead(t, save(t, "a.csv", "node,lat,lon\n0,53.40,-2.98\n1,53.46,-2.89\n"), Options{})
	sin := func(degrees float64) float64 { return math.Sin(degrees * math.Pi / 180) }
	haversine := 2 * 6_371_000 * math.Asin(math.Sqrt(sin(0.03)*sin(0.03)+sin(90-53.40)*sin(90-53.46)*sin(0.045)*sin(0.045)))
	if got := trace.Track(0).Next().From.Distance(trace.Track(1).Next().From); math.Abs(got-haversine) > 0.01 {
		t.Errorf("%f m on the map, %f m on the globe", got, haversine)
	}
}
