//go:build manual && unix

package cli

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/driftsim/driftsim/internal/testenv"
)

// These tests run the manual as a reader would. docs/internals/contributing.md states their rules.

// shortening has the flags that make each long command short.
var shortening = map[string]string{
	"run":   "--set warmup=0 --set duration=5s",
	"sweep": "--set warmup=0 --set duration=2s --set runs=2",
	"paper": "--set warmup=0 --set duration=1s --runs 1",
	"check": "--set runs=5",
}

var (
	// Other tests cover these commands, which test or build driftsim itself, or need another machine.
	notRun = regexp.MustCompile(`^(make|ssh|pip) |^go test .*\./|npm |--slurm( |$)|^(driftsim|go run \.) site `)
	// These flags make a command simulate nothing, and it then refuses to be shortened.
	onlyPrints = regexp.MustCompile(`--(list|print)\b`)
	// A block that begins with a comment such as "# town.toml" is a file that the reader saves.
	savedAs = regexp.MustCompile(`^# ([\w-]+\.\w+)\n`)
	// A count of nodes from 1000 on loses its last two digits.
	nodeCounts = regexp.MustCompile(`(?m)\bnodes\b[^=#\n]*=.*$`)
	thousands  = regexp.MustCompile(`\b([1-9]\d+)00\b`)
)

// shellFunctions judge each line of a page. serves starts a demo, fetches its page, and presses Ctrl-C.
const shellFunctions = `
set -m
exits() { got=$?; [ $got = "$1" ] || { echo "exit status $got, want $1"; exit 1; }; }
serves() {
  "$@" --listen 127.0.0.1:0 >demo.log 2>&1 &
  until port=$(grep -oE '127\.0\.0\.1:[0-9]+' demo.log | head -1 | cut -d: -f2) && [ -n "$port" ]; do
    kill -0 $! || { cat demo.log; return 1; }
    sleep 0.05
  done
  exec 3<>/dev/tcp/127.0.0.1/$port
  printf 'GET / HTTP/1.0\r\nHost: 127.0.0.1:%s\r\n\r\n' $port >&3
  grep -ci '<title>' <&3
  served=$?
  kill -INT -- -$!
  wait $!
  rm demo.log
  return $served
}
`

func TestTheManualRuns(t *testing.T) {
	testenv.Program(t, "python3")
	for path, text := range manual(t) {
		t.Run(strings.ReplaceAll(path, "/", "-"), func(t *testing.T) {
			t.Parallel()
			var script strings.Builder
			for i, block := range codeBlocks(text) {
				if !block.notRun {
					script.WriteString(stepsOf(block, i))
				}
			}
			if script.Len() > 0 {
				runScript(t, readersFolder(t), script.String())
			}
		})
	}
}

// stepsOf returns the shell code that tries a page's block.
func stepsOf(block codeBlock, number int) string {
	save := func(name string) string {
		return fmt.Sprintf("cat >%s <<'END OF FILE'\n%sEND OF FILE\n", name, withFewerNodes(block.text))
	}
	if name := savedAs.FindStringSubmatch(block.text); name != nil {
		return save(name[1])
	}
	var steps strings.Builder
	switch block.language {
	case "sh":
		for line := range strings.Lines(block.text) {
			steps.WriteString(stepOf(strings.TrimSpace(line)))
		}
	case "toml":
		name := fmt.Sprintf("block-%d.toml", number)
		steps.WriteString(save(name) + stepOf(commandFor(name, block.text)))
	}
	return steps.String()
}

// commandFor chooses the command that reads a file by the file's tables.
func commandFor(name, text string) string {
	switch {
	case strings.Contains(text, "[check]"):
		return "driftsim check " + name
	case regexp.MustCompile(`\[(vary|until|report|per_seed)\]`).MatchString(text):
		return "driftsim sweep " + name + " --out " + name + ".out"
	}
	return "driftsim run " + name
}

func stepOf(line string) string {
	if line == "" || notRun.MatchString(line) {
		return ""
	}
	// A command that is meant to fail runs in full, since its failure may take time to appear.
	status := 0
	if strings.Contains(line, "# fails") {
		status = 1
	}
	step := line
	if call := driftsimCall.FindStringSubmatch(withFewerNodes(line)); call != nil {
		program, arguments := strings.Replace(call[1], "go run ./cmd/driftsim", "driftsim", 1), call[2]
		command := strings.Fields(arguments)[0]
		switch {
		case command == "demo":
			program = "serves " + program
		case command == "new" && !strings.Contains(arguments, "--python"):
			arguments += ` --clone "$ROOT"`
		case status == 0 && !onlyPrints.MatchString(arguments):
			arguments += " " + shortening[command]
		}
		step = program + " " + arguments + " " + call[3]
	}
	// The reader's folder only stands in for the clone, so a new module must point at the real one.
	step = regexp.MustCompile(`\$(OLD)?PWD`).ReplaceAllLiteralString(step, "$ROOT")
	return fmt.Sprintf("cat <<'END OF LINE'\n$ %s\nEND OF LINE\n%s\nexits %d\n", step, step, status)
}

func withFewerNodes(text string) string {
	return nodeCounts.ReplaceAllStringFunc(text, func(counts string) string { return thousands.ReplaceAllString(counts, "$1") })
}

// readersFolder stands in for a clone's root. It has the files that the manual's commands use.
func readersFolder(t *testing.T) string {
	folder := filepath.Join(t.TempDir(), "clone")
	for to, from := range map[string]string{
		".":                          "experiments/cli/testdata/manual/files",
		"examples":                   "examples",
		"protocol/internal/election": "protocol/internal/election",
	} {
		if err := os.CopyFS(filepath.Join(folder, to), os.DirFS(filepath.Join(testenv.Root(), from))); err != nil {
			t.Fatal(err)
		}
	}
	err := filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".toml" {
			return err
		}
		text, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		return os.WriteFile(path, []byte(withFewerNodes(string(text))), 0o666)
	})
	if err != nil {
		t.Fatal(err)
	}
	return folder
}

func runScript(t *testing.T, folder, script string) {
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	shell := exec.CommandContext(ctx, testenv.Program(t, "bash"), "-c", shellFunctions+script)
	shell.Dir, shell.Env, shell.WaitDelay = folder, append(os.Environ(), "ROOT="+testenv.Root()), time.Second
	// With a session of its own, the shell's job control leaves the terminal alone.
	shell.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	output, err := shell.CombinedOutput()
	if err != nil {
		t.Fatalf("%v, at the step%s", err, output[max(0, strings.LastIndex(string(output), "\n$ ")):])
	}
	t.Logf("%d steps took %.1f CPU seconds", strings.Count(script, "\nexits "),
		(shell.ProcessState.UserTime() + shell.ProcessState.SystemTime()).Seconds())
}

// A block of Go is seldom a whole program. Each must be an excerpt of a source file, in which "..." stands for
// any text. testdata/manual has those that are nowhere else, with tests that run them.
func TestTheManualsGoIsTakenFromTestedSource(t *testing.T) {
	squeeze := func(code string) string { return strings.Join(strings.Fields(code), " ") }
	var sources []string
	err := fs.WalkDir(os.DirFS(testenv.Root()), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && strings.HasSuffix(path, ".go") {
			sources = append(sources, squeeze(readFromRoot(t, path)))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	all := strings.Join(sources, "\n")
	for path, text := range manual(t) {
		for _, block := range codeBlocks(text) {
			if block.language != "go" || block.notRun {
				continue
			}
			for paragraph := range strings.SplitSeq(block.text, "\n\n") {
				excerpt := strings.ReplaceAll(regexp.QuoteMeta(squeeze(paragraph)), `\.\.\.`, ".*")
				if !regexp.MustCompile(excerpt).MatchString(all) {
					t.Errorf("%s has code that is in no source file:\n%s", path, paragraph)
				}
			}
		}
	}
	runScript(t, testenv.Root(), "go test ./experiments/cli/testdata/manual\nexits 0\n")
}
