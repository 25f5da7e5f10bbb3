package airtime

import "math"

// risk is how a signal threatens single frames. Chances are out of 2³².
type risk struct {
	// multiplier, an odd number, turns a frame's random draw into one for this transfer. That is the
	// same at every node, so those that sense one hidden sender lose a frame together.
	multiplier uint32
	hidden     uint32 // of destroying a frame of the usual length, whose sender cannot sense the transfer
	sensed     uint32 // the same if it can: both must start in one slot
	free       float32
}

func threshold(p float64) uint32 { return uint32(chance(p) * math.MaxUint32) }

// hiddenRisk is the chance that one side of a transfer overlaps a frame that starts at random.
func (t *transfer) hiddenRisk(side signal, length float64) uint32 {
	if side == dataSide {
		return threshold((1 - t.fits(&t.timing, length-t.timing.quiet)) / (1 - sharedSilence*t.deferring(&t.timing)))
	}
	return threshold(t.successes * (length + t.timing.ack))
}

func (c *Channel) setRisks(t *transfer) {
	// Of two rivals the second is free only in the time that the first leaves: hence the half.
	dataFree := 1 - t.occupancy/(1-t.deferring(&t.timing)/2)
	ackFree := 1 - t.successes*t.timing.answer
	c.risks[t.signal] = risk{t.multiplier, t.hiddenRisk(dataSide, c.usualLength), threshold(t.eagerness), float32(dataFree)}
	c.risks[t.signal|ackSide] = risk{t.multiplier, t.hiddenRisk(ackSide, c.usualLength), 0, float32(ackFree)}
}

// adoptLength makes the length of the first broadcast the usual one.
func (c *Channel) adoptLength(length float64) {
	if c.usualLength > 0 {
		return
	}
	c.usualLength = length
	for _, t := range c.transfers[1:] {
		if t.active {
			c.setRisks(t)
		}
	}
}

// expose sets the risks at a node for a frame of unusual length.
func (c *part) expose(e *carrierSense, length float64) {
	for s := range e.all {
		c.adjust[s] = c.channel.risks[s].hidden ^ c.channel.transferOf(s).hiddenRisk(s.side(), length)
		c.adjusted = append(c.adjusted, s)
	}
}

// shield lowers the risks of the transfers that a frame's sender senses. It waits for their data
// and for the ACK that the data reserves. If it senses only the receiver, its frame destroys the
// data that an ACK would follow; but under RTS/CTS that receiver has told it to wait.
func (c *part) shield(node int32) {
	risks, adjust, told := c.channel.risks, c.adjust, signal(0)
	if c.Radio.RTS {
		told = ackSide
	}
	e := &c.carriers[node]
	for i := range e.blocks() {
		for _, s := range e.block(i) {
			waited := &risks[s&^told]
			adjust[s&^told] = waited.hidden ^ waited.sensed
			adjust[s|ackSide] = risks[s|ackSide].hidden
		}
	}
	own := c.stations[node].signal
	adjust[own] = risks[own].hidden
}

// restore undoes expose and shield.
func (c *part) restore(node int32) {
	adjust, e := c.adjust, &c.carriers[node]
	for i := range e.blocks() {
		for _, s := range e.block(i) {
			adjust[s&^ackSide], adjust[s|ackSide] = 0, 0
		}
	}
	for _, s := range c.adjusted {
		adjust[s] = 0
	}
	c.adjusted = c.adjusted[:0]
}

// hits has its top bit set if the signal destroys a frame.
func (r *risk) hits(draw, adjust uint32) uint64 {
	return uint64(draw*r.multiplier) - uint64(r.hidden^adjust)
}

// spared is 1 if no transfer destroys the frame being sent at a node, else 0.
func (c *part) spared(e *carrierSense, draw uint32) int {
	risks := c.channel.risks
	adjust := c.adjust[:len(risks)]
	b := &e.first
	for i := uint32(1); ; i++ {
		hit := risks[b[0]].hits(draw, adjust[b[0]]) | risks[b[1]].hits(draw, adjust[b[1]]) |
			risks[b[2]].hits(draw, adjust[b[2]]) | risks[b[3]].hits(draw, adjust[b[3]])
		if e.count <= 4*i || int64(hit) < 0 {
			return int(^hit >> 63)
		}
		b = &(*e.more)[i-1]
	}
}

// freeShare is the share of time that the transfers around a node leave the medium free.
func (c *part) freeShare(node int32) float64 {
	if s := &c.stations[node]; s.contending() {
		return c.channel.timing.slot / c.channel.transferOf(s.signal).stretch
	}
	e, risks := &c.carriers[node], c.channel.risks
	free := float32(1)
	for i := range e.blocks() {
		b := e.block(i)
		free *= risks[b[0]].free * risks[b[1]].free * (risks[b[2]].free * risks[b[3]].free)
	}
	const leastFree = 0.001
	if free < leastFree {
		return leastFree
	}
	return float64(free)
}
