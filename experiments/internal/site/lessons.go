package site

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/experiments/internal/viewer"
	"github.com/driftsim/driftsim/internal/input"
)

// largeLesson is the bytes of files beyond which a lesson slows the opening of every other.
const largeLesson = 5e6

// lesson is an entry of the page's list. Script is the path of the Python file that the editor opens, if any.
type lesson struct {
	viewer.Source
	Script string `json:"script,omitempty"`

	isChosen bool // the user has named it
}

func builtIn(name string, isChosen bool) lesson {
	l := lesson{Source: viewer.Source{Name: name, Title: name, Path: "lessons/" + name + ".toml"}, isChosen: isChosen}
	if name == viewer.EditorLesson {
		l.Script = "lessons/" + viewer.EditorScript
	}
	return l
}

// addLessons lists the user's choices first, so that the site opens with the first of them.
func (m *manifest) addLessons(resolver *scenario.Resolver, o Options) (err error) {
	if o.Only && len(o.Lessons) == 0 {
		return input.Errorf("--only: name the lessons that the site should have")
	}
	if err := m.Files.addAll(viewer.LessonFiles, "."); err != nil {
		return err
	}
	builtIns := append(slices.Clone(viewer.Lessons), viewer.EditorLesson)
	for _, choice := range o.Lessons {
		l := builtIn(choice, true)
		if !slices.Contains(builtIns, choice) {
			if l, err = m.addOwn(resolver, choice, o.Warn); err != nil {
				return err
			}
		}
		if m.has(l.Name) {
			return input.Errorf("%s: another lesson is called %s too, and an address could not tell them apart; rename one",
				choice, input.Quote(l.Name))
		}
		m.Lessons = append(m.Lessons, l)
	}
	if o.Only {
		return nil
	}
	if o.OwnProtocol && !m.has(viewer.DefaultName) {
		title := "The protocol " + resolver.Protocols()[0].Name()
		m.Lessons = append(m.Lessons, lesson{Source: viewer.Source{Name: viewer.DefaultName, Title: title}})
	}
	for _, name := range builtIns {
		if !m.has(name) {
			m.Lessons = append(m.Lessons, builtIn(name, false))
		}
	}
	return nil
}

func (m *manifest) has(name string) bool {
	return slices.ContainsFunc(m.Lessons, func(l lesson) bool { return l.Name == name })
}

// addOwn checks a scenario file, and takes it with all that it reads. The files keep their places
// relative to each other, and the site learns nothing of the folders above them.
func (m *manifest) addOwn(resolver *scenario.Resolver, path string, warn func(string)) (lesson, error) {
	library, err := viewer.NewLibrary(resolver, path, nil)
	if err != nil {
		return lesson{}, err
	}
	library.Close()
	for _, warning := range library.Warnings {
		warn(warning)
	}
	paths := append([]string{path}, library.Files...)
	for i := range paths {
		if paths[i], err = filepath.Abs(paths[i]); err != nil {
			return lesson{}, err
		}
	}
	root, own, size := commonFolder(paths), files{}, 0
	for _, one := range paths {
		if err := own.addAll(os.DirFS(root), relative(root, one)); err != nil {
			return lesson{}, input.ErrorAt(path, 0, "the site cannot take %s: %v", one, err)
		}
	}
	if err := checkMoved(resolver, own, relative(root, paths[0])); err != nil {
		return lesson{}, input.ErrorAt(path, 0, "%v", err)
	}
	prefix := fmt.Sprintf("own/%d/", len(m.Lessons)+1)
	for name, content := range own {
		m.Files[prefix+name] = content
		size += len(content)
	}
	if size > largeLesson {
		warn(fmt.Sprintf("%s reads %.0f MB, which every visitor fetches before any lesson opens; cut its trace", path, float64(size)/1e6))
	}
	base := filepath.Base(path)
	l := lesson{isChosen: true, Source: viewer.Source{
		Name: strings.TrimSuffix(base, filepath.Ext(base)), Title: base, Path: prefix + relative(root, paths[0]),
	}}
	if library.Script == "" {
		return l, nil
	}
	if !strings.EqualFold(filepath.Ext(library.Script), ".py") {
		return l, input.ErrorAt(path, 0, "a browser can run a script only in Python, and not %s", library.Script)
	}
	script, err := filepath.Abs(library.Script)
	l.Script = prefix + relative(root, script)
	return l, err
}

// checkMoved opens a lesson from a copy of its files, as the browser will.
func checkMoved(resolver *scenario.Resolver, own files, name string) error {
	scratch, err := os.MkdirTemp("", "driftsim-lesson-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	if err := own.write(scratch); err != nil {
		return err
	}
	library, err := viewer.NewLibrary(resolver, filepath.Join(scratch, filepath.FromSlash(name)), nil)
	if err != nil {
		return fmt.Errorf("a copy of its files does not open: %w", err)
	}
	library.Close()
	for _, path := range library.Files {
		if !filepath.IsLocal(relative(scratch, path)) {
			return fmt.Errorf("%s is named by an absolute path, which a site does not have; name it relative to the lesson", path)
		}
	}
	return nil
}

func commonFolder(paths []string) string {
	root := filepath.Dir(paths[0])
	for _, path := range paths {
		for !filepath.IsLocal(relative(root, path)) && root != filepath.Dir(root) {
			root = filepath.Dir(root)
		}
	}
	return root
}

// relative has slashes. It is empty if no path leads from the one to the other.
func relative(root, path string) string {
	way, _ := filepath.Rel(root, path)
	return filepath.ToSlash(way)
}
