package sweep

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/results"
)

// inputs holds the files that a sweep depends on, by path, as they were when it was checked.
type inputs map[string]inputFile

type inputFile struct {
	// sum is the SHA-256 of the contents, of which the first half goes into a hash.
	sum  string
	info fs.FileInfo
	// onDisk is the file itself, or the archive that it lies in.
	onDisk results.Input
}

func (in inputs) sums(paths []string) (sums []keys.Value, err error) {
	for _, path := range paths {
		if _, known := in[path]; !known {
			file, err := readInput(path)
			if err != nil {
				return nil, err
			}
			in[path] = file
		}
		sums = append(sums, in[path].sum[:32])
	}
	return sums, nil
}

func (in inputs) list() (list []results.Input) {
	for _, path := range slices.Sorted(maps.Keys(in)) {
		list = append(list, in[path].onDisk)
	}
	return slices.Compact(list)
}

func readInput(path string) (inputFile, error) {
	if archive := input.ArchiveOf(path); archive != "" && archive != filepath.Clean(path) {
		file, err := readInput(archive)
		member := filepath.ToSlash(strings.TrimPrefix(filepath.Clean(path), archive))
		file.sum = fmt.Sprintf("%x", sha256.Sum256([]byte(file.sum+member)))
		return file, err
	}
	info, err := os.Stat(path)
	if err != nil {
		return inputFile{}, input.Errorf("%v; a path in a sweep file is relative to that file", err)
	}
	if !info.Mode().IsRegular() {
		return inputFile{}, input.ErrorAt(path, 0,
			"a sweep reads its inputs many times, so this must be an ordinary file")
	}
	file, err := os.Open(path)
	if err != nil {
		return inputFile{}, input.Errorf("%v", err)
	}
	defer file.Close()
	sum, err := sumOf(file)
	return inputFile{sum, info, results.Input{Path: path, SHA256: sum}}, err
}

// checkUnchanged keeps a run that read an edited file from being stored under the old content's hash.
// A trace is exempt: all its files are read once, when the sweep is checked.
func (in inputs) checkUnchanged(resolved *scenario.Scenario) error {
	for _, path := range resolved.FilesBesideTrace() {
		then := in[path]
		if now, err := os.Stat(then.onDisk.Path); err == nil && now.Size() == then.info.Size() &&
			now.ModTime().Equal(then.info.ModTime()) {
			continue
		}
		if now, err := readInput(path); err != nil || now.sum != then.sum {
			return fmt.Errorf("%s has changed since the sweep started; start it again", path)
		}
	}
	return nil
}
