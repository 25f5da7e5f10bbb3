package viewer

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/protocol"
)

// This file moves in time: forward to an event, and to any instant. The way back is a replay.

// periodsSought bounds a search, since a protocol may never decide and a user never ask.
const periodsSought = 10

// goal is an event to stop at.
type goal struct {
	// what names it in the notice that it did not come by until. The run then returns to from.
	what        string
	from, until time.Duration
	met         func(*event.Event) bool
}

func (s *simulation) newGoal(what string, met func(*event.Event) bool) *goal {
	one := s.panes[0].Scenario
	period := min(max(one.Optimum.Interval, one.Messages.Interval, s.end/100), s.end)
	return &goal{what, s.now(), min(s.now()+periodsSought*period, s.end), met}
}

// resume goes on with the search or the jump that the last frame had no time to end.
func (s *simulation) resume(ctx context.Context) error {
	if s.goal != nil {
		return s.seek(ctx, s.goal)
	}
	return s.approach(ctx)
}

// seek runs instant by instant until the goal is met. If that takes longer than a frame it keeps
// the goal, for the page to ask again.
func (s *simulation) seek(ctx context.Context, g *goal) error {
	if s.ended() {
		s.goal = nil
		return nil
	}
	s.goal = g
	for began := time.Now(); s.goal != nil && !s.isFrameFull(began); {
		next := min(g.until-1, s.plot.due, s.nextChange())
		for _, p := range s.panes {
			next = min(next, p.World.Next())
		}
		if err := s.moveTo(ctx, next+1); err != nil {
			return err
		}
		if s.goal != nil && s.now() >= g.until {
			return s.giveUp(ctx, g)
		}
	}
	return nil
}

func (s *simulation) giveUp(ctx context.Context, g *goal) error {
	s.goal = nil
	within := "in the next " + input.DescribeDuration(g.until-g.from)
	if g.until == s.end {
		within = "before the end"
	}
	notice := fmt.Errorf("no %s comes %s, so the run stays where it was", g.what, within)
	return errors.Join(notice, s.travel(ctx, g.from))
}

// checkGoal is told of each event before the pane records it.
func (s *simulation) checkGoal(h *event.Event) {
	if s.goal != nil && s.goal.met(h) {
		s.goal = nil
	}
}

// jump goes to an instant, with all that happens at it.
func (s *simulation) jump(ctx context.Context, to time.Duration) error { return s.travel(ctx, to+1) }

// travel runs every event before an instant, from the start again if that has passed.
func (s *simulation) travel(ctx context.Context, until time.Duration) error {
	if until <= s.now() && s.hasFailed || until < s.now() {
		if err := s.start(ctx); err != nil {
			return err
		}
		s.plot.rewind()
	}
	s.destination = min(until, s.end)
	return s.approach(ctx)
}

func (s *simulation) approach(ctx context.Context) error {
	until := s.destination
	if err := s.advance(ctx, until-1); err != nil || s.now() < until-1 && !s.ended() {
		return err
	}
	s.destination = 0
	// Only the last instant is drawn.
	for _, p := range s.panes {
		clear(p.marks)
		p.events = 0
	}
	err := s.moveTo(ctx, until)
	if !slices.ContainsFunc(s.panes, func(p *pane) bool { return p.trail.story != nil }) {
		s.followed = 0
	}
	return err
}

// stepBack undoes a step: it goes to the latest event before the one that is shown.
func (s *simulation) stepBack(ctx context.Context) error {
	shown, isStop := s.now()-1, s.isStep
	if s.violation != nil {
		shown = s.failedAt
	}
	if s.followed != 0 && shown > s.panes[0].trail.since {
		isStop = s.isHop
	}
	to := time.Duration(-1)
	for _, p := range s.panes {
		for h := range p.history.backward {
			if h.At < shown && isStop(h) {
				to = max(to, h.At)
				break
			}
		}
	}
	if to < 0 {
		return errors.New("there is no earlier event to step to; go to a time instead")
	}
	return s.jump(ctx, to)
}

// isStep tells whether a step stops at an event.
func (s *simulation) isStep(h *event.Event) bool { return isVisible(h) && !s.hides(h) }

// isHop is isStep while a query or a message is followed.
func (s *simulation) isHop(h *event.Event) bool {
	return h.Request == s.followed && h.Kind != event.Send
}

// nextEvent keeps to what is followed while that is on its way.
func (s *simulation) nextEvent() *goal {
	if slices.ContainsFunc(s.panes, func(p *pane) bool { return p.trail.open }) {
		return s.newGoal("further hop", s.isHop)
	}
	g := s.newGoal("event", s.isStep)
	g.until = s.end
	return g
}

func (s *simulation) nextDecision() *goal {
	return s.newGoal("decision", func(h *event.Event) bool {
		if h.Kind == event.Decide {
			s.selected = h.Node
		}
		return h.Kind == event.Decide
	})
}

// nextToFollow waits for a query or a message of one node, or of any, and follows it. Two panes
// have the same demand, and so the same request.
func (s *simulation) nextToFollow(node int32) *goal {
	what, kind := "query", event.Demand
	if s.panes[0].follows() == "message" {
		what, kind = "message", event.Create
	}
	return s.newGoal(what, func(h *event.Event) bool {
		found := h.Kind == kind && (node == nobody || h.Node == node)
		if found {
			s.follow(h.Request)
		}
		return found
	})
}

func (s *simulation) follow(request protocol.RequestID) {
	s.followed = request
	for _, p := range s.panes {
		p.trail = trail{}
	}
}
