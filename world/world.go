// Package world keeps simulated time, and is all that a node can see or act on. Programs reach it
// through package experiments, and protocols through protocol.Node.
//
// It exports only what the layers above need. docs/internals/architecture.md describes the engine.
package world

import (
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/world/internal/engine"
)

type (
	// World is one run.
	World = engine.World
	// Config is everything that a World is made from.
	Config = engine.Config
)

// New returns a world at time 0. Only this module can call it.
func New(_ sealed.Key, config Config) *World { return engine.New(config) }
