package cli

import (
	"strings"
	"testing"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
)

func TestAUsersProgramCallsItselfByItsName(t *testing.T) {
	resolver, err := scenario.NewResolver()
	if err != nil {
		t.Fatal(err)
	}
	for _, args := range []string{"--help", "run --help", "trace info --help"} {
		var help strings.Builder
		app := &application{name: "gossip", resolver: resolver}
		root := app.rootCommand()
		app.rename(root)
		root.SetOut(&help)
		root.SetArgs(strings.Fields(args))
		if err := root.Execute(); err != nil || !strings.Contains(help.String(), "Usage:\n  gossip ") || strings.Contains(help.String(), "  driftsim ") {
			t.Errorf("%s: %v\n%s", args, err, &help)
		}
	}
}
