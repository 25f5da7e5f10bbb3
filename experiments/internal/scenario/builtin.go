package scenario

import (
	"slices"

	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/protocol/textbook"
	"github.com/driftsim/driftsim/replication"
)

// Builtin lists the built-in protocols, the default first.
func Builtin() []protocol.Definition {
	return slices.Concat(replication.Protocols(), textbook.Protocols(sealed.Key{}))
}
