package schemes

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// SteeredConfig is the keys of the steered rule. They mean what they do in the paper's.
type SteeredConfig struct {
	Budget        protocol.Bytes `key:"budget" default:"40MB" range:"1B.." doc:"bytes that a node is willing to serve per storage time"`
	BudgetMode    string         `key:"budget_mode" default:"shared" choices:"shared,split,per-item" needs:"content.items!=1" doc:"one budget for all items, or divided by the items stored, or by the items in the catalogue"`
	InitialCopies int            `key:"initial_copies" scope:"network" default:"1" range:"0.." doc:"copies of each item at the start"`
	StorageTime   time.Duration  `key:"storage_time" default:"100s" range:"100ms.." doc:"the longest that a node keeps a copy before it decides"`
	Search
}

func (c *SteeredConfig) describe(t *Traits) {
	t.Counters, t.Copies, t.ReadsTTL = append(t.Counters, walkCounters...), sameForAll(c.InitialCopies), true
}

// The rule's constants are the same in every scenario. docs/concepts/steered.md says how they were chosen.
const (
	// As shares of the storage time:
	shortestStay = 0.5
	probation    = 0.1
	memory       = 2 // after which a request counts 1/e in the load

	// lightLoad is the share of the budget that each copy has after a replication.
	lightLoad = 0.5

	// The requesters' mean distance, as shares of the TTL:
	nearClients = 0.45
	farClients  = 0.6
)

// Steered is our own rule: copies move toward their clients, and their count follows a smoothed load.
var Steered = defineScheme("steered",
	"holders pass their copy toward its clients, and replicate or drop it by a smoothed load",
	func(config *SteeredConfig) protocol.Machine {
		s := &steerer{config: config}
		s.randomWalk = randomWalk{walk: &Walk{StorageTime: config.StorageTime}, timekeeper: s}
		s.peer = peer{search: &config.Search, owner: s, loadMeter: s}
		return s
	})

type steerer struct {
	randomWalk
	config *SteeredConfig
	stays  []*stay
	// servedEver is all the bytes that this node has served.
	servedEver protocol.Bytes
	// origin is nil unless the node has originals.
	origin *originReview
}

// stay is a copy's time at this node.
type stay struct {
	item  int
	since time.Duration
	timer protocol.TimerID
	// past came with the copy.
	past history
	// served is the requests that this node took on, and heard all those whose query came by.
	served, heard []protocol.RequestID
	routes        [][]protocol.NodeID // of served
	// onProbation: the copy came over the cellular link, and has yet to show that it is needed.
	onProbation bool
	// poll is set once the copy is to move on.
	poll *poll
}

func (s *steerer) stayOf(item int) *stay {
	if i := slices.IndexFunc(s.stays, func(t *stay) bool { return t.item == item }); i >= 0 {
		return s.stays[i]
	}
	return nil
}

func (s *steerer) Handle(n protocol.Node, e *protocol.Event) {
	switch {
	case e.Kind == protocol.Start:
		s.seed(n, sameForAll(s.config.InitialCopies), s.adopt)
		if len(n.Originals()) > 0 {
			served := &loadMeter{span: s.config.StorageTime}
			s.origin = &originReview{served: served, budget: s.config.Budget, mode: s.config.BudgetMode}
			s.origin.await(n)
		}
	case e.Kind == protocol.TimerFired && e.Timer.Kind == originTimer:
		s.origin.review(n, &s.randomWalk)
	case e.Kind == protocol.TimerFired && e.Timer.Kind == storageTimer:
		s.timeOut(n, e.Timer.Item)
	case (e.Kind == protocol.Received || e.Kind == protocol.SendFailed) && s.handlePoll(n, e):
	default:
		s.randomWalk.Handle(n, e)
		if e.Kind == protocol.Received && len(s.stays) > 0 {
			s.overhear(n, e.Packet)
		}
	}
	if len(s.stays) > 0 {
		s.forgetGone(n)
	}
}

// forgetGone ends the stays of copies that were dropped, passed on or evicted.
func (s *steerer) forgetGone(n protocol.Node) {
	s.stays = slices.DeleteFunc(s.stays, func(t *stay) bool {
		gone := s.copyOf(t.item) == nil
		if gone {
			n.CancelTimer(t.timer)
		}
		return gone
	})
}

func (s *steerer) timeOut(n protocol.Node, item int) {
	if t := s.stayOf(item); t.poll != nil {
		s.endPoll(n, t)
	} else {
		s.review(n, t)
	}
}

// overhear notes what a message says about a copy that this node holds.
func (s *steerer) overhear(n protocol.Node, packet *protocol.Packet) {
	t := s.stayOf(packet.Item)
	if t == nil || t.poll != nil || s.copyOf(t.item) == nil {
		return
	}
	if body, ok := packet.Body.(*handOverBody); ok && body.history != nil {
		t.past, t.onProbation = *body.history, false
		s.await(n, t, s.drawStay(n))
	}
	if packet.Kind == kindQuery && !slices.Contains(t.heard, packet.Request) {
		t.heard = append(t.heard, packet.Request)
	}
	// A holder that has spent its budget does not wait for its time to end.
	spent := float64(len(t.served)) * float64(n.Item(t.item).Size)
	if spent > s.budget(n) && n.Now()-t.since > s.part(probation) {
		s.review(n, t)
	}
}

// add implements meter.
func (s *steerer) add(now time.Duration, about *protocol.Message, size protocol.Bytes, route []protocol.NodeID) {
	if s.origin != nil {
		s.origin.served.add(now, about, size, route)
	}
	t := s.stayOf(about.Item)
	if t == nil || slices.Contains(t.served, about.Request) {
		return
	}
	s.servedEver += size
	t.served = append(t.served, about.Request)
	t.routes = append(t.routes, route)
}

func (s *steerer) part(ofStorageTime float64) time.Duration {
	return time.Duration(ofStorageTime * float64(s.config.StorageTime))
}

// drawStay keeps neighbouring holders from deciding together.
func (s *steerer) drawStay(n protocol.Node) time.Duration {
	return s.part(shortestStay + (1-shortestStay)*n.Rand().Float64())
}

func (s *steerer) await(n protocol.Node, t *stay, after time.Duration) {
	n.CancelTimer(t.timer)
	t.timer = n.SetTimer(after, protocol.Timer{Kind: storageTimer, Item: t.item})
}

// stored implements timekeeper.
func (s *steerer) stored(n protocol.Node, item int) {
	t := s.stayOf(item)
	if t == nil {
		t = &stay{}
		s.stays = append(s.stays, t)
	}
	next := stay{item: item, since: n.Now(), timer: t.timer}
	if t.poll != nil {
		next.past = t.poll.history
	}
	*t = next
	s.await(n, t, s.drawStay(n))
}

func (s *steerer) obtained(n protocol.Node, item, version int, overCellular bool) {
	if !overCellular || !n.Item(item).Interested || s.copyOf(item) != nil {
		return
	}
	s.adopt(n, item, version)
	if t := s.stayOf(item); t != nil {
		t.onProbation = true
		s.await(n, t, s.part(probation))
	}
}

func (s *steerer) budget(n protocol.Node) float64 {
	return budgetFor(n, s.config.Budget, s.config.BudgetMode, len(s.copies))
}

// history joins a stay to the copy's earlier ones.
func (s *steerer) history(n protocol.Node, t *stay) history {
	seconds := (n.Now() - t.since).Seconds()
	weight := math.Exp(-seconds / s.part(memory).Seconds())
	h := history{weight * t.past.requests, weight * t.past.hops, weight*t.past.seconds + seconds}
	for _, route := range t.routes {
		h.requests++
		h.hops += float64(len(route) - 1)
	}
	return h
}

// load is the bytes per storage time that count against a copy's budget.
func (s *steerer) load(n protocol.Node, of *stay) (bytes float64) {
	for _, t := range s.stays {
		if t == of || s.config.BudgetMode == "shared" {
			h := s.history(n, t)
			perSecond := h.requests / max(h.seconds, s.part(probation).Seconds())
			bytes += perSecond * s.config.StorageTime.Seconds() * float64(n.Item(t.item).Size)
		}
	}
	return bytes
}

// review decides what becomes of a copy.
func (s *steerer) review(n protocol.Node, t *stay) {
	h, load, budget := s.history(n, t), s.load(n, t), s.budget(n)
	// Two one-hop requests are added, so that a single far client does not decide.
	hops := (h.hops + 2) / (h.requests + 2)
	distance := hops / float64(s.search.TTL)
	needsHelp := load > budget || distance > farClients
	isSpare := load < lightLoad*budget && distance < nearClients
	// A request that this node heard and did not serve went to another copy.
	othersExist := len(t.heard) > len(t.served)
	if s.search.routed() {
		// A routed request is never overheard, so the node goes by what it knows.
		othersExist = n.Origin(t.item) != protocol.Nobody || s.finder != nil && s.finder.knowsCopy(n, t.item)
	}

	reason := fmt.Sprintf("serving %.3g MB against a budget of %.6g", load/megabyte, budget/megabyte)
	if h.requests > 0 {
		reason += fmt.Sprintf(", %.1f hops away", h.hops/h.requests)
	}
	switch {
	case t.onProbation && len(t.heard) == 0 && !s.search.routed():
		s.await(n, t, s.part(probation))
	case othersExist && (isSpare || t.onProbation && !needsHelp):
		n.Decide(t.item, actionDrop, reason)
		s.discard(n, t.item)
	case t.onProbation:
		t.onProbation = false
		s.await(n, t, s.drawStay(n)/2)
	case needsHelp:
		n.Observe(servedSample, load/megabyte)
		n.Decide(t.item, actionReplicate, reason)
		// Each successor expects half the clients, on half the area, and trusts that half as much.
		s.startPoll(n, t, 2, history{h.requests / 4, h.hops / 4 / math.Sqrt2, h.seconds / 2})
	default:
		n.Observe(servedSample, load/megabyte)
		n.Decide(t.item, actionHandOver, reason)
		s.startPoll(n, t, 1, h)
	}
}
