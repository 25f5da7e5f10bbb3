package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/driftsim/driftsim/experiments/internal/slurm"
	"github.com/driftsim/driftsim/experiments/internal/sweep"
	"github.com/driftsim/driftsim/internal/build"
	"github.com/driftsim/driftsim/results"
)

// sweepFlags is how every command that runs sweeps is told where and how. A command calls add,
// and then execute with a function that parses its sweeps with f.assignments.
type sweepFlags struct {
	scenarioFlags
	slurmFlags
	out, shard string
	workers    int
	dryRun     bool
	exclusive  bool
	// submitted is set in the tasks of a job array, which leave the plan and the report to others.
	submitted bool
}

func (f *sweepFlags) add(command *cobra.Command) {
	f.scenarioFlags.add(command)
	f.slurmFlags.add(command)
	flags := command.Flags()
	flags.StringVar(&f.out, "out", "", "keep the runs, the tables and the report in `DIR`")
	flags.IntVar(&f.workers, "workers", 0, "use at most `N` cores (default all)")
	flags.StringVar(&f.shard, "shard", "", "run only share `I/N` of the runs, with I from 0")
	flags.BoolVar(&f.dryRun, "dry-run", false, "check every point, count the runs and estimate their cost, but store nothing")
	flags.BoolVar(&f.exclusive, "exclusive", false, "make one run at a time, to measure its time and memory")
}

func sweepCommand(app *application) *cobra.Command {
	var f sweepFlags
	command := &cobra.Command{
		Use:   "sweep SWEEP.toml --out DIR",
		Short: "Run a grid of scenarios with several seeds each, and report on it",
		Long: `Run a grid of scenarios with several seeds each, and report on it.

A sweep file is a scenario with two additions:

  runs = 10
  [vary]
  "network.nodes" = [100, 320, 1000]

A range, such as { from = 100, to = 10000, steps = 5, log = true }, may stand for a list.
Each run is stored as it ends. The same command again does only what is missing.`,
		Example: `  driftsim sweep examples/sweep.toml --out results/sweep
  driftsim sweep sweep.toml --dry-run
  driftsim sweep sweep.toml --out study --set runs=30 --shard 0/3
  driftsim sweep sweep.toml --out study --slurm --sbatch=--time=2:00:00`,
		Args: oneFile("sweep", true),
		RunE: func(command *cobra.Command, args []string) error {
			return f.execute(command, app, func(ctx context.Context) (*sweep.Study, error) {
				return f.loadStudy(ctx, app, args[0])
			})
		},
	}
	f.add(command)
	command.Flags().BoolVar(&f.submitted, "submitted", false, "the argument is the plan of a Slurm submission")
	command.Flag("submitted").Hidden = true
	return command
}

func (f *sweepFlags) loadStudy(ctx context.Context, app *application, path string) (*sweep.Study, error) {
	if f.submitted {
		plan, err := results.ReadPlan(path)
		if err != nil {
			return nil, err
		}
		return sweep.Restore(ctx, app.resolver, plan, f.out)
	}
	s, err := sweep.LoadFor(ctx, app.resolver, path, f.out, f.assignments...)
	if err != nil {
		return nil, err
	}
	return sweep.NewStudy(sweep.Kind, nil, s), nil
}

// execute does all that the flags ask for with a study: it counts, submits or runs it, and ends with
// the report that reporters holds for its kind.
func (f *sweepFlags) execute(command *cobra.Command, app *application,
	load func(context.Context) (*sweep.Study, error)) error {
	job := &sweepJob{
		sweepFlags: f, app: app, stdout: command.OutOrStdout(), store: &results.Store{Dir: f.out, Model: build.Model},
	}
	if err := job.checkFlags(); err != nil {
		return err
	}
	err := promptly(command.Context(), func(ctx context.Context) (err error) {
		loading := announce("reading the sweep")
		job.study, err = load(ctx)
		loading.finish()
		if err != nil {
			return err
		}
		if job.study.Plan.Kind != sweep.Kind && !f.submitted {
			job.study.Plan.Command = repeatedArguments(command)
		}
		return job.carryOut(ctx)
	})
	if command.Context().Err() != nil && err != nil && !f.dryRun && !errors.As(err, new(*sweep.StorageError)) {
		return fmt.Errorf("interrupted; every finished run is kept. To resume, %s", f.howToResume())
	}
	return err
}

// repeatedArguments leaves out the flags that say only where and how the runs are made.
func repeatedArguments(command *cobra.Command) []string {
	arguments := []string{command.Name()}
	command.LocalFlags().VisitAll(func(flag *pflag.Flag) {
		if !flag.Changed || strings.HasPrefix(flag.Name, "slurm") ||
			slices.Contains([]string{"out", "workers", "shard", "sbatch", "exclusive"}, flag.Name) {
			return
		}
		values := []string{flag.Value.String()}
		if list, isList := flag.Value.(pflag.SliceValue); isList {
			values = list.GetSlice()
		}
		for _, value := range values {
			arguments = append(arguments, "--"+flag.Name+"="+value)
		}
	})
	return arguments
}

func (f *sweepFlags) howToResume() string {
	if f.submitted {
		return "submit the sweep again"
	}
	return "run the same command again:\n  " + commandLine(os.Args[1:]...)
}

// commandLine is a command of this program for the user to copy. Under `go run` the program's own
// path would be gone by then.
func commandLine(args ...string) string {
	if info, ok := debug.ReadBuildInfo(); ok && strings.Contains(os.Args[0], "go-build") {
		return "go run " + slurm.Quote(append([]string{info.Path}, args...)...)
	}
	return slurm.Quote(append([]string{os.Args[0]}, args...)...)
}
