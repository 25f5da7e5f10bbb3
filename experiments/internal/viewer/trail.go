package viewer

import (
	"fmt"
	"time"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/input"
)

const (
	trailMarks = 3000
	storyLines = 200
)

// trail is all that has happened to the followed query or message.
type trail struct {
	open    bool
	since   time.Duration
	parties []mark
	marks   []mark
	story   []string
	reached []int32

	// A broadcast and its receptions share a line of the story.
	broadcasts     map[int32]*spread
	broadcastCount int
	wasReached     map[int32]bool
}

type spread struct {
	line, reached int
	opening       string
}

func party(role string, node int32) mark {
	return mark{Shape: "party", Name: role, From: node, To: node}
}

func (t *trail) begin(h *seen, parties ...mark) {
	*t = trail{open: true, since: h.At, parties: parties, broadcasts: map[int32]*spread{}}
	t.wasReached = map[int32]bool{h.Node: true}
}

func (t *trail) add(p *pane, h *seen, m mark, isMark bool) {
	switch h.Kind {
	case event.Demand:
		t.begin(h, party("asker", h.Node))
	case event.Create:
		t.begin(h, party("source", h.Node), party("destination", h.Peer))
	case event.Resolve, event.Abandon, event.GiveUp, event.Deliver:
		t.open = false
	}
	if t.broadcasts == nil {
		return
	}
	if isMark && len(t.marks) < trailMarks {
		t.marks = append(t.marks, m)
	}
	switch h.Kind {
	case event.Receive:
		t.receive(h)
		return
	case event.Send:
		delete(t.broadcasts, h.Node)
	}
	isBroadcast := h.Kind == event.Send && h.Peer < 0
	if isBroadcast {
		t.broadcastCount++
	}
	// The last line is kept for the end.
	if len(t.story) >= storyLines && t.open || len(t.story) > storyLines {
		return
	}
	text := elapsed(h.At-t.since) + "  " + p.sentence(h)
	if isBroadcast {
		t.broadcasts[h.Node] = &spread{line: len(t.story), opening: text}
	}
	t.story = append(t.story, text)
}

func (t *trail) receive(h *seen) {
	if !t.wasReached[h.Node] {
		t.wasReached[h.Node] = true
		t.reached = append(t.reached, h.Node)
	}
	if s := t.broadcasts[h.Peer]; s != nil {
		s.reached++
		t.story[s.line] = fmt.Sprintf("%s: new to %d", s.opening, s.reached)
	}
}

func elapsed(d time.Duration) string {
	if d < 10*time.Second {
		return fmt.Sprintf("%.1f ms", d.Seconds()*1000)
	}
	return fmt.Sprintf("%.0f s", d.Seconds())
}

func (t *trail) summary() string {
	text := input.Count(len(t.reached), "node") + " reached"
	if t.broadcastCount > 0 {
		text += " with " + input.Count(t.broadcastCount, "broadcast")
	}
	return text
}
