package airtime

import (
	"math"
	"unsafe"
)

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
func (c *part) expose(node int32, length float64) {
	for _, s := range c.channel.signalsAt(node) {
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
	for _, s := range c.channel.signalsAt(node) {
		waited := &risks[s&^told]
		adjust[s&^told] = waited.hidden ^ waited.sensed
		adjust[s|ackSide] = risks[s|ackSide].hidden
	}
	own := c.stations[node].signal
	adjust[own] = risks[own].hidden
}

// restore undoes expose and shield.
func (c *part) restore(node int32) {
	adjust := c.adjust
	for _, s := range c.channel.signalsAt(node) {
		adjust[s&^ackSide], adjust[s|ackSide] = 0, 0
	}
	for _, s := range c.adjusted {
		adjust[s] = 0
	}
	c.adjusted = c.adjusted[:0]
}

// spares is 1 if none of some signals destroys the frame being sent, else 0. A saturated network spends
// more time here than anywhere else, and checking the bounds would double it. Every signal has a risk and
// an adjustment, since newTransfer extends both tables before it gives a signal out.
func (c *part) spares(b *signalBlock, draw uint32) int {
	risks, adjust := unsafe.Pointer(unsafe.SliceData(c.channel.risks)), unsafe.Pointer(unsafe.SliceData(c.adjust))
	// The top bit is set if the signal destroys the frame.
	hits := func(s signal) uint64 {
		r := (*risk)(unsafe.Add(risks, uintptr(s)*unsafe.Sizeof(risk{})))
		return uint64(draw*r.multiplier) - uint64(r.hidden^*(*uint32)(unsafe.Add(adjust, uintptr(s)*4)))
	}
	return int(^(hits(b[0]) | hits(b[1]) | hits(b[2]) | hits(b[3]) | hits(b[4]) | hits(b[5]) | hits(b[6]) | hits(b[7])) >> 63)
}

// spared tells whether no transfer destroys the frame being sent at a node.
func (c *part) spared(node int32, draw uint32) bool {
	signals := c.channel.signalsAt(node)
	for i := 0; i < len(signals); i += blockSignals {
		if c.spares((*signalBlock)(signals[i:i+blockSignals]), draw) == 0 {
			return false
		}
	}
	return true
}

// freeShare is the share of time that the transfers around a node leave the medium free.
func (c *part) freeShare(node int32) float64 {
	if s := &c.stations[node]; s.contending() {
		return c.channel.timing.slot / c.channel.transferOf(s.signal).stretch
	}
	risks, free := c.channel.risks, float32(1)
	signals := c.channel.signalsAt(node)
	for i := 0; i < len(signals); i += 4 {
		b := signals[i : i+4]
		free *= risks[b[0]].free * risks[b[1]].free * (risks[b[2]].free * risks[b[3]].free)
	}
	const leastFree = 0.001
	if free < leastFree {
		return leastFree
	}
	return float64(free)
}
