package site

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
)

// The engine is stored compressed, since a plain file server compresses nothing. The runtime is Go's.
const engineFile, runtimeFile = "engine.wasm.gz", "wasm_exec.js"

const withoutGo = "a release's archive needs neither, since it has a folder share/site beside the program, which --from can also name"

func (f files) addEngine(ctx context.Context, earlier fs.FS, o Options) error {
	if earlier != nil {
		return errors.Join(f.addAll(earlier, engineFile), f.addAll(earlier, runtimeFile))
	}
	if _, err := exec.LookPath("go"); err != nil {
		return input.Errorf("building the engine needs Go and this program's source, and Go is not installed; %s", withoutGo)
	}
	source := findSource(ctx, o)
	if source == "" {
		return input.Errorf("building the engine needs Go and the source of %s: run this in its clone or module; %s",
			o.MainPackage, withoutGo)
	}
	defer o.Announce("compiling the engine to WebAssembly")()
	scratch, err := os.MkdirTemp("", "driftsim-engine-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	wasm := filepath.Join(scratch, "engine.wasm")
	if _, err := goIn(ctx, source, "build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w", "-o", wasm, "."); err != nil {
		return fmt.Errorf("the program does not compile for a browser (GOOS=js GOARCH=wasm): %w", err)
	}
	root, err := goIn(ctx, source, "env", "GOROOT")
	if err == nil {
		err = f.addAll(os.DirFS(filepath.Join(root, "lib", "wasm")), runtimeFile)
	}
	if err == nil {
		f[engineFile], err = compress(wasm)
	}
	return err
}

// findSource returns the folder of the main package, or nothing.
func findSource(ctx context.Context, o Options) string {
	wanted := o.MainPackage
	// This is what `go run main.go` calls the package.
	if wanted == "command-line-arguments" {
		wanted = "."
	}
	for _, candidate := range o.SourceFolders {
		dir, err := goIn(ctx, candidate, "list", "-find", "-f", `{{if eq .Name "main"}}{{.Dir}}{{end}}`, wanted)
		if err == nil && dir != "" {
			return dir
		}
	}
	return ""
}

func goIn(ctx context.Context, dir string, args ...string) (string, error) {
	command := exec.CommandContext(ctx, "go", args...)
	command.Dir, command.Env = dir, append(os.Environ(), "GOOS=js", "GOARCH=wasm", "CGO_ENABLED=0")
	return output(command)
}

// output has what the command said in its error.
func output(command *exec.Cmd) (string, error) {
	var complaints strings.Builder
	command.Stderr = &complaints
	text, err := command.Output()
	if err != nil {
		err = fmt.Errorf("%w\n%s", err, strings.TrimSpace(complaints.String()))
	}
	return strings.TrimSpace(string(text)), err
}

func compress(path string) ([]byte, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	_, err = writer.Write(content)
	err = errors.Join(err, writer.Close())
	return packed.Bytes(), err
}
