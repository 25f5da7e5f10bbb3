package experiments

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/rs/zerolog/log"

	"github.com/driftsim/driftsim/experiments/internal/report"
	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/experiments/internal/sweep"
	"github.com/driftsim/driftsim/internal/build"
	"github.com/driftsim/driftsim/results"
)

// Sweep makes the runs of a sweep file that a folder lacks, and writes its tables and its report.
// Each run is stored as it ends, so a call that was cancelled resumes when it is repeated.
func Sweep(ctx context.Context, path, dir string, options Options) error {
	if options.Movement != nil {
		return errors.New("a sweep cannot take Options.Movement; write the movement as a trace and set mobility.file")
	}
	resolver, err := scenario.NewResolver(options.Protocols...)
	if err != nil {
		return err
	}
	loaded, err := sweep.LoadFor(ctx, resolver, path, dir, options.Set...)
	if err != nil {
		return err
	}
	study := sweep.NewStudy(sweep.Kind, nil, loaded)
	if err := study.CheckFolder(dir); err != nil {
		return err
	}
	if err := study.ClaimFolder(dir); err != nil {
		return err
	}
	store := &results.Store{Dir: dir, Model: build.Model}
	work, err := study.Survey(ctx, store, sweep.Shard{})
	if err != nil {
		return err
	}
	for _, warning := range work.WhyRemade() {
		log.Warn().Msg(warning)
	}
	if _, err := work.Run(ctx, sweep.Options{Workers: options.workers()}); err != nil {
		return err
	}
	outcome, err := report.Sweep(ctx, store, study.Plan)
	if err == nil && outcome.Missing > 0 {
		return fmt.Errorf("%s; %s says why", report.Shortfall(outcome.Tally), filepath.Join(dir, report.File))
	}
	return err
}
