package check

import (
	"context"
	"strings"
	"time"
	"unicode"

	"github.com/driftsim/driftsim/experiments/internal/run"
	"github.com/driftsim/driftsim/experiments/internal/scenario"
)

// Failure is one failing run, and all that is needed to see it again.
type Failure struct {
	// Property names what the run broke. Summary is one line on that, and Text the whole story.
	Property string `json:"property"`
	Summary  string `json:"summary"`
	Text     string `json:"text"`
	// At is the simulated time of a violation, in seconds. It is nil for any other failure.
	At *float64 `json:"at,omitempty"`
	// Found is the run in which the failure was first seen, and Shrunk the one that the other fields are about.
	Found  Size `json:"found"`
	Shrunk Size `json:"shrunk"`
	// Faults has the faults of the shrunk run in words.
	Faults []string `json:"faults"`
	// Assignments, as --set takes them, make that run. So does Scenario, which is the text of a file.
	Assignments []string `json:"assignments"`
	Scenario    string   `json:"scenario"`
	// File is where the caller has put Scenario, if anywhere, and Command opens that in the demo.
	File    string `json:"file,omitempty"`
	Command string `json:"command,omitempty"`
}

// Size is how large a failing run is, up to its failure.
type Size struct {
	Seed    int64   `json:"seed"`
	Nodes   int     `json:"nodes"`
	Faults  int     `json:"faults"`
	Seconds float64 `json:"seconds"`
}

// explain shrinks a failure, if a smaller run could show the same, and tells what led to it.
func (p *plan) explain(ctx context.Context, found *outcome) *Failure {
	o := found
	if o.violation != nil || o.property == endsWell {
		if flawed, _ := p.audit(ctx, o); flawed == nil {
			o = p.retold(ctx, o)
		}
	}
	f := &Failure{Property: o.property, Text: o.err.Error(), Faults: []string{}}
	f.Summary, _, _ = strings.Cut(f.Text, "\n")
	f.Found, _ = p.measure(found)
	var faults []fault
	f.Shrunk, faults = p.measure(o)
	for _, one := range faults {
		f.Faults = append(f.Faults, one.inWords(p.labels))
	}
	if o.violation != nil {
		f.At = new(float64(o.violation.At) / float64(time.Second))
	}
	f.Assignments = o.scenario.Assignments()
	for line := range strings.Lines(f.Summary + "\n" + f.Setting()) {
		f.Scenario += "# " + strings.Map(printable, strings.TrimSuffix(line, "\n")) + "\n"
	}
	f.Scenario += "\n" + o.scenario.GivenTOML()
	return f
}

// printable keeps a protocol's words from breaking a comment of TOML.
func printable(r rune) rune {
	if unicode.IsControl(r) {
		return ' '
	}
	return r
}

// retold is the smallest run that fails as one did, with its history.
func (p *plan) retold(ctx context.Context, o *outcome) *outcome {
	for _, settings := range []scenario.Settings{p.shrink(ctx, o), o.settings} {
		if settings == nil {
			continue
		}
		if again, err := p.simulate(ctx, settings, run.Options{}); err == nil && again.property == o.property {
			return again
		}
	}
	return o
}

func (p *plan) measure(o *outcome) (Size, []fault) {
	end := o.scenario.End()
	if o.violation != nil {
		end = o.violation.At
	}
	faults := pairUp(o.faults, p.labels)
	for len(faults) > 0 && faults[len(faults)-1].from > end {
		faults = faults[:len(faults)-1]
	}
	return Size{o.scenario.Seed, o.scenario.Network.Nodes, len(faults), end.Seconds()}, faults
}
