package driftsim_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/driftsim/driftsim"

// layers is the order of docs/architecture.md. A package may import its own part and those of
// later layers. Parts that share a layer may not import each other.
var layers = [][]string{
	{"cmd"}, {"."}, {"internal/cli"}, {"internal/viewer", "protocol/protocoltest"}, {"internal/experiments"},
	{"internal/actors", "internal/replication"}, {"internal/world"}, {"internal/mac"},
	{"internal/agenda"}, {"internal/spatial", "internal/results"}, {"internal/keys"},
	{"protocol", "experiments"}, {"internal/input"}, {"internal/random", "internal/build", "internal/sealed", "internal/testenv"},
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
	var public []string
	for line := range strings.Lines(string(listing)) {
		fields := strings.Fields(line)
		path, name := fields[0], fields[1]
		if name != "main" && !strings.Contains(path, "/internal/") {
			public = append(public, strings.TrimPrefix(path, module))
		}
		part, layer := place(path)
		if layer < 0 && !strings.HasPrefix(path, module+"/validation/") {
			t.Errorf("%s has no layer", path)
		}
		for _, imported := range fields[2:] {
			if other, its := place(imported); strings.HasPrefix(imported, module) && other != part && its <= layer {
				t.Errorf("%s imports %s", path, imported)
			}
			if strings.Contains(imported, "protoactor") && part != "internal/actors" {
				t.Errorf("%s imports protoactor", path)
			}
		}
	}
	if want := []string{"", "/experiments", "/protocol", "/protocol/protocoltest"}; !slices.Equal(public, want) {
		t.Errorf("every public package is a promise: got %q, want %q", public, want)
	}
}
