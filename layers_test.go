package driftsim_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/driftsim/driftsim"

// layers is the order of docs/internals/architecture.md. A package may import its own part and those of
// later layers. Parts that share a layer may not import each other.
var layers = [][]string{
	{"cmd"}, {"."}, {"protocol/protocoltest"}, {"experiments"},
	{"protocol/textbook"},
	{"actors", "replication", "protocol/internal"}, {"protocol/dtn", "world"}, {"mac", "internal/collect"}, {"internal/channel"}, {"results"},
	{"internal/radio"},
	{"internal/dispatch", "internal/demand", "internal/eventq", "internal/placement", "internal/scripted"},
	{"spatial", "internal/event", "internal/folder", "internal/keys"},
	{"protocol", "python"}, {"internal/input"},
	{"internal/random", "internal/prefetch", "internal/build", "internal/metricdef", "internal/sealed", "internal/stats", "internal/synthetic", "internal/testenv"},
}

// public lists the packages that other modules can import.
var public = []string{
	"", "/actors", "/experiments", "/experiments/cli", "/mac", "/protocol", "/protocol/dtn",
	"/protocol/protocoltest", "/protocol/textbook", "/python", "/replication", "/results", "/spatial", "/world",
}

func place(path string) (part string, layer int) {
	path = strings.TrimPrefix(strings.TrimPrefix(path, module), "/")
	for layer, parts := range layers {
		for _, part := range parts {
			if path == part || strings.HasPrefix(path, part+"/") || path == "" && part == "." {
				return part, layer
			}
		}
	}
	return "", -1
}

func TestImportsRunOneWay(t *testing.T) {
	listing, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{.Name}} {{join .Imports " "}}`, "./...").Output()
	if err != nil {
		t.Fatal(err)
	}
	var found []string
	for line := range strings.Lines(string(listing)) {
		fields := strings.Fields(line)
		path, name := fields[0], fields[1]
		if name != "main" && !strings.Contains(path, "/internal/") {
			found = append(found, strings.TrimPrefix(path, module))
		}
		part, layer := place(path)
		if layer < 0 && !strings.HasPrefix(path, module+"/validation/") {
			t.Errorf("%s has no layer", path)
		}
		for _, imported := range fields[2:] {
			if other, its := place(imported); strings.HasPrefix(imported, module) && other != part && its <= layer {
				t.Errorf("%s imports %s", path, imported)
			}
			if strings.Contains(imported, "protoactor") && part != "actors" {
				t.Errorf("%s imports protoactor", path)
			}
		}
	}
	if !slices.Equal(found, public) {
		t.Errorf("every public package is a promise: got %q, want %q", found, public)
	}
}
