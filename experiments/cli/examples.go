package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/driftsim/driftsim/internal/input"
)

const examplesFolder = "examples"

func examplesCommand(app *application) *cobra.Command {
	return &cobra.Command{
		Use:   "examples",
		Short: "Write the manual's scenarios, sweeps and traces to the folder examples",
		Args:  cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			written, kept, err := copyMissing(app.examples, examplesFolder)
			if err != nil {
				return input.Errorf("%v; run this in a folder that you can write to", err)
			}
			_, err = fmt.Fprintf(command.OutOrStdout(), "%s: wrote %s, and left %d that were there\n",
				examplesFolder, input.Count(written, "file"), kept)
			return err
		},
	}
}

// copyMissing copies a folder to the working directory, but never over a file: its user may have edited it.
func copyMissing(from fs.FS, folder string) (written, kept int, err error) {
	err = fs.WalkDir(from, folder, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		target := filepath.FromSlash(path)
		if entry.IsDir() {
			return os.MkdirAll(target, 0o777)
		}
		if _, err := os.Lstat(target); !errors.Is(err, fs.ErrNotExist) {
			kept++
			return err
		}
		text, err := fs.ReadFile(from, path)
		if err != nil {
			return err
		}
		written++
		return os.WriteFile(target, text, 0o666)
	})
	return written, kept, err
}

// suggestExamples follows an error in a command that names an example, away from the clone.
func suggestExamples(args []string, err error) error {
	named := slices.ContainsFunc(args, func(arg string) bool { return strings.Contains(arg, examplesFolder+"/") })
	if _, statErr := os.Stat(examplesFolder); !named || statErr == nil {
		return err
	}
	return fmt.Errorf("%w\nThis writes the manual's examples here: %s", err, commandLine("examples"))
}
