package engine

import (
	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/protocol"
)

// A timer in the queue is a slot of its host's protocol timers, or one of these.
const (
	presenceTimer int32 = -1 - iota
	demandTimer
	downloadTimer
	linkTimer
	postTimer
	callTimer
	resumeTimer
	wantTimer // for item 0; each further item is one lower
)

// eventLoop runs some nodes' timers and deliveries of a window, in order, on one goroutine.
type eventLoop struct {
	node
	inbox   []delivery // of the window, in order; empty between windows
	failure *failure   // of the event at which the loop stopped, or nil

	ids, slots []int32 // scratch space
}

// failure is what ends a run, with its place among others of the same window.
type failure struct {
	cause
	err error
}

func (f *failure) orEarlier(other *failure) *failure {
	if f == nil || other != nil && other.compare(f.cause) < 0 {
		return other
	}
	return f
}

func (l *eventLoop) init(w *World) {
	l.world, l.from, l.guard.Guard = w, -1, w.guard
	l.step.Node = &l.node
}

func (l *eventLoop) idle() bool { return len(l.inbox) == 0 && l.timers.Next() >= l.world.window.end }

func (l *eventLoop) run(stepper dispatch.Stepper) {
	defer l.catchPanic()
	l.stepper = stepper
	if l.world.prefetches {
		l.prefetchTimers()
	}
	for i := range l.inbox {
		if i%prefetchBatch == 0 && l.world.prefetches {
			l.prefetchDeliveries(l.inbox[i:min(i+prefetchBatch, len(l.inbox))])
		}
		d := &l.inbox[i]
		for l.timers.Next() <= d.at {
			l.fireTimer()
		}
		l.host, l.now, l.rank = &l.world.hosts[d.node], d.at, d.rank
		l.deliver(d)
	}
	l.inbox = l.inbox[:0]
	for l.timers.Next() < l.world.window.end {
		l.fireTimer()
	}
}

// catchPanic keeps a protocol's panic from the actor's supervisor, which would restart the node and
// silently wipe it.
func (l *eventLoop) catchPanic() {
	if value := recover(); value != nil {
		l.failure = &failure{l.cause(), dispatch.Recovered(l.Label(l.ID()), l.now, value)}
	}
}

func (l *eventLoop) deliver(d *delivery) {
	h, p := l.host, d.packet
	if !h.present {
		return
	}
	if h.paused {
		l.postponeDelivery(*d)
		return
	}
	l.step.Event.Packet = &p.Packet
	if d.kind == protocol.Overheard {
		l.overheard(p)
		return
	}
	if d.kind != protocol.Received {
		// The outcome of a message sent before an absence concerns a machine that is gone.
		if p.SentAt >= h.joinedAt {
			l.handle(d.kind, uint64(p.To))
		}
		return
	}
	l.from = int32(p.From)
	if p.To == protocol.Nobody {
		l.heard = p
	}
	if l.guard.Guard != nil {
		l.guard.Receive(h.id, p)
	}
	l.handle(protocol.Received, uint64(p.From)^uint64(p.Size)<<20)
	l.heard, l.from = nil, -1
}

func (l *eventLoop) fireTimer() {
	var slot int32
	l.now, l.rank, slot = l.timers.Pop()
	l.host = &l.world.hosts[nodeOfRank(l.rank)]
	l.runTimer(slot, l.rank&sequenceMask)
}

func (l *eventLoop) runTimer(slot int32, sequence uint64) {
	switch h := l.host; {
	case l.world.drifts && slot >= 0 && h.extras.clock.isEarly(slot, l.now):
	case h.paused && (slot >= 0 || slot == linkTimer):
		l.postponeTimer(slot, sequence)
	case slot == presenceTimer:
		l.checkPresence()
	case slot == demandTimer && sequence == h.demandSequence:
		l.demand()
	case slot == downloadTimer && sequence == h.extras.downloadSequence:
		l.finishDownload()
	case slot <= wantTimer && h.present:
		l.want(int(wantTimer - slot))
	case slot >= 0 && sequence == h.timers[slot].sequence:
		timer := h.timers[slot].timer
		h.freeTimer(slot)
		if l.guard.Guard != nil {
			l.guard.FireTimer(h.id, slot)
		}
		l.step.Event.Timer = timer
		l.handle(protocol.TimerFired, uint64(timer.Kind)^uint64(timer.Item)<<8^timer.Value<<16)
	case slot == linkTimer:
		l.checkLinks(sequence)
	case slot == resumeTimer:
		l.resume(sequence)
	case slot == postTimer:
		l.post()
	case slot == callTimer:
		l.makeCall(sequence)
	}
}
