package check

import (
	"context"
	"fmt"
	"sync"

	"github.com/driftsim/driftsim/experiments/internal/run"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/protocol"
)

// This file finds protocols whose failures could not be replayed or trusted.

const (
	// A case audits its first seeds, one in every auditPeriod, and any whose failure it reports.
	auditedSeeds = 2
	auditPeriod  = 500
	// An audit compares at most so many events, and so many bytes of each body.
	auditedEvents = 100_000
	auditedBytes  = 1 << 14
	shownBytes    = 200
)

// repeatAdvice names the usual causes in the protocol's language.
func (p *plan) repeatAdvice() string {
	if p.base.Protocol.Script != nil {
		return "A node must take random numbers from self.random and the time from self.now, must not let the order of a set " +
			"of objects decide anything, and must share no variable with another."
	}
	return "Machines must not let the order of a Go map or n.Watched() decide anything, must take random numbers from n.Rand() " +
		"and the time from n.Now(), and must share no variable."
}

// recording is a run as a watcher saw it.
type recording struct {
	*outcome
	events []event.Event

	lock    sync.Mutex
	bodies  map[*protocol.Message]string // as they were when sent
	changed *event.Event                 // the first reception of a body that had changed
	became  string                       // and what it then was
}

func (p *plan) record(ctx context.Context, o *outcome) (r *recording, err error) {
	r = &recording{bodies: map[*protocol.Message]string{}}
	options := run.Options{Brief: true, Watch: r.watch}
	// Built-in protocols are tested for this elsewhere, and some share state with their messages on purpose.
	if !p.base.Protocol.Builtin {
		options.Sending = r.sending
	}
	r.outcome, err = p.simulate(ctx, o.settings, options)
	return r, err
}

func (r *recording) sending(m *protocol.Message) {
	r.lock.Lock()
	defer r.lock.Unlock()
	if len(r.bodies) < auditedEvents {
		r.bodies[m] = event.Describe(m.Body, auditedBytes)
	}
}

func (r *recording) watch(e event.Event) {
	if len(r.events) < auditedEvents {
		r.events = append(r.events, e)
	}
	if e.Kind != event.Receive || r.changed != nil {
		return
	}
	if sent, known := r.bodies[e.Packet.Message]; known {
		if now := event.Describe(e.Packet.Body, auditedBytes); now != sent {
			r.changed, r.became = new(e), now
		}
	}
}

// audit runs a seed twice more. It returns a failure if the three runs differ or a body changes, and else nil.
func (p *plan) audit(ctx context.Context, o *outcome) (*outcome, error) {
	first, err := p.record(ctx, o)
	if err != nil || first.endsCase() {
		return nil, err
	}
	if e := first.changed; e != nil {
		return o.fail(keepsBody, fmt.Errorf("with seed %d the body of a %s from %s to %s has changed after it was sent\n\n"+
			"  sent at %.6f:     %s\n  received at %.6f: %s\n\nSender and receivers share a Body. Send a copy of any slice, "+
			"map or pointer that changes later, and copy one that you receive before you change it",
			o.scenario.Seed, e.Name, p.labels[e.Peer], p.labels[e.Node],
			e.Since.Seconds(), shorten(first.bodies[e.Packet.Message]), e.At.Seconds(), shorten(first.became))), nil
	}
	second, err := p.record(ctx, o)
	if err != nil || second.endsCase() {
		return nil, err
	}
	if a, b, differ := p.firstDifference(first, second); differ {
		return o.fail(repeatable, fmt.Errorf("two runs with seed %d differ\n\n  in one:       %s\n  in the other: %s\n\n%s",
			o.scenario.Seed, a, b, p.repeatAdvice())), nil
	}
	if first.fingerprint() != o.fingerprint() || second.fingerprint() != o.fingerprint() {
		return o.fail(repeatable, fmt.Errorf("runs with seed %d end differently when they are watched and when not\n\n%s",
			o.scenario.Seed, p.repeatAdvice())), nil
	}
	return nil, nil
}

// fingerprint is equal for two runs that went the same way.
func (o *outcome) fingerprint() string {
	switch {
	case o.result != nil:
		return o.result.Digest
	case o.violation != nil:
		return o.violation.Summary()
	}
	return o.property
}

func (p *plan) firstDifference(first, second *recording) (a, b string, differ bool) {
	for i := range max(len(first.events), len(second.events)) {
		if min(len(first.events), len(second.events)) <= i || first.essence(i) != second.essence(i) {
			return p.inWords(first, i), p.inWords(second, i), true
		}
	}
	return "", "", false
}

// essence is an event without its pointers.
type essence struct {
	event.Event
	body string
}

func (r *recording) essence(i int) essence {
	e := essence{Event: r.events[i]}
	if e.Packet != nil {
		e.body = r.bodies[e.Packet.Message]
	}
	e.Packet, e.Call = nil, nil
	return e
}

func (p *plan) inWords(r *recording, i int) string {
	if i >= len(r.events) {
		return "nothing more happens"
	}
	e := r.essence(i)
	text := fmt.Sprintf("%.6f  %s", e.At.Seconds(), e.Sentence(func(node int) string { return p.labels[node] }))
	if e.body != "" && e.body != "nil" {
		text += ": " + shorten(e.body)
	}
	return text
}

func shorten(text string) string {
	if runes := []rune(text); len(runes) > shownBytes {
		return string(runes[:shownBytes]) + "…"
	}
	return text
}
