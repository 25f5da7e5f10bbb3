package routers

import (
	"cmp"
	"math"
	"slices"

	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/protocol/dtn"
)

var maxPropProtocol = dtn.Define("maxprop",
	"floods, sending new messages and those with likely paths first, and deletes what is acknowledged",
	func(config *maxPropConfig) dtn.Router {
		return &maxProp{maxPropConfig: config, sent: map[[2]int]bool{}}
	}).
	WithDefaults("protocol.acknowledge=true").Ignoring("storage.eviction")

type maxPropConfig struct {
	Alpha float64 `key:"alpha" default:"1" range:"0..1e6" doc:"α, the weight of the latest meeting against all earlier ones together"`
	dtn.Options
}

// maxProp is that of Burgess, Gallagher, Jensen and Levine, as The ONE has it. Its summary is known.
type maxProp struct {
	dtn.Base
	*maxPropConfig
	// known has the newest shares of each node that have reached this one. A meeting replaces the list.
	known []*shares
	// costs has the costs from some origins to every node, until known changes.
	costs map[protocol.NodeID][]float64
	// sent has the pairs of a message and a neighbour that has been given it.
	sent map[[2]int]bool
	// carried has the bytes of the last ten contacts.
	carried []protocol.Bytes
	// Copies with fewer hops than threshold go first. It holds while the buffer has the revision, unless that is 0.
	threshold int
	revision  uint64
}

// shares is how a node's meetings divide among the others. The values sum to 1.
type shares struct {
	table
	meetings int
}

func (m *maxProp) Start(host *dtn.Host) {
	if m.known == nil {
		m.known, m.costs = slices.Repeat([]*shares{{}}, host.Nodes()), map[protocol.NodeID][]float64{}
	}
}

func (m *maxProp) Summary() (any, protocol.Bytes) {
	var size protocol.Bytes
	for _, s := range m.known {
		size += s.size()
	}
	return m.known, size
}

// after is the shares after one more meeting.
func (s *shares) after(met protocol.NodeID, alpha float64) *shares {
	next := &shares{table{nodes: s.nodes, values: slices.Clone(s.values)}, s.meetings + 1}
	i, found := slices.BinarySearch(s.nodes, met)
	if !found {
		next.nodes, next.values = slices.Insert(slices.Clone(s.nodes), i, met), slices.Insert(next.values, i, 0)
	}
	if s.meetings == 0 {
		next.values[i] = 1
		return next
	}
	next.values[i] += alpha
	for i := range next.values {
		next.values[i] /= 1 + alpha
	}
	return next
}

func (m *maxProp) Meet(node protocol.Node, neighbour *dtn.Neighbour) {
	self, theirs, known := node.ID(), neighbour.Summary.([]*shares), slices.Clone(m.known)
	for other, s := range theirs {
		if s.meetings > known[other].meetings {
			known[other] = s
		}
	}
	known[self], known[neighbour.ID] = m.known[self].after(neighbour.ID, m.Alpha), theirs[neighbour.ID]
	// A neighbour that has counted this meeting has also counted it for this node. If it has not, it soon will.
	if theirs[self].meetings <= m.known[self].meetings {
		known[neighbour.ID] = theirs[neighbour.ID].after(self, m.Alpha)
	}
	m.known = known
	clear(m.costs)
}

func (m *maxProp) Part(_ *dtn.Host, _ *dtn.Neighbour, contact dtn.Contact) {
	const remembered = 10
	m.carried = append(m.carried[max(0, len(m.carried)+1-remembered):], contact.Carried)
	m.revision = 0
}

func (m *maxProp) Sent(_ *dtn.Host, held *dtn.Copy, to *dtn.Neighbour) {
	m.sent[[2]int{held.Number, int(to.ID)}] = true
}

func (m *maxProp) Offer(node protocol.Node, held *dtn.Copy, to *dtn.Neighbour) (float64, bool) {
	if held.Visited(to.ID) || m.sent[[2]int{held.Number, int(to.ID)}] {
		return 0, false
	}
	return m.rank(dtn.HostOf(node), held, to.ID), true
}

func (m *maxProp) Evict(host *dtn.Host, _ *dtn.Copy) (worst *dtn.Copy) {
	lowest := math.Inf(1)
	for _, held := range host.Copies() {
		if rank := m.rank(host, held, host.ID()); rank < lowest && held != host.Sending() {
			worst, lowest = held, rank
		}
	}
	return worst
}

// rank puts the copies below the threshold first, by their hops. The others go by their cost from an
// origin, and then by their hops.
func (m *maxProp) rank(host *dtn.Host, held *dtn.Copy, origin protocol.NodeID) float64 {
	if m.revision != host.Revision() {
		m.threshold, m.revision = m.findThreshold(host), host.Revision()
	}
	if held.Hops < m.threshold {
		return float64(m.threshold - held.Hops)
	}
	const costOfHop = 1e-12
	return -m.costsFrom(origin)[held.To] - costOfHop*float64(held.Hops)
}

// findThreshold protects as much of the buffer as a contact carries, or less once that exceeds half of it.
func (m *maxProp) findThreshold(host *dtn.Host) (threshold int) {
	var sum, contacts protocol.Bytes
	for _, bytes := range m.carried {
		sum, contacts = sum+bytes, contacts+min(bytes, 1)
	}
	mean := sum / max(contacts, 1)
	protected := min(mean, cmp.Or(host.Storage().Capacity, math.MaxInt64)-mean)
	var byHops []protocol.Bytes
	for _, held := range host.Copies() {
		byHops = append(byHops, make([]protocol.Bytes, max(0, held.Hops+1-len(byHops)))...)
		byHops[held.Hops] += held.Size
	}
	for ; protected > 0 && threshold < len(byHops); threshold++ {
		protected -= byHops[threshold]
	}
	return threshold
}

// costsFrom is Dijkstra's search, in which a step costs 1 less the share. A node that it cannot reach costs
// more than any path.
func (m *maxProp) costsFrom(origin protocol.NodeID) []float64 {
	if costs := m.costs[origin]; costs != nil {
		return costs
	}
	unreached := float64(len(m.known))
	costs := slices.Repeat([]float64{unreached}, len(m.known))
	costs[origin] = 0
	for open := []protocol.NodeID{origin}; len(open) > 0; {
		nearest := 0
		for i, node := range open {
			if costs[node] < costs[open[nearest]] {
				nearest = i
			}
		}
		from := open[nearest]
		open = slices.Delete(open, nearest, nearest+1)
		for i, to := range m.known[from].nodes {
			if costs[to] == unreached {
				open = append(open, to)
			}
			costs[to] = min(costs[to], costs[from]+1-m.known[from].values[i])
		}
	}
	m.costs[origin] = costs
	return costs
}
