package routers_test

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/experiments"
	"github.com/driftsim/driftsim/internal/testenv"
	"github.com/driftsim/driftsim/results"
)

func simulate(t *testing.T, path string, set ...string) *results.Result {
	t.Helper()
	s, err := experiments.Load(path, experiments.Options{Set: set, Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	result, err := s.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func ofONE(parts ...string) string {
	return filepath.Join(append([]string{testenv.Root(), "validation", "one"}, parts...)...)
}

// row is a line of a table, by the headings.
type row map[string]string

// number is NaN for an empty cell.
func (r row) number(heading string) float64 {
	value, err := strconv.ParseFloat(r[heading], 64)
	if err != nil {
		return math.NaN()
	}
	return value
}

func readTable(t *testing.T, path string) (rows []row) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	lines, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range lines[1:] {
		r := row{}
		for i, heading := range lines[0] {
			r[heading] = line[i]
		}
		rows = append(rows, r)
	}
	return rows
}

var routerOf = map[string]string{
	"EpidemicRouter": "epidemic", "SprayAndWaitRouter": "spray-and-wait", "ProphetRouter": "prophet",
	"DirectDeliveryRouter": "direct", "FirstContactRouter": "first-contact",
	"MaxPropRouter": "maxprop", "ProphetV2Router": "prophet-v2",
}

func runCase(t *testing.T, name, regime, router string, seed int) *results.Result {
	t.Helper()
	messages := map[string]string{"ample": "messages-ample.txt", "tight": "messages.txt"}[regime]
	return simulate(t, ofONE(regime+".toml"),
		"protocol.name="+router, "seed="+strconv.Itoa(seed),
		"duration="+map[string]string{"case-a": "6h", "case-b": "9h"}[name],
		"mobility.file="+ofONE(name, "contacts.txt"), "messages.file="+ofONE(name, messages))
}

// drawsOf lists The ONE's runs of a row of reference.csv: that row, and the same with other names for
// the nodes and messages.
func drawsOf(t *testing.T, reference row) []row {
	draws := []row{reference}
	for _, r := range readTable(t, ofONE("relabelled.csv")) {
		if r["case"] == reference["case"] && r["regime"] == reference["regime"] && r["router"] == reference["router"] {
			draws = append(draws, r)
		}
	}
	return draws
}

// With -v this prints the table of docs/guides/the-one.md. Where chance decides, it compares means.
func TestRoutersAgreeWithTheONE(t *testing.T) {
	columns := []string{"delivered", "relayed", "latency_avg", "hopcount_avg"}
	for _, want := range readTable(t, ofONE("reference.csv")) {
		seeds, limit, draws := 1, 0.02, drawsOf(t, want)
		if len(draws) > 1 {
			seeds, limit = 5, 0.15
		}
		var got [4]float64
		for seed := range seeds {
			m := runCase(t, want["case"], want["regime"], routerOf[want["router"]], seed+1).Metrics.Messages
			for i, value := range []float64{float64(m.Delivered), float64(m.Relayed), float64(m.Latency.Mean),
				float64(m.Hops.Mean)} {
				got[i] += value / float64(seeds)
			}
		}
		line := want["case"] + " " + want["regime"] + " " + routerOf[want["router"]]
		for i, column := range columns {
			theirs := 0.0
			for _, draw := range draws {
				theirs += draw.number(column) / float64(len(draws))
			}
			off := got[i]/theirs - 1
			line += "  " + column + " " + strconv.FormatFloat(100*off, 'f', 1, 64) + " %"
			if !(math.Abs(off) <= limit) {
				t.Errorf("%v: %s is %g", want, column, got[i])
			}
		}
		t.Log(line)
	}
}

func TestEarliestAndDirectArrivalsAreThoseOfAnotherProgram(t *testing.T) {
	for _, name := range []string{"case-a", "case-b"} {
		deliveries := runCase(t, name, "ample", "direct", 1).Deliveries
		for i, want := range readTable(t, ofONE(name, "earliest.csv")) {
			got, first, direct := deliveries[i], want.number("earliest_arrival"), want.number("direct_arrival")
			late := float64(got.Delivered) - direct
			if got.Name != want["id"] || got.Earliest.Defined() == math.IsNaN(first) ||
				math.Abs(float64(got.Earliest)-first) > 0 ||
				got.Delivered.Defined() == math.IsNaN(direct) || late < 0.1 || late > 0.5 {
				t.Errorf("%s: got %+v, want %v", name, got, want)
			}
		}
	}
}

func TestOneFileOfEventsGivesContactsAndMessagesWithoutAWarning(t *testing.T) {
	path := filepath.Join(t.TempDir(), "events.txt")
	if err := os.WriteFile(path, []byte("1 C M1 0 1 1000\n5 CONN 0 1 up\n9 CONN 0 1 down\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	result := simulate(t, "", "mobility.file="+path, "messages.file="+path, "protocol.name=direct",
		"channel.model=contact")
	if d := result.Deliveries[0]; d.Earliest != 5 || !d.Delivered.Defined() || len(result.Warnings) > 0 {
		t.Errorf("%+v, and the warnings %q", d, result.Warnings)
	}
}

// Scan traces are full of contacts that last no time. The ONE delivers this message at 50.1 s.
func TestProphetLearnsFromAContactThatLastsNoTime(t *testing.T) {
	path := filepath.Join(t.TempDir(), "events.txt")
	const events = "10 CONN 1 2 up\n10 CONN 1 2 down\n20 C M1 0 2 1000\n30 CONN 0 1 up\n40 CONN 0 1 down\n" +
		"50 CONN 1 2 up\n60 CONN 1 2 down\n"
	if err := os.WriteFile(path, []byte(events), 0o600); err != nil {
		t.Fatal(err)
	}
	result := simulate(t, "", "mobility.file="+path, "messages.file="+path, "protocol.name=prophet",
		"channel.model=contact")
	if d := result.Deliveries[0]; !(d.Delivered > 50 && d.Delivered < 50.1) {
		t.Errorf("got %+v", d)
	}
}

// No chance enters the ample rows, so their counts of copies are The ONE's.
func TestCopiesAreCountedAsInTheONE(t *testing.T) {
	for _, want := range readTable(t, ofONE("counters.csv")) {
		if want["case"] != "case-a" {
			continue
		}
		m := runCase(t, want["case"], want["regime"], routerOf[want["router"]], 1).Metrics.Messages
		limit := map[string]float64{"ample": 0.005, "tight": 0.25}[want["regime"]]
		for column, got := range map[string]int64{
			"started": m.Copies.Started, "aborted": m.Copies.Aborted, "dropped": m.Copies.Dropped, "removed": m.Copies.Removed,
		} {
			const few = 5
			if math.Abs(float64(got)-want.number(column)) > few+limit*want.number(column) {
				t.Errorf("%v: %s is %d", want, column, got)
			}
		}
		if underWay := m.Copies.Started - m.Relayed - m.Copies.Aborted; underWay < 0 || underWay > 2 {
			t.Errorf("%v: %d transfers are neither completed nor aborted", want, underWay)
		}
	}
}
