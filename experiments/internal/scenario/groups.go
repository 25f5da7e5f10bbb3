package scenario

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/internal/synthetic"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

// Group is an entry of network.groups: nodes that follow each other, and differ from the rest.
// What it leaves out is as in [mobility] and [storage].
type Group struct {
	Name        *string         `key:"name"`
	Nodes       int             `key:"nodes" zero:"rest" range:"1..1000000"`
	Speed       *float64        `key:"speed" range:"0..1000" needs:"movement"`
	SpeedSpread *float64        `key:"speed_spread" range:"0..0.999" needs:"movement moving"`
	Pause       *time.Duration  `key:"pause" range:"0.." needs:"movement moving"`
	PauseSpread *float64        `key:"pause_spread" range:"0..1" needs:"movement moving pausing"`
	TTL         *time.Duration  `key:"ttl" zero:"never" range:"1ms.." needs:"messages.file|messages.interval!=never|messages.gap|messages.generators"`
	Capacity    *protocol.Bytes `key:"capacity" zero:"unlimited" range:"1B.." needs:"storage"`
	Streets     string          `key:"streets" zero:"all" choices:"walk,drive" needs:"movement"`
	Maps        []int           `key:"maps" range:"1.." needs:"movement"`
	GroupMovement

	// Radios names entries of network.radios. If it is nil the group has the first of those. Range and
	// DataRate are those of the group's first radio.
	Radios   []string   `key:"radios" optional:"true"`
	Range    *float64   `key:"range" range:"0.001..1e8" needs:"distances"`
	DataRate *float64   `key:"data_rate" range:"0.001..10000"`
	Protocol keys.Table `key:"protocol"`
}

// group is a Group with its place among the nodes, and where it goes.
type group struct {
	Group
	name       string // for messages
	first, end int    // its first node, and that of the next group
	course     synthetic.Course[spatial.Point]
	graph      *spatial.StreetGraph // nil unless it keeps to streets
	// config is like Protocol.Config, and nil unless the group has keys of the protocol.
	config any
}

func override[Value any](value *Value, own *Value) {
	if own != nil {
		*value = *own
	}
}

func (g *Group) mobility(m Mobility) Mobility {
	override(&m.Speed, g.Speed)
	override(&m.SpeedSpread, g.SpeedSpread)
	override(&m.Pause, g.Pause)
	override(&m.PauseSpread, g.PauseSpread)
	return m
}

// label names the group in a message.
func (g *Group) label(index int) string {
	if g.Name != nil {
		return "the group " + strconv.Quote(*g.Name)
	}
	return "group " + strconv.Itoa(index+1)
}

// fitGroups divides the nodes among the groups, and counts them if nothing else does.
func (d draft) fitGroups() error {
	const key = "network.groups"
	n := &d.Network
	if len(n.Groups) == 0 {
		d.groups = []group{{end: n.Nodes}}
		return nil
	}
	counted, open := 0, 0
	for i := range n.Groups {
		g := &n.Groups[i]
		if counted += g.Nodes; g.Nodes == 0 {
			open++
		}
	}
	fixed := d.given("network.nodes") || d.Trace != nil || d.Supplied != nil || d.hasEdgeFile()
	switch {
	case open > 1:
		return d.errorf(key, "%d groups have no number of nodes; only one can take the rest", open)
	case open == 1 && counted >= n.Nodes:
		return d.errorf(key, "the numbered groups have %d nodes, which leaves none of the %d for the other; "+
			"raise network.nodes, or give it a number too", counted, n.Nodes)
	case open == 0 && fixed && counted != n.Nodes:
		return d.errorf(key, "the groups have %d nodes, but the network has %d; make them agree, "+
			"or leave nodes out of one group, which then takes the rest", counted, n.Nodes)
	case open == 0:
		if err := find(d.keys, "network.nodes").Set(strconv.Itoa(counted), ""); err != nil {
			return d.errorf(key, "the sum of the nodes: %v", err)
		}
	}
	end := 0
	for i, g := range n.Groups {
		first := end
		end += cmp.Or(g.Nodes, n.Nodes-counted)
		d.groups = append(d.groups, group{Group: g, name: g.label(i), first: first, end: end})
	}
	return nil
}

// GroupOf is the index of a node's entry in network.groups, and 0 if there are none.
func (s *Scenario) GroupOf(node int) int {
	index, _ := slices.BinarySearchFunc(s.groups, node+1, func(g group, end int) int { return g.end - end })
	return index
}
