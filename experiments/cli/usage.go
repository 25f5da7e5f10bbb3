package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/driftsim/driftsim/internal/input"
)

// This file gives the remedy for arguments in the wrong place.

// suggestSet follows a flag that a command does not know, since a scenario's keys are no flags.
func suggestSet(command *cobra.Command, err error) error {
	if command.Flag("set") != nil && strings.HasPrefix(err.Error(), "unknown flag") {
		return fmt.Errorf("%w; a scenario's key goes after --set, as in --set seed=3 --set network.nodes=100", err)
	}
	return err
}

// oneFile accepts a scenario or a sweep file, which may be optional.
func oneFile(kind string, required bool) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		for _, arg := range args {
			if _, err := os.Stat(arg); err != nil && strings.Contains(arg, "=") {
				return fmt.Errorf("%s is no file; put --set before each KEY=VALUE", arg)
			}
		}
		switch {
		case len(args) > 1:
			return fmt.Errorf("give one %s file, not %d", kind, len(args))
		case len(args) == 0 && required:
			return fmt.Errorf("give a %s file; the command examples writes some to start from", kind)
		}
		return nil
	}
}

// suggestTrace follows the refusal of a scenario file that may be a trace or a script.
func suggestTrace(path string, err error) error {
	info, statErr := os.Stat(path)
	if statErr == nil && strings.EqualFold(filepath.Ext(path), ".py") {
		return input.Errorf("%s is no scenario; to run it as a protocol, give it as --set protocol.script=%[1]s", path)
	}
	if statErr != nil || strings.Contains(err.Error(), "driftsim import") || !info.IsDir() && slices.Contains([]string{".toml", ""}, strings.ToLower(filepath.Ext(path))) {
		return err
	}
	return fmt.Errorf("%w\nIf it is a trace, give it as --set mobility.file=%s", err, path)
}

func noExperimentNames(_ *cobra.Command, args []string) error {
	if len(args) > 0 {
		return errors.New("to run one experiment, write --only " + args[0])
	}
	return nil
}
