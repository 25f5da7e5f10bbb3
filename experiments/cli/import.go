package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/rs/zerolog/log"
	"github.com/spf13/cobra"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/experiments/internal/theone"
	"github.com/driftsim/driftsim/internal/folder"
	"github.com/driftsim/driftsim/internal/input"
)

type importFlags struct {
	runs, out string
	accepted  []string
	explain   bool
}

func importCommand(app *application) *cobra.Command {
	var f importFlags
	command := &cobra.Command{
		Use:   "import FILE...",
		Short: "Translate settings of The ONE into a scenario or a sweep",
		Long: `Translate settings of The ONE into a scenario, or into a sweep if they have lists of runs.

The files are layered from left to right, on top of the working folder's default_settings.txt if it has one.
A key that driftsim does not support stops the import until it is accepted.`,
		Example: `  driftsim import default_settings.txt > helsinki.toml
  driftsim import my_settings.txt --runs 6 --out study.toml
  driftsim import my_settings.txt --explain`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, files []string) error { return f.run(app, command.OutOrStdout(), files) },
	}
	flags := command.Flags()
	flags.StringVar(&f.runs, "runs", "", "take the runs 1 to `N`, or A:B, as The ONE's -b does (default until all lists repeat)")
	flags.StringVar(&f.out, "out", "", "write `FILE`, with paths relative to it, in place of standard output")
	flags.StringSliceVar(&f.accepted, "accept", nil, "go on without these unsupported `KEYS`, or without all")
	flags.BoolVar(&f.explain, "explain", false, "print what becomes of every key, in place of the scenario")
	return command
}

func (f *importFlags) run(app *application, stdout io.Writer, files []string) error {
	options, err := f.options(files)
	if err != nil {
		return err
	}
	imported, err := theone.Read(options)
	if err != nil {
		return err
	}
	for _, note := range imported.Notes {
		log.Info().Msg(note)
	}
	if f.explain {
		return explainImport(stdout, imported)
	}
	if err := f.refuseUnsupported(imported); err != nil {
		return err
	}
	if err := f.check(app, imported); err != nil {
		return err
	}
	if f.out == "" {
		_, err = io.WriteString(stdout, imported.TOML())
	} else {
		err = folder.WriteBytes(f.out, []byte(imported.TOML()))
	}
	if err == nil {
		logImport(imported)
	}
	return err
}

func (f *importFlags) options(files []string) (theone.Options, error) {
	options := theone.Options{Files: files}
	if f.out != "" {
		options.Base = filepath.Dir(f.out)
		if _, err := os.Lstat(f.out); err == nil {
			return options, input.Errorf("--out: %s exists; remove it, or choose another name", f.out)
		}
	}
	if f.runs == "" {
		return options, nil
	}
	first, last, isRange := strings.Cut(f.runs, ":")
	if !isRange {
		first, last = "1", first
	}
	options.First, _ = strconv.Atoi(first)
	options.Last, _ = strconv.Atoi(last)
	if options.First < 1 || options.Last < options.First {
		return options, input.Errorf("--runs %s: write a count such as 6, or a range such as 2:5", input.Quote(f.runs))
	}
	return options, nil
}

func (f *importFlags) refuseUnsupported(imported *theone.Import) error {
	unsupported := imported.Unaccepted(nil)
	for _, key := range f.accepted {
		if key != "all" && !slices.ContainsFunc(unsupported, func(e theone.Entry) bool { return e.Key == key }) {
			log.Warn().Msgf("--accept: %s is not among the unsupported keys", input.Quote(key))
		}
	}
	left := imported.Unaccepted(f.accepted)
	if len(left) == 0 {
		return nil
	}
	var lines, keys []string
	for _, e := range left {
		lines = append(lines, fmt.Sprintf("  %s:%d: %s", e.File, e.Line, e))
		if e.Cause == "" {
			keys = append(keys, e.Key)
		}
	}
	return input.Errorf("%s unsupported:\n%s\nTo import the rest as these lines say, add --accept %s, or --accept all",
		map[bool]string{true: "this key is", false: "these keys are"}[len(left) == 1], strings.Join(lines, "\n"),
		strings.Join(keys, ","))
}

// check resolves every set-up, so that an import which succeeds also runs. Without its files it can check only the keys.
func (f *importFlags) check(app *application, imported *theone.Import) error {
	resolve := app.resolver.Resolve
	for _, missing := range imported.Missing {
		log.Warn().Msgf("%s:%d: there is no file %s; put it there before running the scenario",
			missing.File, missing.Line, input.Quote(missing.Value))
		resolve = app.resolver.Unresolved
	}
	var warnings []string
	for run, text := range imported.Scenarios {
		settings, err := scenario.Parse(f.out, []byte(text))
		var s *scenario.Scenario
		for i := range settings {
			settings[i].Line = 0
		}
		if err == nil {
			s, err = resolve(settings)
		}
		if err != nil {
			return fmt.Errorf("run %d of the settings gives a scenario that driftsim refuses: %w", run, err)
		}
		for _, warning := range s.Warnings {
			if !slices.Contains(warnings, warning) {
				warnings = append(warnings, warning)
			}
		}
	}
	logWarnings(warnings)
	return nil
}

func logImport(imported *theone.Import) {
	counts := map[theone.Fate]int{}
	for _, e := range imported.Entries {
		counts[e.Fate]++
	}
	kind, command := "scenario", "run"
	if imported.IsSweep() {
		kind, command = "sweep", "sweep"
	}
	log.Info().Msgf("a %s for driftsim %s: %s translated, %d without effect in The ONE either, %d unsupported; "+
		"its last lines list them", kind, command, input.Count(counts[theone.Translated], "key"), counts[theone.NoEffect],
		counts[theone.Unsupported])
}

func explainImport(stdout io.Writer, imported *theone.Import) error {
	out := tabwriter.NewWriter(stdout, 0, 0, 2, ' ', 0)
	for _, e := range imported.Entries {
		fmt.Fprintf(out, "%s:%d\t%s\t%s\n", e.File, e.Line, e.Fate, e)
	}
	return out.Flush()
}
