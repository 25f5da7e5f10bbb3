package schemes

import (
	"math"
	"slices"
	"time"
)

// Presence is our reading of Hamlet, by Fiore, Mininni, Casetti and Chiasserini (INFOCOM 2009).
var Presence = Define("presence", "the requester keeps a copy the longer, the less it has seen of the item nearby",
	func(config *presenceConfig) Policy {
		return &presencePolicy{config, map[int][]sighting{}, map[int]time.Duration{}}
	}).WithDefaults("protocol.discovery=flooding")

type presenceConfig struct {
	LongestKeep time.Duration `key:"longest_keep" default:"100s" range:"1ms..1000h" doc:"how long a copy is kept of an item that is nowhere near"`
	Memory      time.Duration `key:"presence_memory" default:"10s" range:"1ms.." doc:"a second of full presence counts fully for this long, and then fades by 1/e in as long again"`
}

type presencePolicy struct {
	*presenceConfig
	sightings map[int][]sighting    // by item, the oldest first
	deadlines map[int]time.Duration // by item that has been kept
}

// sighting is the presence of an item in one step of time, from 0 to 1.
type sighting struct {
	step     time.Duration
	presence float64
}

const (
	presenceStep = time.Second
	// forgotten is how many of protocol.presence_memory it takes a sighting to count for nothing.
	forgotten = 8
)

func (p *presencePolicy) Handle(c *Cache, e Event) {
	n := c.Node()
	switch e.Kind {
	case Start:
		c.Watch(Overheard)
	case Hit:
		if e.ToRequester > 0 {
			p.sight(n.Now(), e.Item, 1/float64(e.ToRequester))
		}
	case Passing, Overheard:
		p.sight(n.Now(), e.Item, 1/float64(e.ToServer)+1/float64(e.ToRequester))
	case Obtained:
		keep := time.Duration((1 - p.presence(n.Now(), e.Item)) * float64(p.LongestKeep))
		p.deadlines[e.Item] = n.Now() + keep
		// In a bounded cache the deadlines only choose the victim.
		if n.Storage().Capacity > 0 {
			c.KeepByWorth(e.Item, func(item int) float64 { return float64(p.deadlines[item]) })
		} else if keep > 0 && c.Keep(e.Item) {
			c.SetItemTimer(e.Item, keep)
		}
	case ItemTimerFired:
		c.Drop(e.Item)
	default:
	}
}

func (p *presencePolicy) sight(now time.Duration, item int, amount float64) {
	seen := slices.DeleteFunc(p.sightings[item], func(s sighting) bool { return (now-s.step)/forgotten > p.Memory })
	if step := now.Truncate(presenceStep); len(seen) == 0 || seen[len(seen)-1].step != step {
		seen = append(seen, sighting{step: step})
	}
	last := &seen[len(seen)-1]
	last.presence = min(1, last.presence+amount)
	p.sightings[item] = seen
}

// presence is the estimate, from 0 to 1. A step counts in full for longer the higher its presence was.
func (p *presencePolicy) presence(now time.Duration, item int) (total float64) {
	for _, s := range p.sightings[item] {
		age := float64(now-s.step) / float64(p.Memory)
		total += s.presence * math.Exp(-max(0, age-s.presence))
	}
	return min(total, 1)
}
