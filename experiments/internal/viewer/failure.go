package viewer

import (
	"errors"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/run"
	"github.com/driftsim/driftsim/internal/event"
)

// fail ends the run. It returns the error, unless that is a violation, which the frames tell of.
func (s *simulation) fail(p *pane, err error) error {
	s.hasFailed = true
	s.stopSeeking()
	var broken *run.Violation
	if !errors.As(err, &broken) {
		return err
	}
	var recent []event.Event
	for h := range p.history.backward {
		recent = append(recent, h.Event)
	}
	slices.Reverse(recent)
	s.failedAt = broken.At
	s.plot.sampleNow()
	s.violation = &violation{Title: "An invariant is violated", Detail: broken.Summary() + ".", Nodes: broken.Nodes}
	if len(s.panes) > 1 {
		s.violation.Title += " in " + s.titles[slices.Index(s.panes, p)]
	}
	for _, line := range run.History(broken, recent, p.name) {
		s.violation.Story = append(s.violation.Story, strings.TrimSpace(line))
	}
	if len(s.lanes) == 0 {
		s.lanes = slices.Compact(slices.Sorted(slices.Values(broken.Nodes[:min(len(broken.Nodes), maxLanes)])))
	}
	return nil
}
