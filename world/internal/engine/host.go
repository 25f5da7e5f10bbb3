package engine

import (
	"math/rand/v2"
	"time"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/protocol"
)

// host is what the world keeps for one node: the phone, as opposed to the protocol on it. It outlasts
// the node's absences, during which it holds no item and has no request, download or protocol timer.
//
// A timer is never taken out of its queue. The host keeps the sequence number of each timer that
// still counts, and any other does nothing when it fires.
type host struct {
	// It fills three cache lines. The first has what every event touches.
	id          int32
	present     bool
	handling    bool   // its machine is handling an event; see World.Activity
	watchesHits bool   // its machine has called WatchLocalHits
	overhears   bool   // its machine has called Overhear
	paused      bool   // see pause.go
	hasExposed  bool   // one of its machines has exposed a state
	recentSteps uint32 // counts its events and is halved at each cut, where it is the node's weight
	digest      uint64 // a hash of every event that it has handled
	stream      random.Stream
	rand        rand.Rand // draws from stream
	actions     uint64    // counts its actions, which ranks those of one instant
	joinedAt    time.Duration

	sequence uint64 // counts its timers of every kind
	timers   []timerSlot
	// freeSlot, less 1, is the first free slot of timers, or -1. A free slot's timer has the next such
	// number as its Kind, and as its Item the count of the free slots from there on.
	freeSlot int32
	demands  uint32    // counts what its user has wanted, which numbers the requests
	requests []request // the open ones, the oldest first

	held                         heldItems
	demandStream, locationStream random.Stream
	demandSequence               uint64  // of the timer that counts, or 0
	extras                       *extras // nil until it is needed
}

// timerSlot holds a timer that the protocol has set.
type timerSlot struct {
	sequence uint64 // 0 if the slot is free
	timer    protocol.Timer
}

type request struct {
	id    protocol.RequestID
	item  int
	since time.Duration
}

func (h *host) init(config *Config, id int32) {
	h.id = id
	h.stream = random.NewStream(config.Seed, random.Protocol, int(id))
	h.rand = *rand.New(&h.stream)
	h.demandStream = random.NewStream(config.Seed, random.Demand, int(id))
	h.locationStream = random.NewStream(config.Seed, random.Location, int(id))
}

// clockAhead is by how much a node's clock is fast.
func (c *Config) clockAhead(node int32) time.Duration {
	if c.Catalogue.Skew == 0 {
		return 0
	}
	clock := random.NewStream(c.Seed, random.Clock, int(node))
	return time.Duration(clock.Float64() * float64(c.Catalogue.Skew))
}

func (h *host) fold(word uint64) { h.digest = random.Mix(h.digest + word) }

func (h *host) holds(item int) bool { return h.held.has(item) }

func (h *host) freeTimer(slot int32) {
	h.timers[slot] = timerSlot{timer: protocol.Timer{Kind: int(h.freeSlot), Item: h.freeSlots() + 1}}
	h.freeSlot = slot + 1
}

func (h *host) freeSlots() int {
	if h.freeSlot == 0 {
		return 0
	}
	return h.timers[h.freeSlot-1].timer.Item
}

// takeSlot returns a free slot for a timer.
func (h *host) takeSlot() int32 {
	slot := h.freeSlot - 1
	if slot < 0 {
		h.timers = append(h.timers, timerSlot{})
		return int32(len(h.timers) - 1)
	}
	h.freeSlot = int32(h.timers[slot].timer.Kind)
	return slot
}

// checkPresence starts a node that has joined the network, and wipes one that has left it.
func (n *node) checkPresence() {
	h := n.host
	present := n.world.epoch.Present(h.id, n.now)
	if present == h.present {
		return
	}
	h.present = present
	if present {
		h.joinedAt = n.now
		h.watchesHits, h.overhears = false, false
		n.note(event.Join, -1).Name = n.world.faults.Join(h.id)
		n.awaitDemand()
		if clients := n.world.config.Clients; clients != nil {
			n.awaitCall(clients.Join(h.id, n.now))
		}
		n.handle(protocol.Start, 0)
		return
	}
	for len(h.held.list) > 0 {
		n.Release(h.held.list[0])
	}
	for _, r := range h.requests {
		abandoned := n.note(event.Abandon, r.item)
		abandoned.Request, abandoned.Since = r.id, r.since
	}
	for slot := range h.timers {
		if h.timers[slot].sequence != 0 {
			h.freeTimer(int32(slot))
		}
	}
	h.requests, h.demandSequence = nil, 0
	n.forgetMachine()
	n.note(event.Leave, -1).Name = n.world.faults.Leave(h.id)
}

func (n *node) awaitDemand() {
	if n.Items() == 0 {
		return
	}
	h := n.host
	if log := n.world.config.Catalogue.Log; log != nil {
		h.demandSequence = n.arm(log.Next(h.id, n.now), demandTimer)
		return
	}
	if n.world.config.Catalogue.ClosedLoop && len(h.requests) > 0 {
		h.demandSequence = 0
		return
	}
	h.demandSequence = n.arm(n.world.config.Catalogue.NextDemand(n.now, &h.demandStream), demandTimer)
}

// demand draws the same numbers whatever the node holds, so every protocol sees the same demand.
func (n *node) demand() {
	h, catalogue := n.host, n.world.config.Catalogue
	if log := catalogue.Log; log != nil {
		h.demandSequence = n.arm(log.Next(h.id, n.now+1), demandTimer)
		for _, request := range log.At(h.id, n.now) {
			n.want(int(request.Item))
		}
		return
	}
	item, wanted := catalogue.DrawItem(h.id, n.now, &h.demandStream)
	// In a closed loop the user begins to think when the request ends.
	if !catalogue.ClosedLoop || !wanted || h.holds(item) {
		n.awaitDemand()
	}
	if wanted {
		n.want(item)
	}
}

func (n *node) want(item int) {
	h := n.host
	if h.paused {
		n.postponeWant(item)
		return
	}
	h.demands++
	if h.holds(item) {
		n.noteLocalHit(item)
		if h.watchesHits {
			n.step.Event.Item = item
			n.handle(protocol.LocalHit, uint64(item))
		}
		return
	}
	id := protocol.RequestID(h.id+1)<<32 | protocol.RequestID(h.demands)
	h.requests = append(h.requests, request{id, item, n.now})
	made := n.note(event.Demand, item)
	made.Request, made.Since = id, n.now
	n.step.Event.Item, n.step.Event.Request = item, id
	n.handle(protocol.Demand, uint64(item))
}

func (n *node) startDownload() {
	config := n.world.config
	seconds := 8 * float64(config.Catalogue.Size(n.host.extras.downloads[0])) / config.CellularRate
	n.host.extras.downloadSequence = n.arm(n.now+max(1, time.Duration(seconds*float64(time.Second))), downloadTimer)
}

func (n *node) finishDownload() {
	x := n.host.extras
	item := x.downloads[0]
	x.downloads = x.downloads[1:]
	if len(x.downloads) > 0 {
		n.startDownload()
	}
	n.note(event.Downloaded, item).Bytes = int64(n.world.config.Catalogue.Size(item))
	n.step.Event.Item = item
	n.handle(protocol.Downloaded, uint64(item))
}
