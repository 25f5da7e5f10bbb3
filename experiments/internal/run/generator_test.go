package run

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/results"
)

const trafficBase = `protocol.name=direct channel.model=contact mobility.model=static network.range=0.001 duration=1000
	network.groups=[{name="sensors",nodes=3},{name="sinks",nodes=2},{name="sensors",nodes=1},{nodes=4}] `

func generated(t *testing.T, keys string) []results.Delivery {
	t.Helper()
	return simulate(t, load(t, trafficBase+keys), Options{}).Deliveries
}

func TestFixedGapsCountFromTheStartAndEndAtUntil(t *testing.T) {
	var got []string
	for _, d := range generated(t, "messages.gap=30 messages.start=100 messages.until=190 messages.prefix=M") {
		got = append(got, d.Name+"@"+strconv.FormatFloat(d.Created, 'f', -1, 64))
	}
	if want := []string{"M1@130", "M2@160", "M3@190"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestUniformGapsFillTheirBounds(t *testing.T) {
	list := generated(t, "messages.gap=[0.25,0.75]")
	least, greatest := math.Inf(1), 0.0
	for i := 1; i < len(list); i++ {
		gap := list[i].Created - list[i-1].Created
		least, greatest = min(least, gap), max(greatest, gap)
	}
	// The count has a standard deviation of 13.
	if math.Abs(float64(len(list))-2000) > 50 || math.Abs(least-0.255) > 0.005 || math.Abs(greatest-0.745) > 0.005 {
		t.Errorf("%d messages, with gaps from %g to %g", len(list), least, greatest)
	}
}

func TestEndsAreDrawnEvenlyFromGroupsAndRanges(t *testing.T) {
	for keys, want := range map[string]string{
		"messages.from=sensors messages.to=sinks":        "0>3 0>4 1>3 1>4 2>3 2>4 5>3 5>4",
		"messages.from=7..9 messages.to=7..9":            "7>8 7>9 8>7 8>9 9>7 9>8",
		`messages.from=["sinks",9,"8..9"] messages.to=4`: "3>4 8>4 9>4",
	} {
		counts, list := map[string]int{}, generated(t, "messages.gap=0.5 "+keys)
		for _, d := range list {
			counts[d.From+">"+d.To]++
		}
		pairs := strings.Fields(want)
		even := float64(len(list)) / float64(len(pairs))
		for _, pair := range pairs {
			if len(counts) != len(pairs) || math.Abs(float64(counts[pair])-even) > 4*math.Sqrt(even) {
				t.Fatalf("%s: got %v", keys, counts)
			}
		}
	}
}

func TestGeneratorsRunSideBySideWithoutChangingEachOther(t *testing.T) {
	const first = "messages.interval=20 messages.size=[1kB,2kB] messages.ttl=50 messages.prefix=A "
	alone := generated(t, first)
	var own []results.Delivery
	counts := map[byte]int{}
	for _, d := range generated(t, first+`messages.generators=[{gap=100,prefix="B",size=7,ttl="never"},{gap=250,prefix="C"}]`) {
		counts[d.Name[0]]++
		if d.Name[0] == 'A' {
			own = append(own, d)
		}
		if ofB := d.Name[0] == 'B'; ofB != (d.Bytes == 7) || ofB != (d.Expires == 0) {
			t.Errorf("got %+v", d)
		}
	}
	same := func(a, b results.Delivery) bool {
		return a.Created == b.Created && a.From == b.From && a.To == b.To && a.Bytes == b.Bytes
	}
	if !slices.EqualFunc(own, alone, same) || counts['B'] != 9 || counts['C'] != 3 {
		t.Errorf("%v messages, and %d of the first generator alone", counts, len(alone))
	}
}

func TestBadGeneratorsAreRefused(t *testing.T) {
	resolver, err := scenario.NewResolver()
	if err != nil {
		t.Fatal(err)
	}
	for keys, want := range map[string]string{
		"messages.gap=[5,2]":                    "messages.gap: give one time",
		"messages.gap=0":                        "messages.gap: give one time",
		"messages.gap=1us":                      "more than the limit",
		"messages.gap=1 messages.interval=1":    "either gap",
		"messages.from=sensor":                  `the groups are "sensors", "sinks"`,
		"messages.to=0..10":                     `messages.to: there is no node "10"`,
		"messages.to=0-3":                       `a range is written "0..39"`,
		"messages.to=5..2":                      "runs backwards",
		"messages.from=2 messages.to=2":         "the only source",
		"messages.generators=[{gap=1},{to=1}]":  "entry 2: gap: give gap or interval",
		"messages.generators=[{gap=1,from=77}]": "entry 1: from: there is no node",
	} {
		if _, err := resolver.Load("", strings.Fields(trafficBase+keys)...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", keys, err, want)
		}
	}
}
