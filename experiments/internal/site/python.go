package site

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/viewer"
	"github.com/driftsim/driftsim/internal/input"
)

// This file adds Pyodide and CodeMirror, in the versions of the page's package-lock.json.

const (
	vendorFolder  = "vendor"
	importMapFile = vendorFolder + "/imports.json"
	noticeFile    = vendorFolder + "/NOTICE.txt"
)

// pyodideFiles are those that page/sandbox.js fetches.
var pyodideFiles = []string{"pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip", "pyodide-lock.json"}

// addPython drops the built-in lesson in Python, with a warning, if npm cannot serve.
func (f files) addPython(ctx context.Context, earlier fs.FS, m *manifest, o Options) error {
	needsPython := func(l lesson) bool { return l.Script != "" }
	var err error
	switch {
	case !slices.ContainsFunc(m.Lessons, needsPython):
		return nil
	case o.NoPython:
		err = errors.New("--no-python leaves that out")
	case earlier != nil && f.addAll(earlier, vendorFolder) == nil:
	default:
		err = f.install(ctx, o)
	}
	if err == nil || ctx.Err() != nil {
		return ctx.Err()
	}
	for _, l := range m.Lessons {
		if needsPython(l) && l.isChosen {
			return input.Errorf("the lesson %s needs Python in the page, and %v", l.Name, err)
		}
	}
	m.Lessons = slices.DeleteFunc(m.Lessons, needsPython)
	if !o.NoPython {
		o.Warn(fmt.Sprintf("the site has no editor for Python, since %v", err))
	}
	return nil
}

func (f files) install(ctx context.Context, o Options) error {
	if _, err := exec.LookPath("npm"); err != nil {
		return errors.New("npm, which fetches Pyodide and CodeMirror, is not installed")
	}
	defer o.Announce("fetching Pyodide and CodeMirror with npm")()
	scratch, err := os.MkdirTemp("", "driftsim-npm-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	if err := os.CopyFS(scratch, viewer.Packages); err != nil {
		return err
	}
	command := exec.CommandContext(ctx, "npm", "ci", "--omit=dev", "--ignore-scripts", "--prefer-offline", "--no-audit", "--no-fund")
	command.Dir = scratch
	if _, err := output(command); err != nil {
		return fmt.Errorf("npm could not fetch Pyodide and CodeMirror: %w", err)
	}
	installed := os.DirFS(scratch + "/node_modules")
	for _, name := range pyodideFiles {
		if f[vendorFolder+"/"+name], err = fs.ReadFile(installed, "pyodide/"+name); err != nil {
			return err
		}
	}
	return f.addEditor(installed)
}

const notice = `This folder holds other people's work, unchanged. Each package is on npm under its name.

== pyodide (MPL-2.0), with Python and its standard library (PSF-2.0). The source is at https://github.com/pyodide/pyodide
`

// addEditor copies CodeMirror's modules as they are. An import map lets the browser find them by their names.
func (f files) addEditor(installed fs.FS) error {
	imports := map[string]string{}
	f[noticeFile] = []byte(notice)
	for wanted := []string{"codemirror", "@codemirror/lang-python"}; len(wanted) > 0; wanted = wanted[1:] {
		name := wanted[0]
		if imports[name] != "" {
			continue
		}
		var described struct {
			Version, Module, Main string
			Dependencies          map[string]string
		}
		text, err := fs.ReadFile(installed, name+"/package.json")
		if err := errors.Join(err, json.Unmarshal(text, &described)); err != nil {
			return err
		}
		file := vendorFolder + "/" + strings.NewReplacer("@", "", "/", "-").Replace(name) + ".js"
		module, err := fs.ReadFile(installed, path.Join(name, cmp.Or(described.Module, described.Main)))
		licence, licenceErr := fs.ReadFile(installed, name+"/LICENSE")
		if err := errors.Join(err, licenceErr); err != nil {
			return err
		}
		f[file], imports[name] = module, "./"+file
		f[noticeFile] = fmt.Appendf(f[noticeFile], "\n== %s %s\n%s", name, described.Version, licence)
		wanted = append(wanted, slices.Sorted(maps.Keys(described.Dependencies))...)
	}
	text, err := json.Marshal(map[string]map[string]string{"imports": imports})
	f[importMapFile] = text
	return err
}
