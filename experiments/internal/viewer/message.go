package viewer

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/radio"
)

// This file is the message that the user has selected: reading it, and tampering with it.

// maxBody is the most characters of a body that the page gets.
const maxBody = 1500

// messageID names a message on its way to one receiver, by any of its events. It holds through a replay.
type messageID struct {
	place
	to int32
}

func (m messageID) String() string { return fmt.Sprintf("%s-%d", m.place, m.to) }

func parsePlace(text string) (p place, ok bool) {
	parts := strings.Split(text, "-")
	if len(parts) != 3 {
		return p, false
	}
	at, timeErr := parseInstant(parts[0])
	pane, paneErr := strconv.Atoi(parts[1])
	ordinal, ordinalErr := strconv.Atoi(parts[2])
	return place{at, pane - 1, ordinal}, errors.Join(timeErr, paneErr, ordinalErr) == nil && pane > 0 && ordinal > 0
}

// parseMessageID returns the zero value for what is no id.
func parseMessageID(text string) messageID {
	last := strings.LastIndex(text, "-")
	p, isPlace := parsePlace(text[:max(last, 0)])
	to, err := strconv.ParseUint(text[last+1:], 10, 31)
	if !isPlace || err != nil {
		return messageID{}
	}
	return messageID{p, int32(to)}
}

// idOf is the zero value for an event that is not about a message to one receiver.
func idOf(h *seen) messageID {
	switch {
	case h.Packet == nil:
	case h.Kind == event.Receive || h.Kind == event.Lose:
		return messageID{h.place(), h.Node}
	case h.Peer >= 0:
		return messageID{h.place(), h.Peer}
	}
	return messageID{}
}

// find returns the event that an id names, or nil, and the message's flight if it has one.
func (s *simulation) find(id messageID) (*seen, *flight) {
	if id.ordinal == 0 || id.pane >= len(s.panes) || !s.isNode(id.to) {
		return nil, nil
	}
	p := s.panes[id.pane]
	for _, f := range p.flights {
		if f.send.place() == id.place {
			return &f.send, f
		}
	}
	for h := range p.history.backward {
		if h.place() == id.place && h.Packet != nil {
			return h, p.flights[h.Packet]
		}
	}
	return nil, nil
}

// readMessage describes the selected message. It is nil if there is none, or it has not yet been sent.
func (s *simulation) readMessage() *message {
	h, f := s.find(s.message)
	if h == nil {
		return nil
	}
	p, to := s.panes[h.pane], s.message.to
	m := &message{
		ID: s.message.String(), Body: event.Describe(h.Packet.Body, maxBody),
		Title: fmt.Sprintf("%s from %s to %s", kindName(h), p.name(int(h.Packet.From)), p.name(int(to))),
	}
	verb := "Sent"
	if h.Packet.To < 0 {
		verb = "Broadcast"
	}
	m.Facts = []string{fmt.Sprintf("%s at %.4f s, %s", verb, h.Since.Seconds(), input.FormatBytes(h.Bytes))}
	for past := range p.history.backward {
		if past.Packet == h.Packet && idOf(past).to == to && past.Kind != event.Send {
			m.addOutcome(past)
		}
	}
	if f == nil {
		return m
	}
	if m.InFlight = slices.Contains(p.awaited(f), to); m.InFlight {
		m.Facts = append(m.Facts, strings.TrimSuffix("In flight, to be "+fateOf(f.tampering[to]), ", to be "))
	}
	for _, held := range f.held {
		if held.to == to {
			m.Facts = append(m.Facts, fmt.Sprintf("Held back until %.4f s", held.due.Seconds()))
		}
	}
	return m
}

// addOutcome takes the outcomes from the latest to the first. A loss has two events, and gets one line.
func (m *message) addOutcome(h *seen) {
	text := fmt.Sprintf("Lost at %.4f s", h.At.Seconds())
	if h.Kind == event.Receive {
		text = fmt.Sprintf("Received at %.4f s", h.At.Seconds())
	} else if slices.Contains(m.Facts, text) {
		return
	}
	m.Facts = slices.Insert(m.Facts, 1, text)
}

func isTampering(verb string) bool { return verb == "drop" || verb == "delay" || verb == "duplicate" }

var errNotInFlight = errors.New("select a message that is in flight; Back returns to when one was")

// tamper drops, delays or duplicates the selected message. The change dates from when the message
// was sent, since the engine may already have delivered what the page still shows in flight.
func (s *simulation) tamper(ctx context.Context, r request) error {
	_, f := s.find(s.message)
	if f == nil {
		return errNotInFlight
	}
	hasArrived := slices.ContainsFunc(s.queue, func(h seen) bool { return h.Packet == f.send.Packet })
	if hasArrived && f.send.At == s.now()-1 {
		return errors.New("this message ends at the instant at which it is sent, so nothing can be done to it")
	}
	r.Message, r.Node = messageID{f.send.place(), s.message.to}.String(), nobody
	text, err := s.applyTampering(r)
	if err != nil {
		return err
	}
	made, done := change{r, f.send.At + 1, text}, s.changes[:s.applied]
	i := slices.IndexFunc(done, func(c change) bool {
		return c.at > made.at || c.at == made.at && parseMessageID(c.Message).compare(f.send.place()) > 0 ||
			c.at == made.at && !isTampering(c.Do)
	})
	if i < 0 {
		i = len(done)
	}
	s.changes = slices.Insert(done, i, made)
	s.applied++
	if hasArrived {
		return s.travel(ctx, s.now(), s.moment().goal())
	}
	return nil
}

func (s *simulation) applyTampering(r request) (text string, err error) {
	id := parseMessageID(r.Message)
	_, f := s.find(id)
	if f == nil || !slices.Contains(s.panes[id.pane].awaited(f), id.to) {
		return "", errNotInFlight
	}
	p, how := s.panes[id.pane], f.tampering[id.to]
	var wait time.Duration
	if r.Do != "drop" {
		least := p.Scenario.Engine.Lookahead
		if wait, err = input.ParseDuration(r.Value); err != nil || wait < least || wait > s.end {
			return "", input.Errorf("%s is no time from %s to %s; write one such as 500ms", input.Quote(r.Value),
				input.DescribeDuration(least), input.DescribeDuration(s.end))
		}
	}
	switch r.Do {
	case "drop":
		how = radio.Tampering{Drop: true}
	case "delay":
		how.Drop, how.Delay = false, wait
	default:
		how.Drop, how.Repeat = false, wait
	}
	if f.tampering == nil {
		f.tampering = map[int32]radio.Tampering{}
	}
	f.tampering[id.to] = how
	p.World.Tamper(f.send.Packet, id.to, how)
	return kindName(&f.send) + " " + fateOf(how), nil
}

// replayTampering repeats what was done to the messages of the last instant, as far as they have been shown.
func (s *simulation) replayTampering() {
	for s.nextChange() <= s.now() && isTampering(s.changes[s.applied].Do) {
		c := &s.changes[s.applied]
		text, err := s.applyTampering(c.request)
		if err != nil {
			return
		}
		c.text = text
		s.applied++
	}
}
