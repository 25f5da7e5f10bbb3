// Package viewer is the model behind the live page: it runs a scenario, and says what to draw.
//
// It does not know how the page reaches it. Every tab has a run of its own, which moves only when
// the tab asks: one request, one answer. So a slow tab slows nothing but itself.
package viewer

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"

	"github.com/driftsim/driftsim/internal/input"
)

// maxValue is the most bytes that a field of the page may hold.
const maxValue = 4 << 10

// Tab turns one page's requests into answers. Its methods must not be called concurrently.
type Tab struct {
	// Progress, if set, is told how far a check has come.
	Progress func(text string)

	library *Library
	sim     *simulation // nil until a lesson has been opened
}

// NewTab returns a tab with nothing open. The caller must Close it.
func (l *Library) NewTab() *Tab { return &Tab{library: l} }

// Close ends the tab's run.
func (t *Tab) Close() {
	if t.sim != nil {
		t.sim.close()
		t.sim = nil
	}
}

// Answer takes a request and returns its answer, both as JSON. A failure becomes the answer's notice.
func (t *Tab) Answer(ctx context.Context, text []byte) []byte {
	var r request
	if err := json.Unmarshal(text, &r); err != nil {
		return encode(t.complete(&answer{}, err))
	}
	return encode(t.answer(ctx, r))
}

// encode makes a notice of an answer that JSON cannot carry, such as one with a NaN.
func encode(a *answer) []byte {
	text, err := json.Marshal(a)
	if err != nil {
		return encode(&answer{Notice: "this moment cannot be shown: " + err.Error()})
	}
	return text
}

func (t *Tab) answer(ctx context.Context, r request) *answer {
	a := &answer{}
	var err error
	switch {
	case len(r.Value) > maxValue:
		err = errors.New("that is too long; give a shorter value")
	case r.Do == "open":
		a.Setup, err = t.open(ctx, r)
	case t.sim == nil:
		err = errors.New("no scenario is open")
	case r.Do == "check":
		a.Check, err = t.check(ctx, r.Value)
	case r.Do == "continue":
		err = t.sim.resume(ctx)
	default:
		t.sim.stopSeeking()
		err = t.sim.perform(ctx, r)
	}
	return t.complete(a, err)
}

func (t *Tab) complete(a *answer, err error) *answer {
	if err != nil {
		a.Notice = err.Error()
	}
	if t.sim != nil {
		a.Frame = t.sim.frame()
	}
	return a
}

func (t *Tab) open(ctx context.Context, r request) (*setup, error) {
	wanted, err := parseAddress(cmp.Or(r.Address, choice{lesson: r.Lesson, beside: r.Beside}.String()))
	if err != nil {
		return nil, err
	}
	chosen := t.library.find(wanted.lesson)
	if chosen == nil {
		return nil, input.Errorf("there is no lesson %s", input.Quote(wanted.lesson))
	}
	wanted.lesson = chosen.Name
	opened, err := newSimulation(ctx, t.library, chosen, wanted.choice)
	if err != nil {
		return nil, err
	}
	switch {
	case wanted.fields.Has("t"):
	case t.sim != nil && t.sim.lesson == chosen && len(t.sim.panes[0].nodes) == len(opened.panes[0].nodes):
		opened.hidden, opened.lanes = t.sim.hidden, t.sim.lanes
	case chosen == t.library.first && t.library.at != nil:
		wanted.fields.Set("t", input.FormatSeconds(*t.library.at))
	}
	described := opened.setup()
	described.Paused = wanted.fields.Has("t")
	t.Close()
	t.sim = opened
	return described, opened.restore(ctx, wanted.fields)
}

func (s *simulation) perform(ctx context.Context, r request) error {
	switch r.Do {
	case "look":
	case "advance":
		return s.advance(ctx, s.now()+input.Seconds(min(max(r.Seconds, 0), s.end.Seconds())))
	case "step":
		return s.seek(ctx, s.nextEvent())
	case "skip":
		return s.seek(ctx, s.newGoal("event", isVisible))
	case "decision":
		return s.seek(ctx, s.nextDecision())
	case "follow":
		return s.seek(ctx, s.nextToFollow(nobody))
	case "back":
		return s.stepBack(ctx)
	case "goto":
		to, err := input.ParseDuration(r.Value)
		if err != nil {
			return err
		}
		return s.jump(ctx, to)
	case "unfollow":
		s.follow(0)
	case "select":
		s.selected = nobody
		if s.isNode(r.Node) {
			s.selected = r.Node
		}
	case "read":
		s.message = parseMessageID(r.Message)
	case "guide":
		return s.guideTo(ctx, r.Step)
	case "filter":
		s.toggleKind(r.Key)
	case "lane":
		return s.toggleLane()
	default:
		return s.intervene(ctx, r)
	}
	return nil
}
