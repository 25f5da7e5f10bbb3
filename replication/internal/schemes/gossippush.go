package schemes

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// GossipPush is our reading of the gossiping that La et al. name first among the simple techniques.
var GossipPush = Define("gossip-push", "whoever is given a new version keeps it, and gives it once to a few random neighbours",
	func(config *gossipConfig) Policy { return &gossipPolicy{config, map[int]int{}} }).WithDefaults(toNearest)

type gossipConfig struct {
	Fanout int           `key:"push_fanout" default:"2" range:"1..1000" doc:"neighbours to which a node gives each new version"`
	Spread time.Duration `key:"push_spread" default:"100s" range:"1ms..1000h" doc:"an origin's first pushes are spread over this time"`
}

func (*gossipConfig) describe(t *Traits) { t.Check = checkFetchingAhead }

type gossipPolicy struct {
	*gossipConfig
	// passedOn is the newest version of each item that the node has given to others.
	passedOn map[int]int
}

func (g *gossipPolicy) Handle(c *Cache, e Event) {
	n := c.Node()
	switch e.Kind {
	case Start:
		c.Watch(Changed)
		for _, item := range n.Originals() {
			c.SetItemTimer(item, within(n, g.Spread))
		}
	case ItemTimerFired, Changed:
		g.passOn(c, e.Item, n.Item(e.Item).Version, protocol.Nobody)
	case Given:
		if e.Version >= n.Item(e.Item).Version && g.passOn(c, e.Item, e.Version, e.Sender) {
			c.Keep(e.Item)
		}
	case Obtained:
		c.Keep(e.Item)
	default:
	}
}

// passOn tells whether the version was news to this node.
func (g *gossipPolicy) passOn(c *Cache, item, version int, giver protocol.NodeID) bool {
	if last, seen := g.passedOn[item]; seen && last >= version {
		return false
	}
	g.passedOn[item] = version
	others := slices.DeleteFunc(slices.Clone(c.Node().Neighbours()), func(id protocol.NodeID) bool { return id == giver })
	for _, neighbour := range draw(c.Node(), others, g.Fanout) {
		c.Give(item, neighbour)
	}
	return true
}

// draw shuffles a list, and returns its first few.
func draw[Entry any](n protocol.Node, list []Entry, count int) []Entry {
	n.Rand().Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
	return list[:min(count, len(list))]
}
