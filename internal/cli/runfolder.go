package cli

import (
	"github.com/driftsim/driftsim/internal/experiments/scenario"
	"github.com/driftsim/driftsim/internal/results"
)

type runFolder struct{}

func openRunFolder(string) (runFolder, error) { return runFolder{}, nil }

func (runFolder) save(*scenario.Scenario, *results.Result) error { return nil }
