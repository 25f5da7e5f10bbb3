package protocol

import (
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/sealed"
)

// WithDefaults returns the protocol with scenario keys that suit it better than the paper's do, each
// written as --set takes it. A scenario's own settings override them.
//
//	protocol.Define(...).WithDefaults("content.items=0", "warmup=0")
func (d Definition) WithDefaults(assignments ...string) Definition {
	d.defaults = slices.Concat(d.defaults, assignments)
	return d
}

// Ignoring returns the protocol with a list of the general keys, or whole tables, that make no difference
// to it. Whoever gives one of them gets a warning.
//
//	protocol.Define(...).Ignoring("messages", "storage.eviction")
func (d Definition) Ignoring(keys ...string) Definition {
	d.ignored = slices.Concat(d.ignored, keys)
	return d
}

// Ignores tells whether a key, or its table, was given to [Definition.Ignoring].
func (d Definition) Ignores(_ sealed.Key, key string) bool {
	return slices.ContainsFunc(d.ignored, func(name string) bool { return strings.HasPrefix(key+".", name+".") })
}

// Defaults lists the assignments given to [Definition.WithDefaults]. Only the simulator can call it.
func (d Definition) Defaults(sealed.Key) []string { return slices.Clone(d.defaults) }
