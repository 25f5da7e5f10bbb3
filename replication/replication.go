// Package replication offers the built-in content protocols. Each is a protocol.Definition, which
// a program can run, test by transcript, or wrap. docs/concepts/model.md describes them.
package replication

import (
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/replication/internal/schemes"
)

// Protocols lists the built-in content protocols, the paper's first.
func Protocols() []protocol.Definition { return schemes.Protocols() }

type (
	// Config is the scenario keys of the paper's protocol.
	Config = schemes.Config
	// Search is the scenario keys of every protocol that looks for content.
	Search = schemes.Search
)
