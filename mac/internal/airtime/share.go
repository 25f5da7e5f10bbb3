package airtime

import (
	"math"
	"time"
)

// Constants that 802.11 timing does not give. Each is set by a dcf micro-case, in which the
// tests hold the two models together; none was chosen on a content scenario.
const (
	// Two senders hidden from each other destroy fewer frames than chance has it, because the
	// loser of a collision backs off and leaves the winner a streak. From two senders and one receiver.
	mutualHiding = 0.66
	// The victim of a hidden sender has streaks too: its backoff is short just when that sender
	// pauses. From a victim whose hidden sender takes turns with a third.
	streaks = 0.32
	// A sender between two that cannot hear each other hears damaged frames and waits EIFS, so
	// their overlap costs it more than its length. That in turn relieves each of the two.
	// Both from three links in a row.
	overlapCost, overlapRelief = 2.5, 2.0
	// A frame survives only if several transfers are silent, and each is likelier to be on the air
	// when its rivals are not. This is the share of its deferring that the frame cannot count on.
	// From a broadcaster among links placed at random.
	sharedSilence = 0.45
	// Under RTS/CTS hidden senders take turns, but lose this share of their RTS frames.
	// From two senders and one receiver.
	hiddenRTSLoss = 0.28
)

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

// takesTurns tells whether the two defer to each other: by carrier sense, or by each other's CTS.
func (r relation) takesTurns(rts bool) bool {
	return r&senderSensesSender != 0 || rts && (r&mutuallyHidden == mutuallyHidden || r == receiverSensesReceiver)
}

// threat is what a transfer does to one that it does not take turns with.
type threat uint8

const (
	ackCollides  threat = iota // only the receivers sense each other
	ackDelays                  // the other's sender senses its receiver
	dataCollides               // the other's receiver senses its sender
	bothCollide                // both of the last two
	threats
)

// threat is the other transfer's threat to this one.
func (r relation) threat() threat { return threat(r & mutuallyHidden >> 1) }

// harm is the share of another's attempts that a transfer destroys, and of its idle time that it takes.
type harm struct{ destroys, delays float64 }

// rival is a transfer that takes turns with this one.
type rival struct {
	*transfer
	// onAir is the odds of it being on the air, when this transfer and their common rivals are silent.
	onAir float64
	// An attempt fails with chance clash times the rival's eagerness, plus hidden, if the rival is free.
	clash, hidden float64
}

// neighbour is a transfer that interferes with this one without taking turns.
type neighbour struct {
	*transfer
	suffered, caused threat
}

func (t *transfer) attach(other *transfer, r relation) {
	switch {
	case !r.takesTurns(t.timing.rts):
		t.others = append(t.others, neighbour{other, r.threat(), r.mirrored().threat()})
	case r&senderSensesSender == 0:
		t.rivals = append(t.rivals, rival{transfer: other, hidden: hiddenRTSLoss})
	case r&receiverSensesSender != 0:
		t.rivals = append(t.rivals, rival{transfer: other, clash: 1})
	default:
		t.rivals = append(t.rivals, rival{transfer: other})
	}
}

// marked is 1 if a pass has marked the transfer, else 0. As a factor it saves a branch that cannot be predicted.
func (t *transfer) marked(serial uint64) float64 {
	return float64(int64(((t.mark ^ serial) - 1) >> 63))
}

// update computes a transfer's state from the states of those around it.
func (c *Channel) update(t *transfer) {
	c.serial++
	survival, idle, rivalOdds := t.background.survival, t.background.idle, 0.0
	if len(t.rivals) > 0 {
		var spared, free float64
		spared, free, rivalOdds = c.turns(t)
		survival, idle = survival*spared, idle*free
	}
	for i := range t.others {
		n := &t.others[i]
		h := &n.harms[n.suffered&(threats-1)]
		if idle *= 1 - h.delays; h.destroys == 0 || survival == 0 {
			continue
		}
		// The chain rule: an attempt gets this far only if the marked transfers are silent, and then
		// this one no longer waits for them.
		silent := 0.0
		for j := range n.rivals {
			silent += n.rivals[j].marked(c.serial) * n.rivals[j].onAir
		}
		survival *= 1 - chance(h.destroys/(1-silent*n.deferringPerOdds))
		if n.suffered >= dataCollides {
			n.mark = c.serial
		}
	}
	const least = 1e-6
	t.set(&t.timing, 1-survival, idle*(1-least)+least)
	t.deferringPerOdds = t.deferring(&t.timing) / (rivalOdds + least)
}

// turns solves a transfer's turn-taking: the chance that no rival destroys an attempt, the share of
// time in which none is on the air, and the sum of their odds. It follows the product form of ideal
// CSMA by passing odds between rivals, and leaves the rivals marked.
func (c *Channel) turns(t *transfer) (survival, idle, sum float64) {
	// Attempts that start in one slot take the medium once between them. RTS frames are too short to matter.
	crowds := 0.5
	if t.timing.rts {
		crowds = 0
	}
	t.mark, t.markedOdds, t.markedCrowding = c.serial, 0, 0
	for i := range t.rivals {
		r := &t.rivals[i]
		r.mark, r.markedOdds, r.markedCrowding = c.serial, 0, crowds*r.eagerness
	}
	survival = 1
	overlaps := 0.0
	for i := range t.rivals {
		r := &t.rivals[i]
		blocked, crowding, apart := 1.0, 1.0, sum
		for j := range r.rivals {
			theirs := &r.rivals[j]
			common := theirs.marked(c.serial)
			crowding += common * theirs.markedCrowding
			apart -= common * theirs.markedOdds
			blocked += (1 - common) * overlapRelief * theirs.onAir
		}
		free := 1 / blocked
		r.onAir = r.odds * free * (1 - t.eagerness) / crowding
		r.markedOdds = r.onAir
		// apart is the odds of the rivals so far that this one cannot hear.
		sum, overlaps = sum+r.onAir, overlaps+r.onAir*apart
		survival *= 1 - free*(r.clash*r.eagerness+r.hidden)
	}
	return survival, 1 / (1 + sum + overlapCost*overlaps), sum
}

// harmsNow is what the transfer, in its present state, does to others with frames like its own.
func (t *transfer) harmsNow() [threats]harm {
	need := t.timing.exposed - t.timing.quiet
	if t.timing.rts {
		// The other's receiver answers no RTS until this transfer's reservation has run out.
		need = t.timing.exposed + t.timing.sifs - t.timing.difs
	}
	fits, delays := t.fits(&t.timing, need), t.successes*t.timing.answer
	return [threats]harm{
		ackCollides:  {destroys: chance(t.successes * (t.timing.exposed + t.timing.ack))},
		ackDelays:    {delays: delays},
		dataCollides: {destroys: (1 - fits) * (1 - streaks*fits)},
		bothCollide:  {destroys: mutualHiding * (1 - fits), delays: delays},
	}
}

// A transfer is computed anew once the changes around it add up to the tolerance, as shares of the
// air. Among many neighbours each change matters less and most cancel, so the tolerance grows
// with the square of their number.
const (
	tolerance        = 0.06
	tolerancePerPair = 0.001
	// extraUpdates bounds how far one change spreads. The next change nearby catches up the rest.
	extraUpdates = 24
)

// announce tells the transfers around one of its new effect on them.
func (c *Channel) announce(t *transfer, occupancy float64, harms *[threats]harm) {
	var moved [threats]float64
	for i := range moved {
		moved[i] = math.Abs(harms[i].destroys-t.harms[i].destroys) + math.Abs(harms[i].delays-t.harms[i].delays)
	}
	for i := range t.others {
		c.disturb(t.others[i].transfer, moved[t.others[i].caused&(threats-1)])
	}
	for i := range t.rivals {
		c.disturb(t.rivals[i].transfer, math.Abs(occupancy-t.announced))
	}
	t.harms, t.announced = *harms, occupancy
}

func (c *Channel) disturb(t *transfer, amount float64) {
	t.slack -= amount
	if t.slack < 0 {
		// An infinite slack keeps it from being listed twice.
		t.slack = math.Inf(1)
		c.worklist = append(c.worklist, t)
	}
}

// balance brings the disturbed transfers, and those that they disturb, into balance.
func (c *Channel) balance(at time.Duration) {
	budget := 2*len(c.worklist) + extraUpdates
	for i := 0; i < len(c.worklist); i++ { //nolint:intrange // the list grows meanwhile
		t := c.worklist[i]
		if !t.active || i >= budget && t.unpublished {
			// The next disturbance, however small, lists it again.
			t.slack = -math.SmallestNonzeroFloat32
			continue
		}
		c.update(t)
		around := float64(len(t.rivals) + len(t.others))
		t.slack, t.unpublished = tolerance+tolerancePerPair*around*around, true
		if i < budget {
			harms := t.harmsNow()
			c.announce(t, t.occupancy, &harms)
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
