package site

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/build"
	"github.com/driftsim/driftsim/internal/input"
)

// The tests in a browser are those of package viewer with the tag site. These take the engine from a made-up site.

func setUp(t *testing.T) (resolver *scenario.Resolver, options Options, warnings *[]string) {
	t.Chdir(t.TempDir())
	t.Setenv("PATH", "")
	resolver, err := scenario.NewResolver()
	if err != nil {
		t.Fatal(err)
	}
	earlier := manifest{Program: program{Version: build.Version(), Model: build.Model}}
	for _, definition := range resolver.Protocols() {
		earlier.Program.Protocols = append(earlier.Program.Protocols, definition.Name())
	}
	text, _ := json.Marshal(earlier)
	here, _ := os.Getwd()
	err = files{
		"earlier/site.json": text, "earlier/" + engineFile: []byte("engine"), "earlier/" + runtimeFile: nil,
		"older/site.json":         []byte(`{"program": {"version": "v0"}}`),
		"course/week/one.toml":    []byte("mobility.file = '../traces/nodes.csv'\nprotocol.name = 'election'"),
		"course/one.toml":         []byte("network.nodes = 5"),
		"course/traces/nodes.csv": []byte("node,x,y\na,0,0\nb,50,0\n"), "course/traces/private.csv": nil,
		"absolute.toml": []byte("protocol.name = 'election'\nmobility.file = '" + filepath.Join(here, "course/traces/nodes.csv") + "'"),
		"wrong.toml":    []byte("\nnetwork.nodse = 5"), "mine/index.html": []byte("mine"),
	}.write(".")
	if err != nil {
		t.Fatal(err)
	}
	warnings = new([]string)
	return resolver, Options{From: "earlier", Warn: func(w string) { *warnings = append(*warnings, w) }}, warnings
}

func TestASiteTakesALessonWithItsFilesAndNothingElse(t *testing.T) {
	resolver, options, warnings := setUp(t)
	options.Lessons = []string{"course/week/one.toml", "aodv"}
	// The second time replaces the first.
	for range 2 {
		if err := Write(t.Context(), resolver, "out", options); err != nil {
			t.Fatal(err)
		}
	}
	var m manifest
	text, _ := os.ReadFile("out/site.json")
	if err := json.Unmarshal(text, &m); err != nil {
		t.Fatal(err)
	}
	var own, names []string
	for path := range m.Files {
		if !strings.HasPrefix(path, "lessons/") {
			own = append(own, path)
		}
	}
	for _, l := range m.Lessons {
		if names = append(names, l.Name); m.Files[l.Path] == nil {
			t.Errorf("the site lacks %s", l.Path)
		}
	}
	if slices.Sort(own); !slices.Equal(own, []string{"own/1/traces/nodes.csv", "own/1/week/one.toml"}) {
		t.Errorf("it has the files %q", own)
	}
	if !slices.Equal(names[:3], []string{"one", "aodv", "start"}) || slices.Contains(names, "python") ||
		!strings.Contains(strings.Join(*warnings, "\n"), "no editor for Python, since npm") {
		t.Errorf("the lessons are %q, and the warnings %q", names, *warnings)
	}
	page, _ := os.ReadFile("out/index.html")
	if engine, _ := os.ReadFile("out/" + engineFile); string(engine) != "engine" || !strings.Contains(string(page), "default-src 'self'") {
		t.Errorf("the engine is %q, and the page\n%s", engine, page)
	}
}

func TestWhatASiteCannotHaveIsRefusedWithTheRemedy(t *testing.T) {
	resolver, usual, _ := setUp(t)
	for want, change := range map[string]func(*Options){
		"name it relative to the lesson": func(o *Options) { o.Lessons = []string{"absolute.toml"} },
		"wrong.toml:2":                   func(o *Options) { o.Lessons = []string{"wrong.toml"} },
		"did you mean":                   func(o *Options) { o.Lessons = []string{"concensus"} },
		"rename one":                     func(o *Options) { o.Lessons = []string{"course/one.toml", "course/week/one.toml"} },
		"name the lessons":               func(o *Options) { o.Only = true },
		"--no-python leaves that out":    func(o *Options) { o.Lessons, o.NoPython = []string{"python"}, true },
		"is version v0":                  func(o *Options) { o.From = "older" },
		"is no site":                     func(o *Options) { o.From = "course" },
		"Go is not installed":            func(o *Options) { o.From = "" },
	} {
		options := usual
		change(&options)
		if err := Write(t.Context(), resolver, "out", options); !input.IsError(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	err := Write(t.Context(), resolver, "mine", usual)
	if kept, _ := os.ReadFile("mine/index.html"); !input.IsError(err) || string(kept) != "mine" {
		t.Errorf("the user's page has become %.20q: %v", kept, err)
	}
}
