package schemes

import (
	"cmp"
	"math"
	"slices"

	"github.com/driftsim/driftsim/protocol"
)

// This file chooses the neighbours that a steered copy goes to.

const (
	kindPoll   = "poll"
	kindStatus = "status"
	// mostPolled and mostRoutes bound a decision's traffic and work in a dense network.
	mostPolled = 16
	mostRoutes = 64
	// fairness is how much dearer a taker counts for each budget that it has served more than another.
	fairness = 0.4
)

// poll is a holder's question to its neighbours, before it passes a copy on.
type poll struct {
	successors int
	history    history
	awaited    []protocol.NodeID
	answers    []*status
}

// status is a neighbour's answer.
type status struct {
	node       protocol.NodeID
	neighbours []protocol.NodeID
	willing    bool
	copies     int
	served     protocol.Bytes
}

func (s *steerer) startPoll(n protocol.Node, t *stay, successors int, h history) {
	polled := slices.Clone(n.Neighbours())
	n.Rand().Shuffle(len(polled), func(i, j int) { polled[i], polled[j] = polled[j], polled[i] })
	t.poll = &poll{successors: successors, history: h, awaited: polled[:min(len(polled), mostPolled)]}
	for _, neighbour := range t.poll.awaited {
		n.Send(neighbour, protocol.Message{Kind: kindPoll, Size: s.search.ControlSize, Item: t.item})
	}
	s.await(n, t, s.search.Timeout)
}

// handlePoll takes a message of a poll, and tells whether it was one.
func (s *steerer) handlePoll(n protocol.Node, e *protocol.Event) bool {
	packet := e.Packet
	switch {
	case packet.Kind == kindPoll && e.Kind == protocol.Received:
		answer := &status{
			node: n.ID(), neighbours: slices.Clone(n.Neighbours()), copies: len(s.copies), served: s.servedEver,
			willing: n.Item(packet.Item).Interested && s.copyOf(packet.Item) == nil,
		}
		size := s.search.ControlSize + protocol.Bytes(addressSize*len(answer.neighbours))
		n.Send(packet.From, protocol.Message{Kind: kindStatus, Size: size, Item: packet.Item, Body: answer})
	case packet.Kind == kindPoll:
		s.hearStatus(n, packet.Item, packet.To, nil)
	case packet.Kind == kindStatus && e.Kind == protocol.Received:
		s.hearStatus(n, packet.Item, packet.From, packet.Body.(*status))
	default:
		return false
	}
	return true
}

// hearStatus ends the wait for one neighbour, whose answer is nil if it could not be reached.
func (s *steerer) hearStatus(n protocol.Node, item int, from protocol.NodeID, answer *status) {
	t := s.stayOf(item)
	if t == nil || t.poll == nil || !slices.Contains(t.poll.awaited, from) {
		return
	}
	p := t.poll
	p.awaited = slices.DeleteFunc(p.awaited, func(id protocol.NodeID) bool { return id == from })
	if answer != nil {
		p.answers = append(p.answers, answer)
	}
	if len(p.awaited) == 0 {
		s.endPoll(n, t)
	}
}

func (s *steerer) endPoll(n protocol.Node, t *stay) {
	n.CancelTimer(t.timer)
	p := t.poll
	routes := t.routes[max(0, len(t.routes)-mostRoutes):]
	takers := rankTakers(p.answers, routes, p.successors, float64(s.config.Budget))
	takers, p.awaited = append(takers, p.awaited...), nil
	s.startMove(n, &move{item: t.item, candidates: takers, history: &p.history}, p.successors)
}

// taker is a neighbour that would take the copy.
type taker struct {
	*status
	// costs has, for each route served, what its requester would cost from here.
	costs []float64
	total float64
}

// rankTakers orders the willing neighbours. The first, or the first two, suit the clients best.
func rankTakers(answers []*status, routes [][]protocol.NodeID, successors int, budget float64) []protocol.NodeID {
	var takers []taker
	for _, answer := range answers {
		if answer.willing {
			takers = append(takers, newTaker(answer, answers, routes))
		}
	}
	if len(takers) == 0 {
		return nil
	}
	least := slices.MinFunc(takers, func(a, b taker) int { return cmp.Compare(a.served, b.served) }).served
	for i := range takers {
		t := &takers[i]
		// The 1 lets fairness decide where no request was served.
		t.total = (t.total + 1) * (1 + fairness*float64(t.served-least)/budget)
	}
	// Nodes that hold fewer copies come first, since a copy would share their budget.
	slices.SortStableFunc(takers, func(a, b taker) int {
		return cmp.Or(cmp.Compare(a.copies, b.copies), cmp.Compare(a.total, b.total))
	})
	if successors == 2 && len(takers) > 1 {
		i, j := bestPair(takers)
		takers[0], takers[i] = takers[i], takers[0]
		takers[1], takers[j] = takers[j], takers[1]
	}
	ranked := make([]protocol.NodeID, len(takers))
	for i, t := range takers {
		ranked[i] = t.node
	}
	return ranked
}

// newTaker estimates the hops to each requester: to a node of its route, and along the route from there.
func newTaker(own *status, answers []*status, routes [][]protocol.NodeID) taker {
	hops := map[protocol.NodeID]int{}
	for _, other := range answers {
		if slices.Contains(own.neighbours, other.node) {
			for _, id := range other.neighbours {
				hops[id] = 2
			}
		}
	}
	for _, id := range own.neighbours {
		hops[id] = 1
	}
	hops[own.node] = 0
	t := taker{status: own}
	for _, route := range routes {
		least := len(route)
		for along, id := range route {
			if to, known := hops[id]; known {
				least = min(least, along+to)
			}
		}
		// Far requesters count for more, since theirs are the queries that fail.
		cost := float64(least * least)
		t.costs = append(t.costs, cost)
		t.total += cost
	}
	return t
}

// bestPair is the two takers, i < j, that cost least if each requester goes to the nearer.
func bestPair(takers []taker) (first, second int) {
	least := math.Inf(1)
	for i, a := range takers {
		for j := i + 1; j < len(takers); j++ {
			total := 0.0
			for route, cost := range a.costs {
				total += min(cost, takers[j].costs[route])
			}
			if total < least {
				least, first, second = total, i, j
			}
		}
	}
	return first, second
}
