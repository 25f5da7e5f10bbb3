package guard

import (
	"fmt"
	"math/bits"
	"time"

	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/protocol"
)

const (
	// A channel with queues turns a storm into losses. It differs from overload in that the lost
	// messages answer answers, deeper than a flood or an exchange goes.
	stormDepth     = 32
	stormOverflows = 256 // in a second
	// Where collisions hold a storm in check, no queue fills. Its nodes answer nearly every broadcast
	// with another. A protocol in rounds answers only one of each neighbourhood, and a dialogue one sender.
	echoSample, stormEchoes, stormSenders = 256, 192, 3
	// answersPerCall caps what one event adds to the answers, since it may send a whole buffer.
	answersPerCall = 16
	// An answer weighs the memory that it takes: one for each reception, and this much for itself.
	answerWeight = 3

	stormAdvice = "This is a message storm: each message causes more than one other. Remember which messages " +
		"the node has seen and pass each on once, or use Relay, which does."
)

// echoes counts the latest deep broadcasts that a node has heard, and those that it answered with one.
type echoes struct {
	heard, answered, lastAnswered int
	senders                       uint64 // of those answered: a bit for each number modulo 64
}

// Receive begins the event in which a node receives a packet.
func (w *Watch) Receive(node int32, p *radio.Packet) {
	w.depth = p.Depth + 1
	if p.To != protocol.Nobody || p.Depth < stormDepth {
		return
	}
	w.echoable = 1 << (p.From % 64)
	e := &w.nodes[node].echoes
	if e.heard == echoSample {
		*e = echoes{}
	}
	e.heard++
}

// Send checks a packet that is being sent to some receivers, and sets its depth.
func (w *Watch) Send(p *radio.Packet, receivers int) {
	w.Call("Send or Broadcast")
	own := &w.nodes[p.From]
	if own.stormAt > 0 && p.SentAt >= own.stormAt {
		runAway(fmt.Sprintf("its queue overflows with messages that each follow from %d or more others", stormDepth), stormAdvice)
	}
	p.Depth = w.depth
	if w.depth == 0 || w.calls > answersPerCall {
		return
	}
	if p.To == protocol.Nobody && w.echoable != 0 {
		own.echoes.answer(w.echoable)
	}
	if own.answers.add(answerWeight+receivers, p.SentAt, w.lookahead) > w.mostAnswers {
		runAway(fmt.Sprintf("within %s it answered far more messages than a radio can carry", w.lookahead), stormAdvice)
	}
}

// answer notes a broadcast in answer to the one last heard.
func (e *echoes) answer(senderBit uint64) {
	if e.lastAnswered == e.heard {
		return
	}
	e.lastAnswered = e.heard
	e.answered++
	e.senders |= senderBit
	if e.answered >= stormEchoes && bits.OnesCount64(e.senders) >= stormSenders {
		runAway(fmt.Sprintf("it has answered %d of the last %d broadcasts with another", e.answered, e.heard), stormAdvice)
	}
}

// Overflow notes a packet for which its sender's queue had no room. The channel runs ahead of the
// nodes, so the run ends only when the node itself has come that far. Without a guard, no packet is deep.
func (g *Guard) Overflow(at time.Duration, p *radio.Packet) {
	if p.Depth < stormDepth {
		return
	}
	if own := &g.nodes[p.From]; own.overflows.add(1, at, time.Second) >= stormOverflows && own.stormAt == 0 {
		own.stormAt = at
	}
}
