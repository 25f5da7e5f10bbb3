package sweep

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/driftsim/driftsim/internal/build"
	"github.com/driftsim/driftsim/internal/experiments/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/internal/replication"
	"github.com/driftsim/driftsim/internal/results"
	"github.com/driftsim/driftsim/protocol"
)

// hash covers all that decides a point's results, but the seed. Files count by their contents.
func (s *Sweep) hash(resolved *scenario.Scenario) (string, error) {
	lines := []string{fmt.Sprintf("format %d, model %d", results.Format, build.Model)}
	for _, key := range resolved.Keys() {
		value, files := key.Value(), key.Files()
		if key.Name == "mobility.file" && resolved.Trace != nil {
			// A file's name may have decided its format.
			files, lines = resolved.Trace.Files(), append(lines, "trace "+resolved.Trace.Format())
		}
		if len(files) > 0 {
			sums, err := s.inputs.sums(files)
			if err != nil {
				return "", err
			}
			value = sums
		}
		if key.Name != "seed" && key.Name != "engine.dispatch" {
			lines = append(lines, key.Name+" = "+keys.TOML(value))
		}
	}
	if !slices.ContainsFunc(replication.Protocols(), func(d protocol.Definition) bool { return d.Name() == resolved.Protocol.Name }) {
		if s.Program = "code_version " + s.file.CodeVersion; s.file.CodeVersion == "" {
			var err error
			if s.Program, err = ProgramSum(); err != nil {
				return "", err
			}
		}
		lines = append(lines, "program "+s.Program)
	}
	slices.Sort(lines)
	sum := sha256.Sum256([]byte(strings.Join(lines, "\n")))
	return hex.EncodeToString(sum[:16]), nil
}

// OpenProgram opens the running executable. On Linux that holds even if it has been rebuilt since it started.
func OpenProgram() (*os.File, error) {
	if runtime.GOOS == "linux" {
		if file, err := os.Open("/proc/self/exe"); err == nil {
			return file, nil
		}
	}
	path, err := os.Executable()
	if err != nil {
		return nil, err
	}
	return os.Open(path)
}

// ProgramSum is a fingerprint of the running executable.
var ProgramSum = sync.OnceValues(func() (string, error) {
	file, err := OpenProgram()
	if err != nil {
		return "", fmt.Errorf("cannot read this program, to tell whether its code has changed: %w", err)
	}
	defer file.Close()
	return sumOf(file)
})

func sumOf(content io.Reader) (string, error) {
	hash := sha256.New()
	_, err := io.Copy(hash, content)
	return hex.EncodeToString(hash.Sum(nil)[:16]), err
}

// inputs holds the files that a sweep depends on, by path, as they were when it was checked.
type inputs map[string]inputFile

type inputFile struct {
	sum  string
	info fs.FileInfo
}

func (in inputs) sums(paths []string) (sums []keys.Value, err error) {
	for _, path := range paths {
		if _, known := in[path]; !known {
			if in[path], err = readInput(path); err != nil {
				return nil, err
			}
		}
		sums = append(sums, in[path].sum)
	}
	return sums, nil
}

func readInput(path string) (inputFile, error) {
	info, err := os.Stat(path)
	if err != nil {
		return inputFile{}, input.Errorf("%v; a path in a sweep file is relative to that file", err)
	}
	if !info.Mode().IsRegular() {
		return inputFile{}, input.ErrorAt(path, 0, "a sweep reads its inputs many times, so this must be an ordinary file")
	}
	file, err := os.Open(path)
	if err != nil {
		return inputFile{}, input.Errorf("%v", err)
	}
	defer file.Close()
	sum, err := sumOf(file)
	return inputFile{sum, info}, err
}

// checkUnchanged keeps a run that read an edited file from being stored under the old content's hash.
// A trace is exempt: it is read once, when the sweep is checked.
func (in inputs) checkUnchanged(resolved *scenario.Scenario) error {
	for _, path := range resolved.Files() {
		if resolved.Trace != nil && slices.Contains(resolved.Trace.Files(), path) {
			continue
		}
		then := in[path]
		if now, err := os.Stat(path); err == nil && now.Size() == then.info.Size() && now.ModTime().Equal(then.info.ModTime()) {
			continue
		}
		if now, err := readInput(path); err != nil || now.sum != then.sum {
			return fmt.Errorf("%s has changed since the sweep started; start it again", path)
		}
	}
	return nil
}
