package airtime

import (
	"math"
	"time"

	"github.com/driftsim/driftsim/internal/mac"
)

// Constants that 802.11 timing does not give. Each is set by one dcf micro-case, in which the
// tests hold the two models together; none was chosen on a content scenario.
const (
	// Two senders hidden from each other destroy fewer frames than chance has it, because the
	// loser of a collision backs off and leaves the winner a streak. From two senders and one receiver.
	mutualHiding = 0.63
	// A sender between two that cannot hear each other hears damaged frames and waits EIFS, so
	// their overlap costs it more than its length. From three links in a row.
	overlapCost = 2.6
	// Under RTS/CTS hidden senders take turns, but lose this share of their RTS frames.
	hiddenRTSLoss = 0.28
)

// hiddenShare is the mean share of a disc that lies outside an equal disc centred inside it:
// the share of the broadcasts at a receiver that its sender cannot hear.
const hiddenShare = 3 * 1.7320508075688772 / (4 * math.Pi)

// relation says which ends of another transfer the two ends of this one sense.
type relation uint8

const (
	senderSensesSender relation = 1 << iota
	senderSensesReceiver
	receiverSensesSender
	receiverSensesReceiver

	mutuallyHidden = senderSensesReceiver | receiverSensesSender
)

func (r relation) mirrored() relation {
	return r&^mutuallyHidden | r&senderSensesReceiver<<1 | r&receiverSensesSender>>1
}

// shares tells whether the two take turns: by carrier sense, or by each other's CTS.
func (r relation) shares(rts bool) bool {
	return r&senderSensesSender != 0 || rts && (r&mutuallyHidden == mutuallyHidden || r == receiverSensesReceiver)
}

// rival is a transfer that takes turns with this one. Its odds are those of it being on the air,
// when this transfer and the rivals that they have in common are silent.
type rival struct {
	*transfer
	relation relation
	onAir    float64
}

// neighbour is a transfer that interferes with this one without taking turns.
type neighbour struct {
	*transfer
	relation relation
}

// update computes a transfer's state from the states of those around it.
//
// Turn-taking follows the product form of ideal CSMA (Boorstyn and others, 1987), solved by
// passing odds between rivals. That is exact for cliques and for chains.
func (c *Channel) update(t *transfer) state {
	c.serial++
	t.mark, t.markedOdds = c.serial, 0
	for i := range t.rivals {
		t.rivals[i].mark = c.serial
	}
	survival, sum := 1-min(1, t.background.hits*(1+t.timing.exposed/typicalBroadcast)), 0.0
	for i := range t.rivals {
		r := &t.rivals[i]
		blocked, crowding := 1.0, 1.0
		for j := range r.rivals {
			if far := &r.rivals[j]; far.mark != c.serial {
				blocked += far.onAir
			} else if far.transfer != t && !t.timing.rts {
				crowding += far.eagerness / 2
			}
		}
		free := 1 / blocked
		// Attempts that start in one slot take the medium once between them, but may destroy ours.
		r.onAir = r.odds * free * (1 - t.eagerness) / crowding
		r.markedOdds = r.onAir
		sum += r.onAir
		if r.relation&senderSensesSender == 0 {
			survival *= 1 - hiddenRTSLoss*free
		} else if r.relation&receiverSensesSender != 0 {
			survival *= 1 - r.eagerness*free
		}
	}
	overlaps := 0.0
	if len(t.rivals) > 1 {
		for i := range t.rivals {
			r := &t.rivals[i]
			apart := sum - r.onAir
			for j := range r.rivals {
				if near := r.rivals[j].transfer; near.mark == c.serial {
					apart -= near.markedOdds
				}
			}
			overlaps += r.onAir * max(apart, 0) / 2
		}
	}
	idle := (1 - t.background.busy) / (1 + sum + overlapCost*overlaps)

	for i := range t.others {
		n := &t.others[i]
		if n.relation&senderSensesReceiver != 0 {
			idle *= 1 - n.successes*n.timing.heardAtReceiver()
		}
		switch {
		case n.relation&mutuallyHidden == mutuallyHidden:
			survival *= 1 - mutualHiding*(1-n.clear(t.timing.exposed, n.timing.quiet))
		case n.relation&receiverSensesSender != 0 && t.timing.rts:
			survival *= n.clear(t.timing.exposed+float64(mac.SIFS), float64(mac.DIFS))
		case n.relation&receiverSensesSender != 0:
			survival *= n.clear(t.timing.exposed, n.timing.quiet)
		case n.relation == receiverSensesReceiver:
			survival *= 1 - min(1, n.successes*(t.timing.exposed+n.timing.ack))
		}
	}
	return t.timing.state(1-survival, idle)
}

// heardAtReceiver is how long a successful exchange stops a node that senses only its receiver.
func (t *timing) heardAtReceiver() float64 {
	if t.rts {
		return t.success - t.exposed - float64(mac.SIFS)
	}
	return t.ack + float64(mac.DIFS)
}

// typicalBroadcast is the air time of a query, by which a load is turned into a rate of frames.
const typicalBroadcast = float64(150 * time.Microsecond)

func (c *Channel) enqueue(t *transfer) {
	if !t.queued {
		t.queued = true
		c.worklist = append(c.worklist, t)
	}
}

func (c *Channel) enqueueAround(t *transfer) {
	for i := range t.rivals {
		c.enqueue(t.rivals[i].transfer)
	}
	for i := range t.others {
		c.enqueue(t.others[i].transfer)
	}
}

// A change spreads while it moves some transfer's share of the air by more than the tolerance, for
// a bounded number of updates. What is left over is caught up by the next change nearby.
var (
	tolerance    = 0.02
	extraUpdates = 24
)

// relax brings the transfers on the worklist, and those that they affect, into balance.
func (c *Channel) relax(at time.Duration) {
	budget := 2*len(c.worklist) + extraUpdates
	for i := 0; i < len(c.worklist); i++ {
		t := c.worklist[i]
		if t.queued = false; !t.active {
			continue
		}
		before := t.state
		t.state, t.unpublished = c.update(t), true
		moved := math.Abs(t.occupancy-before.occupancy) + math.Abs(t.successes-before.successes)*t.timing.success
		if moved > tolerance && len(c.worklist) < budget {
			c.enqueueAround(t)
		}
	}
	for _, t := range c.worklist {
		if t.unpublished {
			t.unpublished = false
			c.publish(t, at)
		}
	}
	c.worklist = c.worklist[:0]
}
