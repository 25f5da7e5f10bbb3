package cli

import (
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/spatial"
)

func traceCommand(app *application) *cobra.Command {
	command := &cobra.Command{
		Use:   "trace",
		Short: "Inspect a trace, or export movement or contacts for ns-2, ns-3, OMNeT++ or The ONE",
		Args:  cobra.NoArgs,
		RunE:  func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	command.AddCommand(traceInfoCommand(app), traceAtCommand(app), traceExportCommand(app))
	return command
}

// oneTrace wants so many arguments. More of them are usually a glob that the shell has expanded.
func oneTrace(arguments int) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		if len(args) > arguments {
			return input.Errorf("too many arguments: name one file or folder, and put quotes around a glob or a date")
		}
		return cobra.ExactArgs(arguments)(command, args)
	}
}

// readTrace reads a file as the mobility keys say.
func (f *scenarioFlags) readTrace(app *application, path string) (*spatial.Trace, *scenario.Scenario, error) {
	s, err := f.unresolved(app)
	if err != nil {
		return nil, nil, err
	}
	if strings.EqualFold(filepath.Ext(path), ".toml") {
		return nil, nil, input.ErrorAt(path, 0, "this is a scenario; name the trace, which is its mobility.file")
	}
	reading := announce("reading the trace")
	read, err := spatial.ReadTrace(path, s.Mobility.TraceOptions())
	reading.finish()
	if err != nil {
		return nil, nil, err
	}
	logWarnings(read.Notes())
	return read, s, nil
}

func traceAtCommand(app *application) *cobra.Command {
	var f scenarioFlags
	command := &cobra.Command{
		Use:   "at FILE|FOLDER SECONDS",
		Short: "Print where the nodes are at an instant, as CSV",
		Long: `Print node,x,y for the nodes that are present, in the file's own labels and coordinates.
For a file in degrees, x is the longitude and y the latitude. For a contact trace, print a,b for
the pairs that are in contact.

SECONDS is on the file's own clock. For a file with dates it counts from the first sample, or is a date.`,
		Example: "  driftsim trace at walk.ns_movements 90\n  driftsim trace at buses.csv '2026-01-26 15:57:13'",
		Args:    oneTrace(2),
		RunE: func(command *cobra.Command, args []string) error {
			read, _, err := f.readTrace(app, args[0])
			if err != nil {
				return err
			}
			notes, err := spatial.WriteInstant(sealed.Key{}, command.OutOrStdout(), read, args[1])
			logWarnings(notes)
			return err
		},
	}
	f.add(command)
	return command
}

func traceExportCommand(app *application) *cobra.Command {
	var (
		f                scenarioFlags
		format, interval string
	)
	_, formats := spatial.TraceFormats(sealed.Key{})
	command := &cobra.Command{
		Use:   "export [SCENARIO.toml] --format " + strings.Join(formats, "|"),
		Short: "Print a scenario's movement or contacts, warm-up included, for another simulator",
		Example: `  driftsim trace export --set mobility.model=slaw --format ns2 > slaw.ns_movements
  driftsim trace export --set mobility.file=fcd.xml --format one > fcd.one
  driftsim trace export --set network.nodes=50 --format contacts > contacts.csv`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if format == "" {
				return input.Errorf("give --format: one of %s", strings.Join(formats, ", "))
			}
			step, err := input.ParseDuration(interval)
			if err != nil || step < time.Millisecond {
				return input.Errorf("--interval: %s is not a duration of 1ms or more", input.Quote(interval))
			}
			s, err := f.load(app, args)
			if err != nil {
				return err
			}
			notes, err := spatial.Export(command.Context(), sealed.Key{}, command.OutOrStdout(), s.Movement(), format,
				s.Network.Range, s.End(), step)
			logWarnings(notes)
			return err
		},
	}
	f.add(command)
	command.Flags().StringVar(&format, "format", "", "`FORMAT` to write; ns-3 reads ns2, and OMNeT++ reads bonnmotion")
	command.Flags().StringVar(&interval, "interval", "1s", "`TIME` between the samples of the format one; "+
		"the others are exact")
	return command
}
