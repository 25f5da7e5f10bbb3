package cli

import (
	"errors"
	"fmt"

	"github.com/driftsim/driftsim/experiments/internal/run"
	"github.com/driftsim/driftsim/internal/input"
)

// withDemoCommand adds to a violation the command that opens its moment. Other errors stay as they are.
func withDemoCommand(err error) error {
	var violation *run.Violation
	if !errors.As(err, &violation) {
		return err
	}
	args := []string{"demo"}
	for _, assignment := range violation.Assignments {
		args = append(args, "--set", assignment)
	}
	args = append(args, "--at", input.FormatSeconds(violation.At)+"s")
	return fmt.Errorf("%w\n\nTo see that moment:\n  %s", err, commandLine(args...))
}

// violations sums up those of a sweep. The earliest in simulated time has the shortest story.
type violations struct {
	count    int
	earliest *run.Violation
	err      error
}

func (v *violations) note(err error) {
	var violation *run.Violation
	if !errors.As(err, &violation) {
		return
	}
	v.count++
	if e := v.earliest; e == nil || violation.At < e.At || violation.At == e.At && violation.Seed < e.Seed {
		v.earliest, v.err = violation, err
	}
}

// addTo puts the violations, if there are any, before any other error with which a sweep ends.
func (v *violations) addTo(err error) error {
	if v.count == 0 {
		return err
	}
	found := fmt.Errorf("an invariant broke in %s. The earliest: %w", input.Count(v.count, "run"), v.err)
	if err == nil {
		return found
	}
	return fmt.Errorf("%w\n\n%w", found, err)
}
