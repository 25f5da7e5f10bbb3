package run

import (
	"context"
	"testing"

	"github.com/driftsim/driftsim/experiments/internal/script"
	"github.com/driftsim/driftsim/internal/testenv"
)

func TestRandomMixturesWithAScriptKeepEveryRule(t *testing.T) {
	testenv.Program(t, "python3")
	// Starting Python for every run would take most of the time.
	const path = "testdata/mixed.py"
	connect := script.File(path)
	loaded, err := script.Load(t.Context(), "", func(ctx context.Context, limits script.Limits) (script.Conn, error) {
		limits.Brief = true
		return connect(ctx, limits)
	})
	if err != nil {
		t.Fatal(err)
	}
	m := newMixer(t)
	m.resolver.SupplyScript(loaded)
	m.protocols = nil
	for _, p := range loaded.Protocols {
		m.protocols = append(m.protocols, p.Definition)
	}
	m.try(max(len(m.protocols), *mixtureCount/12))
}
