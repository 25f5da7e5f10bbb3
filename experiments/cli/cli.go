// Package cli is the command line: flags and printing, nothing else.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/signal"
	"runtime"
	"runtime/pprof"
	"sync"
	"syscall"

	"github.com/rs/zerolog"
	"github.com/rs/zerolog/log"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/driftsim/driftsim/experiments/internal/memory"
	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/build"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/results"
)

// The exit statuses besides 0.
const (
	exitFailure  = 1
	exitBadInput = 2
)

// application is what every command shares.
type application struct {
	// name is what the program calls itself.
	name     string
	resolver *scenario.Resolver
	examples fs.FS
	verbose  bool
	logJSON  bool
	// logProgress makes the log tell the progress several times a second, for a program that draws its own bar.
	logProgress bool
	cpuProfile  string
	// started is set once the arguments have been accepted, after which an error is not about usage.
	started bool
	// saving is held while a finished run is put out, which no interruption may cut short.
	saving sync.Mutex
}

// Main runs one command and returns the exit status. Other programs call driftsim.Main.
func Main(_ sealed.Key, args []string, examples fs.FS, protocols ...protocol.Definition) int {
	name := programName(len(protocols) > 0)
	resolver, err := scenario.NewResolver(protocols...)
	if err != nil {
		fmt.Fprintln(os.Stderr, name+":", err)
		return exitFailure
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	// A second signal kills the process in the usual way.
	context.AfterFunc(ctx, stop)
	defer pprof.StopCPUProfile()

	app := &application{name: name, resolver: resolver, examples: examples}
	root := app.rootCommand()
	if name != productName {
		app.rename(root)
	}
	root.SetArgs(args)
	var command *cobra.Command
	err = leaveAfter(ctx, commandGrace, func(ctx context.Context) (err error) {
		command, err = root.ExecuteContextC(ctx)
		return err
	})
	app.saving.Lock()
	defer app.saving.Unlock()
	switch {
	case err == nil:
		return 0
	case err == context.Canceled: //nolint:errorlint // a command that wraps it has more to say
		err = errors.New("interrupted")
	case !app.started:
		fmt.Fprintf(os.Stderr, "%s: %v\nSee '%s --help'.\n", name, err, command.CommandPath())
		return exitBadInput
	case input.IsError(err):
		err = suggestExamples(args, err)
	}
	if app.logJSON {
		log.Error().Msg(err.Error())
	} else {
		fmt.Fprintln(os.Stderr, name+":", err)
	}
	if input.IsError(err) {
		return exitBadInput
	}
	return exitFailure
}

func (app *application) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use: productName, Short: "Simulate protocols in mobile and delay-tolerant networks",
		Long: about, Example: firstCommands,
		Version:           build.Version(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		PersistentPreRunE: func(*cobra.Command, []string) error { return app.start() },
	}
	root.SetFlagErrorFunc(suggestSet)
	flags := root.PersistentFlags()
	flags.BoolVarP(&app.verbose, "verbose", "v", false, "log details to standard error")
	flags.BoolVar(&app.logJSON, "log-json", false, "log as JSON lines")
	flags.BoolVar(&app.logProgress, "log-progress", false, "log the progress several times a second")
	flags.Lookup("log-progress").Hidden = true
	flags.StringVar(&app.cpuProfile, "cpu-profile", "", "write a profile for 'go tool pprof' to `FILE`")
	root.AddCommand(
		runCommand(app), initCommand(app), sweepCommand(app), checkCommand(app), newCommand(app), paperCommand(app), reportCommand(app),
		importCommand(app), solveCommand(app), traceCommand(app), demoCommand(app), siteCommand(app), examplesCommand(app), versionCommand(),
		hostCommand(app),
	)
	return root
}

func (app *application) start() error {
	app.started = true
	logger := zerolog.New(zerolog.ConsoleWriter{
		Out: os.Stderr, NoColor: !app.interactive(), PartsExclude: []string{zerolog.TimestampFieldName},
	})
	if app.logJSON {
		logger = zerolog.New(os.Stderr).With().Timestamp().Logger()
	}
	if log.Logger = logger.Level(zerolog.InfoLevel); app.verbose {
		log.Logger = logger.Level(zerolog.DebugLevel)
	}
	limit, err := memory.Allowed()
	if err != nil {
		return err
	}
	limit.TellCollector()
	log.Debug().Msgf("memory: %s", limit)
	if app.cpuProfile == "" {
		return nil
	}
	profile, err := os.Create(app.cpuProfile)
	if err != nil {
		return input.Errorf("--cpu-profile: %v", err)
	}
	return pprof.StartCPUProfile(profile)
}

// interactive tells whether standard error is a terminal that can show a progress bar.
func (app *application) interactive() bool {
	return !app.logJSON && term.IsTerminal(int(os.Stderr.Fd()))
}

// scenarioFlags is how every command takes a scenario: an optional file, then --set.
type scenarioFlags struct{ assignments []string }

func (f *scenarioFlags) add(command *cobra.Command) {
	command.Flags().StringArrayVar(&f.assignments, "set", nil,
		"override a scenario key, as `KEY=VALUE`; repeat for more")
}

// load resolves the scenario, whose file is the first argument if there is one, and logs its warnings.
func (f *scenarioFlags) load(app *application, args []string) (*scenario.Scenario, error) {
	path := ""
	if len(args) > 0 {
		path = args[0]
	}
	defer announce("reading the scenario").finish()
	s, err := app.resolver.Load(path, f.assignments...)
	if err != nil {
		return nil, suggestTrace(path, err)
	}
	logWarnings(s.Warnings)
	return s, nil
}

// unresolved checks each --set on its own, for commands whose keys need not make a scenario that could run.
func (f *scenarioFlags) unresolved(app *application) (*scenario.Scenario, error) {
	settings, err := scenario.Read("", f.assignments)
	if err != nil {
		return nil, err
	}
	return app.resolver.Unresolved(settings)
}

func logWarnings(warnings []string) {
	for _, warning := range warnings {
		log.Warn().Msg(warning)
	}
}

const maxWorkers = 4096

// workerCount checks --workers; 0 is every core that the process may use.
func workerCount(flag int) (int, error) {
	if flag < 0 || flag > maxWorkers {
		return 0, input.Errorf("--workers must be 1 to %d, or 0 for all cores", maxWorkers)
	}
	if flag == 0 {
		return runtime.GOMAXPROCS(0), nil
	}
	return flag, nil
}

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use: "version", Short: "Print the versions of the program, its model and its result format", Args: cobra.NoArgs,
		Run: func(command *cobra.Command, _ []string) {
			fmt.Fprintf(command.OutOrStdout(), "driftsim %s (model %d, format %d, %s, %s/%s)\n",
				build.Version(), build.Model, results.Format, runtime.Version(), runtime.GOOS, runtime.GOARCH)
		},
	}
}
