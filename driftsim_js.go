// Package driftsim is, in a browser, the engine behind the page that the command site writes.
package driftsim

import (
	"github.com/driftsim/driftsim/experiments/browser"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
)

// Main answers the page for as long as that is open. The protocols join the built-in ones.
func Main(protocols ...protocol.Definition) { browser.Main(sealed.Key{}, protocols...) }
