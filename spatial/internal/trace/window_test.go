package trace

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

// longFiles writes the row of some second, for each way in which reading thins a file out.
var longFiles = map[string]func(second, node int) string{
	"time,node,x,y\n": func(s, n int) string { return fmt.Sprintf("%d,%d,%d,%d\n", s, n, s*7%500, n+1) },
	"t,node,lat,lon\n": func(s, n int) string {
		if s%500 < 12 { // The receiver has no fix, also just before a cut.
			return fmt.Sprintf("%d,%d,0,0\n", 1700009000-s, n)
		}
		return fmt.Sprintf("%d,%d,50,%g\n", 1700009000-s, n, float64(9000+s)/1e3)
	},
	"0 9 0 9 0 9\n":    func(s, n int) string { return fmt.Sprintf("%d %d %d 1\n", s, n, s*7%500) },
	"a,b,start,end\n":  func(s, n int) string { return fmt.Sprintf("%d,9,%d,%d\n", n, 1700000000+s, 1700000000+s+s%5) },
	"a,b,t,duration\n": func(s, n int) string { return fmt.Sprintf("%d,9,%d,%d\n", n, s, s%5) },
	"a,b,time,state\n": func(s, n int) string { return fmt.Sprintf("%d,9,%d,%d\n", n, s, s/40%2) },
	"i,j,time\n":       func(s, n int) string { return fmt.Sprintf("%d,9,%d\n", n, s*5) },
	"<gpx><trk><trkseg>": func(s, _ int) string {
		at := time.Unix(1700000000+int64(s), 0).UTC().Format(time.RFC3339)
		point := fmt.Sprintf(`<trkpt lat="50" lon="%g"><time>%s</time></trkpt>`, float64(9000+s)/1e5, at)
		return point + map[int]string{1200: "</trkseg><trkseg>", 2530: "</trkseg><trkseg>", 3999: "</trkseg></trk></gpx>"}[s]
	},
	"TAXI_ID,TIMESTAMP,POLYLINE\n": func(s, n int) string {
		if s%2 == 1 {
			return ""
		}
		return fmt.Sprintf("%d,%d,\"[[8,41]%s]\"\n", n, 1700000000+s, strings.Repeat(",[8.001,41]", s%3))
	},
	"[": func(s, n int) string {
		return fmt.Sprintf(`{"src":%d,"dst":9,"start":%d,"end":%d}%s`, n, s, s+s%5, cmp.Or(map[int]string{3999: "]"}[s], ",\n"))
	},
	"# The ONE's events\n": func(s, n int) string { return fmt.Sprintf("%d CONN %d 9 %s\n", s, n, []string{"up", "down"}[s/40%2]) },
}

// The twin reads the whole file, and cuts it afterwards.
func TestThinningOutChangesNoCut(t *testing.T) {
	for header, row := range longFiles {
		text := []byte(header)
		for second := range 4000 {
			text = append(text, row(second, second*second%7)...)
		}
		path := save(t, "long", string(text))
		for _, o := range []Options{{From: "2500", Until: "2561"}, {From: "3900"}, {Until: "1500"}} {
			if strings.HasPrefix(header, "a,b") || header[0] == '#' {
				o.MinContact = 9 * time.Second
			}
			s, _ := o.resolve()
			twin, err := readUnpacked(path, s)
			if got := mustRead(t, path, o); err != nil || !slices.Equal(got.Contacts(), twin.Contacts()) || got.whole != twin.whole ||
				got.duration != twin.duration || !slices.EqualFunc(got.nodes, twin.nodes, func(a, b *node) bool {
				return a.label == b.label && a.late == b.late && slices.Equal(a.samples, b.samples)
			}) {
				t.Errorf("%q with %+v differs from the twin: %v", header, o, err)
			}
		}
		s, _ := Options{From: "2500", Until: "2561"}.resolve()
		s.window = newWindow(s.options, 0)
		d, err := readDraft(path, s)
		if err != nil {
			t.Fatal(err)
		}
		held := len(d.records)
		for _, n := range d.nodes {
			held += len(n.samples)
		}
		if held > 2400 {
			t.Errorf("%q: a minute holds %d of 4000 rows", header, held)
		}
	}
}
