package sweep

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/build"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/results"
)

func releasedSweep(t *testing.T) (*Sweep, *results.Store) {
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS("testdata/model2")))
	resolver, err := scenario.NewResolver()
	must(t, err)
	s, err := Load(t.Context(), resolver, filepath.Join(dir, "sweep.toml"))
	must(t, err)
	return s, &results.Store{Dir: filepath.Join(dir, "out"), Model: build.Model}
}

// If this fails after a key was added, resolving gives that key a value other than its default, or
// gives an old key another value than it had.
func TestTheRunsOfModel2AreFoundOrExplained(t *testing.T) {
	s, st := releasedSweep(t)
	touched := 0
	for _, point := range s.Points {
		hash := point.Hash
		if outdated := s.details[point].outdated; len(outdated) > 0 {
			hash, touched = outdated[len(outdated)-1].hash, touched+1
		}
		if !st.Has(hash, 1) {
			t.Errorf("the release's %s is not found", point.RunName(1))
		}
	}
	if !st.Has(s.Where("case", "airtime")[0].Hash, 1) {
		t.Error("a change touches the default scenario, so the stored study no longer stands")
	}
	work, err := NewStudy(Kind, nil, s).Survey(t.Context(), st, Shard{})
	must(t, err)
	remade := 0
	for _, count := range work.Remade {
		remade += count
	}
	if remade != touched || work.Stored != len(s.Points)-touched {
		t.Errorf("changes touch %d of %d runs, but %d stand and %v are explained",
			touched, len(s.Points), work.Stored, work.Remade)
	}
}

func TestEachChangeOutdatesTheRunsBeforeIt(t *testing.T) {
	changes := []scenario.ModelChange{{Name: "a", Reason: "A is new"}, {Name: "b", Reason: "B is new"}}
	lines := []string{"duration = 1"}
	list := identity{lines: lines, changes: changes}.beforeChanges()
	want := []outdated{
		{identity{lines: lines, changes: changes[:1]}.hash(), "B is new"},
		{identity{lines: lines}.hash(), "A is new; and B is new"},
	}
	if len(list) != 2 || list[0] != want[0] || list[1] != want[1] || list[0].hash == list[1].hash {
		t.Errorf("got %v, want %v", list, want)
	}
}

func TestLaterKeysCountOnlyAwayFromTheirDefaults(t *testing.T) {
	type entry struct {
		Nodes int     `key:"nodes"`
		Later float64 `key:"later" default:"2"`
	}
	type config struct {
		Plain  int     `key:"plain" default:"5"`
		Auto   float64 `key:"auto" zero:"auto"`
		Groups []entry `key:"groups"`
	}
	// hashed resolves "auto" to 9, and returns what would go into the hash.
	hashed := func(name, value string) string {
		var configs [2]config
		var bound [2][]keys.Key
		for i := range configs {
			var err error
			bound[i], err = keys.Bind("network.", &configs[i])
			must(t, err)
			for _, key := range bound[i] {
				if key.Name == "network."+name {
					must(t, key.Set(keys.Parse(value), ""))
				}
			}
		}
		if configs[1].Auto == 0 {
			configs[1].Auto = 9
		}
		resolved := &scenario.Scenario{Protocol: scenario.Protocol{Builtin: true}}
		values, err := new(Sweep).hashedValues("", bound[0], bound[1], resolved)
		must(t, err)
		return strings.ReplaceAll(keys.TOML(values), "network.", "")
	}
	for _, c := range [][3]string{
		{"plain", "5", "{ groups = [] }"},
		{"auto", "auto", "{ groups = [] }"},
		{"plain", "0", "{ groups = [], plain = 0 }"},
		{"auto", "3", "{ auto = 3, groups = [] }"},
		{"groups", "[{nodes=0, later=2}]", "{ groups = [{ nodes = 0 }] }"},
		{"groups", "[{nodes=1, later=3}]", "{ groups = [{ later = 3, nodes = 1 }] }"},
	} {
		if got := hashed(c[0], c[1]); got != c[2] {
			t.Errorf("%s = %s hashes %s, not %s", c[0], c[1], got, c[2])
		}
	}
}

func TestAUsersProtocolKeepsItsRunsWhenItGainsAKey(t *testing.T) {
	type gained struct {
		diceConfig
		Throws int `key:"throws" default:"1"`
	}
	later := protocol.Define("dice", "", func(config *gained) protocol.Machine { return die{&config.diceConfig} })
	st := newStore(t)
	survey := func(definition protocol.Definition, set ...string) *Work {
		resolver, err := scenario.NewResolver(definition)
		must(t, err)
		s, err := Parse(t.Context(), resolver, results.Source{Path: "s.toml", Text: tiny + "code_version = 1\nruns = 2", Set: set})
		must(t, err)
		study := NewStudy(Kind, nil, s)
		must(t, study.CheckFolder(st.Dir))
		must(t, study.ClaimFolder(st.Dir))
		work, err := study.Survey(t.Context(), st, Shard{})
		must(t, err)
		return work
	}
	_, err := survey(dice).Run(t.Context(), Options{})
	must(t, err)
	for range 2 {
		if work := survey(later); work.Stored != 2 {
			t.Errorf("%d of 2 runs stand: %v", work.Stored, work.Remade)
		}
	}
	if work := survey(later, "protocol.throws=2"); work.Stored != 0 || len(work.WhyRemade()) != 1 {
		t.Errorf("%d runs stand for another value: %v", work.Stored, work.Remade)
	}
}
