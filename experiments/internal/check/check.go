// Package check runs cases over many seeds, judges every run, and shrinks what fails. It touches no
// file beyond those that a scenario names, and starts no process, so a browser can call it too.
package check

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
)

// Case is one scenario, with its [expect] and [check], over consecutive seeds.
type Case struct {
	Name      string
	FirstSeed int64
	Seeds     int
	// Settings gives those of one seed. Workers call it at once.
	Settings func(seed int64) scenario.Settings
}

// Options say how a check is carried out.
type Options struct {
	// Workers is how many seeds run at once; 0 is one. It changes no verdict.
	Workers int
	// StopAtFirst ends each case at its first failing seed.
	StopAtFirst bool
	// Progress, if set, is called after every run, by one worker at a time.
	Progress func(Progress)
}

// Progress is how far a check has come.
type Progress struct {
	Case string
	// Shrinking is false while seeds are tried. Runs counts those of the case, or of its shrinking.
	Shrinking bool
	Runs      int
}

// Verdict is what became of one case. Only Seconds depends on the machine.
type Verdict struct {
	Name string `json:"name"`
	// OK says that no seed failed, or that one did if expect.violation asks for that.
	OK     bool `json:"ok"`
	Passed int  `json:"passed"`
	Failed int  `json:"failed"`
	// FailedSeeds has the first of them, and Causes counts them all by the Property of their failure.
	FailedSeeds []int64        `json:"failed_seeds"`
	Causes      map[string]int `json:"causes"`
	// Held names the properties that some passing seed put to the test.
	Held []string `json:"held"`
	// Problem says in a line why the case is not OK.
	Problem string `json:"problem,omitempty"`
	// Failure is that of the first failing seed, made as small as could be.
	Failure  *Failure `json:"failure,omitempty"`
	Warnings []string `json:"warnings"`
	Seconds  float64  `json:"seconds"`
}

const mostFailedSeeds = 100

// Run checks every case. It refuses bad settings of any case before it runs the first. If the context
// ends, it returns the verdicts so far with the error.
func Run(ctx context.Context, resolver *scenario.Resolver, cases []Case, options Options) ([]Verdict, error) {
	var plans []*plan
	for _, c := range cases {
		p, err := newPlan(resolver, c, options)
		if err != nil {
			return nil, err
		}
		plans = append(plans, p)
	}
	var verdicts []Verdict
	for _, p := range plans {
		began := time.Now()
		verdict, err := p.check(ctx)
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return verdicts, err
		}
		verdict.Seconds = time.Since(began).Seconds()
		verdicts = append(verdicts, verdict)
	}
	return verdicts, nil
}

func (p *plan) check(ctx context.Context) (Verdict, error) {
	t, err := p.trySeeds(ctx)
	if err != nil {
		return Verdict{}, err
	}
	v := Verdict{
		Name: p.Name, Passed: t.limit - len(t.failed), Failed: len(t.failed), Causes: map[string]int{},
		FailedSeeds: []int64{}, Held: []string{}, Warnings: append([]string{}, p.base.Warnings...),
	}
	for _, index := range slices.Sorted(maps.Keys(t.failed)) {
		v.Causes[t.failed[index]]++
		if len(v.FailedSeeds) < mostFailedSeeds {
			v.FailedSeeds = append(v.FailedSeeds, p.FirstSeed+int64(index))
		}
	}
	if t.first != nil {
		v.Failure = p.explain(ctx, t.first)
		v.Problem = v.Failure.Summary
	}
	for _, name := range slices.Sorted(maps.Keys(t.properties)) {
		if state := t.properties[name]; state.heldAt < t.limit {
			v.Held = append(v.Held, name)
		} else if v.Problem == "" {
			v.Problem = fmt.Sprintf("%q was checked in no seed: %s", name, state.unchecked)
		}
	}
	v.Warnings = append(v.Warnings, p.doubts(t)...)
	switch expected := p.expect.violation; {
	case expected == nil:
	case t.first == nil:
		v.Problem = "expect.violation asks for a violation, and no seed had one"
	case t.first.violates(*expected):
		v.Problem = ""
	}
	v.OK = v.Problem == ""
	return v, nil
}

// doubts tells of a case that passes too easily.
func (p *plan) doubts(t *tally) (warnings []string) {
	if t.first != nil {
		return nil
	}
	if len(t.properties) == 0 && len(p.expect.bounds) == 0 {
		warnings = append(warnings, "there is no invariant, goal, client or [expect], so a run passes if it ends")
	}
	for _, name := range slices.Sorted(maps.Keys(t.properties)) {
		if state := t.properties[name]; state.misses > 0 && state.heldAt < t.limit {
			warnings = append(warnings, fmt.Sprintf("%q was not checked in %d of %d seeds: %s", name, state.misses, t.limit, state.unchecked))
		}
	}
	for _, b := range p.expect.bounds {
		if !t.listed[b.metric] {
			warnings = append(warnings, fmt.Sprintf("no run has %s, so it counted as 0; check its spelling", b.metric))
		}
	}
	return warnings
}

// tally is what the seeds of a case have shown. Seeds go by their index from 0.
type tally struct {
	// next is the first seed that no worker has taken. Those from limit on do not count.
	next, limit, done int
	failed            map[int]string
	first             *outcome
	properties        map[string]*propertyState
	listed            map[string]bool // the metrics of [expect] that some run had
	err               error
}

// propertyState has the first seed in which a property held, and why the first that did not check it did not.
type propertyState struct {
	heldAt, uncheckedAt int
	unchecked           string
	misses              int // counts the seeds that did not check it
}

func (p *plan) trySeeds(ctx context.Context) (*tally, error) {
	t := &tally{limit: p.Seeds, failed: map[int]string{}, properties: map[string]*propertyState{}, listed: map[string]bool{}}
	var lock sync.Mutex
	work := func(until int) {
		lock.Lock()
		defer lock.Unlock()
		for t.next < min(until, t.limit) && t.err == nil && ctx.Err() == nil {
			index := t.next
			t.next++
			lock.Unlock()
			o, err := p.trySeed(ctx, index)
			lock.Lock()
			if t.err = cmp.Or(t.err, err); err == nil {
				p.add(t, index, o)
			}
		}
	}
	// The first seeds run alone. If machines share a map, that is then found out, and does not end the process.
	work(auditedSeeds)
	var workers sync.WaitGroup
	for range max(p.options.Workers, 1) {
		workers.Go(func() { work(p.Seeds) })
	}
	workers.Wait()
	maps.DeleteFunc(t.failed, func(index int, _ string) bool { return index >= t.limit })
	return t, t.err
}

func (p *plan) add(t *tally, index int, o *outcome) {
	t.done++
	p.report(false, t.done)
	if o.err != nil {
		t.failed[index] = o.property
		if t.first == nil || o.scenario.Seed < t.first.scenario.Seed {
			t.first = o
		}
		if p.options.StopAtFirst || p.expect.violation != nil || o.endsCase() {
			t.limit = min(t.limit, index+1)
		}
		return
	}
	for _, property := range o.result.Properties {
		state := t.properties[property.Name]
		if state == nil {
			state = &propertyState{heldAt: p.Seeds, uncheckedAt: p.Seeds}
			t.properties[property.Name] = state
		}
		if property.Unchecked == "" {
			state.heldAt = min(state.heldAt, index)
			continue
		}
		if state.misses++; index < state.uncheckedAt {
			state.uncheckedAt, state.unchecked = index, property.Unchecked
		}
	}
	for _, name := range o.listed {
		t.listed[name] = true
	}
}

func (p *plan) report(shrinking bool, runs int) {
	if p.options.Progress != nil {
		p.options.Progress(Progress{p.Name, shrinking, runs})
	}
}
