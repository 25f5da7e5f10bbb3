package schemes

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// StableGroups is our reading of DCG-S, by Hara, Loh and Nishio (2003). Unlike dcg it pays for its plans.
// Each period has four steps: two beacons, by which links are judged; the members' wishes; and the plans.
var StableGroups = Define("stable-groups", "neighbours whose links will last form a group, whose head deals out different items",
	func(config *groupsConfig) Policy { return &groupsPolicy{groupsConfig: config} }).
	WithDefaults(toNearest).Ignoring("storage.eviction")

type groupsConfig struct {
	haraConfig
	Stability float64 `key:"stability" default:"0.5" range:"0..100" doc:"share of the relocation period that a link must be expected to last"`
}

// The steps of a period.
const (
	firstBeacon = iota
	secondBeacon
	sendWishes
	sendPlans
	stepsPerPeriod
)

type groupsPolicy struct {
	*groupsConfig
	stocker
	step int
	// beacons is what the node heard first from each neighbour in this period.
	beacons map[protocol.NodeID]beacon
	// head is the lowest number among the node and its stable neighbours.
	head    protocol.NodeID
	members []*wishes
}

type beacon struct {
	at    time.Duration
	reach float64
}

// wishes is a member's room and its rates for its favourite items. The head adds the items that it deals to it.
type wishes struct {
	node  protocol.NodeID
	room  protocol.Bytes
	rates map[int]float64
	dealt []int
}

func (g *groupsPolicy) Handle(c *Cache, e Event) {
	switch n := c.Node(); e.Kind {
	case Start:
		g.await(c, (n.Now()+g.Period-1)/g.Period*g.Period)
	case TimerFired:
		g.takeStep(c)
		g.step = (g.step + 1) % stepsPerPeriod
		start := n.Now().Truncate(g.Period)
		if g.step == firstBeacon {
			start += g.Period
		}
		g.await(c, start)
	case Received:
		g.hear(c, e)
	default:
		g.stocker.Handle(c, e)
	}
}

// await draws an instant in the first half of the next step's slot, in the period that starts at an instant.
func (g *groupsPolicy) await(c *Cache, start time.Duration) {
	n, slot := c.Node(), min(2*time.Second, g.Period/(2*stepsPerPeriod))
	g.prepare(n)
	c.SetTimer(start + time.Duration(g.step)*slot + within(n, slot/2) - n.Now())
}

// prepare forgets the last period before the next begins.
func (g *groupsPolicy) prepare(n protocol.Node) {
	if g.step == firstBeacon {
		g.beacons, g.head, g.members = map[protocol.NodeID]beacon{}, n.ID(), nil
	}
}

func (g *groupsPolicy) takeStep(c *Cache) {
	n := c.Node()
	switch g.step {
	case firstBeacon, secondBeacon:
		c.Broadcast(1, protocol.Message{Kind: "beacon", Item: protocol.NoItem})
	case sendWishes:
		own := wishesOf(n)
		size := listSize(len(own.rates), 2*numberSize)
		if !c.Send(g.head, protocol.Message{Kind: "wishes", Item: protocol.NoItem, Size: size, Body: own}) {
			g.members = append(g.members, &own)
		}
	case sendPlans:
		slices.SortFunc(g.members, func(a, b *wishes) int { return int(a.node - b.node) })
		deal(n, g.members)
		for _, m := range g.members {
			if m.node == n.ID() {
				g.stock(c, m.dealt)
				continue
			}
			size := listSize(len(m.dealt), numberSize)
			c.Send(m.node, protocol.Message{Kind: "plan", Item: protocol.NoItem, Size: size, Body: m.dealt})
		}
	}
}

func (g *groupsPolicy) hear(c *Cache, e Event) {
	switch body := e.Message.Body.(type) {
	case wishes:
		g.members = append(g.members, &body)
	case []int:
		g.stock(c, body)
	default:
		now := beacon{c.Node().Now(), c.Node().Reach()}
		if first, heard := g.beacons[e.Sender]; !heard {
			g.beacons[e.Sender] = now
		} else if linkLife(first, now) >= g.Stability*g.Period.Seconds() {
			g.head = min(g.head, e.Sender)
		}
	}
}

// linkLife is the seconds until a neighbour is out of range, if the distance goes on changing as it has.
// One that comes nearer is taken to pass by, and to leave on the other side.
func linkLife(first, second beacon) float64 {
	speed := (second.reach - first.reach) / (second.at - first.at).Seconds()
	switch {
	case speed > 0:
		return (1 - second.reach) / speed
	case speed < 0:
		return (1 + second.reach) / -speed
	}
	return math.Inf(1)
}

func wishesOf(n protocol.Node) wishes {
	w := wishes{node: n.ID(), room: cmp.Or(n.Storage().Capacity, math.MaxInt64), rates: map[int]float64{}}
	for item := range n.Items() {
		if rate := ownRate(n, item); rate > 0 {
			w.rates[item] = rate
		}
	}
	if ranked := byFallingValue(w.rates); len(ranked) > longestList {
		for _, item := range ranked[longestList:] {
			delete(w.rates, item)
		}
	}
	return w
}

func byFallingValue(values map[int]float64) []int {
	return slices.SortedFunc(maps.Keys(values), func(a, b int) int { return cmp.Or(cmp.Compare(values[b], values[a]), a-b) })
}

// deal goes through the items by the group's summed rates, round after round, and gives each to the member
// with room that wants it most. The first round leaves out those whose original is in the group.
func deal(n protocol.Node, members []*wishes) {
	sums, inGroup := map[int]float64{}, map[protocol.NodeID]bool{}
	for _, m := range members {
		inGroup[m.node] = true
		for item, rate := range m.rates {
			sums[item] += rate
		}
	}
	ranked := byFallingValue(sums)
	for round := range len(members) + 1 {
		for _, item := range ranked {
			origin, size := n.Origin(item), n.Item(item).Size
			if round == 0 && inGroup[origin] {
				continue
			}
			var keenest *wishes
			for _, m := range members {
				able := m.room >= size && m.node != origin && !slices.Contains(m.dealt, item)
				if able && (keenest == nil || cmp.Or(cmp.Compare(m.rates[item], keenest.rates[item]), cmp.Compare(m.room, keenest.room)) > 0) {
					keenest = m
				}
			}
			if keenest != nil {
				keenest.room, keenest.dealt = keenest.room-size, append(keenest.dealt, item)
			}
		}
	}
}
