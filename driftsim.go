//go:build !js

// Package driftsim is the driftsim command line as a function, so that a program of your own can
// offer all of it with protocols of your own. Package protocol says how to write one.
package driftsim

import (
	"embed"
	"os"

	"github.com/driftsim/driftsim/experiments/cli"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
)

// examples leaves out the two that are Go modules of their own.
//
//go:embed examples/*.toml examples/course examples/dtn examples/python examples/radio examples/schemes examples/traces
var examples embed.FS

// Main runs the command line on os.Args and exits. The protocols join the built-in ones, and the
// first of them becomes the default.
func Main(protocols ...protocol.Definition) {
	os.Exit(cli.Main(sealed.Key{}, os.Args[1:], examples, protocols...))
}
