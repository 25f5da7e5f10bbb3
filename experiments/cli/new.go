package cli

import (
	"bytes"
	"cmp"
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

// starterFiles has a folder for each starter. Its files are templates, with .tmpl after their names. Of
// those in Go and those in Python, only one language's are written.
//
//go:embed starters
var starterFiles embed.FS

// assignments are the starters that leave the protocol to a student.
var assignments = []string{"mutex"}

// starter is what the command new writes. Its exported fields and methods are for the templates.
type starter struct {
	folder string
	// Name is the protocol's.
	Name string
	// Python chooses a script. Otherwise the starter is a Go module that uses the user's clone.
	Python bool
}

// Command is how the user starts the program in the new folder.
func (s starter) Command() string {
	if s.Python {
		return "driftsim"
	}
	return "go run ."
}

// Class is the name of the Python class whose protocol has the starter's name.
func (s starter) Class() (class string) {
	for word := range strings.SplitSeq(s.Name, "-") {
		class += strings.ToUpper(word[:1]) + word[1:]
	}
	if slices.Contains([]string{"None", "True", "False"}, class) {
		class += "_"
	}
	return class
}

// next has the commands to try in the new folder.
func (s starter) next() []string {
	check := s.Command() + " check check.toml"
	switch run := s.Command() + " run scenario.toml"; {
	case slices.Contains(assignments, s.folder):
		return []string{"cat README.md", check}
	case s.Python:
		return []string{run, check}
	default:
		return []string{"go test", run, check}
	}
}

func newCommand(*application) *cobra.Command {
	var clone, assignment string
	var python bool
	command := &cobra.Command{
		Use:   "new DIR",
		Short: "Write a working protocol to start your own from",
		Long: "Write a protocol without content into a new folder, with a test, a scenario and a check file. It is a Go\n" +
			"module that uses your clone of driftsim, and has the whole command line. With --python it is a script.",
		Example: `  driftsim new ../flood
  driftsim new flood --python
  driftsim new ../lab2 --assignment mutex`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if assignment != "" && !slices.Contains(assignments, assignment) {
				return input.Errorf("--assignment: %s is not one of %s", input.Quote(assignment), strings.Join(assignments, ", "))
			}
			if python && clone != "" {
				return input.Errorf("--clone is for a Go module, and a Python protocol needs none; leave it out")
			}
			chosen := starter{folder: cmp.Or(assignment, "flood"), Python: python}
			files, err := chosen.files(args[0], clone)
			if err == nil {
				err = writeNewFiles(args[0], files)
			}
			if err != nil {
				return err
			}
			_, err = fmt.Fprintf(command.OutOrStdout(), "%s: wrote %s. Next:\n  %s\n  %s\n", args[0],
				strings.Join(slices.Sorted(maps.Keys(files)), ", "), slurm.Quote("cd", args[0]), strings.Join(chosen.next(), "\n  "))
			return err
		},
	}
	command.Flags().BoolVar(&python, "python", false, "write the protocol in Python, which needs neither Go nor a clone")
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
	s.Name = cmp.Or(name, "mine")
	files, otherLanguage := map[string][]byte{}, ".go.tmpl"
	if !s.Python {
		otherLanguage = ".py.tmpl"
		if files, err = moduleFiles(s.Name, clone); err != nil {
			return nil, err
		}
	}
	paths, err := fs.Glob(starterFiles, "starters/"+s.folder+"/*.tmpl")
	for _, from := range paths {
		if strings.HasSuffix(from, otherLanguage) {
			continue
		}
		var text bytes.Buffer
		if err := template.Must(template.ParseFS(starterFiles, from)).Execute(&text, s); err != nil {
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
