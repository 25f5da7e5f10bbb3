package check

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/testenv"
	"github.com/driftsim/driftsim/protocol"
)

func TestMain(m *testing.M) {
	zerolog.SetGlobalLevel(zerolog.WarnLevel)
	os.Exit(m.Run())
}

// tryCase checks a file of examples/course, or none, with further assignments that are parted by spaces.
func tryCase(t *testing.T, file, assignments string, seeds int, options Options, own ...protocol.Definition) (Verdict, error) {
	t.Helper()
	resolver, err := scenario.NewResolver(own...)
	if err != nil {
		t.Fatal(err)
	}
	if file != "" {
		file = filepath.Join(testenv.Root(), "examples", "course", file+".toml")
	}
	read, err := scenario.Read(file, strings.Fields(assignments))
	if err != nil {
		t.Fatal(err)
	}
	var settings scenario.Settings
	for _, setting := range read {
		if setting.Key != "runs" {
			settings = append(settings, setting)
		}
	}
	c := Case{Name: "case", FirstSeed: 1, Seeds: seeds, Settings: func(int64) scenario.Settings { return settings }}
	verdicts, err := Run(t.Context(), resolver, []Case{c}, options)
	if err != nil {
		return Verdict{}, err
	}
	return verdicts[0], nil
}

func checkCase(t *testing.T, file, assignments string, seeds int, options Options, own ...protocol.Definition) Verdict {
	t.Helper()
	verdict, err := tryCase(t, file, assignments, seeds, options, own...)
	if err != nil {
		t.Fatal(err)
	}
	return verdict
}

type handler func(protocol.Node, *protocol.Event)

func (h handler) Handle(n protocol.Node, e *protocol.Event) { h(n, e) }

// custom is a protocol without keys, on four nodes of the textbook's network.
func custom(newHandler func() handler) protocol.Definition {
	return protocol.Define("custom", "for a test", func(*struct{}) protocol.Machine { return newHandler() }).
		WithDefaults("content.items=0", "warmup=0", "duration=5", "network.nodes=4", "network.layout=complete", "channel.model=links")
}
