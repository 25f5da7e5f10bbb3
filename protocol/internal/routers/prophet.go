package routers

import (
	"math"
	"slices"
	"time"

	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/protocol/dtn"
)

var prophetProtocol = dtn.Define("prophet", "gives a message to neighbours that are likelier to meet its addressee",
	func(config *prophetConfig) dtn.Router { return &prophet{prophetConfig: config, own: &table{}} })

type prophetConfig struct {
	TimeUnit     time.Duration `key:"time_unit" default:"30s" range:"1ms.." doc:"predictabilities are multiplied by aging once in this time"`
	Aging        float64       `key:"aging" default:"0.98" range:"0..1" doc:"γ, what is left of a predictability after one time unit"`
	Encounter    float64       `key:"encounter" default:"0.75" range:"0..1" doc:"P_init, how far a meeting raises a predictability towards 1"`
	Transitivity float64       `key:"transitivity" default:"0.25" range:"0..1" doc:"β, the weight of a neighbour's own predictabilities"`
}

// prophet is that of Lindgren, Doria and Schelén. Its summary is its table.
type prophet struct {
	dtn.Defaults
	*prophetConfig
	own *table
	// Many offers are asked at one instant, so the latest factors of aging are remembered.
	ownAging, otherAging aging
}

// table is a node's delivery predictabilities as they were at one instant. It never changes.
type table struct {
	at     time.Duration
	nodes  []protocol.NodeID // ascending
	values []float64
}

// entryBytes is a node's number and a predictability on the air.
const entryBytes = 8

func (t *table) of(node protocol.NodeID) float64 {
	if i, found := slices.BinarySearch(t.nodes, node); found {
		return t.values[i]
	}
	return 0
}

type aging struct {
	elapsed time.Duration
	left    float64
}

// factor is what is left of a table's values now.
func (a *aging) factor(config *prophetConfig, t *table, now time.Duration) float64 {
	if elapsed := now - t.at; elapsed != a.elapsed || elapsed == 0 {
		*a = aging{elapsed, math.Pow(config.Aging, float64(elapsed)/float64(config.TimeUnit))}
	}
	return a.left
}

func (p *prophet) Summary() (any, protocol.Bytes) {
	return p.own, entryBytes * protocol.Bytes(len(p.own.nodes))
}

func (p *prophet) Offer(node protocol.Node, held *dtn.Copy, to *dtn.Neighbour) (float64, bool) {
	other, now := to.Summary.(*table), node.Now()
	theirs := other.of(held.To) * p.otherAging.factor(p.prophetConfig, other, now)
	return theirs, theirs > p.own.of(held.To)*p.ownAging.factor(p.prophetConfig, p.own, now)
}

func (*prophet) OfferClass(held *dtn.Copy) int { return int(held.To) }

// Meet raises the predictability of the neighbour, and then of all that the neighbour may meet.
func (p *prophet) Meet(node protocol.Node, neighbour *dtn.Neighbour) {
	own, other, now := p.own, neighbour.Summary.(*table), node.Now()
	ownLeft := p.ownAging.factor(p.prophetConfig, own, now)
	met := own.of(neighbour.ID) * ownLeft
	met += (1 - met) * p.Encounter
	weight := met * p.Transitivity * p.otherAging.factor(p.prophetConfig, other, now)

	most := min(len(own.nodes)+len(other.nodes)+1, node.Nodes())
	next := &table{now, make([]protocol.NodeID, 0, most), make([]float64, 0, most)}
	self, mine, theirs := node.ID(), *own, *other
	for len(mine.nodes)+len(theirs.nodes) > 0 {
		id := min(mine.first(), theirs.first())
		value, through := mine.take(id)*ownLeft, theirs.take(id)*weight
		if id != self && id != neighbour.ID {
			next.nodes, next.values = append(next.nodes, id), append(next.values, value+(1-value)*through)
		}
	}
	i, _ := slices.BinarySearch(next.nodes, neighbour.ID)
	next.nodes, next.values = slices.Insert(next.nodes, i, neighbour.ID), slices.Insert(next.values, i, met)
	p.own = next
}

// first is the lowest node of a table. With take, it consumes a shallow copy of the table in order.
func (t *table) first() protocol.NodeID {
	if len(t.nodes) == 0 {
		return math.MaxInt32
	}
	return t.nodes[0]
}

func (t *table) take(node protocol.NodeID) (value float64) {
	if t.first() == node {
		value, t.nodes, t.values = t.values[0], t.nodes[1:], t.values[1:]
	}
	return value
}
