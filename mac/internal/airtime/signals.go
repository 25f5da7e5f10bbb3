package airtime

import "slices"

// signal is one side of a transfer, as a node senses it: its data frames or its ACKs.
type signal uint32

const (
	dataSide signal = iota
	ackSide
	// silence fills the unused places of a signalBlock, and destroys nothing.
	silence signal = 0
)

func (s signal) side() signal { return s & 1 }

// signalBlock lets some signals be tested with no branch on their number.
type signalBlock [blockSignals]signal

const blockSignals = 8

// The first signals that a node senses are in its carrierSense. While they fill that block, all of them
// are also in Channel.crowded, in the same order and with silence up to the list's capacity, which is a
// multiple of a block. Only the solver changes either.

// full tells whether further signals may follow a block.
func (b *signalBlock) full() bool { return b[blockSignals-1] != silence }

// signalsAt lists the signals that a node senses. Silence follows them, up to the end of a block.
func (c *Channel) signalsAt(node int32) []signal {
	first := &c.carriers[node].first
	if first.full() {
		return c.crowded[node]
	}
	count := uint32(0)
	for _, s := range first {
		// Counting needs no branch, which could not be predicted.
		count += uint32(-s) >> 31
	}
	return first[:count]
}

func (c *Channel) addSignal(node int32, s signal) {
	first, all := &c.carriers[node].first, &c.crowded[node]
	if !first.full() {
		first[len(c.signalsAt(node))] = s
		if first.full() {
			if *all == nil {
				*all = make([]signal, 0, 2*blockSignals)
			}
			*all = append((*all)[:0], first[:]...)
		}
		return
	}
	if len(*all) == cap(*all) {
		*all = append(make([]signal, 0, 2*len(*all)), *all...)
	}
	*all = append(*all, s)
}

// removeSignal puts the node's last signal in the place of the one removed.
func (c *Channel) removeSignal(node int32, s signal) {
	first, all := &c.carriers[node].first, c.signalsAt(node)
	last := len(all) - 1
	all[slices.Index(all, s)] = all[last]
	all[last] = silence
	if last >= blockSignals-1 {
		*first, c.crowded[node] = signalBlock(all), all[:last]
	}
}
