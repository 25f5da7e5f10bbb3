package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"os"
	"strings"
	"time"

	"github.com/rs/zerolog/log"
	"github.com/spf13/cobra"

	"github.com/driftsim/driftsim/experiments/internal/report"
	"github.com/driftsim/driftsim/experiments/internal/run"
	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/results"
)

type runFlags struct {
	scenarioFlags
	out                    string
	oneReports             oneReports
	json, workSpan         bool
	detail, explain        bool
	workers                int
	events                 string
	eventNodes, eventKinds []string
}

func runCommand(app *application) *cobra.Command {
	var f runFlags
	command := &cobra.Command{
		Use:   "run [SCENARIO.toml]",
		Short: "Simulate one scenario and print a summary",
		Example: `  driftsim run
  driftsim run --set duration=20m --detail --explain
  driftsim run --set duration=20m --set network.nodes=100 --out results
  driftsim run --set 'content.size=[1MB,2MB,3MB,4MB]' --set optimum.enabled=true
  driftsim run --set duration=1m --events events.jsonl --event-nodes 7 --event-kinds decide,resolve`,
		Args: oneFile("scenario", false),
		RunE: func(command *cobra.Command, args []string) error {
			if f.json && (f.detail || f.explain) {
				return input.Errorf("--detail and --explain add to the summary, which --json replaces; leave one out")
			}
			s, err := f.load(app, args)
			if err != nil {
				return err
			}
			folder, err := openRunFolder(f.out, s)
			if err != nil {
				return err
			}
			if err := f.oneReports.prepare(s.Messages.InUse()); err != nil {
				return err
			}
			notes := report.Notes{
				Program: app.name, Protocol: s.Protocol.Definition.Summary(), Builtin: s.Protocol.Builtin,
				Frameless: s.ChannelModel().Frameless,
			}
			result, err := f.simulate(command.Context(), app, s, &notes.Ending)
			if err != nil {
				return withDemoCommand(err)
			}
			notes.Digest = result.Digest
			app.saving.Lock()
			logWarnings(result.Warnings[len(s.Warnings):])
			if f.json {
				err = json.NewEncoder(command.OutOrStdout()).Encode(result)
			} else {
				err = f.printSummary(command.OutOrStdout(), args, s, report.NewOverview(result, notes))
			}
			pathOut := command.OutOrStdout()
			if f.json {
				pathOut = command.ErrOrStderr()
			}
			saveErr := folder.save(s, result, notes)
			err = errors.Join(err, f.oneReports.write(cmp.Or(strings.Join(args, ""), "run"), result))
			app.saving.Unlock()
			if saveErr == nil && folder != "" {
				saveErr = folder.report(command.Context(), pathOut, result)
			}
			return errors.Join(err, saveErr)
		},
	}
	f.add(command)
	f.oneReports.add(command)
	flags := command.Flags()
	flags.StringVar(&f.out, "out", "", "leave the scenario, the JSON, CSV series and a report in `DIR`")
	flags.BoolVar(&f.json, "json", false, "print the result as JSON instead of a summary")
	flags.BoolVar(&f.detail, "detail", false, "add the figures to the summary")
	flags.BoolVar(&f.explain, "explain", false, "add every metric to the summary, with its meaning")
	flags.IntVar(&f.workers, "workers", 0, "use at most `N` cores (default all)")
	flags.BoolVar(&f.workSpan, "work-span", false,
		"measure the speed-up that a core for each of engine.regions could give at most")
	flags.StringVar(&f.events, "events", "", "write what happens to `FILE`, as JSON Lines")
	flags.StringSliceVar(&f.eventNodes, "event-nodes", nil, "keep only the events of these `NODES`")
	flags.StringSliceVar(&f.eventKinds, "event-kinds", nil, "keep only the events of these `KINDS`")
	return command
}

// simulate also fills in the ending, if a summary or a report will show it.
func (f *runFlags) simulate(ctx context.Context, app *application, s *scenario.Scenario, ending *run.Ending) (*results.Result, error) {
	workers, err := workerCount(f.workers)
	if err != nil {
		return nil, err
	}
	options := run.Options{Workers: workers, MeasureSpan: f.workSpan, Load: logLoad}
	if !f.json || f.out != "" {
		options.Ending = func(e run.Ending) { *ending = e }
	}
	closeLog, err := f.openEventLog(s, &options)
	if err != nil {
		return nil, err
	}
	bar := app.newProgress("setting up", int64(s.End()))
	options.Status = func(status run.Status) {
		bar.describe(status.Phase)
		bar.set(int64(status.Now))
		if status.Stall != "" {
			bar.clear()
			log.Warn().Msg(status.Stall)
		}
	}

	log.Debug().Int("nodes", s.Network.Nodes).Str("protocol", s.Protocol.Name).Str("channel",
		s.Channel.Model).Int("workers", workers).Msg("starting")
	began := time.Now()
	result, err := run.Run(ctx, s, options)
	bar.finish()
	if err == nil {
		took := time.Since(began)
		log.Info().Msgf("simulated %s in %s, %s than real time", input.DescribeDuration(s.End()),
			input.DescribeDuration(took.Round(time.Millisecond)), pace(s.End(), took))
	}
	// A finished run is worth more than its log.
	if logErr := closeLog(); logErr != nil {
		log.Error().Msgf("the event log is incomplete: %v", logErr)
	}
	return result, err
}

func pace(simulated, took time.Duration) string {
	if took > simulated {
		return figure(results.Number(took.Seconds()/simulated.Seconds())) + " times slower"
	}
	return figure(results.Number(simulated.Seconds()/took.Seconds())) + " times faster"
}

func logLoad(load dispatch.Load) {
	log.Debug().Interface("load", load).Msg("finished")
	if load.Span > 0 {
		log.Info().Msgf("work %s, span %s: a core for each region would be at most %.2f times faster than one",
			load.Work.Round(time.Millisecond), load.Span.Round(time.Millisecond), float64(load.Work)/float64(load.Span))
	}
}

func (f *runFlags) openEventLog(s *scenario.Scenario, options *run.Options) (closeLog func() error, err error) {
	if f.events == "" {
		if len(f.eventNodes)+len(f.eventKinds) > 0 {
			return nil, input.Errorf("--event-nodes and --event-kinds filter a log: give --events FILE too")
		}
		return func() error { return nil }, nil
	}
	events, err := run.NewEventLog(s.Movement(), f.eventNodes, f.eventKinds)
	if err != nil {
		return nil, err
	}
	file, err := os.Create(f.events)
	if err != nil {
		return nil, input.Errorf("--events: %v", err)
	}
	options.Watch = events.To(file)
	return func() error { return errors.Join(events.Flush(), file.Close()) }, nil
}
