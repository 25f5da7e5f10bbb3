package cli

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"runtime"

	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/input"
)

// installedFrom is the clone in which `make install` built the program. Other builds leave it empty.
var installedFrom string

// moduleFiles has the go.mod and go.sum of a module that uses a clone, since driftsim is not published.
// They list the clone's dependencies, so that the module builds without `go mod tidy`.
func moduleFiles(name, clone string) (map[string][]byte, error) {
	clone, requirements, err := findClone(clone)
	if err != nil {
		return nil, err
	}
	sums, err := os.ReadFile(filepath.Join(clone, "go.sum"))
	if err != nil {
		return nil, input.Errorf("the clone is incomplete: %v", err)
	}
	module := fmt.Appendf(nil, "module example.com/%s\n\nrequire %s v0.0.0\n\nreplace %[2]s => %q\n%s",
		name, dispatch.Module, filepath.ToSlash(clone), requirements)
	return map[string][]byte{"go.mod": module, "go.sum": sums}, nil
}

// findClone returns a clone's absolute path, and its go.mod without the first line. Unless one is given,
// it looks above the working folder, the program, and the source that the program was built from.
func findClone(given string) (dir string, requirements []byte, err error) {
	if given != "" {
		if dir, requirements, found := cloneAbove(given); found {
			return dir, requirements, nil
		}
		return "", nil, input.Errorf("--clone: %s is no clone of driftsim; name the folder that has its go.mod", given)
	}
	program, _ := os.Executable() // without it there is one place less to look
	_, source, _, _ := runtime.Caller(0)
	for _, start := range []string{".", program, source, installedFrom} {
		if dir, requirements, found := cloneAbove(start); found {
			return dir, requirements, nil
		}
	}
	return "", nil, input.Errorf("a protocol in Go is built with your clone of driftsim, which was not found; " +
		"name it with --clone DIR, or write the protocol in Python with --python")
}

func cloneAbove(start string) (dir string, requirements []byte, found bool) {
	dir, err := filepath.Abs(start)
	for ; err == nil; dir = filepath.Dir(dir) {
		text, _ := os.ReadFile(filepath.Join(dir, "go.mod")) // most folders have none
		first, rest, _ := bytes.Cut(text, []byte("\n"))
		if string(bytes.TrimSpace(first)) == "module "+dispatch.Module {
			return dir, rest, true
		}
		if dir == filepath.Dir(dir) {
			break
		}
	}
	return "", nil, false
}
