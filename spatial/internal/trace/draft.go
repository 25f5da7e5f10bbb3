package trace

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/driftsim/driftsim/internal/input"
)

// draft is a trace that has been read whole, on its way to simulated time and metres.
// Its methods are the steps that positions and contacts share.
type draft struct {
	*builder
	*settings
	traits
	// whole is the times that the file covers.
	whole input.Span
	// start and duration are the part of the file's clock that is kept, once fitSpan has chosen it.
	start, duration time.Duration
}

// trace leaves the builder's buffers behind.
func (d *draft) trace() *Trace {
	return &Trace{
		path: d.path, format: d.format, columns: d.columns, files: d.files, notes: d.notes,
		nodes: d.nodes, area: d.bounds(), whole: d.whole, start: d.start, duration: d.duration, dated: d.dated,
		guessedColumn: d.guessedColumn,
	}
}

// checkKeys refuses the keys that cannot apply to what the file turned out to hold.
func (d *draft) checkKeys() error {
	switch o := d.options; {
	case d.links && (d.box != nil || o.MaxSpeed > 0):
		return d.errorAt(0, "a contact trace has no positions; remove mobility.box and mobility.max_speed")
	case !d.links && (o.MinContact > 0 || o.ContactStep > 0):
		return d.errorAt(0, "the file holds positions (read as %s), not contacts; "+
			"remove mobility.min_contact and mobility.contact_step", d.format)
	}
	return nil
}

// sortNodes orders numeric labels by value, and others by the node's first appearance.
func (d *draft) sortNodes() {
	values := make(map[*node]float64, len(d.nodes))
	for _, n := range d.nodes {
		if value, err := strconv.ParseFloat(n.label, 64); err == nil && !math.IsNaN(value) {
			values[n] = value
		}
	}
	if len(values) == len(d.nodes) {
		slices.SortFunc(d.nodes, func(a, b *node) int {
			return cmp.Or(cmp.Compare(values[a], values[b]), cmp.Compare(a.label, b.label))
		})
	} else {
		slices.SortStableFunc(d.nodes, func(a, b *node) int { return byTime(a.samples[0], b.samples[0]) })
	}
}

// fitSpan sets the trace's start and duration to the part of a span that the keys ask for.
func (d *draft) fitSpan() (err error) {
	first, last := d.whole.First, d.whole.Last
	from, until := first, last
	if text := d.options.From; text != "" && d.cutsTime() {
		if from, err = input.ParseInstant("mobility.from", text, first, d.dated); err != nil {
			return err
		}
	}
	if text := d.options.Until; text != "" && d.cutsTime() {
		if until, err = input.ParseInstant("mobility.until", text, first, d.dated); err != nil {
			return err
		}
	}
	from, until = max(from, first), min(until, last)
	switch {
	case d.cutsTime() && until <= from:
		return d.errorAt(0, "mobility.from and mobility.until leave nothing of the trace, which runs from %s; "+
			"correct them", d.whole)
	case until.Seconds()-from.Seconds() > input.MaxTime.Seconds():
		return d.errorAt(d.lineAt(last), "the trace runs from %s, longer than the limit of ten years; "+
			"cut a part out with mobility.from and mobility.until", d.whole)
	}
	d.start, d.duration = from, until-from
	return nil
}

// lineAt is a line that has a node's last sample at a time; 0 if there is none, or there are several files.
func (d *draft) lineAt(t time.Duration) int {
	for _, n := range d.nodes {
		if last := len(n.samples) - 1; last >= 0 && n.samples[last].time == t && len(d.files) == 1 {
			return int(n.samples[last].line)
		}
	}
	return 0
}

// cutsTime is false for fixed nodes, beside which the keys cut only a scenario's other files.
func (d *draft) cutsTime() bool {
	return (d.options.From != "" || d.options.Until != "") && d.format != tableName
}

// setSpan takes the times that the file covers for Unix times if they are too late for any run.
func (d *draft) setSpan(first, last time.Duration) {
	d.dated = d.dated || first > input.MaxTime
	d.whole = input.Span{First: first, Last: last, Dated: d.dated}
}

// keepNodes keeps as many nodes as mobility.max_nodes allows: those of most weight, and of equals the first.
func (d *draft) keepNodes(weight func(*node) int64) {
	if d.options.MaxNodes == 0 || len(d.nodes) <= d.options.MaxNodes {
		return
	}
	weights := make(map[*node]int64, len(d.nodes))
	for _, n := range d.nodes {
		weights[n] = weight(n)
	}
	ranked := slices.SortedStableFunc(slices.Values(d.nodes), func(a, b *node) int {
		return cmp.Compare(weights[b], weights[a])
	})
	for _, n := range ranked[d.options.MaxNodes:] {
		n.samples = nil
	}
	d.dropEmptyNodes()
}
