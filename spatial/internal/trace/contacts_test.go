package trace

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/driftsim/driftsim/internal/testenv"
	"github.com/driftsim/driftsim/spatial/internal/index"
	"github.com/driftsim/driftsim/spatial/internal/mobility"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

func spellContacts(t *Trace) string {
	var each []string
	for _, c := range t.Contacts() {
		end := seconds(c.End)
		if c.End == motion.Forever {
			end = ""
		}
		each = append(each, fmt.Sprintf("%s-%s %s..%s", t.Label(int(c.A)), t.Label(int(c.B)), seconds(c.Start), end))
	}
	return strings.Join(each, ", ")
}

func testdata(name string) string {
	content, _ := os.ReadFile("testdata/" + name) // a missing file fails as an empty one
	return string(content)
}

var contactFiles = []struct {
	format, content string
	options         Options
	want            string
}{
	{"haggle", testdata("contacts-haggle.dat"), Options{}, "1-2 100..160, 1-3 220..300, 2-3 400..450, 1-2 900..980"},
	{"haggle", testdata("contacts-haggle.dat"), Options{From: "120", Until: "420"}, "1-2 0..40, 1-3 100..180, 2-3 280..300"},
	{"haggle", testdata("contacts-haggle.dat"), Options{MaxNodes: 2}, "1-2 100..160, 1-2 900..980"},
	{"haggle", "1 2 10 30 1 0\n2 1 20 40 1 0\n1 3 5 5 1 0\n3 3 1 2 1 0\n", Options{}, "1-3 5..5, 1-2 10..40"},
	{"haggle", "1 2 10 10\n1 2 70 70\n", Options{Format: "haggle", MinContact: time.Minute}, "1-2 10..130"},
	{"haggle", "1.0 2.0 10 30 1 0\n1.0 3.0 50 60 7 12\n", Options{}, "1.0-2.0 10..30, 1.0-3.0 50..60"},
	{"sociopatterns", "20 1 2\n40 1 2\n60 1 2\n100 1 3\n", Options{}, "1-2 0..60, 1-3 80..100"},
	{"one-contacts", testdata("contacts-one.tsv"), Options{}, "0-1 0..50, 1-2 60..90"},
	{"one-contacts", "# c\n5 CONN 1 0 up wlan\n6 C M1 0 1 9\n7 CONN 0 1 up\n8.5 CONN 0 1 down\n9 CONN 1 0 down\n9 CONN 1 2 up\n", Options{}, "0-1 5..8.5, 1-2 9.."},
	{"sociopatterns", testdata("contacts-tij.tsv"), Options{}, "11-12 0..40, 12-13 20..40"},
	{"sociopatterns", "1291597340 7 9\n1291597340 7 8\n1291597400 7 9\n", Options{}, "7-8 0..20, 7-9 0..20, 7-9 60..80"},
	{"contacts", "timestamp,user_a,user_b,rssi\n300,1,2,-80\n600,1,2,-70\n1200,1,2,-75\n", Options{ContactStep: 300 * time.Second}, "1-2 0..600, 1-2 900..1200"},
	{"contacts", "# timestamp, user_a, user_b, rssi\n300,0,-1,0\n300,1,-2,-88\n300,1,2,-70\n600,1,2,-70\n", Options{ContactStep: 300 * time.Second}, "1-2 0..600"},
	{"contacts", "node1;node2;start;duration (min)\nann;bob;1,5;2\n", Options{}, "ann-bob 1.5..121.5"},
	{"contacts", "from,to,begin,end\nx,y,01/02/2024 10:00,01/02/2024 10:01\nx,y,01/13/2024 10:00,01/13/2024 10:01\n", Options{}, "x-y 0..60, x-y 950400..950460"},
	{"contacts", "time,a,b,state\n9,1,2,down\n3,1,2,up\n", Options{}, "1-2 3..9"},
	{"contacts", "time,node1,node2,type\n100,1,2,up\n200,1,2,down\n", Options{}, "1-2 100..200"},
	{"contacts", "source,destination,contact_start(s),contact_end(s)\ns,g,0,-1\ng,r,40,70\n", Options{}, "s-g 0.., g-r 40..70"},
	{"contacts", "kind,a,b,start,end\ncontact,1,2,5,9\nrange,1,2,0,600\n", Options{}, "1-2 5..9"},
	{"ion", "1 7 ''\ns\nm horizon +0\na contact +1 +9 7 7 50\na contact +100 +130 7 1 5000\na range +0 +600 1 7 1\n", Options{}, "1-7 100..130"},
	{"ion", "a contact +100 +130 7 1 5000\na range +0 +600 1 7 1\n", Options{Columns: "_,_,start,end,a,b"}, "1-7 100..130"},
	{"ion", "@ 2026/03/02-08:00:00\na contact +0 +5 1 2 9\na contact 2026/03/02-08:01:00 2026/03/02-08:02:00 2 1 9\n", Options{}, "1-2 0..5, 1-2 60..120"},
	{"ion", "s loop 0\na fixed n1 n2 100mbit 0 0.1 0\na contact 60 90 n2 n3 2mbit 0 0.01 0\n", Options{}, "n1-n2 0.., n2-n3 60..90"},
	{"pons-json", `[{"src": "a", "dst": "b", "fixed": true}, {"src": "b", "dst": 3, "start": 60, "end": 90}]`, Options{}, "a-b 0.., b-3 60..90"},
	{"contacts", "3 9 p q\n", Options{Columns: "start,end,a,b"}, "p-q 3..9"},
}

func TestReadsContacts(t *testing.T) {
	for _, file := range contactFiles {
		trace := mustRead(t, save(t, "contacts", file.content), file.options)
		if got := spellContacts(trace); got != file.want || trace.Format() != file.format {
			t.Errorf("%q as %s: %s, want %s", file.content, trace.Format(), got, file.want)
		}
	}
}

// The counts were computed from the files by another program.
func TestRealContactTraces(t *testing.T) {
	for name, want := range map[string]struct {
		format          string
		nodes, contacts int
		seconds         float64
	}{
		"Contacts_Hospital.csv": {"sociopatterns", 75, 14037, 347520},
		"contacts.Exp1.dat":     {"haggle", 128, 2403, 359311},
		"haggle-one-intel.tsv":  {"one-contacts", 9, 1232, 359190},
	} {
		trace := readShared(t, "contacts/"+name)
		if trace.Format() != want.format || trace.Nodes() != want.nodes || len(trace.Contacts()) != want.contacts || trace.Duration().Seconds() != want.seconds {
			t.Errorf("%s: %s with %d nodes and %d contacts over %v", name, trace.Format(), trace.Nodes(), len(trace.Contacts()), trace.Duration().Seconds())
		}
	}
}

// There are enough rows for several epochs, and few enough instants for many ties.
func TestIndexHasTheLinksOfTheRows(t *testing.T) {
	const nodes, end = 12, 150
	path := save(t, "contacts.csv", "")
	testenv.Check(t, func(rt *rapid.T) {
		var linked [end + 10][nodes][nodes]bool
		var text strings.Builder
		text.WriteString("a,b,start,end\n")
		for node := range nodes {
			fmt.Fprintf(&text, "%d,,0,%d\n", node, len(linked))
		}
		for range rapid.IntRange(0, 250).Draw(rt, "rows") {
			row := rapid.Uint32().Draw(rt, "row") * 2654435761
			a, b, start, length := row%nodes, row>>8%nodes, row>>16%end, row>>24%8
			fmt.Fprintf(&text, "%d,%d,%d,%d\n", a, b, start, start+length)
			for now := start; now < start+length; now++ {
				linked[now][a][b], linked[now][b][a] = a != b, a != b
			}
		}
		if err := os.WriteFile(path, []byte(text.String()), 0o600); err != nil {
			rt.Fatal(err)
		}
		view := index.NewIndex(mustRead(t, path, Options{}), index.Radii{Decode: 100, Sense: 1000}).NewView()
		for second := range linked {
			now := time.Duration(second) * time.Second
			for node := range int32(nodes) {
				var want []int32
				for peer, isLinked := range linked[second][node] {
					if isLinked {
						want = append(want, int32(peer))
					}
				}
				if got, _ := view.Audience(node, now); !slices.Equal(got, want) || !math.IsInf(view.Epoch(now).Speed, 1) {
					rt.Fatalf("node %d at %v has %v, want %v", node, now, got, want)
				}
			}
		}
	})
}

func TestExportedContactsGiveTheSameLinks(t *testing.T) {
	const until, radius = 100 * time.Second, 40
	movements := map[string]motion.Movement{"waypoint": walkers(12), "no links": mobility.Uniform(1, 3, 1e4, 1e4)}
	for _, file := range sound {
		movements[file.name] = mustRead(t, save(t, "trace", file.content), file.options)
	}
	for i, file := range contactFiles {
		movements[fmt.Sprint("contacts ", i)] = mustRead(t, save(t, "trace", file.content), file.options)
	}
	for name, movement := range movements {
		for _, format := range []string{"contacts", "one-contacts"} {
			var text strings.Builder
			if _, err := Export(t.Context(), &text, movement, ExportOptions{Format: format, Until: until, Range: radius}); err != nil {
				t.Fatal(err)
			}
			back := mustRead(t, save(t, "export", text.String()), Options{})
			whole := format == "contacts"
			if back.Format() != format || back.Nodes() != movement.Nodes() || back.Duration() != until || whole && !slices.Equal(labels(back), labels(movement)) {
				t.Fatalf("%s came back as %s with %q over %v", name, back.Format(), labels(back), back.Duration())
			}
			want, got := index.NewIndex(movement, index.Radii{Decode: radius}), index.NewIndex(back, index.Radii{})
			for node := range int32(movement.Nodes()) {
				want, got := want, got
				for now := time.Duration(0); now < until; {
					want, got = want.At(now), got.At(now)
					a, aUntil := want.NeighboursUntil(nil, node, now)
					b, bUntil := got.NeighboursUntil(nil, node, now)
					if !slices.Equal(a, b) || whole && want.Present(node, now) != got.Present(node, now) {
						t.Fatalf("%s as %s: node %d at %v has %v, and had %v", name, format, node, now, b, a)
					}
					now = min(aUntil, bUntil, now+time.Second)
				}
			}
		}
	}
}

func TestContactAndInterContactTimes(t *testing.T) {
	info, err := Describe(t.Context(), mustRead(t, "testdata/contacts-haggle.dat", Options{}), 100)
	if err != nil {
		t.Fatal(err)
	}
	if info.Contacts != 4 || info.Pairs != 3 || info.Contact.Mean != 67.5 || info.Contact.Median != 70 || info.InterContact.Max != 740 ||
		math.Abs(info.MeanDegree-2*270.0/3/980) > 1e-12 || info.Extent != nil {
		t.Errorf("%+v, %+v, %+v", info, info.Contact, info.InterContact)
	}
}

func TestArrangeKeepsCommunitiesTogether(t *testing.T) {
	const nodes, communities = 80, 4
	var contacts []motion.Contact
	for a := range int32(nodes) {
		for b := a + communities; b < nodes; b += communities {
			contacts = append(contacts, motion.Contact{A: a, B: b})
		}
	}
	positions := Arrange(nodes, contacts)
	within, overall := 0.0, 0.0
	for _, c := range contacts {
		within += positions[c.A].Distance(positions[c.B]) / float64(len(contacts))
	}
	for a, p := range positions {
		for _, q := range positions[:a] {
			overall += p.Distance(q) / (nodes * (nodes - 1) / 2)
			if p.Distance(q) < 30 {
				t.Fatalf("%v hides %v", p, q)
			}
		}
	}
	if within > 0.65*overall {
		t.Errorf("nodes that meet are %.0f m apart, and any two %.0f m", within, overall)
	}
}
