package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/rs/zerolog/log"
	"github.com/spf13/cobra"

	"github.com/driftsim/driftsim/experiments/internal/paper"
	"github.com/driftsim/driftsim/experiments/internal/report"
	"github.com/driftsim/driftsim/experiments/internal/sweep"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/results"
)

// reporter writes the tables and report.html of a folder, from its plan and its runs alone.
type reporter func(context.Context, *results.Store, *results.Plan) (report.Outcome, error)

// reporters has an entry for each results.Plan.Kind.
var reporters = map[string]reporter{
	sweep.Kind: report.Sweep,
	paper.Kind: paper.Report,
}

func reportCommand(*application) *cobra.Command {
	var reports oneReports
	command := &cobra.Command{
		Use:   "report DIR",
		Short: "Rebuild the tables, figures and report of a folder, even of a sweep that has not ended",
		Args:  cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			return promptly(command.Context(), func(ctx context.Context) error {
				if err := rebuild(ctx, command.OutOrStdout(), args[0]); err != nil {
					return err
				}
				return reports.writeStored(args[0])
			})
		},
	}
	reports.add(command)
	return command
}

func rebuild(ctx context.Context, stdout io.Writer, dir string) error {
	st, plan, err := results.Open(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return runFolder(dir).rebuild(ctx, stdout)
	} else if err != nil {
		return err
	}
	tally, err := writeReport(ctx, stdout, st, plan, nil)
	if err == nil && tally.Missing > 0 {
		log.Warn().Msg(report.Shortfall(tally))
	}
	return err
}

// writeReport also logs the warnings that have not been shown yet, and prints where the report is.
func writeReport(ctx context.Context, stdout io.Writer, st *results.Store, plan *results.Plan,
	shown []string) (results.Tally, error) {
	write := reporters[plan.Kind]
	if write == nil {
		return results.Tally{}, input.ErrorAt(filepath.Join(st.Dir, results.PlanFile), 0,
			"this program has no report of the kind %s; use a newer driftsim", input.Quote(plan.Kind))
	}
	defer announce("writing the report").finish()
	outcome, err := write(ctx, st, plan)
	if err != nil {
		return results.Tally{}, err
	}
	logWarnings(slices.DeleteFunc(outcome.Warnings, func(warning string) bool {
		return slices.Contains(shown, warning)
	}))
	if outcome.Verdicts != "" {
		log.Info().Msg(outcome.Verdicts)
	}
	return outcome.Tally, printReportPath(stdout, st.Dir)
}

func printReportPath(out io.Writer, dir string) error {
	_, err := fmt.Fprintln(out, "Report:", filepath.Join(dir, report.File))
	return err
}
