package run

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/protocol"
)

// Features are tested one by one elsewhere. Here they meet: scenarios are drawn across all of them,
// and each must be refused with a reason, or keep every rule of mixturesrules_test.go.

var (
	mixtureCount = flag.Int("mixtures", 100, "how many random scenarios to try")
	firstMixture = flag.Int("first-mixture", 0, "the number of the first of them")
)

// mixer draws and judges mixtures.
type mixer struct {
	t        *testing.T
	resolver *scenario.Resolver
	folder   string
	// protocols are those that are drawn.
	protocols []protocol.Definition
}

func newMixer(t *testing.T) *mixer {
	resolver, err := scenario.NewResolver()
	if err != nil {
		t.Fatal(err)
	}
	return &mixer{t, resolver, writeMixtureFiles(t), resolver.Protocols()}
}

// defaultsOf is a protocol's scenario before any other setting.
func (m *mixer) defaultsOf(name string) *scenario.Scenario {
	settings, _ := scenario.Settings{}.With("protocol.name=" + name)
	s, err := m.resolver.Unresolved(settings)
	if err != nil {
		m.t.Fatal(err)
	}
	return s
}

func isMixed(key string) bool {
	return notMixed[key] == "" && notMixed[key[:max(0, strings.LastIndex(key, "."))]] == ""
}

// draw returns the assignments of one mixture. The protocols take turns, so that each has its share.
func (m *mixer) draw(number int) []string {
	draw := rand.New(rand.NewPCG(uint64(number), 0))
	s := m.defaultsOf(m.protocols[number%len(m.protocols)].Name())
	lines := []string{fmt.Sprintf("seed=%d protocol.name=%s", number, s.Protocol.Name), mixtureBase}
	workload := messageFeatures
	switch {
	case slices.ContainsFunc(s.Keys(), func(k keys.Key) bool { return k.Name == "protocol.flows" }):
		lines, workload = append(lines, "protocol.flows=@flows.csv"), nil
	case s.Content.Items > 0:
		lines, workload = append(lines, contentBase), contentFeatures
	default:
		lines = append(lines, messagesBase)
	}
	for _, key := range s.Keys() {
		choices := key.Choices()
		if len(choices) > 0 && isMixed(key.Name) && draw.Float64() < choiceChance(key.Name) {
			lines = append(lines, key.Name+"="+choices[draw.IntN(len(choices))])
		}
	}
	for _, f := range slices.Concat(features, workload) {
		if options := strings.Split(f.options, "\n"); draw.Float64() < f.chance {
			lines = append(lines, options[draw.IntN(len(options))])
		}
	}
	return strings.Fields(strings.Join(lines, " "))
}

// choiceChance is how often a key with a list of choices is drawn.
func choiceChance(key string) float64 {
	switch key {
	case "channel.model":
		return 1
	case "mobility.model", "optimum.pin", "optimum.enabled":
		return 0 // They need further keys, so features set them.
	}
	return 0.2
}

func (m *mixer) load(assignments []string) (*scenario.Scenario, error) {
	located := make([]string, len(assignments))
	for i, assignment := range assignments {
		located[i] = strings.ReplaceAll(assignment, "@", m.folder+string(filepath.Separator))
	}
	return m.resolver.Load("", located...)
}

// accepted drops the settings that a refusal names, one by one, so that few mixtures are wasted. It
// returns nil if that does not help.
func (m *mixer) accepted(assignments []string) []string {
	for {
		_, err := m.load(assignments)
		if err == nil {
			return assignments
		}
		if !input.IsError(err) {
			m.t.Fatalf("%q is refused without naming what to change: %v", assignments, err)
		}
		key, _, _ := strings.Cut(err.Error(), ":")
		rest := slices.DeleteFunc(slices.Clone(assignments), func(a string) bool { return strings.HasPrefix(a, key+"=") })
		if len(rest) == len(assignments) || slices.Contains([]string{"network.nodes", "duration", "protocol.name"}, key) {
			return nil
		}
		assignments = rest
	}
}

// shrink drops every setting that the breach of a rule does not need. The base stays, since the
// defaults are a long run.
func (m *mixer) shrink(ctx context.Context, assignments []string, first *breach) ([]string, *breach) {
	for i := len(assignments) - 1; i >= 2+len(strings.Fields(mixtureBase)); i-- {
		fewer := slices.Delete(slices.Clone(assignments), i, i+1)
		if _, err := m.load(fewer); err != nil {
			continue
		}
		if again := m.judge(ctx, fewer); again != nil && again.rule == first.rule {
			assignments, first = fewer, again
		}
	}
	return assignments, first
}

func TestRandomMixturesOfFeaturesKeepEveryRule(t *testing.T) {
	newMixer(t).try(*mixtureCount)
}

// try judges some mixtures, and reports those that break a rule.
func (m *mixer) try(count int) {
	t := m.t
	ran, broken := 0, map[string]int{}
	for number := *firstMixture; number < *firstMixture+count; number++ {
		assignments := m.accepted(m.draw(number))
		if assignments == nil {
			continue
		}
		ran++
		found := m.judge(t.Context(), assignments)
		if found == nil {
			continue
		}
		// A few cases of each rule are enough to read.
		if broken[found.rule]++; broken[found.rule] <= 3 {
			assignments, found = m.shrink(t.Context(), assignments, found)
			t.Errorf("mixture %d breaks %q: %s\n\t%s", number, found.rule, found.detail, strings.Join(assignments, " "))
		}
	}
	t.Logf("%d of %d mixtures ran; rules broken: %v", ran, count, broken)
	if ran < count*8/10 {
		t.Errorf("only %d of %d mixtures were accepted", ran, count)
	}
}

func TestEveryKeyJoinsTheMixtures(t *testing.T) {
	all := "seed= " + strings.Join([]string{mixtureBase, contentBase, messagesBase}, " ")
	for _, f := range slices.Concat(features, contentFeatures, messageFeatures) {
		all += " " + f.options
	}
	m := newMixer(t)
	for _, key := range m.defaultsOf(m.resolver.Protocols()[0].Name()).Keys() {
		drawn := len(key.Choices()) > 0 || strings.Contains(all, key.Name+"=")
		if !drawn && isMixed(key.Name) && !strings.HasPrefix(key.Name, "protocol.") {
			t.Errorf("no mixture sets %s; add it to mixturesfeatures_test.go", key.Name)
		}
	}
}
