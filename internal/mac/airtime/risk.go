package airtime

import "math"

// sound is one side of a transfer, as an ear senses it: its data frames or its ACKs.
type sound uint32

const (
	dataSide sound = iota
	ackSide
	// silence fills the unused places of a soundBlock, and destroys nothing.
	silence sound = 0
)

func soundOf(sender int32, side sound) sound { return sound(sender+1)<<1 | side }
func (s sound) sender() int32                { return int32(s>>1) - 1 }
func (s sound) side() sound                  { return s & 1 }

// soundBlock lets an ear's few sounds be tested with no branch on their number.
type soundBlock [4]sound

func (e *ear) place(i int32) *sound { return &e.sounds[i/4][i%4] }

func (e *ear) all(yield func(sound) bool) {
	for i := range e.count {
		if !yield(*e.place(i)) {
			return
		}
	}
}

func (e *ear) add(s sound) {
	if int(e.count) == 4*len(e.sounds) {
		e.sounds = append(e.sounds, soundBlock{})
	}
	*e.place(e.count) = s
	e.count++
}

// remove takes out one side of a sender's transfer.
func (e *ear) remove(s sound) {
	e.count--
	last := e.place(e.count)
	moved := *last
	*last = silence
	for b := range e.sounds {
		for i, other := range &e.sounds[b] {
			if other == s {
				other = moved
			}
			e.sounds[b][i] = other
		}
	}
	if e.count > 0 && e.count%4 == 0 {
		e.sounds = e.sounds[:e.count/4]
	}
}

// risk is how a sound threatens single frames. Chances are out of 2³².
type risk struct {
	// gear, an odd number, turns a frame's luck into a draw for this transfer. The draw is the same
	// at every ear, so those that sense one hidden sender lose a frame together.
	gear   uint32
	now    uint32 // of destroying the frame being sent
	hidden uint32 // of destroying one of the usual length, whose sender cannot sense the transfer
	sensed uint32 // the same if it can: both must start in one slot
	free   float32
}

func threshold(p float64) uint32 { return uint32(chance(p) * math.MaxUint32) }

// hiddenRisk is the chance that one side of a transfer overlaps a frame that starts at random.
func (t *transfer) hiddenRisk(side sound, length float64) uint32 {
	if side == dataSide {
		return threshold((1 - t.fits(length-t.timing.quiet)) / (1 - sharedSilence*t.deferring()))
	}
	return threshold(t.successes * (length + t.timing.ack))
}

func (c *Channel) setRisks(t *transfer) {
	data, ack := t.hiddenRisk(dataSide, c.usualLength), t.hiddenRisk(ackSide, c.usualLength)
	// Of two rivals the second is free only in the time that the first leaves: hence the half.
	c.risks[soundOf(t.from, dataSide)] = risk{t.gear, data, data, threshold(t.eagerness), float32(1 - t.occupancy/(1-t.deferring()/2))}
	c.risks[soundOf(t.from, ackSide)] = risk{t.gear, ack, ack, 0, float32(1 - t.successes*t.timing.answer)}
}

// adoptLength makes the length of the first broadcast the usual one.
func (c *Channel) adoptLength(length float64) {
	c.usualLength = length
	for _, t := range c.transfers {
		if t != nil && t.active {
			c.setRisks(t)
		}
	}
}

// expose sets the risks at an ear for a frame of unusual length.
func (c *Channel) expose(e *ear, length float64) {
	for s := range e.all {
		c.risks[s].now = c.transfers[s.sender()].hiddenRisk(s.side(), length)
		c.overridden = append(c.overridden, s)
	}
}

// shield lowers the risks of the transfers that a frame's sender senses. It waits for their data
// and for the ACK that the data reserves. If it senses only the receiver, its frame destroys the
// data that an ACK would follow; but under RTS/CTS that receiver has told it to wait.
func (c *Channel) shield(node int32) {
	risks, told := c.risks, ackSide
	if !c.Radio.RTS {
		told = 0
	}
	for b := range c.ears[node].sounds {
		for _, s := range &c.ears[node].sounds[b] {
			waited := &risks[s&^told]
			waited.now = waited.sensed
			risks[s|ackSide].now = 0
		}
	}
	risks[soundOf(node, dataSide)].now = 0
}

// restore undoes expose and shield.
func (c *Channel) restore(node int32) {
	risks := c.risks
	for b := range c.ears[node].sounds {
		for _, s := range &c.ears[node].sounds[b] {
			data, ack := &risks[s&^ackSide], &risks[s|ackSide]
			data.now, ack.now = data.hidden, ack.hidden
		}
	}
	for _, s := range c.overridden {
		risks[s].now = risks[s].hidden
	}
	c.overridden = c.overridden[:0]
}

// hits has its top bit set if the sound destroys a frame.
func (r *risk) hits(luck uint32) uint64 { return uint64(luck*r.gear) - uint64(r.now) }

// spared is 1 if no transfer destroys a frame at an ear, else 0.
func spared(sounds []soundBlock, risks []risk, luck uint32) int {
	for i := 0; ; i++ {
		block := &sounds[i]
		hit := risks[block[0]].hits(luck) | risks[block[1]].hits(luck) | risks[block[2]].hits(luck) | risks[block[3]].hits(luck)
		if i == len(sounds)-1 || int64(hit) < 0 {
			return int(^hit >> 63)
		}
	}
}

// freeShare is the share of time that the transfers around a node leave the medium free.
func (c *Channel) freeShare(node int32) float64 {
	if c.transferring(node) {
		return slot / c.transfers[node].stretch
	}
	free, risks := float32(1), c.risks
	for b := range c.ears[node].sounds {
		block := &c.ears[node].sounds[b]
		free *= risks[block[0]].free * risks[block[1]].free * (risks[block[2]].free * risks[block[3]].free)
	}
	const leastFree = 0.001
	if free < leastFree {
		return leastFree
	}
	return float64(free)
}
