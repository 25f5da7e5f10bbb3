package sweep

import (
	"errors"
	"os"
	"path/filepath"

	"github.com/driftsim/driftsim/experiments/internal/report"
	"github.com/driftsim/driftsim/experiments/internal/table"
	"github.com/driftsim/driftsim/internal/folder"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/results"
)

// Kind is the results.Plan.Kind of a user's own sweep.
const Kind = "sweep"

// CheckFolder refuses a folder that is someone else's, and notes which of its runs are outdated.
func (s *Study) CheckFolder(dir string) error {
	path := filepath.Join(dir, results.PlanFile)
	_, runsErr := os.Stat(filepath.Join(dir, "runs"))
	switch earlier, err := results.ReadPlan(path); {
	case err == nil:
		s.compareWith(earlier, dir)
	case errors.Is(err, results.ErrNewer):
		return err
	case runsErr == nil:
		// The plan is damaged or was not copied, and is about to be written again.
	default:
		tables := []string{table.RunsFile, table.SummaryFile, table.PairedFile, table.ByItemFile,
			table.CostsFile, table.EstimatesFile, table.ItemsFile}
		if err := folder.RefuseToReplace(dir,
			append(tables, results.PlanFile, results.ResultFile, report.File)...); err != nil {
			return err
		}
	}
	return nil
}

// ClaimFolder makes the folder, and writes the study's plan into it.
func (s *Study) ClaimFolder(dir string) error {
	if err := folder.Prepare(dir); err != nil {
		return err
	}
	return s.Plan.Write(sealed.Key{}, filepath.Join(dir, results.PlanFile))
}
