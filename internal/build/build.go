// Package build says which version of the program is running.
package build

import "runtime/debug"

// Model is the version of the simulated behaviour. It rises with each release that alters the
// result of some scenario. The list of changes in package scenario says which scenarios those are.
const Model = 3

// Module is the import path of the project.
const Module = "github.com/driftsim/driftsim"

// version is set by the linker in `make build` and `make dist`.
var version string

// Version names this build: a tag, a commit, or "devel" if nothing recorded either.
func Version() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == Module && m.Replace == nil && m.Version != "" && m.Version != "(devel)" {
				return m.Version
			}
		}
	}
	return "devel"
}
