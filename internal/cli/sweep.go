package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/rs/zerolog/log"
	"github.com/spf13/cobra"

	"github.com/driftsim/driftsim/internal/build"
	"github.com/driftsim/driftsim/internal/experiments/slurm"
	"github.com/driftsim/driftsim/internal/experiments/sweep"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/results/report"
	"github.com/driftsim/driftsim/internal/results/store"
	"github.com/driftsim/driftsim/internal/results/table"
)

// sweepFlags is how every command that runs sweeps is told where and how. A command calls add,
// and then execute with a function that parses its sweeps with f.assignments.
type sweepFlags struct {
	scenarioFlags
	slurmFlags
	out, shard string
	workers    int
	dryRun     bool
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
	flags.BoolVar(&f.dryRun, "dry-run", false, "check every point and count the runs, but run and write nothing")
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

Each run is stored as it ends. The same command again does only what is missing.`,
		Example: `  driftsim sweep examples/sweep.toml --out results/sweep
  driftsim sweep sweep.toml --dry-run
  driftsim sweep sweep.toml --out study --set runs=30 --shard 0/3
  driftsim sweep sweep.toml --out study --slurm --sbatch=--time=2:00:00`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			return f.execute(command, app, func(ctx context.Context) (*sweep.Study, error) { return f.loadStudy(ctx, app, args[0]) })
		},
	}
	f.add(command)
	command.Flags().BoolVar(&f.submitted, "submitted", false, "the argument is the plan of a Slurm submission")
	command.Flag("submitted").Hidden = true
	return command
}

func (f *sweepFlags) loadStudy(ctx context.Context, app *application, path string) (*sweep.Study, error) {
	if f.submitted {
		plan, err := store.ReadPlan(path)
		if err != nil {
			return nil, err
		}
		return sweep.Restore(ctx, app.resolver, plan)
	}
	s, err := sweep.Load(ctx, app.resolver, path, f.assignments...)
	if err != nil {
		return nil, err
	}
	return sweep.NewStudy(sweepKind, nil, s), nil
}

// execute does all that the flags ask for with a study: it counts, submits or runs it, and ends with
// the report that reporters holds for its kind.
func (f *sweepFlags) execute(command *cobra.Command, app *application, load func(context.Context) (*sweep.Study, error)) error {
	job := &sweepJob{sweepFlags: f, app: app, stdout: command.OutOrStdout(), store: &store.Store{Dir: f.out, Model: build.Model}}
	if err := job.checkFlags(); err != nil {
		return err
	}
	err := promptly(command.Context(), func(ctx context.Context) (err error) {
		if job.study, err = load(ctx); err != nil {
			return err
		}
		return job.carryOut(ctx)
	})
	if command.Context().Err() != nil && err != nil && !f.dryRun && !errors.As(err, new(*sweep.StorageError)) {
		return fmt.Errorf("interrupted; every finished run is kept. To resume, %s", f.howToResume())
	}
	return err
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

// promptly gives work a second to end once it is interrupted, and then leaves it behind: reading a
// trace or a protocol's endless loop heeds no context, and every file is written in one step.
func promptly(ctx context.Context, work func(context.Context) error) error {
	done := make(chan error, 1)
	go func() { done <- work(ctx) }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
	}
	select {
	case err := <-done:
		return err
	case <-time.After(time.Second):
		return ctx.Err()
	}
}

// sweepJob is one invocation of a command that runs sweeps.
type sweepJob struct {
	*sweepFlags
	app    *application
	stdout io.Writer
	store  *store.Store
	study  *sweep.Study
	share  sweep.Shard
	cores  int
}

func (j *sweepJob) checkFlags() (err error) {
	if j.out == "" && !j.dryRun {
		return input.Errorf("give --out DIR, the folder for the runs and the report, or --dry-run")
	}
	if j.share, err = sweep.ParseShard(j.shard); err != nil {
		return err
	}
	if j.cores, err = workerCount(j.workers); err != nil {
		return err
	}
	if granted := slurm.Cores(); j.workers == 0 && granted > 0 {
		j.cores = min(j.cores, granted)
	}
	return j.checkSlurm()
}

func (j *sweepJob) carryOut(ctx context.Context) error {
	logWarnings(planWarnings(j.study.Plan))
	if j.out != "" && !j.submitted {
		if err := j.openFolder(); err != nil {
			return err
		}
	}
	surveyed := j.store
	if j.out == "" {
		surveyed = nil
	}
	work, err := j.study.Survey(ctx, surveyed, j.share)
	switch {
	case err != nil:
		return err
	case j.dryRun:
		return j.printCounts(work)
	case j.slurm || j.slurmScript:
		return j.submit(ctx, work)
	}
	progress, err := j.run(ctx, work)
	switch {
	case err != nil:
		return err
	case j.share.Count > 1 || j.submitted:
		return j.finishShard(ctx, progress)
	}
	return j.finish(ctx)
}

func planWarnings(plan *store.Plan) (warnings []string) {
	for _, s := range plan.Sweeps {
		for _, warning := range s.Warnings {
			if !slices.Contains(warnings, warning) {
				warnings = append(warnings, warning)
			}
		}
	}
	return warnings
}

// openFolder refuses a folder that is someone else's, and says why stored runs may go unused.
func (j *sweepJob) openFolder() error {
	path := filepath.Join(j.out, store.PlanFile)
	_, runsErr := os.Stat(filepath.Join(j.out, "runs"))
	switch earlier, err := store.ReadPlan(path); {
	case err == nil:
		warnOfChanges(earlier, j.study.Plan)
	case errors.Is(err, store.ErrNewer):
		return err
	case runsErr == nil:
		// The plan is damaged or was not copied, and is about to be written again.
	default:
		if err := store.RefuseToReplace(j.out, store.PlanFile, store.ResultFile, table.RunsFile, table.SummaryFile, report.File); err != nil {
			return err
		}
	}
	if j.dryRun {
		return nil
	}
	if err := store.Prepare(j.out); err != nil {
		return err
	}
	return j.study.Plan.Write(path)
}

func warnOfChanges(earlier, now *store.Plan) {
	if earlier.Model != now.Model {
		log.Warn().Msgf("this folder holds runs of model %d, and this driftsim simulates model %d: they stay on disk, but all runs are made again, and the tables hold only the new ones", earlier.Model, now.Model)
		return
	}
	for _, s := range now.Sweeps {
		if old := earlier.Sweep(s.Name); old != nil && old.Program != "" && s.Program != "" && old.Program != s.Program {
			log.Warn().Msg("the program has changed since this folder was last used, so the runs of your own protocols are made again; set code_version in the sweep to decide that yourself")
			return
		}
	}
}

func counted(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}

func (j *sweepJob) printCounts(work *sweep.Work) error {
	var text strings.Builder
	for _, s := range j.study.Plan.Sweeps {
		fmt.Fprintf(&text, "%s: %s × %s\n", s.Name, counted(len(s.Points), "point"), counted(s.Runs, "seed"))
		for _, a := range s.Axes() {
			const longest = 12
			var texts []string
			for _, value := range a.Values[:min(len(a.Values), longest)] {
				texts = append(texts, value.Text)
			}
			if len(a.Values) > longest {
				texts = append(texts, fmt.Sprintf("and %d more", len(a.Values)-longest))
			}
			fmt.Fprintf(&text, "  %s: %s\n", a.Name, strings.Join(texts, ", "))
		}
	}
	if most := work.MostRuns(); most > work.Runs {
		fmt.Fprintf(&text, "[until] may add seeds, up to %d in all\n", most)
	}
	if work.Stored > 0 {
		fmt.Fprintf(&text, "%d stored, %d to do\n", work.Stored, work.Runs-work.Stored)
	}
	_, err := fmt.Fprintf(j.stdout, "%s%d runs\n", text.String(), work.Runs)
	return err
}

// mostFailuresLogged keeps a fault that every run has from flooding the log.
const mostFailuresLogged = 5

func (j *sweepJob) run(ctx context.Context, work *sweep.Work) (sweep.Progress, error) {
	log.Info().Msgf("%s at %s: %d stored, %d to do on %s", counted(work.Runs, "run"), counted(work.Points, "point"), work.Stored, work.Runs-work.Stored, counted(j.cores, "core"))
	bar, began, failures := j.app.newProgress("runs", progressSteps), time.Now(), 0
	progress, err := work.Run(ctx, sweep.Options{
		Workers: j.cores,
		Progress: func(p sweep.Progress) {
			bar.describe(fmt.Sprintf("%d of %d runs", p.Finished+p.Failed, p.Total))
			bar.set(int64(p.Share * progressSteps))
		},
		Failed: func(point *store.Point, seed int64, err error) {
			if failures++; failures <= mostFailuresLogged {
				bar.finish()
				cause, _, _ := strings.Cut(err.Error(), "\n")
				log.Error().Msgf("%s failed: %s", point.RunName(seed), cause)
			}
		},
	})
	bar.finish()
	if progress.Finished > 0 {
		log.Info().Msgf("finished %s in %s", counted(progress.Finished, "run"), time.Since(began).Round(10*time.Millisecond))
	}
	var full *sweep.StorageError
	if errors.As(err, &full) {
		rescue := ""
		if full.Rescue != "" {
			rescue = fmt.Sprintf("Those that found no room are in %s; copy its folder runs into %s. ", full.Rescue, j.out)
		}
		err = fmt.Errorf("%w\nEvery stored run is kept. %sMake room, then %s", err, rescue, j.howToResume())
	}
	return progress, err
}

// finishShard leaves the report to whichever shard finds the folder complete.
func (j *sweepJob) finishShard(ctx context.Context, progress sweep.Progress) error {
	if progress.Failed > 0 {
		return fmt.Errorf("%s of this shard failed; the reasons are in %s", counted(progress.Failed, "run"), filepath.Join(j.out, "runs", "*", "*.failed.txt"))
	}
	if j.submitted {
		return nil
	}
	whole, err := j.study.Survey(ctx, j.store, sweep.Shard{})
	if err != nil {
		return err
	}
	if _, unfinished := whole.Shards(j.share.Count); len(unfinished) == 0 {
		return j.finish(ctx)
	}
	log.Info().Msgf("shard %s is done; once the others' runs are in this folder too: %s", j.shard, commandLine("report", j.out))
	return nil
}

func (j *sweepJob) finish(ctx context.Context) error {
	// Another sweep may have used the folder meanwhile, and the plan must match the tables.
	if err := j.study.Plan.Write(filepath.Join(j.out, store.PlanFile)); err != nil {
		return err
	}
	tally, err := writeReport(ctx, j.stdout, j.store, j.study.Plan, planWarnings(j.study.Plan))
	if err != nil {
		return fmt.Errorf("%w\nEvery run is stored. For the tables and the report: %s", err, commandLine("report", j.out))
	}
	if tally.Missing > 0 {
		return fmt.Errorf("%s; the report says why. To try them again, %s", report.Shortfall(tally), j.howToResume())
	}
	return nil
}
