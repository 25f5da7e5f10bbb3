package routers

import (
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
	dtn.Options
}

// prophet is that of Lindgren, Doria and Schelén. Its summary is its table.
type prophet struct {
	dtn.Defaults
	*prophetConfig
	own                  *table
	ownAging, otherAging aging
}

func (p *prophet) Summary() (any, protocol.Bytes) { return p.own, p.own.size() }

func (p *prophet) Offer(node protocol.Node, held *dtn.Copy, to *dtn.Neighbour) (float64, bool) {
	other, now := to.Summary.(*table), node.Now()
	theirs := other.of(held.To) * p.otherAging.factor(p.Aging, p.TimeUnit, other, now)
	return theirs, theirs > p.own.of(held.To)*p.ownAging.factor(p.Aging, p.TimeUnit, p.own, now)
}

func (*prophet) OfferClass(held *dtn.Copy) int { return int(held.To) }

// Meet raises the predictability of the neighbour, and then of all that the neighbour may meet.
func (p *prophet) Meet(node protocol.Node, neighbour *dtn.Neighbour) {
	other, now := neighbour.Summary.(*table), node.Now()
	ownLeft := p.ownAging.factor(p.Aging, p.TimeUnit, p.own, now)
	met := p.own.of(neighbour.ID) * ownLeft
	met += (1 - met) * p.Encounter
	weight := met * p.Transitivity * p.otherAging.factor(p.Aging, p.TimeUnit, other, now)
	p.own = p.own.meeting(node, neighbour.ID, met, other, func(own, theirs float64) float64 {
		own *= ownLeft
		return own + (1-own)*(theirs*weight)
	})
}
