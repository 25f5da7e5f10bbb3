package viewer

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
)

func writeLesson(t *testing.T, table string) string {
	path := filepath.Join(t.TempDir(), "own.toml")
	if err := os.WriteFile(path, []byte("protocol.name = \"consensus\"\n[lesson]\n"+table), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestAScenarioFileIsALesson(t *testing.T) {
	path := writeLesson(t, `title = "Zoë's class"
		try = ["Wait."]
		start = "5s"
		diagram = [3, "1"]
		hide = ["append"]
		controls = ["faults.loss", "partition"]
		charts = ["Latest term", "traffic"]
		sides = [{ title = "Calm" }, { title = "Lossy", set = ["faults.loss=0.5"] }]`)
	library := libraryOf(t, path, []string{"lesson.speed=3"})
	d := drive(t, library, "")
	f := d.do(request{Do: "look"})
	l := d.setup.Lesson
	if l.Title != "Zoë's class" || l.Speed != 3 || len(l.Try) != 1 || int(f.Time) != 5 || len(library.Warnings) > 0 {
		t.Errorf("the lesson is %+v at %v s, with the doubts %q", l, f.Time, library.Warnings)
	}
	if !slices.Equal(d.setup.Panes, []string{"Calm", "Lossy"}) ||
		!slices.Equal(d.setup.Controls, []string{"partition"}) || len(f.Knobs) != 1 {
		t.Errorf("the panes are %q, and the controls %q and %v", d.setup.Panes, d.setup.Controls, f.Knobs)
	}
	if terms := d.values("Latest term", 0, 5, 5); !slices.Equal(terms, []float64{1}) || len(f.Charts) != 2 {
		t.Errorf("the term is %v in %v", terms, f.Charts)
	}
	for pane, picture := range f.Pictures {
		lost := slices.ContainsFunc(picture.Diagram.Arrows, func(a arrow) bool { return a.Lost })
		hidden := slices.ContainsFunc(picture.Diagram.Arrows, func(a arrow) bool { return a.Name == "append" })
		if !slices.Equal(picture.Diagram.Lanes, []int32{3, 1, nobody}) || hidden || lost != (pane == 1) {
			t.Errorf("the diagram of pane %d is %+v", pane, picture.Diagram)
		}
	}
	if _, err := library.resolver.Load(path); err != nil {
		t.Errorf("the command run refuses a lesson: %v", err)
	}
}

func TestFaultsInALessonAreNamed(t *testing.T) {
	resolver := must(scenario.NewResolver())(t)
	for table, want := range map[string]string{
		`titel = "x"`:                         "did you mean lesson.title?",
		`speed = 0`:                           "out of range",
		`start = "1h"`:                        "before the end of the run, at 5 min",
		`diagram = ["Z"]`:                     `there is no node "Z"`,
		`sides = [{}]`:                        "give two sides",
		`sides = [{}, { set = ["sed=1"] }]`:   "did you mean seed?",
		`sides = [{}, { set = ["seed"] }]`:    "write KEY=VALUE",
		`sides = [{}, { sets = ["seed=1"] }]`: `has no key "sets"`,
		`controls = ["faults.los"]`:           "is left out",
		`charts = ["trafic"]`:                 "did you mean traffic?",
	} {
		library, err := NewLibrary(resolver, writeLesson(t, table), nil)
		var got string
		if err == nil {
			got = strings.Join(library.Warnings, "\n")
			library.Close()
		} else if input.IsError(err) {
			got = err.Error()
		}
		if !strings.Contains(got, want) || !strings.Contains(got, "own.toml:3") {
			t.Errorf("%s gives %q, want %q and the line", table, got, want)
		}
	}
}

func TestEveryLessonIsFreeOfDoubts(t *testing.T) {
	for _, name := range Lessons {
		// A side may leave the other's keys unused.
		if library := libraryOf(t, name, nil); len(library.Warnings) > 0 && library.first.Sides == nil {
			t.Errorf("%s: %q", name, library.Warnings)
		}
	}
}
