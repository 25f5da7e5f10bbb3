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
	// What every event touches comes first, to share a cache line.
	id          int32
	present     bool
	handling    bool   // its machine is handling an event; see World.Activity
	watchesHits bool   // its machine has called WatchLocalHits
	digest      uint64 // a hash of every event that it has handled
	stream      random.Stream
	rand        rand.Rand // draws from stream
	actions     uint64    // counts its actions, which ranks those of one instant
	recentSteps uint32    // counts its events and is halved at each cut, where it is the node's weight
	batch       int32     // its index in nodeBatches.all, if the batch there is its own

	held heldItems

	joinedAt                         time.Duration
	clockAhead                       time.Duration // by how much its clock is fast
	demandStream, locationStream     random.Stream
	sequence                         uint64 // counts its timers of every kind
	demandSequence, downloadSequence uint64 // of the timers that count, or 0
	demands                          uint32 // counts what its user has wanted, which numbers the requests
	timers                           []timerSlot
	freeTimers                       []int32   // the free slots of timers
	requests                         []request // the open ones, the oldest first
	downloads                        []int     // items; the first is under way
	extras                           *extras   // nil until it is needed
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
	clock := random.NewStream(config.Seed, random.Clock, int(id))
	h.clockAhead = time.Duration(clock.Float64() * float64(config.Catalogue.Skew))
}

func (h *host) fold(word uint64) { h.digest = random.Mix(h.digest + word) }

func (h *host) holds(item int) bool { return h.held.has(item) }

func (h *host) freeTimer(slot int32) {
	h.timers[slot].sequence = 0
	h.freeTimers = append(h.freeTimers, slot)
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
		h.watchesHits = false
		n.note(event.Join, -1).Name = n.world.faults.Join(h.id)
		n.awaitDemand()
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
	h.requests, h.downloads, h.demandSequence, h.downloadSequence = nil, nil, 0, 0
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
	n.awaitDemand()
	if wanted {
		n.want(item)
	}
}

func (n *node) want(item int) {
	h := n.host
	h.demands++
	if h.holds(item) {
		n.note(event.LocalHit, item)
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
	seconds := 8 * float64(config.Catalogue.Size(n.host.downloads[0])) / config.CellularRate
	n.host.downloadSequence = n.arm(n.now+max(1, time.Duration(seconds*float64(time.Second))), downloadTimer)
}

func (n *node) finishDownload() {
	h := n.host
	item := h.downloads[0]
	h.downloads = h.downloads[1:]
	if len(h.downloads) > 0 {
		n.startDownload()
	}
	n.note(event.Downloaded, item).Bytes = int64(n.world.config.Catalogue.Size(item))
	n.step.Event.Item = item
	n.handle(protocol.Downloaded, uint64(item))
}
