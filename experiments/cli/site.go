package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"

	"github.com/rs/zerolog/log"
	"github.com/spf13/cobra"

	"github.com/driftsim/driftsim/experiments/internal/site"
	"github.com/driftsim/driftsim/experiments/internal/slurm"
	"github.com/driftsim/driftsim/internal/input"
)

func siteCommand(app *application) *cobra.Command {
	var (
		out     string
		options site.Options
	)
	// Only this goroutine has the program's main function on its stack.
	callers := make([]uintptr, 16)
	callers = callers[:runtime.Callers(0, callers)]
	command := &cobra.Command{
		Use:   "site --out DIR [LESSON.toml | LESSON]...",
		Short: "Write the demo as a static folder, which runs in the browser from any web host",
		Long: `Write the demo as a static folder. The simulator runs in each visitor's browser.

The site opens with the first lesson that you name, and the built-in ones follow.
From a clone or from your own module this needs Go, and npm for the Python editor.
A release's archive needs neither.`,
		Example: `  driftsim site --out public
  driftsim site --out public week1.toml week2.toml
  driftsim site --out public --only week1.toml consensus`,
		RunE: func(command *cobra.Command, args []string) error {
			if out == "" {
				return input.Errorf("give --out DIR, the folder for the site")
			}
			options.Lessons, options.OwnProtocol = args, app.hasOwnProtocol()
			options.Warn = func(warning string) { log.Warn().Msg(warning) }
			options.Announce = func(step string) func() { return announce(step).finish }
			options.SourceFolders = sourceFolders(callers)
			if info, ok := debug.ReadBuildInfo(); ok {
				options.MainPackage = info.Path
			}
			if err := site.Write(command.Context(), app.resolver, out, options); err != nil {
				return err
			}
			log.Info().Msgf("copy the folder to any web host, or try it here: python3 -m http.server --bind 127.0.0.1 -d %s",
				slurm.Quote(out))
			_, err := fmt.Fprintln(command.OutOrStdout(), "Site:", filepath.Join(out, "index.html"))
			return err
		},
	}
	flags := command.Flags()
	flags.StringVar(&out, "out", "", "write the site to `DIR`")
	flags.BoolVar(&options.Only, "only", false, "leave out the built-in lessons that are not named")
	flags.BoolVar(&options.NoPython, "no-python", false, "leave out Python and its editor")
	flags.StringVar(&options.From, "from", "", "take the engine and Python from `DIR`, an earlier site of this same program")
	return command
}

// sourceFolders lists where this program's module may be: where it was compiled, here, and beside the executable.
func sourceFolders(callers []uintptr) (folders []string) {
	for frames, more := runtime.CallersFrames(callers), true; more; {
		var frame runtime.Frame
		if frame, more = frames.Next(); frame.Function == "main.main" && filepath.IsAbs(frame.File) {
			folders = append(folders, filepath.Dir(frame.File))
		}
	}
	folders = append(folders, ".")
	if executable, err := os.Executable(); err == nil {
		folders = append(folders, filepath.Dir(executable))
	}
	return folders
}
