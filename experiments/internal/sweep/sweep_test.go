package sweep

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/results"
)

const tiny = "duration = 10\nwarmup = 0\nnetwork.nodes = 4\nmetrics.interval = 5\n"

type diceConfig struct {
	Sides int           `key:"sides" default:"6"`
	Fault string        `key:"fault" default:"none"`
	Table protocol.File `key:"table"`
}

type die struct{ *diceConfig }

func (d die) Handle(node protocol.Node, event *protocol.Event) {
	if d.Fault == "step" {
		panic("a broken step")
	}
	if event.Kind == protocol.Start {
		node.Count("pips", float64(1+node.Rand().IntN(d.Sides)))
	}
}

var dice = protocol.Define("dice", "every node throws once", func(config *diceConfig) protocol.Machine {
	if config.Fault == "constructor" {
		panic("a broken constructor")
	}
	return die{config}
})

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func parseAt(ctx context.Context, path, text string, set ...string) (*Sweep, error) {
	var own []protocol.Definition
	if strings.Contains(text, "dice") {
		own = append(own, dice)
	}
	resolver, err := scenario.NewResolver(own...)
	if err != nil {
		return nil, err
	}
	return Parse(ctx, resolver, results.Source{Path: path, Text: text, Set: set})
}

func parse(t testing.TB, text string, set ...string) *Sweep {
	t.Helper()
	s, err := parseAt(t.Context(), "s.toml", text, set...)
	must(t, err)
	return s
}

func grid(s *Sweep) string {
	var points []string
	for _, point := range s.Points {
		var texts []string
		for _, value := range point.Values {
			texts = append(texts, value.Text)
		}
		points = append(points, strings.Join(texts, " "))
	}
	return strings.Join(points, "|")
}

func TestGrids(t *testing.T) {
	const two = "[vary]\n\"network.nodes\" = [30, 4]\nmobility.model = ['static', 'slaw']"
	for _, c := range []struct{ text, set, want string }{
		{"runs = 2", "", ""},
		{two, "", "4 static|4 slaw|30 static|30 slaw"},
		{two, "network.nodes=9", "static|slaw"},
		{two, "vary.network.nodes=[7]", "7 static|7 slaw"},
		{two, "vary.duration=[1h,90]",
			"4 static 90|4 static 1h|4 slaw 90|4 slaw 1h|30 static 90|30 static 1h|30 slaw 90|30 slaw 1h"},
		{"[vary]\n'content.validity' = ['never', '2m', 30]", "", "30|2m|never"},
		{"[vary]\n'content.items, content.size' = [[1, '1MB'], [2, ['1MB', '2MB']]]", "", "1 1MB|2 [1MB, 2MB]"},
		{"[[vary.setup]]\nlabel = 'Fast'\nmobility.speed = 9.5\n[[vary.setup]]\n'network.range' = 50",
			"", "Fast 9.5 100|network.range = 50 1 50"},
		{"[vary]\n'content.schedule' = [[], [{at = 5, rate = 1}]]", "", "[]|[{ at = 5, rate = 1 }]"},
	} {
		if got := grid(parse(t, c.text, strings.Fields(c.set)...)); got != c.want {
			t.Errorf("%s with %q:\ngot  %s\nwant %s", c.text, c.set, got, c.want)
		}
	}
}

func TestPointsResolveToTheirValues(t *testing.T) {
	s := parse(t, "[vary]\n'protocol.budget' = ['2GB', '5MB']\nduration = ['1h', 90]")
	point := s.Where("protocol.budget", "2GB", "duration", "90")[0]
	resolved, err := s.Scenario(point, 12)
	must(t, err)
	if resolved.Seed != 12 || resolved.Duration != 90*time.Second || resolved.Optimum.Budget != 2e9 ||
		point.Value("protocol.budget").Number != 2e9 {
		t.Errorf("got %+v at %+v", resolved, point.Values)
	}
	if s.Columns[0].Unit != "bytes" || s.Columns[1].Unit != "s" {
		t.Errorf("got %+v", s.Columns)
	}
}

var badSweeps = map[string]string{
	"runs = 0":              "s.toml:1: runs:",
	"seeds = 3":             "did you mean runs?",
	"vary = 3":              "write a table",
	"[vary]\nruns = 3":      "move this line",
	"[vary]\nseed = [1, 2]": "same seeds",
	"[vary]\n'network.node' = [1]": "s.toml:2: network.node: unknown key; did you " +
		"mean network.nodes?",
	"[vary]\n'network.nodes' = 5":                                  "takes a list",
	"[vary]\n'network.nodes' = []":                                 "empty",
	"[vary]\n'network.nodes' = [5, 5]":                             "listed twice",
	"[vary]\n'network.nodes' = [5, -1]":                            `at the point network.nodes = "-1"`,
	"[vary]\n'duration, warmup' = [[1]]":                           "a list of 2 values",
	"[vary]\nstatus = [{duration = 1}]":                            "a column of this name",
	"[vary]\nsetup = [{duration = 1}, 2]":                          "entry 2 must be a table",
	"[vary]\nduration=[1]\na=[{duration=2}]":                       "already varies on line 2",
	"[until]\nwidth = 0.1":                                         "name the metric",
	"[until]\nmetric = 'delay'":                                    "did you mean delay.mean?",
	"[until]\nmetric='queries'\nmax_runs=3":                        "at least runs",
	"runs = 1\nuntil.metric = 'queries'":                           "at least 2",
	"[report]\nx = 'duration'":                                     "not under [vary]",
	"[report]\nmetrics = ['replica']":                              "did you mean replicas?",
	"seed = 9223372036854775807":                                   "too large",
	"# dice\nprotocol.table = 'absent.csv'":                        "absent.csv",
	"content.size = [1, 2]\n[vary]\n'content.items' = [2, 3]":      `at the point content.items = "3"`,
	"runs = 1000000\n[vary]\nduration = [1,2,3,4,5,6,7,8,9,10,11]": "more than 10000000 runs",
}

func TestBadSweepsAreRefusedWithARemedy(t *testing.T) {
	for text, want := range badSweeps {
		if _, err := parseAt(t.Context(), "s.toml", text); !input.IsError(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot %v\nwant %s", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for text := range badSweeps {
		f.Add(text, "runs=2")
	}
	f.Add("[vary]\na = [{label = 'x', duration = 1}, {warmup = 2}]\n'content.items,content.rate' = [[1, 2]]",
		"vary.duration=[1,2]")
	f.Add("design = {kind = 'latin', points = 3}\n[vary]\nduration = {from = 1, to = 9, log = true}\nwarmup = {from = 0, to = 1}", "per_seed.content.zipf=[1,2]")
	f.Add("report.limits.queries = [0, 1]\n[vary]\nworkers = {from = 1, to = 9, steps = 3}", "report.names.1=one")
	f.Fuzz(func(t *testing.T, text, set string) {
		if lower := strings.ToLower(text + set); strings.Contains(lower, "file") || strings.Contains(lower, "flows") ||
			strings.Contains(lower, "table") {
			t.Skip("would read files")
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		s, err := parseAt(ctx, "s.toml", text, set)
		if err != nil {
			if !input.IsError(err) && !errors.Is(err, context.DeadlineExceeded) {
				t.Fatal(err)
			}
			return
		}
		points := 1
		for _, a := range s.Axes() {
			points *= len(a.Values)
		}
		if points != len(s.Points) {
			t.Fatalf("the axes span %d points, not %d", points, len(s.Points))
		}
	})
}

func TestHashFollowsWhatDecidesAResult(t *testing.T) {
	hash := func(nodes, text string, set ...string) string {
		dir := t.TempDir()
		must(t, os.WriteFile(filepath.Join(dir, "nodes.csv"), []byte("node,x,y\na,0,0\n"+nodes), 0o666))
		s, err := parseAt(t.Context(), filepath.Join(dir, "s.toml"), "mobility.file = 'nodes.csv'\n"+text, set...)
		must(t, err)
		return s.Points[0].Hash
	}
	base := hash("b,9,9\n", "")
	for _, same := range []string{"runs=3", "seed=4", "engine.dispatch=goroutine",
		"duration=180m", "report.metrics=queries", "code_version=2"} {
		if hash("b,9,9\n", "", same) != base {
			t.Errorf("%s, or the folder, changes the hash", same)
		}
	}
	hashes := []string{
		base, hash("c,9,9\n", ""), hash("b,9,9\n", "", "protocol.tolerance=0.06"), hash("b,9,9\n", "",
			"engine.lookahead=2ms"),
		hash("b,9,9\n", "# dice"), hash("b,9,9\n", "# dice", "code_version=1"), hash("b,9,9\n", "# dice",
			"code_version=2"),
	}
	if len(slices.Compact(slices.Sorted(slices.Values(hashes)))) != len(hashes) {
		t.Errorf("different scenarios share a hash: %v", hashes)
	}
	program, err := ProgramSum()
	if own, builtIn := parse(t, "# dice"), parse(t, ""); err != nil || own.Program != program || builtIn.Program != "" {
		t.Errorf("programs %q and %q, error %v", own.Program, builtIn.Program, err)
	}
}
