package schemes

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/protocol"
)

// Walk is the keys of every protocol whose copies move by random walk.
type Walk struct {
	StorageTime time.Duration `key:"storage_time" default:"100s" range:"100ms.." doc:"how long a node keeps a copy before it decides"`
	HandOver    string        `key:"handover" default:"uniform" choices:"uniform,metropolis" doc:"metropolis removes the walk's bias to well-connected nodes"`
}

// rule is the part of a protocol that says what becomes of a copy when its storage time is over.
type rule interface {
	// successors is how many neighbours should get the copy: 0 drops it, 2 replicates it.
	successors(n protocol.Node, item int) int
}

// timekeeper times its copies and starts their moves itself.
type timekeeper interface {
	// stored follows a copy's arrival, or its staying for want of a taker.
	stored(n protocol.Node, item int)
}

// randomWalk is a peer that passes its copies on to random neighbours.
type randomWalk struct {
	peer
	walk         *Walk
	rule         rule
	timekeeper   timekeeper // in place of a rule
	moves        []*move
	reservations []reservation
	// neverEvicts makes a full node refuse an offer.
	neverEvicts bool
}

// move is a copy on its way to its successors. The giver serves until they have it.
type move struct {
	item       int
	degree     int
	candidates []protocol.NodeID // not yet asked
	asked      []negotiation
	stays      bool // one of the successors is this node itself
	// history, if set, goes with the copy, and the candidates are in order of preference.
	history *history
}

type negotiation struct {
	taker   protocol.NodeID
	timeout protocol.TimerID // 0 once the copy is being sent
}

// reservation is an offer that this node accepted. It refuses others for that item meanwhile.
type reservation struct {
	item  int
	giver protocol.NodeID
	until time.Duration
}

// shortestReservation outlasts a transfer where the storage time does not. A taker that accepted a
// second giver meanwhile would merge two copies into one.
const shortestReservation = 100 * time.Second

// handOverBody is the body of the messages of a hand-over.
type handOverBody struct {
	degree, version int
	history         *history
}

// history is the requests that a copy has served under its past holders, the older ones counting less.
type history struct {
	requests, hops float64
	// seconds is the time in which they came, discounted in the same way.
	seconds float64
}

// Handle implements protocol.Machine.
func (w *randomWalk) Handle(n protocol.Node, e *protocol.Event) {
	switch e.Kind {
	case protocol.Received, protocol.Sent, protocol.SendFailed:
		if body, ok := e.Packet.Body.(*handOverBody); ok {
			w.negotiate(n, e.Kind, e.Packet, body)
			return
		}
	case protocol.TimerFired:
		switch e.Timer.Kind {
		case storageTimer:
			w.decide(n, e.Timer.Item)
		case demand.GrantTimer:
			w.adopt(n, e.Timer.Item, n.Item(e.Timer.Item).Version)
		case offerTimer:
			w.settle(n, e.Timer.Item, protocol.NodeID(e.Timer.Value), declined)
		}
	}
	w.handle(n, e)
}

// adopt makes the node a replica for one storage time.
func (w *randomWalk) adopt(n protocol.Node, item, version int) {
	if w.copyOf(item) != nil {
		w.keep(n, item, version)
	} else if w.admits(n, item) {
		timer := w.startStay(n, item)
		w.keep(n, item, version)
		w.copyOf(item).storage = timer
	}
}

// startStay returns the timer of the storage time, or 0 if the rule keeps its own.
func (w *randomWalk) startStay(n protocol.Node, item int) protocol.TimerID {
	if w.timekeeper != nil {
		w.timekeeper.stored(n, item)
		return 0
	}
	return n.SetTimer(w.walk.StorageTime, protocol.Timer{Kind: storageTimer, Item: item})
}

func (w *randomWalk) decide(n protocol.Node, item int) {
	successors := w.rule.successors(n, item)
	if successors == 0 {
		w.discard(n, item)
		return
	}
	w.moveAtRandom(n, item, successors)
}

func (w *randomWalk) moveAtRandom(n protocol.Node, item, successors int) {
	neighbours := slices.Clone(n.Neighbours())
	w.startMove(n, &move{item: item, degree: len(neighbours), candidates: neighbours}, successors)
}

func (w *randomWalk) startMove(n protocol.Node, m *move, successors int) {
	w.moves = append(w.moves, m)
	if w.store != nil {
		w.store.Pin(m.item)
	}
	for range successors {
		w.offer(n, m)
	}
	w.conclude(n, m)
}

// offer asks a uniformly drawn neighbour, or the preferred one. With none left to ask, the copy stays.
func (w *randomWalk) offer(n protocol.Node, m *move) {
	if len(m.candidates) == 0 {
		n.Count("no_taker", 1)
		m.stays = true
		return
	}
	i := 0
	if m.history == nil {
		i = n.Rand().IntN(len(m.candidates))
	}
	taker := m.candidates[i]
	m.candidates = slices.Delete(m.candidates, i, i+1)
	w.tell(n, taker, kindOffer, m.item, &handOverBody{degree: m.degree})
	timeout := n.SetTimer(w.search.Timeout, protocol.Timer{Kind: offerTimer, Item: m.item, Value: uint64(taker)})
	m.asked = append(m.asked, negotiation{taker, timeout})
}

func (w *randomWalk) tell(n protocol.Node, to protocol.NodeID, kind string, item int, body *handOverBody) {
	size := w.search.ControlSize
	if kind == kindCopy {
		size = n.Item(item).AirSize
	}
	n.Send(to, protocol.Message{Kind: kind, Size: size, Item: item, Body: body})
}

// outcome is how one neighbour's part in a move goes on or ends.
type outcome int

const (
	accepted outcome = iota
	declined
	stayed
	copyArrived
	copyLost
)

func (w *randomWalk) negotiate(n protocol.Node, event protocol.EventKind, packet *protocol.Packet, body *handOverBody) {
	item := packet.Item
	switch {
	case event == protocol.Sent && packet.Kind == kindCopy:
		w.settle(n, item, packet.To, copyArrived)
	case event == protocol.SendFailed && packet.Kind == kindCopy:
		w.settle(n, item, packet.To, copyLost)
	case event == protocol.SendFailed && packet.Kind == kindOffer:
		w.settle(n, item, packet.To, declined)
	case event != protocol.Received:
	case packet.Kind == kindOffer:
		w.tell(n, packet.From, w.answer(n, item, packet.From, body.degree), item, body)
	case packet.Kind == kindAccept:
		w.settle(n, item, packet.From, accepted)
	case packet.Kind == kindRefuse:
		w.settle(n, item, packet.From, declined)
	case packet.Kind == kindStay:
		w.settle(n, item, packet.From, stayed)
	case packet.Kind == kindCopy:
		w.receiveCopy(n, item, packet.From, body.version)
	}
}

func (w *randomWalk) answer(n protocol.Node, item int, giver protocol.NodeID, giverDegree int) string {
	w.reservations = slices.DeleteFunc(w.reservations, func(p reservation) bool {
		return p.until <= n.Now() || p.item == item && p.giver == giver
	})
	promised := slices.ContainsFunc(w.reservations, func(p reservation) bool { return p.item == item })
	if promised || w.copyOf(item) != nil || !n.Item(item).Interested || !w.hasRoom(n, item) {
		return kindRefuse
	}
	// Metropolis-Hastings: move with probability min(1, giver's degree / taker's degree).
	if w.walk.HandOver == "metropolis" && n.Rand().Float64()*float64(len(n.Neighbours())) >= float64(giverDegree) {
		return kindStay
	}
	until := n.Now() + max(w.walk.StorageTime, shortestReservation)
	w.reservations = append(w.reservations, reservation{item, giver, until})
	return kindAccept
}

// hasRoom tells whether the node can take on a further copy.
func (w *randomWalk) hasRoom(n protocol.Node, item int) bool {
	if !w.admits(n, item) {
		return false
	}
	if w.store == nil || !w.neverEvicts {
		return true
	}
	needed := n.Item(item).Size
	for _, promised := range w.reservations {
		needed += n.Item(promised.item).Size
	}
	return w.store.Fits(needed)
}

func (w *randomWalk) receiveCopy(n protocol.Node, item int, giver protocol.NodeID, version int) {
	w.reservations = slices.DeleteFunc(w.reservations, func(p reservation) bool { return p.item == item })
	if w.copyOf(item) != nil {
		// It got the item in another way, such as its own download, while the copy was on the air.
		n.Count("merged_copies", 1)
	}
	w.adopt(n, item, version)
	if version >= n.Item(item).Version {
		w.satisfy(n, item, version, giver)
	}
}

// settle advances the negotiation with one neighbour. Answers that come too late are ignored.
func (w *randomWalk) settle(n protocol.Node, item int, taker protocol.NodeID, result outcome) {
	at := slices.IndexFunc(w.moves, func(m *move) bool { return m.item == item })
	if at < 0 {
		return
	}
	m := w.moves[at]
	i := slices.IndexFunc(m.asked, func(a negotiation) bool { return a.taker == taker })
	if i < 0 || (m.asked[i].timeout == 0) != (result == copyArrived || result == copyLost) {
		return
	}
	n.CancelTimer(m.asked[i].timeout)
	if result == accepted {
		m.asked[i].timeout = 0
		version, _ := w.versionOf(n, item)
		w.tell(n, taker, kindCopy, item, &handOverBody{version: version, history: m.history})
		return
	}
	m.asked = slices.Delete(m.asked, i, i+1)
	switch {
	case result == copyArrived:
		n.Count("moved_mb", float64(n.Item(item).Size)/megabyte)
	case result == stayed && !m.stays:
		m.stays = true
	default:
		w.offer(n, m)
	}
	w.conclude(n, m)
}

// conclude ends a move once no neighbour is left to hear from.
func (w *randomWalk) conclude(n protocol.Node, m *move) {
	if len(m.asked) > 0 {
		return
	}
	w.moves = slices.DeleteFunc(w.moves, func(other *move) bool { return other == m })
	if w.store != nil {
		w.store.Unpin(m.item)
	}
	switch {
	case isOriginal(n, m.item):
	case m.stays:
		w.copyOf(m.item).storage = w.startStay(n, m.item)
	default:
		w.discard(n, m.item)
	}
}
