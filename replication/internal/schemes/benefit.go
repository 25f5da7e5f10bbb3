package schemes

import (
	"math"
	"slices"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// Benefit is our reading of the distributed greedy algorithm of Tang, Gupta and Das (IEEE TMC 2008).
var Benefit = Define("benefit", "a node keeps what saves most hops per byte, and announces it to the nodes nearby",
	func(config *benefitConfig) Policy { return &benefitPolicy{config, map[int]*prospect{}} })

type benefitConfig struct {
	AnnounceHops int           `key:"announce_hops" default:"2" range:"1..64" doc:"how far a node announces what it has taken and dropped"`
	Margin       float64       `key:"benefit_margin" default:"0.1" range:"0..100" doc:"share by which a new item must be worth more than a copy that it displaces"`
	Memory       time.Duration `key:"benefit_memory" default:"10m" range:"1s.." doc:"time after which a request counts 1/e, and an announcement is forgotten"`
}

type benefitPolicy struct {
	*benefitConfig
	items map[int]*prospect
}

// prospect is what a node knows of an item.
type prospect struct {
	// requests is the fading count, as of countedAt, of those that the node made, answered or forwarded.
	requests  float64
	countedAt time.Duration
	// toServer is how far the item had come when it last passed.
	toServer int
	holders  []announced
}

type announced struct {
	holder protocol.NodeID
	hops   int
	until  time.Duration
}

// announcement is the body of a broadcast about the item that its sender has taken.
type announcement struct{ dropped []int }

func (b *benefitPolicy) of(item int) *prospect {
	if b.items[item] == nil {
		b.items[item] = &prospect{}
	}
	return b.items[item]
}

func (b *benefitPolicy) Handle(c *Cache, e Event) {
	n := c.Node()
	if e.Kind == Hit || e.Kind == Missed || e.Kind == Passing {
		p := b.of(e.Item)
		p.requests, p.countedAt = b.requests(n, p)+1, n.Now()
	}
	switch e.Kind {
	case Routing:
		if known, has := b.of(e.Item).nearest(n); has && known.holder != e.Requester {
			c.Redirect(known.holder)
		}
	case Passing, Obtained:
		p := b.of(e.Item)
		if known, has := p.nearest(n); has && known.hops < e.ToServer {
			// The item has come from further away, so that holder has gone.
			p.forget(known.holder)
		}
		p.toServer = max(e.ToServer, 1)
		b.consider(c, e.Item)
	case Received:
		for _, item := range e.Message.Body.(announcement).dropped {
			b.of(item).forget(e.Sender)
		}
		until := n.Now() + b.Memory
		if expires := n.Item(e.Item).Expires; expires > 0 {
			until = min(until, expires)
		}
		p := b.of(e.Item)
		p.forget(e.Sender)
		p.holders = append(p.holders, announced{e.Sender, e.Hops, until})
	default:
	}
}

func (b *benefitPolicy) requests(n protocol.Node, p *prospect) float64 {
	return p.requests * math.Exp(-float64(n.Now()-p.countedAt)/float64(b.Memory))
}

func (p *prospect) forget(holder protocol.NodeID) {
	p.holders = slices.DeleteFunc(p.holders, func(a announced) bool { return a.holder == holder })
}

func (p *prospect) nearest(n protocol.Node) (known announced, has bool) {
	p.holders = slices.DeleteFunc(p.holders, func(a announced) bool { return a.until <= n.Now() })
	if len(p.holders) == 0 {
		return announced{}, false
	}
	return slices.MinFunc(p.holders, func(a, b announced) int { return a.hops - b.hops }), true
}

// consider keeps a passing item if it is worth more than what it displaces, and announces that.
func (b *benefitPolicy) consider(c *Cache, newcomer int) {
	n := c.Node()
	worth := func(item int) float64 {
		p := b.of(item)
		hops := p.toServer
		if known, has := p.nearest(n); has {
			hops = min(hops, known.hops)
		}
		saved := b.requests(n, p) * float64(hops) / float64(n.Item(item).Size)
		if item == newcomer {
			return saved / (1 + b.Margin)
		}
		return saved
	}
	if before := c.Items(); !n.Holds(newcomer) && c.KeepByWorth(newcomer, worth) {
		dropped := without(before, c.Items())
		dropped = dropped[:min(len(dropped), longestList)]
		c.Broadcast(b.AnnounceHops, protocol.Message{
			Kind: "announce", Item: newcomer, Size: listSize(len(dropped), numberSize), Body: announcement{dropped},
		})
	}
}
