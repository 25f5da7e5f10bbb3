package script

import (
	"fmt"

	"github.com/driftsim/driftsim/protocol"
)

// machine is a protocol.Machine whose handlers are a script's.
type machine struct {
	noQuestions
	session *Session
	config  *Config

	// A script's timers have names. timers has the pending ones by name, and names the same by their Timer.Value.
	timers    map[string]pendingTimer
	names     map[uint64]string
	timersSet uint64
}

type pendingTimer struct {
	id    protocol.TimerID
	value uint64
}

var machineEvents = map[protocol.EventKind]string{
	protocol.Start: "start", protocol.TimerFired: "timer",
	protocol.Received: "message", protocol.Sent: "sent", protocol.SendFailed: "send_failed", protocol.Overheard: "overheard",
	protocol.LinkUp: "link_up", protocol.LinkDown: "link_down", protocol.Created: "created", protocol.Called: "call",
	protocol.Demand: "demand", protocol.LocalHit: "local_hit", protocol.Downloaded: "downloaded",
}

func defineMachine(d *description, s *Session) protocol.Definition {
	return protocol.Define(d.Name, d.Summary, func(config *Config) protocol.Machine {
		return &machine{session: s, config: config, timers: map[string]pendingTimer{}, names: map[uint64]string{}}
	})
}

// Handle implements protocol.Machine.
func (m *machine) Handle(n protocol.Node, e *protocol.Event) {
	var timer string
	if e.Kind == protocol.TimerFired {
		timer = m.names[e.Timer.Value]
		m.forgetTimer(n, timer)
	}
	l := m.session.event(n, machineEvents[e.Kind])
	if l == nil {
		return
	}
	switch e.Kind {
	case protocol.Start:
		m.watch(n)
		saved, _ := n.Saved().(Body)
		m.config.appendKeys(l.raw("saved", saved))
	case protocol.TimerFired:
		l.text("name", timer)
	case protocol.Received, protocol.Sent, protocol.SendFailed, protocol.Overheard:
		p := e.Packet
		body, _ := p.Body.(Body)
		l.node("sender", p.From).node("to", p.To).text("kind", p.Kind).raw("body", body)
		l.int64("size", int64(p.Size)).int("hops", p.Hops)
	case protocol.LinkUp, protocol.LinkDown:
		l.node("neighbour", e.Peer)
	case protocol.Created:
		m.session.messages[e.UserMessage.Number] = e.UserMessage
		l.userMessage("message", e.UserMessage)
	case protocol.Called:
		c := e.Call
		l.open("call", '{').node("client", c.Client).int("number", c.Number).text("op", string(c.Op))
		l.int("key", c.Key).int("value", c.Value).int("expected", c.Expected).close('}')
	case protocol.Demand:
		l.int("item", e.Item).int64("request", int64(e.Request))
	default:
		l.int("item", e.Item)
	}
	m.session.deliver(n, m)
}

// watch asks for the events that a node gets only on request.
func (m *machine) watch(n protocol.Node) {
	if m.session.wants("link_up") || m.session.wants("link_down") {
		n.WatchLinks()
	}
	if m.session.wants("local_hit") {
		n.WatchLocalHits()
	}
	if m.session.wants("overheard") {
		n.Overhear()
	}
}

func (m *machine) perform(n protocol.Node, a *action) bool {
	switch a.Do {
	case "send":
		m.send(n, a)
	case "relay":
		n.Relay(duration(a.Value), a.Copies)
	case "set_timer":
		m.forgetTimer(n, a.Name)
		m.timersSet++
		after := duration(a.Value)
		m.timers[a.Name] = pendingTimer{n.SetTimer(after, protocol.Timer{Value: m.timersSet}), m.timersSet}
		m.names[m.timersSet] = a.Name
		n.ShowTimer(a.Name, after)
	case "cancel_timer":
		m.forgetTimer(n, a.Name)
	case "save":
		n.Save(a.Body)
	case "reply":
		n.Reply(&protocol.Call{Client: n.ID(), Number: int(a.Request)}, int(a.Value))
	case "deliver":
		n.Deliver(int(a.Value))
	case "arrived":
		n.Arrived(m.userMessage(a), a.Hops)
	case "hold":
		n.Hold(a.item(n))
	case "release":
		n.Release(a.item(n))
	case "download":
		n.Download(a.item(n))
	case "give_up":
		n.GiveUp(a.Request)
	case "resolve":
		n.Resolve(a.Request, required(a, "to", a.To), a.Hops)
	default:
		return false
	}
	return true
}

func (m *machine) send(n protocol.Node, a *action) {
	if a.Body == "" {
		a.Body = "{}"
	}
	message := protocol.Message{Kind: a.Name, Size: a.size(), Item: protocol.NoItem, Request: a.Request, Body: a.Body}
	if a.Item != nil {
		message.Item = a.item(n)
	}
	if a.Message != nil {
		message.Request = m.userMessage(a).Request
	}
	if a.To == nil {
		n.Broadcast(message)
	} else {
		n.Send(*a.To, message)
	}
}

func (m *machine) userMessage(a *action) *protocol.UserMessage {
	message := m.session.messages[required(a, "message", a.Message)]
	if message == nil {
		panic(fmt.Sprintf("no user has created a message with the number %d", *a.Message))
	}
	return message
}

// forgetTimer ends the timer of a name, whether it is pending, has just fired or was never set.
func (m *machine) forgetTimer(n protocol.Node, name string) {
	if timer, pending := m.timers[name]; pending {
		n.CancelTimer(timer.id)
		n.ShowTimer(name, 0)
		delete(m.timers, name)
		delete(m.names, timer.value)
	}
}
