package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/rs/zerolog/log"
	"github.com/spf13/cobra"

	"github.com/driftsim/driftsim/experiments/internal/theone"
	"github.com/driftsim/driftsim/internal/folder"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/results"
)

// oneReports is the folder for The ONE's report files. It is empty without --one-reports.
type oneReports string

func (dir *oneReports) add(command *cobra.Command) {
	command.Flags().StringVar((*string)(dir), "one-reports", "",
		"also write The ONE's MessageStatsReport and DeliveredMessagesReport into `DIR`")
}

// prepare refuses, before a run, what could not be written after it.
func (dir oneReports) prepare(hasMessages bool) error {
	switch {
	case dir == "":
		return nil
	case !hasMessages:
		return input.Errorf("--one-reports: the scenario has no messages; choose a router such as epidemic")
	}
	return folder.Prepare(string(dir))
}

// write names the reports after a scenario file or a folder of results.
func (dir oneReports) write(source string, result *results.Result) error {
	if dir == "" {
		return nil
	}
	return theone.WriteReports(string(dir), strings.TrimSuffix(filepath.Base(source), ".toml"), result)
}

// writeStored writes the reports of a folder's run, or those of every finished run of its sweeps.
func (dir oneReports) writeStored(stored string) error {
	if dir == "" {
		return nil
	}
	store, plan, err := results.Open(stored)
	if errors.Is(err, fs.ErrNotExist) {
		result, err := results.ReadResult(filepath.Join(stored, results.ResultFile))
		if err != nil {
			return err
		}
		name, _ := filepath.Abs(stored)
		return dir.write(name, result)
	} else if err != nil {
		return err
	}
	log.Info().Msg("a sweep keeps no list of its messages, so it has no DeliveredMessagesReport; run writes one")
	for _, sweep := range plan.Sweeps {
		for number, point := range sweep.Points {
			for seed, result := range store.Results(point, results.WithSeries) {
				// The number keeps names apart that differ only in what a file's name cannot hold.
				name := fmt.Sprintf("%s_%d_seed%d%s", sweep.Name, number+1, seed, pointName(point))
				if err := theone.WriteReports(string(dir), name, result); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// pointName has the point's value on each axis, or the label of its case.
func pointName(point *results.Point) (name string) {
	labelled := map[int]bool{}
	for i, column := range point.Sweep.Columns {
		if !labelled[column.Axis] {
			name += "_" + point.Values[i].Text
		}
		labelled[column.Axis] = labelled[column.Axis] || !strings.Contains(column.Name, ".")
	}
	return name
}
