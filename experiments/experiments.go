// Package experiments holds the sweep files that `driftsim paper` runs.
package experiments

import "embed"

// Files has one NAME.toml per experiment.
//
//go:embed *.toml
var Files embed.FS
