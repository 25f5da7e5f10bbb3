package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/driftsim/driftsim/experiments/internal/check"
	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/experiments/internal/sweep"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/results"
)

type checkFlags struct {
	scenarioFlags
	json, first bool
	junit, out  string
	workers     int
}

func checkCommand(app *application) *cobra.Command {
	var f checkFlags
	command := &cobra.Command{
		Use:   "check FILE",
		Short: "Test a protocol over many seeds and faults, and shrink what fails",
		Long: "Run every case of a sweep file with every seed, and judge each run by its invariants, goals and clients, and by\n" +
			"[expect]. With check.faults, each seed has a mix of faults of its own. The first failure of a case is\n" +
			"made small and written as a scenario. The exit status is 1 if any case fails.",
		Example: `  driftsim check examples/course/mutex.toml
  driftsim check examples/course/mutex.toml --set protocol.bug=4 --first
  driftsim check check.toml --set runs=10000 --junit report.xml`,
		Args: oneFile("check", true),
		RunE: func(command *cobra.Command, args []string) error { return f.run(command, app, args[0]) },
	}
	f.add(command)
	flags := command.Flags()
	flags.BoolVar(&f.json, "json", false, "print the verdicts as JSON instead of a table")
	flags.StringVar(&f.junit, "junit", "", "also write the verdicts to `FILE`, as JUnit XML")
	flags.StringVar(&f.out, "out", "failures", "write the scenario of each failure into `DIR`")
	flags.BoolVar(&f.first, "first", false, "end each case at its first failing seed")
	flags.IntVar(&f.workers, "workers", 0, "use at most `N` cores (default all)")
	return command
}

func (f *checkFlags) run(command *cobra.Command, app *application, path string) error {
	workers, err := workerCount(f.workers)
	if err != nil {
		return err
	}
	s, err := sweep.Load(command.Context(), app.resolver, path, f.assignments...)
	if err != nil {
		return err
	}
	if s.Until != nil {
		return input.Errorf("%s: [until] is for sweeps, and a check takes just so many seeds as runs says; remove it", path)
	}
	if f.junit != "" {
		// A grader must not find the verdicts of an earlier check, and a bad path must not waste this one.
		if err := os.WriteFile(f.junit, nil, 0o666); err != nil {
			return input.Errorf("--junit: %v", err)
		}
	}
	cases := casesOf(s)
	bar, place := app.newProgress("checking", int64(len(cases)*s.Runs)), map[string]int{}
	for i, c := range cases {
		place[c.Name] = i
	}
	verdicts, err := check.Run(command.Context(), app.resolver, cases, check.Options{
		Workers: workers, StopAtFirst: f.first,
		Progress: func(p check.Progress) {
			if p.Shrinking {
				// Nobody knows how long this will take.
				bar.describe("shrinking")
				bar.set(0)
			} else {
				bar.describe("checking")
				bar.set(int64(place[p.Case]*s.Runs + p.Runs))
			}
		},
	})
	bar.finish()
	if len(verdicts) == 0 {
		return err
	}
	app.saving.Lock()
	defer app.saving.Unlock()
	return errors.Join(err, f.putOut(command.OutOrStdout(), s.Name, verdicts, len(cases)))
}

// casesOf names each point of a sweep by what varies.
func casesOf(s *sweep.Sweep) (cases []check.Case) {
	for _, point := range s.Points {
		cases = append(cases, check.Case{
			Name: caseName(s, point), FirstSeed: s.Seed, Seeds: s.Runs,
			Settings: func(seed int64) scenario.Settings { return s.Settings(point, seed) },
		})
	}
	return cases
}

func caseName(s *sweep.Sweep, point *results.Point) string {
	var parts []string
	labelled := map[int]bool{}
	for i, column := range s.Columns {
		switch {
		case s.IsLabel(column):
			parts, labelled[column.Axis] = append(parts, point.Values[i].Text), true
		case !labelled[column.Axis]:
			parts = append(parts, column.Name+" = "+point.Values[i].Text)
		}
	}
	if len(parts) == 0 {
		return s.Name
	}
	return strings.Join(parts, ", ")
}

// putOut writes the failures' scenarios, and then the verdicts in every form that was asked for.
func (f *checkFlags) putOut(out io.Writer, name string, verdicts []check.Verdict, cases int) error {
	report := check.NewReport(name, verdicts, cases)
	var errs []error
	taken := map[string]bool{}
	for _, v := range verdicts {
		if v.Failure != nil {
			errs = append(errs, f.saveFailure(name, v, taken))
		}
	}
	logWarnings(report.Warnings())
	if f.json {
		errs = append(errs, report.WriteJSON(out))
	} else {
		errs = append(errs, report.WriteText(out))
	}
	if f.junit != "" {
		errs = append(errs, os.WriteFile(f.junit, report.JUnit(), 0o666))
	}
	if report.Failed > 0 {
		errs = append(errs, fmt.Errorf("%d of %s failed", report.Failed, input.Count(cases, "case")))
	}
	return errors.Join(errs...)
}

var notInFileNames = regexp.MustCompile(`[^a-z0-9]+`)

// saveFailure writes a failure's scenario, and gives it the command that shows it. If it cannot
// write, the command spells the scenario out.
func (f *checkFlags) saveFailure(name string, v check.Verdict, taken map[string]bool) error {
	const longestName = 80
	if v.Name != name {
		name += "-" + v.Name
	}
	name = notInFileNames.ReplaceAllString(strings.ToLower(name), "-")
	name = cmp.Or(strings.Trim(name[:min(len(name), longestName)], "-"), "case")
	for stem, number := name, 2; taken[name]; number++ {
		name = fmt.Sprint(stem, "-", number)
	}
	taken[name] = true

	path := filepath.Join(f.out, name+".toml")
	err := os.MkdirAll(f.out, 0o777)
	if err == nil {
		err = os.WriteFile(path, []byte(v.Failure.Scenario), 0o666)
	}
	args := []string{"demo"}
	if err == nil {
		v.Failure.File, args = path, append(args, path)
	} else {
		err = fmt.Errorf("--out: %w", err)
		for _, assignment := range v.Failure.Assignments {
			args = append(args, "--set", assignment)
		}
	}
	if at := v.Failure.At; at != nil {
		args = append(args, "--at", input.FormatSeconds(time.Duration(math.Round(*at*float64(time.Second))))+"s")
	}
	v.Failure.Command = commandLine(args...)
	return err
}
