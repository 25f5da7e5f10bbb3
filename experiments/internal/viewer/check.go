package viewer

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/check"
	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
)

// This file checks a site's lesson over many seeds, as the command check does.

const (
	maxSeeds = 100_000
	// usualFaults are drawn for a lesson without a table [check].
	usualFaults = `check.faults=["crash", "pause", "partition", "one-way", "loss", "duplicate", "drift"]`
)

// check runs the first pane's scenario from its seed on. It answers only when it has ended.
func (t *Tab) check(ctx context.Context, seedsText string) (*verdict, error) {
	if !t.library.isSandboxed {
		return nil, errors.New("only a site checks in the page; use the command check")
	}
	seeds, err := strconv.Atoi(strings.TrimSpace(seedsText))
	if err != nil || seeds < 1 || seeds > maxSeeds {
		return nil, input.Errorf("%s is no number of seeds from 1 to %d", input.Quote(seedsText), maxSeeds)
	}
	s, first := t.sim, side{}
	if s.lesson.Sides != nil {
		first = s.lesson.Sides[0]
	}
	settings, err := s.lesson.settingsOf(first, s.choice)
	if _, given := settings.Last("check.faults"); err == nil && !given {
		settings, err = settings.With(usualFaults)
	}
	if err != nil {
		return nil, err
	}
	one := check.Case{
		Name: s.lesson.Name, FirstSeed: s.panes[0].Scenario.Seed, Seeds: seeds,
		Settings: func(int64) scenario.Settings { return settings },
	}
	verdicts, err := check.Run(ctx, t.library.resolver, []check.Case{one}, check.Options{
		StopAtFirst: true, Progress: func(p check.Progress) { t.tellProgress(p, seeds) },
	})
	if err != nil {
		return nil, err
	}
	return describeVerdict(verdicts[0]), nil
}

func (t *Tab) tellProgress(p check.Progress, seeds int) {
	switch {
	case t.Progress == nil:
	case p.Shrinking:
		t.Progress(fmt.Sprintf("A seed fails. Shrinking it: %s so far", input.Count(p.Runs, "run")))
	default:
		t.Progress(fmt.Sprintf("Checking: %d of %d seeds", p.Runs, seeds))
	}
}

func describeVerdict(v check.Verdict) *verdict {
	described := &verdict{}
	var lines []string
	switch f := v.Failure; {
	case f != nil:
		// A violation's history is shown with its run. Any other failure has its traceback here.
		shrunk := choice{lesson: v.Name, set: f.Assignments, replaces: true}
		lines, described.Address = []string{f.Setting(), f.Text}, shrunk.String()
		if f.At != nil {
			// The run stops at the violation, so any later time will do.
			lines = []string{f.Summary, f.Setting()}
			described.Address += fmt.Sprintf("&t=%.3f", *f.At+0.001)
		}
	case !v.OK:
		lines = []string{v.Problem}
	case len(v.Held) == 0:
		// A warning says that nothing was put to the test.
		lines = []string{fmt.Sprintf("All %d seeds end without an error.", v.Passed)}
	default:
		lines = []string{fmt.Sprintf("All %d seeds pass. What held: %s.", v.Passed, strings.Join(v.Held, "; "))}
	}
	described.Text = strings.Join(slices.Concat(v.Warnings, lines), "\n")
	return described
}
