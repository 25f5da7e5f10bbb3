package theone

import (
	"os"
	"path/filepath"
	"slices"
)

// locator finds the files that settings name, and writes their paths into the scenario.
type locator struct {
	// roots are the folders that paths may start from. The first is the working folder, as in The ONE.
	roots []string
	// base is the absolute folder that written paths start from, or empty for absolute paths.
	base string
	// missing has the settings whose files are nowhere, and borrowed the roots other than the first that were used.
	missing  []Setting
	borrowed []string
	kinds    map[string]map[string]bool // of the events in each file that has been read
}

// newLocator also tries the folders of the settings files and their parents, since The ONE keeps its examples
// one folder below their data.
func newLocator(settingsFiles []string, base string) (l *locator, err error) {
	l = &locator{roots: []string{"."}, kinds: map[string]map[string]bool{}}
	for _, file := range settingsFiles {
		l.roots = append(l.roots, filepath.Dir(file), filepath.Join(filepath.Dir(file), ".."))
	}
	if base != "" {
		l.base, err = filepath.Abs(base)
	}
	return l, err
}

// find gives the path of a setting's file, or where The ONE would look for it.
func (l *locator) find(v value) string {
	for i, root := range l.roots {
		path := v.text
		if !filepath.IsAbs(path) {
			path = filepath.Join(root, path)
		}
		if _, err := os.Stat(path); err != nil {
			continue
		}
		if i > 0 && !slices.Contains(l.borrowed, root) {
			l.borrowed = append(l.borrowed, root)
		}
		return path
	}
	if missing := (Setting{v.Key, v.text, v.File, v.Line}); !slices.Contains(l.missing, missing) {
		l.missing = append(l.missing, missing)
	}
	return v.text
}

// locate is a setting's path as a value of the scenario.
func (l *locator) locate(v value) string {
	path, err := filepath.Abs(l.find(v))
	v.reader.fail(err)
	if relative, err := filepath.Rel(l.base, path); l.base != "" && err == nil {
		path = relative
	}
	return quoted(filepath.ToSlash(path))
}

func (l *locator) eventKinds(v value) map[string]bool {
	path := l.find(v)
	if l.kinds[path] == nil {
		l.kinds[path] = readEventKinds(path)
	}
	return l.kinds[path]
}
