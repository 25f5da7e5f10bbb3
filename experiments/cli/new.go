package cli

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"text/template"

	"github.com/spf13/cobra"

	"github.com/driftsim/driftsim/experiments/internal/slurm"
	"github.com/driftsim/driftsim/internal/input"
)

// starterFiles has a folder for each starter. Its files are templates, with .tmpl after their names.
//
//go:embed starters
var starterFiles embed.FS

// starter is a folder that the command new can write.
type starter struct {
	folder string
	// isGo makes it a Go module that uses the user's clone.
	isGo bool
	// next has the commands to try in it.
	next []string
}

var (
	goStarter = starter{"go", true, []string{"go test", "go run . run scenario.toml", "go run . check check.toml"}}

	assignments = map[string]starter{
		"mutex": {"mutex", true, []string{"cat README.md", "go run . check check.toml"}},
	}
)

func newCommand(*application) *cobra.Command {
	var clone, assignment string
	command := &cobra.Command{
		Use:   "new DIR",
		Short: "Write a working protocol to start your own from",
		Long: "Write a protocol without content into a new folder, with a test, a scenario and a check file. It is a Go\n" +
			"module that uses your clone of driftsim, and has the whole command line.",
		Example: `  driftsim new ../flood
  driftsim new ../lab2 --assignment mutex`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			chosen := goStarter
			if assignment != "" {
				known := false
				if chosen, known = assignments[assignment]; !known {
					return input.Errorf("--assignment: %s is not one of %s", input.Quote(assignment),
						strings.Join(slices.Sorted(maps.Keys(assignments)), ", "))
				}
			}
			files, err := chosen.files(args[0], clone)
			if err == nil {
				err = writeNewFiles(args[0], files)
			}
			if err != nil {
				return err
			}
			_, err = fmt.Fprintf(command.OutOrStdout(), "%s: wrote %s. Next:\n  %s\n  %s\n", args[0],
				strings.Join(slices.Sorted(maps.Keys(files)), ", "), slurm.Quote("cd", args[0]), strings.Join(chosen.next, "\n  "))
			return err
		},
	}
	command.Flags().StringVar(&clone, "clone", "", "the `DIR` of your clone of driftsim (default: look for it)")
	command.Flags().StringVar(&assignment, "assignment", "", "write the assignment `NAME`, which is mutex, in place of a working protocol")
	return command
}

var notInProtocolNames = regexp.MustCompile(`^[^a-z]+|[^a-z0-9]+`)

// files has the text of each file, by its name. The protocol is named after its folder.
func (s starter) files(dir, clone string) (map[string][]byte, error) {
	absolute, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	name := strings.Trim(notInProtocolNames.ReplaceAllString(strings.ToLower(filepath.Base(absolute)), "-"), "-")
	if name == "" {
		name = "mine"
	}
	files := map[string][]byte{}
	if s.isGo {
		if files, err = moduleFiles(name, clone); err != nil {
			return nil, err
		}
	}
	paths, err := fs.Glob(starterFiles, "starters/"+s.folder+"/*.tmpl")
	for _, from := range paths {
		var text bytes.Buffer
		if err := template.Must(template.ParseFS(starterFiles, from)).Execute(&text, struct{ Name string }{name}); err != nil {
			return nil, err
		}
		files[strings.TrimSuffix(path.Base(from), ".tmpl")] = text.Bytes()
	}
	return files, err
}

// writeNewFiles writes all of some files, or none if one is there already.
func writeNewFiles(dir string, files map[string][]byte) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return input.Errorf("%v; name a folder that you can write to", err)
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if _, err := os.Lstat(filepath.Join(dir, name)); !errors.Is(err, fs.ErrNotExist) {
			return input.Errorf("%s is there already, so nothing was written; name a new folder", filepath.Join(dir, name))
		}
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), text, 0o666); err != nil {
			return input.Errorf("%v; name a folder that you can write to", err)
		}
	}
	return nil
}
