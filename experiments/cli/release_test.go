package cli

import (
	"encoding/csv"
	"encoding/json"
	"io/fs"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// Each release wrote all that its folder in testdata holds. Nothing there is ever written anew.
var releases = []string{"release1", "release2"}

func forEachRelease(t *testing.T, test func(t *testing.T, samples string)) {
	for _, name := range releases {
		t.Run(name, func(t *testing.T) { test(t, filepath.Join("testdata", name)) })
	}
}

func copyOf(t *testing.T, samples string) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(samples)); err != nil {
		t.Fatal(err)
	}
	return dir
}

func runIn(t *testing.T, dir string, args ...string) []byte {
	t.Helper()
	var stderr strings.Builder
	command := exec.Command("driftsim", args...)
	command.Dir, command.Stderr = dir, &stderr
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%q: %v\n%s", args, err, &stderr)
	}
	return out
}

func readFile(t *testing.T, path ...string) []byte {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return text
}

// cells has a table's cells by row and column. Rows are named by their number, or by their first cell.
func cells(t *testing.T, path string, byName bool) map[[2]string]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(string(readFile(t, path)))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	all := map[[2]string]string{}
	for i, row := range rows[1:] {
		name := strconv.Itoa(i)
		if byName {
			name = row[0]
		}
		for column, cell := range row {
			all[[2]string{name, rows[0][column]}] = cell
		}
	}
	return all
}

func sameCell(a, b string) bool {
	x, errX := strconv.ParseFloat(a, 64)
	y, errY := strconv.ParseFloat(b, 64)
	return a == b || errX == nil && errY == nil && math.Abs(x-y) <= 1e-9*math.Abs(x)
}

// storedTables lists the tables of a folder that a report must give again. A study's verdicts may be corrected.
func storedTables(t *testing.T, dir string) (tables []string) {
	for _, pattern := range []string{"*.csv", "tables-quick/*/*.csv"} {
		found, err := fs.Glob(os.DirFS(dir), pattern)
		if err != nil {
			t.Fatal(err)
		}
		tables = append(tables, found...)
	}
	return slices.DeleteFunc(tables, func(name string) bool { return strings.HasPrefix(name, "scorecard") })
}

func TestFoldersOfTheReleasesOpenWhole(t *testing.T) { forEachRelease(t, foldersOpenWhole) }

func foldersOpenWhole(t *testing.T, samples string) {
	// The first release gave 0 for a counter that a protocol does not have, and for a share of no queries.
	corrected := regexp.MustCompile(`^(counters\.|decisions\.|samples\.|cellular_share)`)
	dir, first, folders := copyOf(t, samples), strings.HasSuffix(samples, releases[0]), []string{"run", "sweep", "study"}
	if !first {
		folders = append(folders, "messages")
	}
	for _, folder := range folders {
		tables := storedTables(t, filepath.Join(samples, folder))
		if len(tables) < 2 {
			t.Fatalf("%s has only the tables %v", folder, tables)
		}
		for _, table := range tables {
			if err := os.Remove(filepath.Join(dir, folder, table)); err != nil {
				t.Fatal(err)
			}
		}
		runIn(t, dir, "report", folder)
		for _, table := range tables {
			byName := table == "metrics.csv"
			now := cells(t, filepath.Join(dir, folder, table), byName)
			for at, want := range cells(t, filepath.Join(samples, folder, table), byName) {
				got, kept := now[at]
				if !kept || !sameCell(want, got) && (!first || !corrected.MatchString(at[1]) || strings.Trim(got, "0") != "") {
					t.Errorf("%s/%s, %q: %q was %q", folder, table, at, got, want)
				}
			}
		}
	}
	now := cells(t, filepath.Join(dir, "study/scorecard.csv"), true)
	for at, mean := range cells(t, filepath.Join(samples, "study/scorecard.csv"), true) {
		if at[1] == "mean" && !sameCell(mean, now[at]) {
			t.Errorf("%s: %q was %q", at[0], now[at], mean)
		}
	}
}

// fields lists the paths of a JSON value, with the kind of value that each has.
func fields(path string, value any, all map[string]string) {
	switch value := value.(type) {
	case map[string]any:
		for name, inner := range value {
			fields(path+"."+name, inner, all)
		}
	case []any:
		for _, inner := range value {
			fields(path+"[]", inner, all)
		}
	case string:
		all[path] = "text"
	case bool:
		all[path] = "switch"
	default:
		all[path] = "number"
	}
}

func TestScenariosOfTheReleasesStillWork(t *testing.T) { forEachRelease(t, scenariosStillWork) }

func scenariosStillWork(t *testing.T, samples string) {
	dir := copyOf(t, samples)
	runIn(t, dir, "run", "init.toml", "--set", "duration=1s", "--set", "warmup=0")
	runIn(t, dir, "sweep", "sweep.toml", "--out", "sweep")
	var kinds [2]map[string]string
	for i, text := range [][]byte{readFile(t, dir, "run/result.json"),
		runIn(t, dir, "run", "run/scenario.toml", "--json")} {
		var result any
		if err := json.Unmarshal(text, &result); err != nil {
			t.Fatal(err)
		}
		kinds[i] = map[string]string{}
		fields("", result, kinds[i])
	}
	for _, path := range slices.Sorted(maps.Keys(kinds[0])) {
		if kinds[1][path] != kinds[0][path] {
			t.Errorf("%s was a %s, and is %q", path, kinds[0][path], kinds[1][path])
		}
	}
}

func TestCommandsAndFlagsOfTheReleasesStillExist(t *testing.T) { forEachRelease(t, flagsStillExist) }

func flagsStillExist(t *testing.T, samples string) {
	for line := range strings.Lines(string(readFile(t, samples, "flags.txt"))) {
		command, flags, _ := strings.Cut(line, ":")
		help := strings.Fields(string(runIn(t, ".", append(strings.Fields(command), "--help")...)))
		for flag := range strings.FieldsSeq(flags) {
			if !slices.Contains(help, flag) {
				t.Errorf("driftsim %s has lost %s", command, flag)
			}
		}
	}
}
