package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rs/zerolog/log"

	"github.com/driftsim/driftsim/experiments/internal/memory"
	"github.com/driftsim/driftsim/experiments/internal/report"
	"github.com/driftsim/driftsim/experiments/internal/slurm"
	"github.com/driftsim/driftsim/experiments/internal/sweep"
	"github.com/driftsim/driftsim/internal/folder"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/results"
)

// sweepJob is one invocation of a command that runs sweeps.
type sweepJob struct {
	*sweepFlags
	app    *application
	stdout io.Writer
	store  *results.Store
	study  *sweep.Study
	share  sweep.Shard
	cores  int

	violations violations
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
	j.study.Exclusive = j.exclusive
	logWarnings(planWarnings(j.study.Plan))
	j.warnOfWorkers()
	if j.out != "" && !j.submitted {
		if err := j.openFolder(); err != nil {
			return err
		}
	}
	surveyed := j.store
	if j.out == "" {
		surveyed = nil
	}
	surveying := announce("looking for stored runs")
	work, err := j.study.Survey(ctx, surveyed, j.share)
	surveying.finish()
	if err != nil {
		return err
	}
	logWarnings(work.WhyRemade())
	switch {
	case j.dryRun:
		return j.printCounts(ctx, work)
	case j.slurm || j.slurmScript:
		return j.submit(ctx, work)
	}
	progress, err := j.run(ctx, work)
	switch {
	case err != nil:
		return err
	case j.share.Count > 1 || j.submitted:
		return j.violations.addTo(j.finishShard(ctx, progress))
	}
	return j.violations.addTo(j.finish(ctx))
}

// warnOfWorkers is for a sweep that fixes the workers of its runs, which it does to time them.
func (j *sweepJob) warnOfWorkers() {
	most := j.study.MostWorkers()
	if most > 0 && !j.exclusive {
		log.Warn().Msg("these runs share the machine, which distorts their times; add --exclusive to compare numbers of workers")
	}
	if most > j.cores && !j.slurm && !j.slurmScript {
		log.Warn().Msgf("the sweep asks for up to %d workers and has %s, so no run gets more than that; "+
			"the figures of cost leave out such runs", most, input.Count(j.cores, "core"))
	}
}

func planWarnings(plan *results.Plan) (warnings []string) {
	for _, s := range plan.Sweeps {
		for _, warning := range s.Warnings {
			if !slices.Contains(warnings, warning) {
				warnings = append(warnings, warning)
			}
		}
	}
	return warnings
}

func (j *sweepJob) openFolder() error {
	if err := j.study.CheckFolder(j.out); err != nil || j.dryRun {
		return err
	}
	return j.study.ClaimFolder(j.out)
}

func (j *sweepJob) printCounts(ctx context.Context, work *sweep.Work) error {
	var text strings.Builder
	for _, s := range j.study.Plan.Sweeps {
		fmt.Fprintf(&text, "%s: %s × %s\n", s.Name, input.Count(len(s.Points), "point"), input.Count(s.Runs, "seed"))
		for _, a := range s.Axes() {
			if s.Design != nil && s.Design.Axis == a.Axis {
				fmt.Fprintf(&text, "  %s: %s of a %s design\n", a.Name, input.Count(len(a.Values), "point"), s.Design.Kind)
				continue
			}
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
	if work.Runs > work.Stored {
		estimating := announce("estimating the cost")
		estimate := work.Estimate(ctx)
		if estimating.finish(); ctx.Err() != nil {
			return ctx.Err()
		}
		text.WriteString(describeEstimate(estimate) + "\n")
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

func describeEstimate(e sweep.Estimate) string {
	disk := fmt.Sprintf("%.1f MB of disk", max(float64(e.DiskBytes)/1e6, 0.1))
	if e.DiskBytes >= 1e8 {
		disk = memory.Format(e.DiskBytes) + " of disk"
	}
	if math.IsNaN(e.CPUSeconds) {
		return "Roughly " + disk + "; the CPU time is unknown, since no trial run got under way in time"
	}
	amount, unit := e.CPUSeconds, "seconds"
	if amount >= 2*3600 {
		amount, unit = amount/3600, "hours"
	} else if amount >= 2*60 {
		amount, unit = amount/60, "minutes"
	}
	// Two digits are more than it is good for.
	amount, _ = strconv.ParseFloat(strconv.FormatFloat(amount, 'g', 2, 64), 64)
	basis := "the costs of stored runs"
	if e.Trials > 0 {
		basis = "the start of " + input.Count(e.Trials, "run")
	}
	return fmt.Sprintf("Roughly %s CPU %s and %s, judging by %s", strconv.FormatFloat(amount, 'f', -1, 64), unit, disk, basis)
}

// mostFailuresLogged keeps a fault that every run has from flooding the log.
const mostFailuresLogged = 5

func (j *sweepJob) run(ctx context.Context, work *sweep.Work) (sweep.Progress, error) {
	log.Info().Msgf("%s at %s: %d stored, %d to do on %s", input.Count(work.Runs, "run"), input.Count(work.Points, "point"),
		work.Stored, work.Runs-work.Stored, input.Count(j.cores, "core"))
	bar, began, failures := j.app.newProgress("runs", progressSteps), time.Now(), 0
	progress, err := work.Run(ctx, sweep.Options{
		Workers: j.cores,
		Explain: withDemoCommand,
		Progress: func(p sweep.Progress) {
			bar.describe(fmt.Sprintf("%d of %d runs", p.Finished+p.Failed, p.Total))
			bar.set(int64(p.Share * progressSteps))
		},
		Warn: func(warning string) {
			bar.clear()
			log.Warn().Msg(warning)
		},
		Failed: func(point *results.Point, seed int64, err error) {
			j.violations.note(err)
			if failures++; failures <= mostFailuresLogged {
				bar.clear()
				cause, _, _ := strings.Cut(err.Error(), "\n")
				log.Error().Msgf("%s failed: %s", point.RunName(seed), cause)
			}
		},
	})
	bar.finish()
	if progress.Finished > 0 {
		log.Info().Msgf("finished %s in %s", input.Count(progress.Finished, "run"),
			time.Since(began).Round(10*time.Millisecond))
	}
	var full *sweep.StorageError
	if errors.As(err, &full) {
		rescue := ""
		if full.Rescue != "" {
			rescue = fmt.Sprintf("Those that could not be stored are in %s; copy its folder runs into %s. ",
				full.Rescue, j.out)
		}
		err = fmt.Errorf("%w\nEvery stored run is kept. %s%s, then %s",
			err, rescue, folder.Remedy(err), j.howToResume())
	}
	return progress, err
}

// finishShard leaves the report to whichever shard finds the folder complete.
func (j *sweepJob) finishShard(ctx context.Context, progress sweep.Progress) error {
	if progress.Failed > 0 {
		return fmt.Errorf("%s of this shard failed; the reasons are in %s",
			input.Count(progress.Failed, "run"), filepath.Join(j.out, "runs", "*", "*.failed.txt"))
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
	log.Info().Msgf("shard %s is done; once the others' runs are in this folder too: %s",
		j.shard, commandLine("report", j.out))
	return nil
}

func (j *sweepJob) finish(ctx context.Context) error {
	// Another sweep may have used the folder meanwhile, and the plan must match the tables.
	if err := j.study.Plan.Write(sealed.Key{}, filepath.Join(j.out, results.PlanFile)); err != nil {
		return err
	}
	tally, err := writeReport(ctx, j.stdout, j.store, j.study.Plan, planWarnings(j.study.Plan))
	if err != nil {
		return fmt.Errorf("%w\nEvery run is stored. For the tables and the report: %s",
			err, commandLine("report", j.out))
	}
	// A run that broke an invariant would only do so again.
	if tally.Missing > j.violations.count {
		return fmt.Errorf("%s; the report says why. To try them again, %s", report.Shortfall(tally), j.howToResume())
	}
	return nil
}
