// Package site writes the live page as a static folder, with the engine compiled to WebAssembly.
package site

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/experiments/internal/viewer/page"
	"github.com/driftsim/driftsim/internal/build"
	"github.com/driftsim/driftsim/internal/folder"
	"github.com/driftsim/driftsim/internal/input"
)

const manifestFile = "site.json"

// Options say what a site holds.
type Options struct {
	// Lessons are scenario files and names of built-in lessons. The other built-in ones follow, unless Only is set.
	Lessons []string
	Only    bool
	// OwnProtocol says that the program was built around a user's protocol, which then comes before the built-in lessons.
	OwnProtocol bool
	// NoPython leaves out Python and the editor.
	NoPython bool
	// From is an earlier site of this same program, whose engine and Python are taken.
	From string
	// MainPackage is the import path of the program, and SourceFolders the places where its module may be.
	MainPackage   string
	SourceFolders []string
	// Warn is told what the site lacks, and Announce of a step that may take long. That returns the step's end.
	Warn     func(string)
	Announce func(string) (finish func())
}

// manifest is site.json, which the page gives to the engine.
type manifest struct {
	Program program  `json:"program"`
	Lessons []lesson `json:"lessons"`
	// Files are those of the lessons, by their paths in the engine's file system.
	Files files `json:"files"`
}

// program tells whether an engine can stand in for the one that this program would build.
type program struct {
	Version   string   `json:"version"`
	Model     int      `json:"model"`
	Protocols []string `json:"protocols"`
}

// files is a folder to be written, by paths with slashes.
type files map[string][]byte

func (f files) addAll(from fs.FS, root string) error {
	return fs.WalkDir(from, root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			f[path], err = fs.ReadFile(from, path)
		}
		return err
	})
}

func (f files) write(out string) error {
	for path, content := range f {
		if err := folder.WriteBytes(filepath.Join(out, filepath.FromSlash(path)), content); err != nil {
			return err
		}
	}
	return nil
}

// Write makes a site in a folder, or brings the one that is there up to date.
func Write(ctx context.Context, resolver *scenario.Resolver, out string, o Options) error {
	m := manifest{Program: program{Version: build.Version(), Model: build.Model}, Files: files{}}
	for _, definition := range resolver.Protocols() {
		m.Program.Protocols = append(m.Program.Protocols, definition.Name())
	}
	if err := m.addLessons(resolver, o); err != nil {
		return err
	}
	earlier, err := findEarlier(o.From, m.Program)
	if err != nil {
		return err
	}
	site := files{}
	if err := errors.Join(site.addAll(page.Files, "."), claim(out, site)); err != nil {
		return err
	}
	if err := site.addEngine(ctx, earlier, o); err != nil {
		return err
	}
	if err := site.addPython(ctx, earlier, &m, o); err != nil {
		return err
	}
	site["index.html"] = bytes.Replace(site["index.html"], []byte("<!-- site -->"), head(site[importMapFile]), 1)
	// The manifest goes first, since by it a later command knows the folder of an interrupted one.
	text, err := json.Marshal(m)
	if err == nil {
		err = files{manifestFile: text}.write(out)
	}
	if err != nil {
		return err
	}
	return site.write(out)
}

// claim refuses a folder in which a site would replace the user's own files.
func claim(out string, pages files) error {
	if _, err := readProgram(out); err != nil {
		names := append(slices.Sorted(maps.Keys(pages)), manifestFile, engineFile, runtimeFile, vendorFolder)
		if err := folder.RefuseToReplace(out, names...); err != nil {
			return err
		}
	}
	return folder.Prepare(out)
}

// head marks the page as that of a site. Its policy lets it load nothing from any other host.
func head(importMap []byte) []byte {
	if importMap == nil {
		importMap = []byte("{}")
	}
	sum := sha256.Sum256(importMap)
	return fmt.Appendf(nil, `<meta name="driftsim-site" content="">
<meta http-equiv="Content-Security-Policy" content="default-src 'self'; script-src 'self' 'sha256-%s'; img-src 'self' data:; base-uri 'none'; form-action 'none'">
<script type="importmap">%s</script>`, base64.StdEncoding.EncodeToString(sum[:]), importMap)
}

func readProgram(dir string) (program, error) {
	var m manifest
	text, err := os.ReadFile(filepath.Join(dir, manifestFile))
	if err == nil {
		err = json.Unmarshal(text, &m)
	}
	if err == nil && m.Program.Version == "" {
		err = errors.New("its site.json is not driftsim's")
	}
	return m.Program, err
}

// findEarlier returns the site to take the engine from: the one that is named, or the one that a release
// has beside the program, or nil.
func findEarlier(named string, own program) (fs.FS, error) {
	dir := named
	if executable, err := os.Executable(); err == nil && named == "" {
		if target, err := filepath.EvalSymlinks(executable); err == nil {
			executable = target
		}
		dir = filepath.Join(filepath.Dir(executable), "share", "site")
	}
	other, err := readProgram(dir)
	fits := err == nil && other.Version == own.Version && other.Model == own.Model && slices.Equal(other.Protocols, own.Protocols)
	switch {
	case fits:
		return os.DirFS(dir), nil
	case named == "":
		return nil, nil
	case err != nil:
		return nil, input.Errorf("--from %s is no site: %v", named, err)
	}
	return nil, input.Errorf("--from %s: its engine is version %s with %s, and this program is version %s with %d; "+
		"name a site that this program wrote", named, other.Version, input.Count(len(other.Protocols), "protocol"),
		own.Version, len(own.Protocols))
}
