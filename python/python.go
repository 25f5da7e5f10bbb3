// Package python carries the source of the Python package, so that the program can run a Python protocol
// where that package is not installed. docs/guides/python.md describes the package.
package python

import (
	"embed"
	"io/fs"

	"github.com/driftsim/driftsim/internal/sealed"
)

//go:embed run_script.py driftsim/*.py driftsim/rl/*.py
var source embed.FS

// Source is the folder driftsim and the file run_script.py. Only this module can call it.
func Source(sealed.Key) fs.FS { return source }
