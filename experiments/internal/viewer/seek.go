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
	what  string
	from  moment
	until time.Duration
	met   func(*seen) bool
	// then, if set, is told of the event. holdsAt, if set, keeps the rest of its instant for later.
	then    func(*seen)
	holdsAt func(*seen) bool
}

// moment is a point of a run at which the page can stand: all events before until have run. If the
// run has stopped at one of the last instant, that is current, and next is the first that is not shown.
type moment struct {
	until         time.Duration
	current, next place
}

func (s *simulation) moment() moment {
	m := moment{until: s.now(), current: s.current}
	if len(s.queue) > 0 {
		m.next = s.queue[0].place()
	}
	return m
}

func (s *simulation) newGoal(what string, met func(*seen) bool) *goal {
	one := s.panes[0].Scenario
	period := min(max(one.Optimum.Interval, one.Messages.Interval, s.end/100), s.end)
	return &goal{what: what, from: s.moment(), until: min(s.now()+periodsSought*period, s.end), met: met}
}

// isSeeking tells whether a request needs further frames.
func (s *simulation) isSeeking() bool { return s.goal != nil || s.destination != 0 || len(s.plan) > 0 }

func (s *simulation) stopSeeking() { s.goal, s.destination, s.arrival, s.plan = nil, 0, nil, nil }

// resume goes on with a search, a jump or a plan, for the time of one frame.
func (s *simulation) resume(ctx context.Context) (err error) {
	for began := time.Now(); err == nil && s.isSeeking() && !s.isFrameFull(began); {
		switch {
		case s.destination != 0:
			err = s.approach(ctx)
		case s.goal != nil:
			err = s.seek(ctx, s.goal)
		default:
			stage := s.plan[0]
			s.plan = s.plan[1:]
			err = stage(ctx)
		}
	}
	if err != nil {
		s.plan = nil
	}
	return err
}

// seek runs instant by instant until the goal is met. If that takes longer than a frame it keeps
// the goal, for the page to ask again.
func (s *simulation) seek(ctx context.Context, g *goal) error {
	if s.ended() {
		s.goal = nil
		return nil
	}
	s.goal = g
	if err := s.release(); err != nil {
		return err
	}
	for began := time.Now(); s.goal != nil && !s.isFrameFull(began); {
		if s.now() >= g.until {
			return s.giveUp(ctx, g)
		}
		next := min(g.until-1, s.plot.due, s.nextChange())
		for _, p := range s.panes {
			next = min(next, p.World.Next())
		}
		if err := s.moveTo(ctx, next+1); err != nil {
			return err
		}
	}
	return nil
}

func (s *simulation) giveUp(ctx context.Context, g *goal) error {
	s.stopSeeking()
	within := "in the next " + input.DescribeDuration(g.until-g.from.until)
	if g.until == s.end {
		within = "before the end"
	}
	notice := fmt.Errorf("no %s comes %s, so the run stays where it was", g.what, within)
	return errors.Join(notice, s.travel(ctx, g.from.until, g.from.goal()))
}

// goal stops where the run stood within an instant. It is nil if the run had not stopped at an event.
func (m moment) goal() *goal {
	if m.current == (place{}) {
		return nil
	}
	return &goal{
		met:     func(h *seen) bool { return h.place() == m.current },
		holdsAt: func(h *seen) bool { return h.place() == m.next },
	}
}

// jump goes to an instant, with all that happens at it.
func (s *simulation) jump(ctx context.Context, to time.Duration) error {
	return s.travel(ctx, to+1, nil)
}

// travel runs every event before an instant, from the start again if that has passed. An arrival
// that is not nil stops it at one of the last events.
func (s *simulation) travel(ctx context.Context, until time.Duration, arrival *goal) error {
	if until < s.now() || until == s.now() && (s.hasFailed || arrival != nil) {
		if err := s.restart(ctx); err != nil {
			return err
		}
	}
	s.destination, s.arrival = min(until, s.end), arrival
	return s.approach(ctx)
}

func (s *simulation) restart(ctx context.Context) error {
	err := s.start(ctx)
	if err == nil {
		s.plot.rewind()
	}
	return err
}

func (s *simulation) approach(ctx context.Context) error {
	until := s.destination
	if err := s.advance(ctx, until-1); err != nil || s.now() < until-1 && !s.ended() {
		return err
	}
	err := s.release()
	// Only the last instant is drawn.
	for _, p := range s.panes {
		clear(p.marks)
		p.events = 0
	}
	s.goal, s.destination, s.arrival = s.arrival, 0, nil
	err = errors.Join(err, s.moveTo(ctx, until))
	s.goal = nil
	if !slices.ContainsFunc(s.panes, func(p *pane) bool { return p.trail.story != nil }) {
		s.followed = 0
	}
	return err
}

// stepBack undoes a step: it goes to the latest event before the one that is shown.
func (s *simulation) stepBack(ctx context.Context) error {
	shown, isStop, holdsAt := s.current, s.isStep, s.endsStep
	switch {
	case s.violation != nil:
		shown = place{at: s.failedAt + 1}
	case shown == place{}:
		shown = place{at: s.now()}
	}
	if s.followed != 0 && s.now()-1 > s.panes[0].trail.since {
		shown, isStop, holdsAt = place{at: min(shown.at, s.now()-1)}, s.isHop, nil
	}
	var to place
	for _, p := range s.panes {
		for h := range p.history.backward {
			if h.place().compare(shown) < 0 && isStop(h) {
				to = slices.MaxFunc([]place{to, h.place()}, place.compare)
				break
			}
		}
	}
	if to == (place{}) {
		return errors.New("there is no earlier event to step to; go to a time instead")
	}
	return s.travel(ctx, to.at+1, &goal{met: func(h *seen) bool { return h.place() == to }, holdsAt: holdsAt})
}

// nextEvent keeps to what is followed while that is on its way. All receptions of one of its
// broadcasts are then one step.
func (s *simulation) nextEvent() *goal {
	if slices.ContainsFunc(s.panes, func(p *pane) bool { return p.trail.open }) {
		return s.newGoal("further hop", s.isHop)
	}
	g := s.newGoal("event", s.isStep)
	g.until, g.holdsAt = s.end, s.endsStep
	return g
}

func (s *simulation) nextDecision() *goal {
	g := s.newGoal("decision", func(h *seen) bool { return h.Kind == event.Decide })
	g.then, g.holdsAt = func(h *seen) { s.selected = h.Node }, g.met
	return g
}

// nextToFollow waits for a query or a message of one node, or of any, and follows it. Two panes
// have the same demand, and so the same request.
func (s *simulation) nextToFollow(node int32) *goal {
	what, kind := "query", event.Demand
	if s.panes[0].follows() == "message" {
		what, kind = "message", event.Create
	}
	g := s.newGoal(what, func(h *seen) bool { return h.Kind == kind && (node == nobody || h.Node == node) })
	g.then = func(h *seen) { s.follow(h.Request) }
	return g
}

func (s *simulation) follow(request protocol.RequestID) {
	s.followed = request
	for _, p := range s.panes {
		p.trail = trail{}
	}
}
