package cli

import (
	"context"
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/rs/zerolog/log"
	"github.com/spf13/cobra"

	"github.com/driftsim/driftsim/experiments/internal/paper"
	"github.com/driftsim/driftsim/experiments/internal/sweep"
	"github.com/driftsim/driftsim/internal/input"
)

func paperCommand(app *application) *cobra.Command {
	var (
		f       sweepFlags
		options paper.Options
		list    bool
		printed string
	)
	command := &cobra.Command{
		Use:   "paper --out DIR",
		Short: "Repeat the study of La et al., with a verdict on each of its claims",
		Long: `Repeat the study of La et al. (arXiv:1102.3013), with a verdict on each of its claims.

Each experiment is an ordinary sweep file, and the points that they share run once.
Each run is stored as it ends. The same command again does only what is missing.`,
		Example: `  driftsim paper --quick --only baseline --out paper-quick
  driftsim paper --quick --out paper-quick
  driftsim paper --out paper
  driftsim paper --runs 5,corner=1 --out paper
  driftsim paper --reading fitted --out paper
  driftsim paper --only baseline --only speed --out paper
  driftsim paper --print speed > speed.toml`,
		Args: noExperimentNames,
		RunE: func(command *cobra.Command, _ []string) error {
			switch printing := command.Flags().Changed("print"); {
			case (list || printing) && (list == printing || options.Quick || options.Reading != paper.Stated ||
				len(options.Only)+len(f.assignments) > 0 || f.out != ""):
				return input.Errorf(
					"--list and --print each stand alone: they show the experiments as they are, and run nothing")
			case list:
				return listExperiments(command.OutOrStdout())
			case printing:
				return printExperiment(command.OutOrStdout(), printed)
			}
			if options.Set = f.assignments; options.Quick {
				log.Info().Msg("quick study: fewer seeds and shorter runs than the paper's")
			}
			if options.Reading == paper.Fitted {
				log.Info().Msg("fitted reading: the request rate is fitted to the paper's Tables I and II, and an " +
					"item is one frame on the air")
			}
			return f.execute(command, app, func(ctx context.Context) (*sweep.Study, error) {
				return paper.Study(ctx, app.resolver, options)
			})
		},
	}
	f.add(command)
	flags := command.Flags()
	flags.BoolVar(&options.Quick, "quick", false, "take fewer seeds and shorter runs, and mark the results as such")
	flags.StringSliceVar(&options.Only, "only", nil, "run only the experiment `NAME`; repeat for more")
	flags.StringVar(&options.Reading, "reading", paper.Stated,
		"take the paper's settings as `stated`, or as fitted to its tables")
	flags.StringSliceVar(&options.Runs, "runs", nil, "run `N` seeds of every experiment, or as NAME=N of one; repeat for more")
	flags.BoolVar(&list, "list", false, "list the experiments")
	flags.StringVar(&printed, "print", "", "print the sweep file of the experiment `NAME`")
	return command
}

func listExperiments(out io.Writer) error {
	columns := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, e := range paper.Experiments() {
		if e.Covers != "" {
			e.Title += " (" + e.Covers + ")"
		}
		fmt.Fprintf(columns, "%s\t%s\n", e.Name, e.Title)
	}
	return columns.Flush()
}

func printExperiment(out io.Writer, name string) error {
	experiment, err := paper.Find(name)
	if err != nil {
		return err
	}
	file, err := experiment.File()
	if err != nil {
		return err
	}
	_, err = io.WriteString(out, file.Text)
	return err
}
