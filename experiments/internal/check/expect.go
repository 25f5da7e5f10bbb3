package check

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/metric"
	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
)

// expectations is the table [expect].
type expectations struct {
	bounds []bound
	// violation, if set, turns the case round: some seed must violate a property with this in its name.
	violation *string
}

// bound is the range in which a metric must lie in every run, ends included.
type bound struct {
	metric, text string
	least, most  float64
}

func (e *expectations) add(name string, setting scenario.Setting) error {
	if name = strings.Trim(name, `"'`); name == "violation" {
		return e.expectViolation(setting)
	}
	if !metric.Possible(name) {
		hint := keys.Suggestion(name, metric.Builtin())
		if metric.Possible(name + ".mean") {
			hint = "; did you mean " + name + ".mean?"
		}
		return setting.Errorf("this is no metric, such as counters.commits or clients.latency.p95%s", hint)
	}
	b := bound{metric: name, text: strings.TrimSpace(fmt.Sprint(setting.Value))}
	low, high, isRange := strings.Cut(b.text, "..")
	if !isRange {
		high = low
	}
	var lowErr, highErr error
	b.least, lowErr = parseEnd(name, low, math.Inf(-1))
	b.most, highErr = parseEnd(name, high, math.Inf(1))
	if lowErr != nil || highErr != nil || low+high == "" || b.least > b.most {
		return setting.Errorf(`%s is neither a number nor a range such as "100..", "..0.5" or "1..3"`, input.Quote(b.text))
	}
	e.bounds = append(slices.DeleteFunc(e.bounds, func(earlier bound) bool { return earlier.metric == name }), b)
	return nil
}

// parseEnd reads one end of a range. That of a metric in seconds may have a unit.
func parseEnd(name, text string, open float64) (float64, error) {
	if text = strings.TrimSpace(text); text == "" {
		return open, nil
	}
	number, err := input.ParseNumber(text)
	if err != nil && (metric.Describe(name).Unit == "s" || metric.OfProtocol(name)) {
		duration, err := input.ParseDuration(text)
		return duration.Seconds(), err
	}
	return number, err
}

func (e *expectations) expectViolation(setting scenario.Setting) error {
	switch value := setting.Value.(type) {
	case bool:
		if e.violation = nil; value {
			e.violation = new("")
		}
	case string:
		e.violation = &value
	default:
		return setting.Errorf("takes true, or some words of the name of the property that must be violated")
	}
	return nil
}

// judge fails a run whose metrics lie outside the bounds.
func (e *expectations) judge(o *outcome) {
	if len(e.bounds) == 0 {
		return
	}
	values := o.result.Metrics.Values()
	// A file's keys are in lower case, and a protocol's names need not be.
	for name, value := range values {
		if lower := strings.ToLower(name); lower != name {
			values[lower] = value
		}
	}
	for _, b := range e.bounds {
		if _, listed := values[b.metric]; listed {
			o.listed = append(o.listed, b.metric)
		}
		if value := values.GetOrZero(b.metric); !(b.least <= value && value <= b.most) {
			is := fmt.Sprintf("%.6g", value)
			if math.IsNaN(value) {
				is = "undefined"
			}
			o.fail(b.metric+" = "+b.text, fmt.Errorf("%s is %s with seed %d, and must be %s", b.metric, is, o.scenario.Seed, b.inWords()))
			return
		}
	}
}

func (b bound) inWords() string {
	switch low, high, isRange := strings.Cut(b.text, ".."); {
	case !isRange:
		return b.text
	case low == "":
		return "at most " + high
	case high == "":
		return "at least " + low
	default:
		return "from " + low + " to " + high
	}
}
