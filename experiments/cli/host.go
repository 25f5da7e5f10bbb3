package cli

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/driftsim/driftsim/experiments/internal/run"
	"github.com/driftsim/driftsim/experiments/internal/script"
	"github.com/driftsim/driftsim/experiments/internal/transcript"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/results"
)

// hostOrder is what the calling program wants done with the protocols that it defines.
type hostOrder struct {
	Run *struct {
		File string   `json:"file"`
		Set  []string `json:"set"`
		// Report asks for lines that tell the progress.
		Report bool `json:"report"`
	} `json:"run"`
	Transcript *string `json:"transcript"`
}

// hostOutcome is the line that ends an order.
type hostOutcome struct {
	Done     bool            `json:"done"`
	Result   *results.Result `json:"result,omitempty"`
	Lines    []string        `json:"lines,omitempty"`
	Mismatch string          `json:"mismatch,omitempty"`
	Error    string          `json:"error,omitempty"`
	Status   int             `json:"status,omitempty"`
}

// host carries out the orders of the program that started it, which is also the script.
type host struct {
	app    *application
	stream *script.Stream
	script *script.Script // nil until the first order
}

func hostCommand(app *application) *cobra.Command {
	return &cobra.Command{
		Use:    "host",
		Short:  "Run the calling program's protocols, by the line protocol on standard input and output",
		Hidden: true,
		Args:   cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			h := &host{app: app, stream: script.NewStream(os.Stdin, os.Stdout)}
			return h.serve(command.Context())
		},
	}
}

func (h *host) serve(ctx context.Context) error {
	for {
		line, err := h.stream.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		var order hostOrder
		if err == nil {
			err = json.Unmarshal(line, &order)
		}
		if err != nil {
			return input.Errorf("host: %v; it takes orders in JSON, one a line", err)
		}
		outcome := hostOutcome{Done: true}
		if err := h.carryOut(ctx, order, &outcome); err != nil {
			outcome.Error, outcome.Status = err.Error(), exitFailure
			if input.IsError(err) {
				outcome.Status = exitBadInput
			}
		}
		text, err := json.Marshal(outcome)
		if err != nil {
			return err
		}
		if h.stream.Write(text) != nil {
			return nil //nolint:nilerr // The caller has gone, and nobody is left to tell.
		}
	}
}

func (h *host) carryOut(ctx context.Context, order hostOrder, outcome *hostOutcome) (err error) {
	if h.script == nil {
		connect := func(context.Context, script.Limits) (script.Conn, error) { return h.stream, nil }
		if h.script, err = script.Load(ctx, "", connect); err != nil {
			return err
		}
		h.app.resolver.SupplyScript(h.script)
	}
	switch {
	case order.Transcript != nil:
		return h.play(ctx, *order.Transcript, outcome)
	case order.Run == nil:
		return input.Errorf(`an order has the field "run" or "transcript"`)
	}
	s, err := h.app.resolver.Load(order.Run.File, order.Run.Set...)
	if err != nil {
		return err
	}
	tell(h, "warnings", s.Warnings, len(s.Warnings) > 0)
	var options run.Options
	told := time.Now()
	if order.Run.Report {
		options.Progress = func(now time.Duration) {
			if time.Since(told) > progressPeriod {
				told = time.Now()
				tell(h, "progress", float64(now)/float64(s.End()), true)
			}
		}
	}
	if outcome.Result, err = run.Run(ctx, s, options); err == nil && order.Run.Report {
		later := outcome.Result.Warnings[len(s.Warnings):]
		tell(h, "warnings", later, len(later) > 0)
	}
	return err
}

// tell sends a line of one field, if there is reason to.
func tell[Value any](h *host, name string, value Value, needed bool) {
	if text, err := json.Marshal(map[string]Value{name: value}); needed && err == nil {
		_ = h.stream.Exchange(text, func([]byte) []byte { return nil }) // The run's next exchange fails in the same way.
	}
}

func (h *host) play(ctx context.Context, text string, outcome *hostOutcome) error {
	folder, err := os.MkdirTemp("", "driftsim-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	steps, err := transcript.Play(ctx, folder, text, h.app.resolver)
	if err != nil {
		return err
	}
	outcome.Lines = steps.Happened()
	if mismatch := steps.Compare(); mismatch != nil {
		outcome.Mismatch = mismatch.Error()
	}
	return nil
}
