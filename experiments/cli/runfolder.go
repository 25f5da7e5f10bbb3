package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/rs/zerolog/log"

	"github.com/driftsim/driftsim/experiments/internal/report"
	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/experiments/internal/table"
	"github.com/driftsim/driftsim/internal/folder"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/results"
)

// runFolder is where `run --out` leaves one run. It is empty without --out.
type runFolder string

func (f runFolder) path(name string) string { return filepath.Join(string(f), name) }

// openRunFolder refuses, before the run, a folder that cannot take it or in which it would replace the user's files.
func openRunFolder(dir string, s *scenario.Scenario) (runFolder, error) {
	f := runFolder(dir)
	if dir == "" {
		return f, nil
	}
	names := append(table.RunFiles(), results.PlanFile, results.ResultFile, report.ScenarioFile, report.NotesFile, report.File)
	if _, err := results.ReadResult(f.path(results.ResultFile)); errors.Is(err, results.ErrNewer) {
		return f, err
	} else if err != nil {
		if err := folder.RefuseToReplace(dir, names...); err != nil {
			return f, err
		}
	}
	for _, path := range s.Files() {
		read, err := os.Stat(path)
		for _, name := range names {
			if written, otherErr := os.Stat(f.path(name)); err == nil && otherErr == nil && os.SameFile(read, written) {
				return f, input.Errorf("--out %s: the run reads %s and would replace it; choose another folder",
					dir, path)
			}
		}
	}
	return f, folder.Prepare(dir)
}

// save writes the result, the scenario and the notes, from which all else can be rebuilt.
func (f runFolder) save(s *scenario.Scenario, result *results.Result, notes report.Notes) error {
	if f == "" {
		return nil
	}
	defer announce("saving the result").finish()
	text, err := json.Marshal(result)
	if err != nil {
		return err
	}
	if err = f.keepEarlier(result); err == nil {
		err = folder.WriteBytes(f.path(results.ResultFile), append(text, '\n'))
	}
	if err != nil {
		return rescueResult(text, err)
	}
	if text, err = json.Marshal(notes); err != nil {
		return err
	}
	return errors.Join(folder.WriteBytes(f.path(report.ScenarioFile), []byte(s.TOML())),
		folder.WriteBytes(f.path(report.NotesFile), append(text, '\n')))
}

// keepEarlier copies aside another run that the folder holds.
func (f runFolder) keepEarlier(result *results.Result) error {
	earlier, _ := results.ReadResult(f.path(results.ResultFile)) // openRunFolder has seen that it is ours or absent
	if earlier == nil || earlier.Digest == result.Digest && string(earlier.Scenario) == string(result.Scenario) {
		return nil
	}
	dir := ""
	for n := 1; dir == ""; n++ {
		if _, err := os.Lstat(f.path(fmt.Sprint("earlier/", n))); err != nil {
			dir = f.path(fmt.Sprint("earlier/", n))
		}
	}
	for _, name := range []string{results.ResultFile, report.ScenarioFile, report.NotesFile} {
		content, err := os.ReadFile(f.path(name))
		if err == nil {
			err = folder.WriteBytes(filepath.Join(dir, name), content)
		}
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	log.Info().Msgf("the run that was in %s is now in %s", f, dir)
	return nil
}

func rescueResult(text []byte, cause error) error {
	dir, err := os.MkdirTemp("", "driftsim-rescued-")
	if err != nil || folder.WriteBytes(filepath.Join(dir, results.ResultFile), text) != nil {
		return cause
	}
	return fmt.Errorf("%w\nThe result is in %s instead. For its report: %s", cause, dir, commandLine("report", dir))
}

func (f runFolder) rebuild(ctx context.Context, stdout io.Writer) error {
	result, err := results.ReadResult(f.path(results.ResultFile))
	if errors.Is(err, fs.ErrNotExist) {
		return input.ErrorAt(string(f), 0, "found neither %s nor %s there; give the folder that was the --out of "+
			"run, sweep or paper", results.PlanFile, results.ResultFile)
	} else if err != nil {
		return err
	}
	return f.report(ctx, stdout, result)
}

func (f runFolder) report(ctx context.Context, stdout io.Writer, result *results.Result) error {
	defer announce("writing the report").finish()
	if err := report.Run(ctx, string(f), result); err != nil {
		return err
	}
	return printReportPath(stdout, string(f))
}
