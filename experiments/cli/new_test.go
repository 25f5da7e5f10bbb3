//go:build validate

package cli

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/internal/testenv"
)

// This builds two whole programs, which is too slow for every run of the tests.
func TestStartersWorkAsTheyAreWritten(t *testing.T) {
	goIn := func(dir, args string) (string, error) {
		command := exec.CommandContext(t.Context(), "go", strings.Fields(args)...)
		command.Dir = dir
		out, err := command.CombinedOutput()
		return string(out), err
	}
	write := func(s starter) string {
		dir := t.TempDir()
		files, err := s.files(dir, testenv.Root())
		if err == nil {
			err = writeNewFiles(dir, files)
		}
		if err != nil {
			t.Fatal(err)
		}
		return dir
	}
	flood := starter{folder: "flood"}
	dir := write(flood)
	for _, line := range append([]string{"go vet"}, flood.next()...) {
		if out, err := goIn(dir, strings.TrimPrefix(line, "go ")); err != nil || strings.Contains(out, "WRN") {
			t.Errorf("%s: %v\n%s", line, err, out)
		}
	}

	dir = write(starter{folder: "mutex"})
	if out, _ := goIn(dir, "run . check check.toml --first"); !strings.Contains(out, "4 of 5 cases failed") {
		t.Errorf("the starter must pass the first part alone:\n%s", out)
	}
	if out, err := goIn(dir, "run . check check.toml --set protocol.name=mutex"); err != nil {
		t.Errorf("the built-in solution fails: %v\n%s", err, out)
	}
}
