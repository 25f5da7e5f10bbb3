package sweep

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/results"
)

func TestRanges(t *testing.T) {
	const zipf = "'content.zipf' = { from = 0.4, to = 1.2, steps = 5 }"
	for _, c := range []struct{ text, set, want string }{
		{zipf, "", "0.4|0.6|0.8|1|1.2"},
		{zipf, "vary.content.zipf.steps=3", "0.4|0.8|1.2"},
		{zipf, "vary.content.zipf={from=0,to=1,steps=4}", "0|0.3333|0.6667|1"},
		{zipf, "vary.content.zipf=[2]", "2"},
		{zipf, "content.zipf=1", ""},
		{"network.nodes = { from = 1000, to = 10, steps = 5, log = true }", "", "10|32|100|316|1000"},
		{"'network.nodes' = { from = 2, to = 4, steps = 9 }", "", "2|3|4"},
		{"'protocol.budget' = { from = '1MB', to = '1GB', steps = 4, log = true }", "", "1MB|10MB|100MB|1GB"},
		{"'protocol.budget' = { from = 500, to = '10kB', steps = 4 }", "", "500B|3.667kB|6.833kB|10kB"},
		{"duration = { from = 30, to = '2m', steps = 4 }", "", "30s|1m|90s|2m"},
		{"'content.validity' = { from = 10, to = 20, steps = 2 }", "", "10s|20s"},
		{"'network.range' = { from = 1000.1, to = 1000.2, steps = 3 }", "", "1000.1|1000.15|1000.2"},
		{"workers = { from = 1, to = 8, steps = 4, log = true }", "", "1|2|4|8"},
		{"[vary.'mobility.speed']\nfrom = 1\nto = 2\nsteps = 2", "", "1|2"},
	} {
		if got := grid(parse(t, "[vary]\n"+c.text, strings.Fields(c.set)...)); got != c.want {
			t.Errorf("%s with %q:\ngot  %s\nwant %s", c.text, c.set, got, c.want)
		}
	}
}

func TestBadRangesAndDesignsAreRefusedWithARemedy(t *testing.T) {
	const drawn = "[vary]\nduration = { from = 1, to = 9 }\n"
	for text, want := range map[string]string{
		drawn: "needs steps",
		"[vary]\nduration = { from = 1, steps = 2 }":                     "needs from and to",
		"[vary]\nduration = { from = 1, to = 9, step = 2 }":              `no "step"`,
		"[vary]\nduration = { from = 0, to = 9, steps = 2, log = true }": "above 0",
		"[vary]\nduration = { from = 1, to = 1, steps = 2 }":             "equal",
		"[vary]\nduration = { from = 1, to = '2MB', steps = 2 }":         "s.toml:2: vary.duration: to:",
		"[vary]\n'network.nodes' = { from = 1.5, to = 9, steps = 2 }":    "whole number",
		"[vary]\n'network.range' = { from = 1, to = inf, steps = 2 }":    "s.toml:2",
		"[vary]\n'channel.model' = { from = 1, to = 9, steps = 2 }":      "no range",
		"[vary]\n'network.node' = { from = 1, to = 9, steps = 2 }":       "did you mean network.nodes?",
		"[vary]\nseed = { from = 1, to = 9, steps = 2 }":                 "same seeds",
		"[vary]\n'until.width' = [1, 2]":                                 "cannot vary",
		"[vary]\nworkers = [0]":                                          "out of range",
		"[vary]\ncores = [1]":                                            "did you mean workers?",
		"duration = { from = 1, to = 9, steps = 2 }":                     "belongs under [vary]",
		"design = { kind = 'latin', points = 5 }":                        "[vary] has none",
		"design.kind = 'random'\n" + drawn:                               "give design.points",
		"content.zipf = { from = 0, to = 2 }":                            `under [vary], as "content.zipf"`,
		"seed = '1..5'":                                                  "set runs",
		"runs = [1, 2]":                                                  "keep one",
		"seed = [1, 2]":                                                  "set runs",
		"until = { metric = 'queries', paired = true }":                  "report.baseline",
		"report.limits.queries = [5, 1]":                                 "lower end",
		"report.names.nothing = 'x'":                                     "names no value",
		"per_seed.mobility.file = 'none/*.csv'":                          "no file matches",
		"runs = 3\nper_seed.duration = [1, 2]":                           "at most 2",
		"per_seed = { duration = [1, 2], warmup = [1] }":                 "for every seed",
	} {
		if _, err := parseAt(t.Context(), "s.toml", text); !input.IsError(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot %v\nwant %s", text, err, want)
		}
	}
}

func TestAdviceOnHowToVaryWorks(t *testing.T) {
	for written, want := range map[string]string{
		`'content.zipf' = "0..2"`: "0|1|2", `'content.zipf' = ["0..2"]`: "0|1|2", `'content.zipf' = "0:0.5:2"`: "0|0.5|1|1.5|2",
		`'network.range' = "seq(10, 40, 10)"`: "10|20|30|40", `'content.zipf' = "np.linspace(0, 3, 4)"`: "0|1|2|3",
		`'network.range' = "10 20 30"`: "10|20|30", `duration = "2 min"`: "2 min", `duration = "1m:1m:4m"`: "1m|2m|3m|4m",
		`duration = "1m to 3m"`: "1m|2m|3m", `'network.nodes' = "10, 20"`: "10|20", `'network.nodes' = 5`: "5",
		`'channel.model' = "dcf, ideal"`: "dcf|ideal", `'messages.from' = "0..3"`: "0..3",
	} {
		_, err := parseAt(t.Context(), "s.toml", "[vary]\n"+written)
		key, _, _ := strings.Cut(written, " = ")
		advice := regexp.MustCompile(`\{.*\}|\[[^v].*?\]`).FindString(fmt.Sprint(err))
		if got := grid(parse(t, "[vary]\n"+key+" = "+advice)); got != want {
			t.Errorf("%s: the advice %q gives %s", written, err, got)
		}
	}
}

const twoRanges = tiny + "runs = 1\n[vary]\n'network.range' = { from = 10, to = 1000, log = true }\n" +
	"'mobility.speed' = { from = 1, to = 5 }\n"

// checkLatin demands one point in each stratum of each range.
func checkLatin(t *testing.T, s *Sweep) {
	t.Helper()
	for column, share := range []func(float64) float64{
		func(metres float64) float64 { return math.Log10(metres/10) / 2 }, func(speed float64) float64 { return (speed - 1) / 4 },
	} {
		strata := map[int]bool{}
		for _, point := range s.Points {
			strata[int(share(float64(point.Values[column].Number))*float64(len(s.Points)))] = true
		}
		if len(strata) != len(s.Points) {
			t.Errorf("%d points lie in %d strata of %s", len(s.Points), len(strata), s.Columns[column].Name)
		}
	}
}

func TestADesignKeepsItsRunsWhenItGrows(t *testing.T) {
	resolver, err := scenario.NewResolver()
	must(t, err)
	for _, kind := range []string{"random", "latin"} {
		st, before := newStore(t), 0
		path := filepath.Join(t.TempDir(), "s.toml")
		must(t, os.WriteFile(path, []byte(twoRanges+"[design]\nkind = '"+kind+"'"), 0o666))
		for _, points := range []int{6, 12, 17, 17} {
			s, err := LoadFor(t.Context(), resolver, path, st.Dir, fmt.Sprint("design.points=", points))
			must(t, err)
			study := NewStudy(Kind, nil, s)
			must(t, study.ClaimFolder(st.Dir))
			made := carryOut(t, st, Shard{0, 2}, 1, s).Finished + carryOut(t, st, Shard{1, 2}, 1, s).Finished
			if len(s.Points) != points || made != points-before {
				t.Errorf("%s: going from %d to %d points made %d runs", kind, before, len(s.Points), made)
			}
			if before = points; kind == "latin" && points%6 == 0 {
				checkLatin(t, s)
			}
			_, err = Restore(t.Context(), resolver, study.Plan, t.TempDir())
			must(t, err)
		}
	}
}

// If the draws changed, every stored design would be made again.
func TestTheDrawsOfADesignNeverChange(t *testing.T) {
	s := parse(t, twoRanges+"'protocol.name' = ['caching', 'replication']\n[design]\nkind = 'latin'\npoints = 2")
	if got, want := grid(s), "265.061 1.80478 caching|265.061 1.80478 replication|24.4554 3.67681 caching|24.4554 3.67681 replication"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestADesignDrawsEachWholeNumberEquallyOften(t *testing.T) {
	counts, r := map[float64]int{}, results.Range{From: 1, To: 4, Whole: true}
	for _, share := range drawShares(&results.Design{Kind: latinKind, Sizes: []int{40}}, "key") {
		counts[r.Quantile(sealed.Key{}, share)]++
	}
	if fmt.Sprint(counts) != "map[1:10 2:10 3:10 4:10]" {
		t.Errorf("got %v", counts)
	}
}

func TestEachSeedReadsItsOwnFile(t *testing.T) {
	st := newStore(t)
	// The brackets must not be taken for a pattern.
	dir := filepath.Join(t.TempDir(), "[x]")
	must(t, os.MkdirAll(filepath.Join(dir, "days"), 0o777))
	write := func(day, nodes int) {
		text := "node,x,y\n"
		for node := range nodes {
			text += fmt.Sprintf("n%d,%d,0\n", node, node)
		}
		must(t, os.WriteFile(filepath.Join(dir, "days", fmt.Sprintf("%d.csv", day)), []byte(text), 0o666))
	}
	for _, day := range []int{1, 2, 10} {
		write(day, day+1)
	}
	check := func(text string, made int, nodes ...int) {
		t.Helper()
		s, err := parseAt(t.Context(), filepath.Join(dir, "s.toml"), "duration = 5\nwarmup = 0\n"+text)
		must(t, err)
		finished := carryOut(t, st, Shard{}, 1, s).Finished
		var got []int
		for _, result := range st.Results(s.Points[0], results.WithSeries) {
			got = append(got, len(result.Nodes.Label))
		}
		if finished != made || !slices.Equal(got, nodes) {
			t.Errorf("%s: %d runs were made, and the seeds have %v nodes", text, finished, got)
		}
	}
	check("runs = 2\nmobility.file = 'days/{seed}.csv'", 2, 2, 3)
	check("per_seed.mobility.file = 'days/*.csv'", 1, 2, 3, 11)
	check("per_seed.mobility.file = ['days/1.csv', 'days/10.csv']", 1, 2, 11)
	write(2, 5)
	check("per_seed.mobility.file = 'days/*.csv'", 1, 2, 5, 11)
	check("runs = 2\nuntil = { metric = 'mean_degree', width = 1e-6 }\nmobility.file = 'days/{seed}.csv'", 0, 2, 5)
}
