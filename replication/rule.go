package replication

import (
	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/replication/internal/schemes"
)

// DefineRule makes a protocol that is the paper's in all but its rule. Only the simulator can call it, for scripts.
func DefineRule[Keys any](_ sealed.Key, name, summary string, newRule func(keys *Keys) demand.Rule) protocol.Definition {
	return schemes.DefineRule(name, summary, newRule)
}
