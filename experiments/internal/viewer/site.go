package viewer

import (
	"embed"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
)

// This file is what only a site needs of the viewer.

const (
	// EditorLesson is the built-in lesson whose protocol the visitor writes in the page.
	EditorLesson = "python"
	// EditorScript is the file of that protocol.
	EditorScript = "lock.py"
)

// Packages has the package.json and the lock file that give the versions of Pyodide and CodeMirror.
//
//go:embed package.json package-lock.json
var Packages embed.FS

// Source is a lesson as a site has it: its name in addresses, its title unless it gives one, and
// its file. The default scenario has no file.
type Source struct {
	Name  string `json:"name"`
	Title string `json:"title"`
	Path  string `json:"path"`
}

// SiteLibrary reads the lessons of a site, inside the browser. Pages open with the first.
func SiteLibrary(resolver *scenario.Resolver, sources []Source) (*Library, error) {
	l := &Library{resolver: resolver, isSandboxed: true}
	for i, source := range sources {
		if err := l.add(source.Name, source.Title, source.Path, i == 0, nil); err != nil {
			return nil, err
		}
	}
	return l, nil
}
