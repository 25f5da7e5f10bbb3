package routers

import (
	"time"

	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/protocol/dtn"
)

var prophetV2Protocol = dtn.Define("prophet-v2", "prophet, in which meetings in quick succession count for less",
	func(config *prophetV2Config) dtn.Router {
		return &prophetV2{prophetV2Config: config, own: &table{}, lastMet: map[protocol.NodeID]time.Duration{}}
	})

type prophetV2Config struct {
	TimeUnit     time.Duration `key:"time_unit" default:"30s" range:"1ms.." doc:"predictabilities are multiplied by aging once in this time"`
	Aging        float64       `key:"aging" default:"0.999885791" range:"0..1" doc:"γ, what is left of a predictability after one time unit"`
	Encounter    float64       `key:"encounter" default:"0.5" range:"0..1" doc:"how far a meeting raises a predictability towards 1, at most"`
	Transitivity float64       `key:"transitivity" default:"0.9" range:"0..1" doc:"β, the weight of a neighbour's own predictabilities"`
	TypicalGap   time.Duration `key:"typical_gap" default:"30m" range:"1ms.." doc:"a meeting that comes sooner than this after the pair's last counts in proportion"`
	dtn.Options
}

// prophetV2 is that of Grasic, Davies, Lindgren and Doria. Its summary is its table.
type prophetV2 struct {
	dtn.Defaults
	*prophetV2Config
	own                  *table
	lastMet              map[protocol.NodeID]time.Duration
	ownAging, otherAging aging
}

func (p *prophetV2) Summary() (any, protocol.Bytes) { return p.own, p.own.size() }

// Offer also holds where both predictabilities are 0, so a message floods among nodes that know nothing.
func (p *prophetV2) Offer(node protocol.Node, held *dtn.Copy, to *dtn.Neighbour) (float64, bool) {
	other, now := to.Summary.(*table), node.Now()
	theirs := other.of(held.To) * p.otherAging.factor(p.Aging, p.TimeUnit, other, now)
	return theirs, theirs >= p.own.of(held.To)*p.ownAging.factor(p.Aging, p.TimeUnit, p.own, now)
}

func (*prophetV2) OfferClass(held *dtn.Copy) int { return int(held.To) }

func (p *prophetV2) Meet(node protocol.Node, neighbour *dtn.Neighbour) {
	other, now := neighbour.Summary.(*table), node.Now()
	raise := p.Encounter
	// As in The ONE, a meeting at time 0 is taken for none.
	if last := p.lastMet[neighbour.ID]; last > 0 {
		raise *= min(1, float64(now-last)/float64(p.TypicalGap))
	}
	p.lastMet[neighbour.ID] = now
	ownLeft := p.ownAging.factor(p.Aging, p.TimeUnit, p.own, now)
	met := p.own.of(neighbour.ID) * ownLeft
	met += (1 - met) * raise
	weight := met * p.Transitivity * p.otherAging.factor(p.Aging, p.TimeUnit, other, now)
	p.own = p.own.meeting(node, neighbour.ID, met, other, func(own, theirs float64) float64 {
		return max(own*ownLeft, theirs*weight)
	})
}
