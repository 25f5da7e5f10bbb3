package check

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/run"
	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/results"
)

// ownKeys are the keys of [check].
type ownKeys struct {
	Faults     []string      `key:"faults" choices:"crash,stop,pause,partition,one-way,loss,duplicate,drift"`
	MostFaults int           `key:"most_faults" default:"12" range:"1..1000"`
	Until      time.Duration `key:"until" zero:"auto" range:"1ms.."`
	ShrinkRuns int           `key:"shrink_runs" default:"5000" range:"0..10000000"`
	Timeout    time.Duration `key:"timeout" default:"1m" range:"10ms.."`
}

// plan is a case whose settings have been checked.
type plan struct {
	Case
	ownKeys
	expect   expectations
	options  Options
	resolver *scenario.Resolver
	// base is the first seed's scenario without drawn faults, and labels names its nodes.
	base   *scenario.Scenario
	labels []string
}

func newPlan(resolver *scenario.Resolver, c Case, options Options) (*plan, error) {
	p := &plan{Case: c, options: options, resolver: resolver}
	bound, err := keys.Bind("check.", &p.ownKeys)
	if err != nil {
		return nil, err
	}
	settings := c.Settings(c.FirstSeed)
	for _, setting := range settings {
		if err := p.take(setting, bound); err != nil {
			return nil, err
		}
	}
	if p.base, err = resolver.Resolve(p.settings(c.FirstSeed)); err != nil {
		return nil, err
	}
	movement := p.base.Movement()
	for node := range movement.Nodes() {
		p.labels = append(p.labels, movement.Label(node))
	}
	return p, p.fitDrawing(settings)
}

func (p *plan) take(setting scenario.Setting, bound []keys.Key) error {
	if name, isExpectation := strings.CutPrefix(setting.Key, "expect."); isExpectation {
		return p.expect.add(name, setting)
	}
	if !strings.HasPrefix(setting.Key, "check.") {
		return nil
	}
	var names []string
	for _, key := range bound {
		if names = append(names, key.Name); key.Name == setting.Key {
			if err := key.Set(setting.Value, ""); err != nil {
				return setting.Errorf("%v", err)
			}
			return nil
		}
	}
	return setting.Errorf("unknown key; the table has %s", strings.Join(names, ", "))
}

// fitDrawing leaves the nodes liveness.within after the last drawn fault.
func (p *plan) fitDrawing(settings scenario.Settings) error {
	if len(p.Faults) == 0 {
		for _, name := range []string{"check.most_faults", "check.until"} {
			if _, given := settings.Last(name); given {
				p.base.Warnings = append(p.base.Warnings, name+" has no effect without check.faults")
			}
		}
		return nil
	}
	faults, _ := settings.Last("check.faults")
	if p.base.FlowTable() != nil {
		return faults.Errorf("cbr plays frames inside the channel, and has nothing to check; remove the key")
	}
	if p.Until > 0 {
		return nil
	}
	p.Until = p.base.End()
	if p.base.HasLiveness() {
		p.Until -= p.base.Liveness.Within
	}
	if p.Until <= 0 {
		return faults.Errorf("the run leaves no time for faults before liveness.within, %s; raise duration",
			input.DescribeDuration(p.base.Liveness.Within))
	}
	return nil
}

// settings are those of one seed's scenario, without drawn faults.
func (p *plan) settings(seed int64) scenario.Settings {
	settings := slices.DeleteFunc(slices.Clone(p.Settings(seed)), scenario.Setting.IsForCheck)
	return append(settings, scenario.Setting{Key: "seed", Value: seed})
}

// The properties of failures that are no violation.
const (
	endsWell   = "the run ends without an error"
	endsInTime = "the run ends within check.timeout"
	repeatable = "the same seed gives the same run"
	keepsBody  = "nobody changes a body after it is sent"
)

// outcome is one run, judged.
type outcome struct {
	// settings give scenario.
	settings scenario.Settings
	scenario *scenario.Scenario
	result   *results.Result
	// faults has what began and ended in the run, as entries of a schedule.
	faults []scenario.Fault
	listed []string // the metrics of [expect] that the run has

	// err is nil if the run passed. Otherwise property names what it broke, and violation is err if that is one.
	err       error
	property  string
	violation *run.Violation
}

func (o *outcome) fail(property string, err error) *outcome {
	o.err, o.property, o.violation = err, property, nil
	return o
}

// endsCase tells whether further seeds would be in vain.
func (o *outcome) endsCase() bool {
	return o.property == endsInTime || o.property == repeatable || o.property == keepsBody
}

func (o *outcome) violates(name string) bool {
	return o.violation != nil && strings.Contains(o.property, name)
}

// simulate runs some settings. Its error is about them; a run's own is in the outcome.
func (p *plan) simulate(ctx context.Context, settings scenario.Settings, options run.Options) (*outcome, error) {
	s, err := p.resolver.ResolveForMetrics(settings)
	if err != nil {
		return nil, err
	}
	o := &outcome{settings: settings, scenario: s}
	options.Repeat = true
	options.Faults = func(entry scenario.Fault) { o.faults = append(o.faults, entry) }
	limited, cancel := context.WithTimeout(ctx, p.Timeout)
	defer cancel()
	o.result, o.err = run.Run(limited, s, options)
	switch {
	case o.err == nil:
	case ctx.Err() != nil || input.IsError(o.err):
		return nil, o.err
	case errors.As(o.err, &o.violation):
		o.property = o.violation.Invariant
	case errors.Is(o.err, context.DeadlineExceeded):
		o.fail(endsInTime, fmt.Errorf("seed %d has not ended after %s by the clock: look for an endless loop, or raise check.timeout",
			s.Seed, input.DescribeDuration(p.Timeout)))
	default:
		o.property = endsWell
	}
	return o, nil
}

var brief = run.Options{Brief: true}

// trySeed runs and judges one of the case's seeds.
func (p *plan) trySeed(ctx context.Context, index int) (*outcome, error) {
	seed := p.FirstSeed + int64(index)
	settings := p.settings(seed)
	if len(p.Faults) > 0 {
		drawn := draw(seed, p.Faults, len(p.labels), p.MostFaults, p.Until)
		settings = withFaults(settings, drawn, p.labels, &p.base.Faults)
	}
	o, err := p.simulate(ctx, settings, brief)
	if err != nil || o.endsCase() {
		return o, err
	}
	if index < auditedSeeds || index%auditPeriod == 0 {
		if flawed, err := p.audit(ctx, o); flawed != nil || err != nil {
			return flawed, err
		}
	}
	if o.err == nil {
		p.expect.judge(o)
	}
	return o, nil
}
