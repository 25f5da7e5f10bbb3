package viewer

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
)

// This file takes a class through a lesson's guided steps.

// guideStep is one entry of lesson.steps. It selects, acts, runs for a time and runs to an event, in
// that order, and then the page says its text.
type guideStep struct {
	Say    string        `json:"say" key:"say"`
	Select string        `json:"-" key:"select"`
	Do     string        `json:"-" key:"do"`
	After  time.Duration `json:"-" key:"after" range:"0.."`
	Until  string        `json:"-" key:"until"`
	Side   int           `json:"-" key:"side" range:"0..2"`
}

// guideActions are what a step can do besides setting a key, by the names of the page's buttons.
var guideActions = map[string]request{
	"switch": {Do: "switch", Value: "selected"}, "cut": {Do: "partition", Value: "selected"},
	"split": {Do: "partition", Value: "halves"}, "replicas": {Do: "switch", Value: "replicas"},
	"crowd": {Do: "crowd"}, "ask": {Do: "ask"}, "follow": {Do: "follow"}, "unfollow": {Do: "unfollow"},
	"drop": {Do: "drop"},
}

func (g guideStep) action() (r request, known bool) {
	if key, value, found := strings.Cut(g.Do, "="); found {
		return request{Do: "set", Key: strings.TrimSpace(key), Value: strings.TrimSpace(value)}, true
	}
	r, known = guideActions[g.Do]
	return r, known
}

func (g guideStep) check() error {
	if _, known := g.action(); !known && g.Do != "" {
		names := slices.Sorted(maps.Keys(guideActions))
		return fmt.Errorf("do: %s is neither KEY=VALUE nor one of %s%s", input.Quote(g.Do), strings.Join(names, ", "),
			keys.Suggestion(g.Do, names))
	}
	if _, err := regexp.Compile(g.Until); err != nil {
		return fmt.Errorf("until: %w", err)
	}
	if g.Say == "" {
		return errors.New("give say, the text for the class")
	}
	return nil
}

// stage is a part of a plan. It may start a search or a jump, which ends before the next stage begins.
type stage func(context.Context) error

// guideTo goes to a step, counted from 1, or to the lesson's start for 0. Unless that is the next
// one and the run has not moved since, it plays the steps from the start, without the user's changes.
func (s *simulation) guideTo(ctx context.Context, step int) error {
	if step < 0 || step > len(s.lesson.Steps) {
		return fmt.Errorf("the lesson has %s", input.Count(len(s.lesson.Steps), "guided step"))
	}
	first := s.guideStep
	if step != first+1 || s.moment() != s.guided || len(s.changes) != s.guidedChanges {
		first, s.changes, s.followed = 0, nil, 0
		if err := s.restart(ctx); err != nil {
			return err
		}
		s.plan = []stage{func(ctx context.Context) error { return s.jump(ctx, s.lesson.Start) }}
		s.selected, s.message = nobody, messageID{}
	}
	for _, g := range s.lesson.Steps[first:step] {
		s.plan = append(s.plan, s.stagesOf(g)...)
	}
	s.guideStep, s.guided = step, moment{}
	s.plan = append(s.plan, func(context.Context) error {
		s.guided, s.guidedChanges = s.moment(), len(s.changes)
		return nil
	})
	return s.resume(ctx)
}

func (s *simulation) stagesOf(g guideStep) []stage {
	stages := []stage{func(ctx context.Context) error { return s.beginStep(ctx, g) }}
	if g.After > 0 {
		stages = append(stages, func(ctx context.Context) error { return s.travel(ctx, s.now()+g.After, nil) })
	}
	if g.Until != "" {
		stages = append(stages, func(ctx context.Context) error { return s.seek(ctx, s.goalOf(g)) })
	}
	return stages
}

func (s *simulation) beginStep(ctx context.Context, g guideStep) (err error) {
	if g.Select != "" {
		if s.selected, err = s.panes[0].pick(g.Select); err != nil {
			return err
		}
	}
	if r, known := g.action(); known {
		// The node's card would cover the charts of a presentation.
		err, s.selected = s.perform(ctx, r), nobody
	}
	s.message = messageID{}
	return err
}

// pick finds the first running node in a state, or else the one with a label.
func (p *pane) pick(name string) (int32, error) {
	for node := range int32(len(p.nodes)) {
		if p.nodes[node].state == name && p.World.Running(node) {
			return node, nil
		}
	}
	node, err := scenario.FindNode(p.Movement, input.Label(name))
	if err != nil {
		return nobody, input.Errorf("this step selects %s, but no node has that state or label now", input.Quote(name))
	}
	return node, nil
}

// goalOf stops at an event whose caption matches, with the changes of state that it brings, and opens its message.
func (s *simulation) goalOf(step guideStep) *goal {
	pattern := regexp.MustCompile(step.Until) // check has compiled it
	g := s.newGoal("event like "+input.Quote(step.Until), func(h *seen) bool {
		isOnSide := step.Side == 0 || step.Side == h.pane+1
		return isOnSide && (isVisible(h) || h.Kind == event.Violation) && pattern.MatchString(s.panes[h.pane].sentence(h))
	})
	g.until = s.end
	g.then = func(h *seen) { s.message = idOf(h) }
	g.holdsAt = func(h *seen) bool { return s.isStep(h) && h.Kind != event.State }
	return g
}
