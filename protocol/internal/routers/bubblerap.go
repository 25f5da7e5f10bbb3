package routers

import (
	"maps"
	"slices"
	"time"

	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/protocol/dtn"
)

var bubbleProtocol = dtn.Define("bubble-rap",
	"passes a message to ever more central nodes, first of the network and then of the addressee's community",
	func(config *bubbleConfig) dtn.Router {
		return &bubble{bubbleConfig: config, together: map[protocol.NodeID]time.Duration{}, met: map[int]nodeSet{}}
	})

type bubbleConfig struct {
	Familiar time.Duration `key:"familiar" default:"10m" range:"0.." doc:"two nodes are familiar once their contacts add up to this"`
	Clique   int           `key:"clique" default:"3" range:"2..1000" doc:"k: a node joins a community if it is familiar with k - 1 of its members"`
	Window   time.Duration `key:"window" default:"6h" range:"1ms.." doc:"centrality counts the different nodes met in each such time"`
	Windows  int           `key:"windows" default:"5" range:"1..1000" doc:"centrality is summed over this many windows, the present one included"`
	dtn.Options
}

type nodeSet map[protocol.NodeID]bool

// bubble is BUBBLE Rap, of Hui, Crowcroft and Yoneki, with their distributed k-clique communities.
type bubble struct {
	dtn.Base
	*bubbleConfig
	standing
	// together is the time in contact with each node, and met has the nodes met in each recent window.
	together map[protocol.NodeID]time.Duration
	met      map[int]nodeSet
}

// standing is a node's summary. Neighbours keep it, so its maps and lists are replaced and never changed.
type standing struct {
	// community has the members, the node among them, each with the nodes that it is known to be familiar with.
	community     map[protocol.NodeID][]protocol.NodeID
	global, local int
}

func (s standing) includes(node protocol.NodeID) bool {
	_, found := s.community[node]
	return found
}

func (b *bubble) Start(host *dtn.Host) {
	if b.community == nil {
		b.community = map[protocol.NodeID][]protocol.NodeID{host.ID(): nil}
	}
}

func (b *bubble) Summary() (any, protocol.Bytes) {
	numbers := 2
	for _, familiar := range b.community {
		numbers += 1 + len(familiar)
	}
	return b.standing, 4 * protocol.Bytes(numbers)
}

func (b *bubble) Offer(_ protocol.Node, held *dtn.Copy, to *dtn.Neighbour) (float64, bool) {
	other := to.Summary.(standing)
	if b.includes(held.To) {
		return 1, other.includes(held.To) && other.local > b.local
	}
	if other.includes(held.To) {
		return 1, true
	}
	return 0, other.global > b.global
}

func (*bubble) OfferClass(held *dtn.Copy) int { return int(held.To) }

// Divide makes a node outside the addressee's community delete the copy that it has brought there.
func (b *bubble) Divide(_ *dtn.Host, held, given *dtn.Copy, to *dtn.Neighbour) (kept int) {
	given.Tickets = 1
	if !b.includes(held.To) && to.Summary.(standing).includes(held.To) {
		return 0
	}
	return 1
}

func (b *bubble) Meet(node protocol.Node, neighbour *dtn.Neighbour) {
	other := neighbour.Summary.(standing)
	if b.includes(neighbour.ID) || b.fits(other.community[neighbour.ID]) {
		b.admit(node.ID(), neighbour.ID, other)
	}
	window := int(node.Now() / b.Window)
	if b.met[window] == nil {
		b.met[window] = nodeSet{}
	}
	b.met[window][neighbour.ID] = true
	b.rank(window)
}

func (b *bubble) Part(host *dtn.Host, neighbour *dtn.Neighbour, contact dtn.Contact) {
	b.together[neighbour.ID] += host.Now() - contact.Since
	familiar := b.community[host.ID()]
	if b.together[neighbour.ID] >= b.Familiar && !slices.Contains(familiar, neighbour.ID) {
		b.community = maps.Clone(b.community)
		b.community[host.ID()] = append(slices.Clip(familiar), neighbour.ID)
		b.admit(host.ID(), neighbour.ID, neighbour.Summary.(standing))
		b.rank(int(host.Now() / b.Window))
	}
}

// fits tells whether enough of some familiar nodes are members.
func (b *bubble) fits(familiar []protocol.NodeID) bool {
	members := 0
	for _, node := range familiar {
		if b.includes(node) {
			members++
		}
	}
	return members >= b.Clique-1
}

// admit makes a neighbour a member, and with it those of its community that fit this one.
func (b *bubble) admit(self, neighbour protocol.NodeID, other standing) {
	b.community = maps.Clone(b.community)
	b.community[neighbour] = other.community[neighbour]
	for _, node := range slices.Sorted(maps.Keys(other.community)) {
		// Familiar nodes are never forgotten, so the longer list is the newer.
		familiar := other.community[node]
		if node != self && len(familiar) > len(b.community[node]) && (b.includes(node) || b.fits(familiar)) {
			b.community[node] = familiar
		}
	}
}

// rank works out both centralities as of a window.
func (b *bubble) rank(window int) {
	maps.DeleteFunc(b.met, func(past int, _ nodeSet) bool { return past <= window-b.Windows })
	b.global, b.local = 0, 0
	for _, nodes := range b.met {
		b.global += len(nodes)
		for member := range b.community {
			if nodes[member] {
				b.local++
			}
		}
	}
}
