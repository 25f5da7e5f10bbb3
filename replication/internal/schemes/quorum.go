package schemes

import (
	"errors"
	"slices"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// Quorum is our reading of PAN, by Luo, Hubaux and Eugster (MobiHoc 2003). An item's origin is its writer.
var Quorum = Define("quorum", "fixed servers gossip each write among them, and ask a few others before they answer a read",
	func(config *quorumConfig) Policy { return &quorumPolicy{config, map[int]*reading{}} }).
	WithDefaults(toNearest).Ignoring("storage.eviction")

type quorumConfig struct {
	Servers     int           `key:"servers" scope:"network" default:"10" range:"1..1000000" doc:"nodes that store each item, beside its origin"`
	WriteFanout int           `key:"write_fanout" default:"2" range:"1..1000" needs:"content.validity|content.update_interval" doc:"random servers to which the origin, and then each server, passes a new version"`
	WriteRounds int           `key:"write_rounds" default:"3" range:"1..100" needs:"content.validity|content.update_interval" doc:"times that a new version is passed on; with 1 only the origin sends it"`
	ReadQuorum  int           `key:"read_quorum" default:"3" range:"1..1000" doc:"servers whose newest version a read gets, the one that was asked included"`
	ReadWait    time.Duration `key:"read_wait" default:"2s" range:"1ms.." needs:"protocol.read_quorum!=1" doc:"the longest that a server waits for the others"`
}

func (*quorumConfig) describe(t *Traits) { t.Check = needsOrigins }

// Validate implements the check of protocol.Define.
func (c *quorumConfig) Validate() error {
	if c.ReadQuorum > c.Servers || c.WriteFanout > c.Servers {
		return errors.New("read_quorum and write_fanout must be at most servers")
	}
	return nil
}

type quorumPolicy struct {
	*quorumConfig
	readings map[int]*reading // by item
}

// reading is a server's question to others. It serves all reads that come while it is open.
type reading struct {
	version int
	awaited []protocol.NodeID
}

// write goes with a new version, and counts the times that it has been passed on. A copy or a message
// whose body is a *reading answers that.
type write struct{ round int }

func (q *quorumPolicy) Handle(c *Cache, e Event) {
	n := c.Node()
	switch e.Kind {
	case Start:
		c.KeepOutdated()
		c.Watch(Replying, Changed)
		// A server that joins later has only what is written from then on.
		for item := 0; item < n.Items() && n.Now() == 0; item++ {
			if q.serves(n, n.ID(), item) && c.Fits(item) {
				c.Keep(item)
			}
		}
	case Changed:
		q.gossip(c, e.Item, write{1})
	case Replying:
		if e.Server == n.ID() && n.Origin(e.Item) != n.ID() && q.consult(c, e.Item, e.Version) {
			c.Postpone()
		}
	case Given:
		q.take(c, e)
	case Received:
		q.hear(c, e)
	case ItemTimerFired:
		q.conclude(c, e.Item)
	default:
	}
}

// serves tells whether a node is one of an item's servers. Those are the nodes that follow the item's
// number, round from the last to the first, and without its origin.
func (q *quorumPolicy) serves(n protocol.Node, node protocol.NodeID, item int) bool {
	placeOf := func(id protocol.NodeID) int { return (int(id) - item%n.Nodes() + n.Nodes()) % n.Nodes() }
	place, origin := placeOf(node), n.Origin(item)
	if origin != protocol.Nobody && placeOf(origin) < place {
		place--
	}
	return node != origin && place < q.Servers
}

// others draws some of an item's servers, but not this node.
func (q *quorumPolicy) others(n protocol.Node, item, count int) []protocol.NodeID {
	var servers []protocol.NodeID
	for i := range min(q.Servers+1, n.Nodes()) {
		if id := protocol.NodeID((item + i) % n.Nodes()); id != n.ID() && q.serves(n, id, item) {
			servers = append(servers, id)
		}
	}
	return draw(n, servers, count)
}

func (q *quorumPolicy) gossip(c *Cache, item int, w write) {
	for _, server := range q.others(c.Node(), item, q.WriteFanout) {
		c.Push(item, server, w)
	}
}

func (q *quorumPolicy) take(c *Cache, e Event) {
	version, held := c.Version(e.Item)
	isNews := !held || e.Version > version
	if isNews && (held || c.Fits(e.Item)) {
		c.Keep(e.Item)
	}
	switch body := e.Message.Body.(type) {
	case write:
		if isNews && body.round < q.WriteRounds {
			q.gossip(c, e.Item, write{body.round + 1})
		}
	case *reading:
		q.answered(c, e, body)
	}
}

// consult tells whether a read has to wait for other servers.
func (q *quorumPolicy) consult(c *Cache, item, version int) bool {
	if q.readings[item] != nil {
		return true
	}
	r := &reading{version: version}
	for _, server := range q.others(c.Node(), item, q.ReadQuorum-1) {
		if c.Send(server, protocol.Message{Kind: "read", Item: item, Body: r}) {
			r.awaited = append(r.awaited, server)
		}
	}
	if len(r.awaited) > 0 {
		q.readings[item] = r
		c.SetItemTimer(item, q.ReadWait)
	}
	return len(r.awaited) > 0
}

func (q *quorumPolicy) hear(c *Cache, e Event) {
	r := e.Message.Body.(*reading)
	switch version, held := c.Version(e.Item); {
	case e.Message.Kind != "read":
		q.answered(c, e, r)
	case held && version > r.version:
		c.Push(e.Item, e.Sender, r)
	default:
		c.Send(e.Sender, protocol.Message{Kind: "no-newer", Item: e.Item, Body: r})
	}
}

func (q *quorumPolicy) answered(c *Cache, e Event, r *reading) {
	if q.readings[e.Item] != r {
		return
	}
	r.awaited = slices.DeleteFunc(r.awaited, func(id protocol.NodeID) bool { return id == e.Sender })
	if len(r.awaited) == 0 {
		q.conclude(c, e.Item)
	}
}

func (q *quorumPolicy) conclude(c *Cache, item int) {
	delete(q.readings, item)
	c.CancelItemTimer(item)
	c.Answer(item)
}
