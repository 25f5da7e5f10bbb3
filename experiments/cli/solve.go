package cli

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/replication"
)

const maxSolveEffort = 1e6

func solveCommand(*application) *cobra.Command {
	var (
		asJSON           bool
		capacity, effort float64
	)
	command := &cobra.Command{
		Use:   "solve FILE",
		Short: "Solve a facility location problem in an OR-Library format",
		Long: `Solve a capacitated warehouse or p-median problem of Beasley's OR-Library; the content tells which.

Prints the cost, the open sites (counted from 1), a bound that no solution can go below, and the gap
between the two. The same file and flags always give the same answer.`,
		Example: "  driftsim solve cap41.txt\n  driftsim solve pmed13.txt --json\n  driftsim solve capa.txt " +
			"--capacity 8000",
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if command.Flags().Changed("capacity") && !(capacity > 0) {
				return input.Errorf("--capacity must be above 0, or inf for no limit")
			}
			if !(effort > 0 && effort <= maxSolveEffort) {
				return input.Errorf("--effort must be above 0 and at most %.0f; 1 is the default", maxSolveEffort)
			}
			solved, err := replication.SolveFile(command.Context(), sealed.Key{}, args[0], capacity, effort)
			if err != nil {
				return err
			}
			// An interrupted search still has an answer, and a bound that says how good it is.
			if err := printSolved(command, solved, asJSON); err != nil {
				return err
			}
			return command.Context().Err()
		},
	}
	flags := command.Flags()
	flags.BoolVar(&asJSON, "json", false, "print one JSON object")
	flags.Float64Var(&capacity, "capacity", 0,
		"give every site the capacity `AMOUNT`, or inf; capa, capb and capc need it")
	flags.Float64Var(&effort, "effort", 1, "multiply the work by `FACTOR`")
	return command
}

func printSolved(command *cobra.Command, s replication.Solved, asJSON bool) error {
	if asJSON {
		return json.NewEncoder(command.OutOrStdout()).Encode(s)
	}
	_, err := fmt.Fprintf(command.OutOrStdout(),
		"problem  %s, %d sites, %d clients\ncost     %s\nbound    %s\ngap      %.3f %%\nopen     %s\n",
		s.Problem, s.Sites, s.Clients, strconv.FormatFloat(s.Cost, 'f', -1, 64), strconv.FormatFloat(s.Bound, 'f', -1, 64),
		math.Ceil(s.Gap*1e5)/1e3, strings.Trim(fmt.Sprint(s.Open), "[]"))
	return err
}
