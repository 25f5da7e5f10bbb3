package trace

import (
	"cmp"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/spatial/internal/earth"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// positionDraft has the steps that only a trace of positions takes.
type positionDraft struct{ *draft }

// finish cuts a trace of positions, and brings it to simulated time and metres.
func (d positionDraft) finish() (*Trace, error) {
	if err := d.fitSpan(); err != nil {
		return nil, err
	}
	if d.transient {
		if err := d.markAbsence(d.whole.Last > d.whole.First, d.whole.Last); err != nil {
			return nil, err
		}
	}
	if err := d.cut(); err != nil {
		return nil, err
	}
	for _, n := range d.nodes {
		for i := range n.samples {
			n.samples[i].time -= d.start
		}
	}
	d.sortNodes()
	d.keepNodes(func(n *node) int64 { return int64(n.presence(d.duration)) })
	var globe *earth.Projection
	if d.unit == inDegrees {
		globe = d.project()
	}
	d.judgeSteps()
	t := d.trace()
	t.globe = globe
	return t, nil
}

// clean puts the samples in order, and leaves out those that cannot be right.
func (d positionDraft) clean() error {
	for _, n := range d.nodes {
		n.sort()
	}
	if err := d.checkUnit(); err != nil {
		return err
	}
	if d.skipped.missing > 0 {
		d.notef("left out %s whose position or time is missing", input.Count(d.skipped.missing, "fix"))
	}
	if d.skipped.offGlobe > 0 {
		d.notef("left out %s whose degrees are not on the globe", input.Count(d.skipped.offGlobe, "fix"))
	}
	if d.unit == inDegrees && (d.transient || d.fixes) {
		d.dropLostFixes()
	}
	if d.options.MaxSpeed > 0 {
		d.dropFastFixes()
	}
	d.dropEmptyNodes()
	if len(d.nodes) == 0 {
		return d.errorAt(0, "found no positions (read as %s); check that the file is complete, and the right one",
			cmp.Or(d.format, "text"))
	}
	d.setSpan(d.coveredTime())
	return nil
}

func (d positionDraft) coveredTime() (first, last time.Duration) {
	instants := slices.Clone(d.span)
	for _, n := range d.nodes {
		instants = append(instants, n.samples[0].time, n.samples[len(n.samples)-1].time)
	}
	return slices.Min(instants), slices.Max(instants)
}

// markAbsence makes nodes absent before their first sample, in long gaps, and after their last.
func (d positionDraft) markAbsence(moving bool, end time.Duration) error {
	fleeting := 0
	for _, n := range d.nodes {
		for i := 1; i < len(n.samples) && d.options.MaxGap > 0; i++ {
			if n.samples[i].time-n.samples[i-1].time > d.options.MaxGap {
				n.samples[i-1].leaves = true
			}
		}
		last := &n.samples[len(n.samples)-1]
		n.late, last.leaves = true, last.time < end
		if n.samples[0].time == last.time && moving {
			fleeting++
		}
	}
	if fleeting == len(d.nodes) && d.columns != nil {
		return d.errorAt(0, "no node has samples at two times, so none is ever present; with mobility.columns, "+
			"name the column that tells nodes apart node, and one that numbers the rows _")
	}
	if fleeting > 0 {
		d.notef("%s with samples at one instant only: absent at all other times", input.Count(fleeting, "node"))
	}
	return nil
}

// project turns degrees into metres.
func (d positionDraft) project() *earth.Projection {
	globe := earth.Fit(func(yield func(motion.Point) bool) {
		for _, n := range d.nodes {
			for _, s := range n.samples {
				if !yield(s.at) {
					return
				}
			}
		}
	})
	d.movePositions(globe.Metres)
	if distortion := globe.Distortion(); distortion > 0.02 {
		d.notef("latitudes run from %g to %g, so east-west distances on the flat map are off by up to %.0f%%; "+
			"cut stray samples away with mobility.box or mobility.max_speed",
			globe.Box.Min.Y, globe.Box.Max.Y, 100*distortion)
	}
	return globe
}
