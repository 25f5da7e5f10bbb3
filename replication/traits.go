package replication

import (
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/replication/internal/schemes"
)

// TraitsOf is what a scenario and its run need to know of the protocol that has this config.
// Only the simulator can call it.
func TraitsOf(_ sealed.Key, config any) schemes.Traits { return schemes.TraitsOf(config) }
