package metric

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/internal/metricdef"
	"github.com/driftsim/driftsim/internal/testenv"
	"github.com/driftsim/driftsim/results"
)

// A scalar added to results.Metrics must become a column, under its path in the JSON.
func TestEveryScalarIsAColumnWithItsOwnValue(t *testing.T) {
	var m results.Metrics
	want := map[string]float64{}
	var fill func(prefix string, value reflect.Value)
	fill = func(prefix string, value reflect.Value) {
		for about, field := range value.Fields() {
			name, _, _ := strings.Cut(about.Tag.Get("json"), ",")
			switch next := len(want) + 1; {
			case field.Kind() == reflect.Struct:
				fill(prefix+name+".", field)
			case field.CanInt() || field.CanFloat():
				field.Set(reflect.ValueOf(next).Convert(field.Type()))
				want[prefix+name] = float64(next)
			}
		}
	}
	fill("", reflect.ValueOf(&m).Elem())
	if got := m.Values(); !reflect.DeepEqual(map[string]float64(got), want) {
		t.Errorf("got %v\nwant %v", got, want)
	}
}

func TestListsAndAbsentNames(t *testing.T) {
	v := (*results.Metrics).Values(&results.Metrics{
		Replicas: []float64{2, 6}, GoodputMbps: []float64{1, 3}, Counters: map[string]float64{"pings": 5},
	})
	for name, want := range map[string]float64{"replicas": 4, "replicas.2": 6, "goodput_mbps": 4, "goodput_mbps.0": 1,
		"counters.pings": 5} {
		if got := v.Get(name); got != want || !Possible(name) {
			t.Errorf("%s is %v, want %v", name, got, want)
		}
	}
	for _, name := range []string{"replicas.3", "samples.x.mean", "samples.x.count", "counters.other",
		"optimal_replicas"} {
		if !math.IsNaN(v.Get(name)) {
			t.Errorf("%s is defined", name)
		}
	}
	for _, name := range []string{"delay", "replicas.0", "queries.1", "replica_share", ""} {
		if Possible(name) {
			t.Errorf("%q is taken for a metric", name)
		}
	}
}

func TestSort(t *testing.T) {
	want := []string{
		"hit_ratio.local", "replicas", "delay.p5", "delay.p25", "counters.a", "counters.b", "replicas.2", "replicas.10",
	}
	got := slices.Sorted(slices.Values(want))
	if Sort(got); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

// Fields behind pointers count too, so that no field is added without its row.
func TestEveryFieldHasARow(t *testing.T) {
	var visit func(path string, fieldType reflect.Type)
	visit = func(path string, fieldType reflect.Type) {
		if fieldType.Kind() == reflect.Pointer {
			fieldType = fieldType.Elem()
		}
		switch kind := fieldType.Kind(); {
		case kind == reflect.Struct:
			for field := range fieldType.Fields() {
				name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
				visit(strings.TrimPrefix(path+"."+name, "."), field.Type)
			}
		case (kind == reflect.Int64 || kind == reflect.Float64) && !Possible(path):
			t.Errorf("the field %s has no row", path)
		}
	}
	visit("", reflect.TypeFor[results.Metrics]())
}

func TestLabels(t *testing.T) {
	for name, want := range map[string]string{
		"delay.p95": "95th percentile of delay of queries (s)", "messages.hops.p50": "Median path length (hops)",
		"replicas.2": "Replicas, item 2", "goodput_mbps.0": "Goodput of flow 0 (Mb/s)", "delay.count": "delay.count",
		"items_stored.0": "Node time holding 0 items (%)", "air.query.count": "Messages of kind query",
		"air.count": "Messages on the air", "air.a.b.bytes": "Traffic of kind a.b (MB)", "counters.pings": "pings",
		"counters.max": "max", "counters.retries": "Queries repeated", "samples.rtt.mean": "rtt, mean", "other": "other",
		"hit_ratio.peer": "From peers (% of requests)", "counters.7": "7",
	} {
		if got := Describe(name).String(); got != want {
			t.Errorf("%s is labelled %q, not %q", name, got, want)
		}
	}
}

var update = flag.Bool("update", false, "rewrite the tables of docs/reference/metrics.md")

func TestTheReferenceListsEveryMetric(t *testing.T) {
	var tables strings.Builder
	group := ""
	for _, d := range descriptors() {
		if d.Label == "" || !strings.HasSuffix(d.Meaning, ".") || strings.Contains(d.Meaning, ". ") {
			t.Errorf("%s needs a label, and one sentence of meaning", d.Name)
		}
		if d.Group != group {
			group = d.Group
			fmt.Fprintf(&tables, "\n### %s\n\n| Metric | Form | Unit | Meaning |\n|---|---|---|---|\n", group)
		}
		form := map[metricdef.Shape]string{
			metricdef.Distribution: "distribution", metricdef.List: "list", metricdef.Entries: "entries",
		}[d.Shape]
		stored := cmp.Or(map[float64]string{100: "0 to 1", 1e-3: "bytes", 1e-6: "bytes"}[d.Unit.Scale], d.Unit.Name)
		fmt.Fprintf(&tables, "| `%s` | %s | %s | %s |\n", d.Name, form, stored, d.Meaning)
	}
	const heading = "\n## Every metric\n"
	path := filepath.Join(testenv.Root(), "docs", "reference", "metrics.md")
	page, err := os.ReadFile(path)
	intro, written, _ := strings.Cut(strings.ReplaceAll(string(page), "\r\n", "\n"), heading)
	if err == nil && *update {
		err = os.WriteFile(path, []byte(intro+heading+tables.String()), 0o600)
	}
	if err != nil || !*update && written != tables.String() {
		t.Errorf("docs/reference/metrics.md is out of date; run this test with -update (%v)", err)
	}
}
