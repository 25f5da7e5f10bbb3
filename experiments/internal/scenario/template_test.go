package scenario

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/internal/testenv"
)

func template(t *testing.T, all bool, assignments ...string) string {
	t.Helper()
	settings, err := Read("", assignments)
	if err != nil {
		t.Fatal(err)
	}
	s, err := newResolver(t).Unresolved(settings)
	if err != nil {
		t.Fatal(err)
	}
	return s.Template(all)
}

func TestATemplateGivesTheRunOfItsSettings(t *testing.T) {
	t.Chdir(testenv.Root())
	file := func(key, path string) string { return key + "=" + filepath.Join(testenv.Root(), path) }
	cases := [][]string{
		{file("mobility.file", "examples/traces/office.csv"), "protocol.name=epidemic"},
		{file("mobility.file", "examples/traces/cabs")},
		{file("mobility.file", "examples/traces/cabs"), "duration=5m"},
		{file("mobility.map", "examples/dtn/town.wkt")},
		{file("content.requests", "examples/schemes/requests.csv"), "protocol.name=cache-data"},
		{"protocol.name=cbr", file("mobility.file", "validation/peers/cases/hidden/nodes.csv"),
			file("protocol.flows", "validation/peers/cases/hidden/flows.csv")},
		{"network.groups=[{nodes=5},{nodes=7}]"},
		{"network.width=100", "network.height=300"},
		{"energy.send=2"},
		{"channel.model=sinr"},
	}
	for _, definition := range Builtin() {
		if definition.Name() != "cbr" {
			cases = append(cases, []string{"protocol.name=" + definition.Name()})
		}
	}
	for _, assignments := range cases {
		want, err := newResolver(t).Load("", assignments...)
		if err != nil {
			t.Fatal(err)
		}
		for _, all := range []bool{false, true} {
			got, err := loadText(t, template(t, all, assignments...))
			if err != nil {
				t.Errorf("%q: %v", assignments, err)
				continue
			}
			wanted := strings.Split(want.TOML(), "\n")
			differing := slices.DeleteFunc(strings.Split(got.TOML(), "\n"), func(line string) bool { return slices.Contains(wanted, line) })
			if len(differing) > 0 || !slices.Equal(got.Warnings, want.Warnings) {
				t.Errorf("%q, all=%v: the file gives %q, and warns %q", assignments, all, differing, got.Warnings)
			}
		}
	}
}

func TestSettingsThatAreSeldomMeantGetAWarning(t *testing.T) {
	renamed := func(name string) string {
		return strings.Replace(template(t, false), `name = "replication"`, `name = "`+name+`"`, 1)
	}
	for _, c := range []struct{ text, set, want string }{
		{renamed("cache-data"), "", `keeps protocol.discovery = "location"`},
		{renamed("election"), "", "network.nodes = 320"},
		{"", "protocol.name=election mobility.speed=10", "mobility.speed is ignored"},
		{"", "storage.capacity=10", "write 10MB"},
		{"protocol.budget = 40", "", "write 40MB"},
		{"", "protocol.budget=40B mobility.speed=10", ""},
		{"protocol.discovery = 'location'", "protocol.name=cache-data", ""},
	} {
		s, err := loadText(t, "seed = 1\n"+strings.Replace(c.text, "seed = 1", "", 1), strings.Fields(c.set)...)
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(s.Warnings, "\n"); !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s: want %q in %q", c.set, c.want, got)
		}
	}
}
