package script

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
)

// Run is what a script is told of a run before its first event.
type Run struct {
	Seed    int64    `json:"seed"`
	Labels  []string `json:"labels"`
	Items   int      `json:"items"`
	Watched bool     `json:"watched"`
	// Quiet discards what the script prints, for a run that repeats another.
	Quiet bool `json:"quiet"`
	// Brief is as in Limits.
	Brief bool `json:"-"`
}

// Session is one run's conversation with its script. Its machines must run on one goroutine, or take turns.
//
// A machine queues its event and yields, so that the window's other nodes can queue theirs. The first to be
// resumed sends them all. Each then carries out its own actions, as if its handler had made them.
type Session struct {
	// Definition is the protocol, with machines and checks that talk through this session.
	Definition protocol.Definition

	protocol *Protocol
	config   *Config
	conn     Conn
	run      Run

	// batch is the line of the events that are not yet sent, without its closing brackets. It is empty if there is none.
	batch line
	// queued has the calls among those events, at most one for each node. waiting has the same by node.
	queued  []*call
	waiting []*call
	// answering is set while the script waits for an answer. No event can be sent then.
	answering bool
	// kind is that of the event being written.
	kind string
	// attached lists, by kind of event, the questions that the script has asked in one. Their answers
	// come with every later event of that kind, which saves a round trip and changes nothing else.
	attached map[string][]string
	// messages has the users' messages by number, since a script refers to them by that.
	messages map[int]*protocol.UserMessage
	// judged has each node's state as the script's properties last saw it. It is nil before the first check.
	judged []Body
	// failure is the first error. After it the script is sent nothing.
	failure error

	reply   reply
	scratch line
}

// call is an event whose node waits for the script's actions.
type call struct {
	node    protocol.Node
	kind    string
	handler handler
	replied bool
	// actions are those received and not yet carried out.
	actions []action
	// result is the value of the action "return".
	result Body
}

// handler is the part of a node that is particular to a kind of protocol. Each method tells whether it knows the name.
type handler interface {
	perform(n protocol.Node, a *action) bool
	answer(n protocol.Node, question *action, name string, l *line) bool
}

// reply is a line from the script: actions, and then a question, an error or neither.
type reply struct {
	Actions []action `json:"actions"`
	Ask     *action  `json:"ask"`
	Error   string   `json:"error"`
	// Node and Now say where the error happened, if in an event.
	Node *int     `json:"node"`
	Now  *float64 `json:"now"`
	// Violation answers the check of a property.
	Violation *violation `json:"violation"`
}

// Open begins a run of the protocol with a config of its Definition. The caller must Close the session.
func (p *Protocol) Open(ctx context.Context, config any, run Run) (*Session, error) {
	conn, err := p.Script.connect(ctx, Limits{Patience: configIn(config).Timeout, Quiet: run.Quiet, Brief: run.Brief})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.Script.name(), err)
	}
	s := &Session{
		protocol: p, config: configIn(config), conn: conn, run: run, waiting: make([]*call, len(run.Labels)),
		attached: map[string][]string{}, messages: map[int]*protocol.UserMessage{},
	}
	s.scratch.open("", '{').text("begin", p.Name).raw("run", encode(run)).close('}')
	s.exchange(s.scratch)
	if s.Definition, err = p.define(s); s.failure != nil || err != nil {
		s.Close()
		return nil, errors.Join(s.failure, err)
	}
	return s, nil
}

// Flush sends the events that the script only observes, and that no later call has taken along.
func (s *Session) Flush() error {
	if len(s.batch) > 0 && s.failure == nil {
		s.send()
	}
	return s.failure
}

// Close ends the conversation.
func (s *Session) Close() {
	if p, isProcess := s.conn.(*process); isProcess && s.failure != nil {
		p.discard()
	}
	s.conn.Close()
}

func (s *Session) wants(kind string) bool {
	return slices.Contains(s.protocol.Handles, kind) || slices.Contains(s.protocol.Observes, kind)
}

// event begins an event, to which the caller adds fields before it calls deliver. It returns nil if the
// script does not want that kind.
func (s *Session) event(n protocol.Node, kind string) *line {
	if kind != "start" && !s.wants(kind) {
		return nil
	}
	if s.answering {
		panic("an earlier action of this handler causes a further event, so ask before that action and not after it")
	}
	if len(s.batch) == 0 {
		s.batch.open("", '{').open("events", '[')
	}
	s.kind = kind
	return s.batch.open("", '{').node("node", n.ID()).seconds("now", n.Now()).text("event", kind)
}

// longestBatch bounds the bytes of observed events that wait for a call.
const longestBatch = 1 << 16

// deliver ends the event that was begun. Unless the script only observes it, deliver returns once the
// script's actions are carried out, with what its handler returned.
func (s *Session) deliver(n protocol.Node, h handler) (result Body) {
	if slices.Contains(s.protocol.Observes, s.kind) {
		if s.batch.bool("observe", true).close('}'); len(s.batch) > longestBatch {
			s.send()
			s.abortIfFailed()
		}
		return ""
	}
	c := &call{node: n, kind: s.kind, handler: h}
	for _, name := range s.attached[c.kind] {
		c.answer(&action{Do: name}, name, &s.batch)
	}
	s.batch.close('}')
	s.queued, s.waiting[n.ID()] = append(s.queued, c), c
	n.Yield(sealed.Key{})
	if !c.replied {
		s.send()
	}
	s.abortIfFailed()
	if err := s.carryOut(c, true); err != nil {
		s.fail(n, err.Error())
		s.abortIfFailed()
	}
	return c.result
}

func (s *Session) abortIfFailed() {
	if s.failure != nil {
		panic(dispatch.Abort{Err: s.failure})
	}
}

// send exchanges the batch, and leaves each call with its actions.
func (s *Session) send() {
	s.exchange(*s.batch.close(']').close('}'))
	for _, c := range s.queued {
		c.replied, s.waiting[c.node.ID()] = true, nil
	}
	s.batch, s.queued = s.batch[:0], s.queued[:0]
}

// exchange sends a line and answers the script's questions. The last reply stays in s.reply.
func (s *Session) exchange(request line) {
	if s.failure != nil {
		return
	}
	err := s.conn.Exchange(request, s.receive)
	switch {
	case err == nil || s.failure != nil:
	case errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded):
		s.failure = err
	case len(s.queued) == 1:
		s.fail(s.queued[0].node, err.Error())
	case len(s.queued) > 1:
		s.failure = s.errorAt(fmt.Sprintf(" at %.6f s, on one of %d nodes", s.queued[0].node.Now().Seconds(), len(s.queued)), err.Error())
	default:
		s.failure = s.errorAt("", err.Error())
	}
}

func (s *Session) receive(text []byte) (answer []byte) {
	// Unmarshal would merge into the elements that the last reply left.
	clear(s.reply.Actions)
	s.reply = reply{Actions: s.reply.Actions[:0]}
	r := &s.reply
	if err := decode(text, r); err != nil {
		s.failure = s.errorAt("", err.Error())
		return nil
	}
	if r.Error != "" {
		place := ""
		if r.Node != nil && r.Now != nil && *r.Node >= 0 && *r.Node < len(s.run.Labels) {
			place = placeOf(s.run.Labels[*r.Node], *r.Now)
		}
		s.failure = s.errorAt(place, r.Error)
		return nil
	}
	for i := range r.Actions {
		c := s.callOf(&r.Actions[i])
		if c == nil {
			return nil
		}
		c.actions = append(c.actions, r.Actions[i])
	}
	if r.Ask == nil {
		return nil
	}
	c := s.callOf(r.Ask)
	if c == nil {
		return nil
	}
	return s.answer(c, r.Ask)
}

func (s *Session) callOf(a *action) *call {
	if a.Node < 0 || a.Node >= len(s.waiting) || s.waiting[a.Node] == nil {
		s.failure = s.errorAt("", fmt.Sprintf("%q is for node %d, which is handling no event", a.Do, a.Node))
		return nil
	}
	return s.waiting[a.Node]
}

// attachable lists the questions that take no argument and change nothing.
var attachable = []string{"neighbours", "position", "items"}

// answer first carries out the node's actions so far, since the answer may depend on them.
func (s *Session) answer(c *call, question *action) []byte {
	s.answering = true
	defer func() { s.answering = false }()
	l := new(line).open("", '{')
	err := s.carryOut(c, false)
	if err == nil {
		err = misuse(func() { c.answer(question, "answer", l) })
	}
	if err != nil {
		return *new(line).open("", '{').text("error", err.Error()).close('}')
	}
	if slices.Contains(attachable, question.Do) && !slices.Contains(s.attached[c.kind], question.Do) {
		s.attached[c.kind] = append(s.attached[c.kind], question.Do)
	}
	return *l.close('}')
}

// carryOut performs a call's actions in order. One that causes a further event waits for the handler's end.
func (s *Session) carryOut(c *call, ended bool) error {
	var later []action
	actions := c.actions
	c.actions = nil
	err := misuse(func() {
		for i := range actions {
			if causesEvent(&actions[i]) {
				later = append(later, actions[i])
			} else {
				c.perform(&actions[i])
			}
		}
		for i := 0; ended && i < len(later); i++ {
			c.perform(&later[i])
		}
	})
	if !ended {
		c.actions = later
	}
	return err
}

// misuse turns the panic by which a node refuses a call into an error, which needs no stack of the simulator.
func misuse(work func()) (err error) {
	defer func() {
		switch value := recover().(type) {
		case nil:
		case string:
			err = errors.New(value)
		case dispatch.Abort:
			err = value.Err
		case *dispatch.Runaway:
			err = fmt.Errorf("the protocol runs away: %s. %s If it is meant to, set engine.runaway=ignore", value.Symptom, value.Advice)
		default:
			panic(value)
		}
	}()
	work()
	return nil
}

func (s *Session) fail(n protocol.Node, text string) {
	if s.failure == nil {
		s.failure = s.errorAt(placeOf(n.Label(n.ID()), n.Now().Seconds()), text)
	}
}

func placeOf(label string, now float64) string {
	return fmt.Sprintf(" on node %s at %.6f s", label, now)
}

func (s *Session) errorAt(place, text string) error {
	text, gap := strings.TrimSpace(text), " "
	if strings.Contains(text, "\n") {
		gap = "\n"
	}
	return fmt.Errorf("%s failed%s:%s%s", s.protocol.Script.name(), place, gap, text)
}

// duration rounds a script's seconds to the clock, and keeps them within its range.
func duration(seconds float64) time.Duration {
	const longest = 4e9
	return time.Duration(min(max(seconds, 0), longest)*1e9 + 0.5)
}
