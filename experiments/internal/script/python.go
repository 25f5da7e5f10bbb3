package script

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"sync"

	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/python"
)

// pythonCommand runs a script under the copy of the package that this program carries. A script so needs
// nothing installed but Python, and always speaks this program's version of the line protocol.
func pythonCommand(path string) (*exec.Cmd, error) {
	interpreter, err := findPython()
	if err != nil {
		return nil, err
	}
	folder, err := unpackedPackage()
	if err != nil {
		return nil, fmt.Errorf("the Python package cannot be unpacked: %w; set XDG_CACHE_HOME or TMPDIR to a folder with room", err)
	}
	command := exec.Command(interpreter, filepath.Join(folder, "run_script.py"), path)
	// The order of a set of strings must be the same in every run.
	command.Env = append(os.Environ(), "PYTHONHASHSEED=0")
	return command, nil
}

// findPython prefers the interpreter of the virtual environment into which pip installed this program.
func findPython() (string, error) {
	if chosen := os.Getenv("DRIFTSIM_PYTHON"); chosen != "" {
		return chosen, nil
	}
	candidates := []string{"python3", "python"}
	if program, err := os.Executable(); err == nil {
		folder := filepath.Dir(program)
		if _, err := os.Stat(filepath.Join(folder, "..", "pyvenv.cfg")); err == nil {
			candidates = append([]string{filepath.Join(folder, "python")}, candidates...)
		}
	}
	for _, candidate := range candidates {
		if found, err := exec.LookPath(candidate); err == nil {
			return found, nil
		}
	}
	return "", errors.New("it needs Python 3.10 or later; install that, or set DRIFTSIM_PYTHON to its path")
}

// unpackedPackage is a folder with the package. It lies in the user's cache, so that Python compiles it only once.
var unpackedPackage = sync.OnceValues(func() (string, error) {
	source, sum := python.Source(sealed.Key{}), sha256.New()
	err := fs.WalkDir(source, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text, err := fs.ReadFile(source, path)
		fmt.Fprintf(sum, "%s %d %s", path, len(text), text)
		return err
	})
	if err != nil {
		return "", err
	}
	if cache, err := os.UserCacheDir(); err == nil {
		folder := filepath.Join(cache, "driftsim", fmt.Sprintf("python-%x", sum.Sum(nil)[:8]))
		if unpack(source, folder) == nil {
			return folder, nil
		}
	}
	// A shared temporary folder with a known name could hold another user's code, so this one is new.
	folder, err := os.MkdirTemp("", "driftsim-python-")
	if err != nil {
		return "", err
	}
	return folder, os.CopyFS(folder, source)
})

// unpack makes a folder appear in one step, since many processes of a sweep may want it at once.
func unpack(source fs.FS, folder string) error {
	if _, err := os.Stat(folder); err == nil {
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(folder), 0o700); err != nil {
		return err
	}
	draft, err := os.MkdirTemp(filepath.Dir(folder), "unpacking-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(draft)
	if err := os.CopyFS(draft, source); err != nil {
		return err
	}
	_ = os.Rename(draft, folder) // It fails if another process was quicker, which is as good.
	_, err = os.Stat(folder)
	return err
}
