// Package earliest finds the first instant at which each message could have arrived: by flooding,
// with transfers that take no time and buffers without limit. No router can do better.
//
// It follows the run's own epochs, so no link is computed twice and none is kept. Each node has a
// bit for each message that is still on its way. Linked nodes have the same bits, so only a new
// link or a new message can change any.
package earliest

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

// Flood follows some messages through time. Its calls must come in order of time.
type Flood struct {
	// Arrivals is by the messages' order of adding. It is spatial.Forever for one that has not
	// arrived, or could not before it expired.
	Arrivals []time.Duration

	sensed   bool // see New
	epoch    *spatial.Epoch
	meetings []spatial.Meeting // of the epoch
	done     int               // of the meetings

	reached   []uint64 // by node, then word: a bit for each slot
	words     int
	slots     []slot
	free      []int
	addressed [][]int // by node: the slots of the messages for it

	queue, neighbours []int32
	arrived           []int
}

// slot is a message on its way, if it has one.
type slot struct {
	*protocol.UserMessage
	index int // in Arrivals
}

// New starts at the first epoch of a movement. If sensed is set, messages cross every distance at which
// nodes sense each other, and not only that at which they are neighbours.
func New(epoch *spatial.Epoch, sensed bool) *Flood {
	f := &Flood{sensed: sensed, addressed: make([][]int, epoch.Nodes())}
	f.Enter(epoch)
	return f
}

// AdvanceTo follows the epoch's meetings before an instant.
func (f *Flood) AdvanceTo(until time.Duration) {
	for ; f.done < len(f.meetings) && f.meetings[f.done].At < until; f.done++ {
		if m := f.meetings[f.done]; !slices.Equal(f.bits(m.A), f.bits(m.B)) {
			f.spread(m.At, m.A, m.B)
		}
	}
}

// Enter moves on to the next epoch. It does nothing if it is given the present one.
func (f *Flood) Enter(epoch *spatial.Epoch) {
	if epoch != f.epoch {
		f.AdvanceTo(epoch.Start)
		f.epoch, f.meetings, f.done = epoch, epoch.AppendMeetings(f.meetings[:0], f.sensed), 0
	}
}

// Add creates a message at its own time, which is in the epoch.
func (f *Flood) Add(message *protocol.UserMessage) {
	f.AdvanceTo(message.Created)
	if len(f.free) == 0 {
		f.makeSlots(message.Created)
	}
	s := f.free[len(f.free)-1]
	word, bit := s/64, uint64(1)<<(s%64)
	// In a connected network most messages arrive at once, and the search ends early.
	f.queue = append(f.queue[:0], int32(message.From))
	f.bits(f.queue[0])[word] |= bit
	for i := 0; i < len(f.queue) && f.bits(int32(message.To))[word]&bit == 0; i++ {
		for _, neighbour := range f.inRange(f.queue[i], message.Created) {
			if own := &f.bits(neighbour)[word]; *own&bit == 0 {
				*own |= bit
				f.queue = append(f.queue, neighbour)
			}
		}
	}
	if f.bits(int32(message.To))[word]&bit != 0 {
		for _, node := range f.queue {
			f.bits(node)[word] &^= bit
		}
		f.Arrivals = append(f.Arrivals, message.Created)
		return
	}
	f.free = f.free[:len(f.free)-1]
	f.slots[s] = slot{message, len(f.Arrivals)}
	f.addressed[message.To] = append(f.addressed[message.To], s)
	f.Arrivals = append(f.Arrivals, spatial.Forever)
}

func (f *Flood) bits(node int32) []uint64 { return f.reached[int(node)*f.words:][:f.words] }

func (f *Flood) inRange(node int32, at time.Duration) []int32 {
	f.neighbours = f.epoch.AppendInRange(f.neighbours[:0], node, at, f.sensed)
	return f.neighbours
}

// spread gives what two nodes have to all that are connected to them.
func (f *Flood) spread(at time.Duration, a, b int32) {
	f.queue, f.arrived = append(f.queue[:0], a, b), f.arrived[:0]
	for i := 0; i < len(f.queue); i++ {
		node := f.queue[i]
		own := f.bits(node)
		f.addressed[node] = slices.DeleteFunc(f.addressed[node], func(s int) bool {
			here := own[s/64]>>(s%64)&1 != 0
			if here {
				f.arrived = append(f.arrived, s)
			}
			return here
		})
		for _, neighbour := range f.inRange(node, at) {
			if merge(f.bits(neighbour), own) {
				f.queue = append(f.queue, neighbour)
			}
		}
	}
	for _, s := range f.arrived {
		if message := f.slots[s]; !message.Expired(at) {
			f.Arrivals[message.index] = at
		}
		f.release(s)
	}
}

func merge(into, from []uint64) (changed bool) {
	var gained uint64
	for i, word := range from {
		gained |= word &^ into[i]
		into[i] |= word
	}
	return gained != 0
}

// release frees a slot, which the caller takes out of addressed.
func (f *Flood) release(s int) {
	for i := s / 64; i < len(f.reached); i += f.words {
		f.reached[i] &^= 1 << (s % 64)
	}
	f.slots[s] = slot{}
	f.free = append(f.free, s)
}

// makeSlots frees the slots of expired messages, and doubles the slots if those are few.
func (f *Flood) makeSlots(now time.Duration) {
	for node := range f.addressed {
		f.addressed[node] = slices.DeleteFunc(f.addressed[node], func(s int) bool {
			expired := f.slots[s].Expired(now)
			if expired {
				f.release(s)
			}
			return expired
		})
	}
	if 4*len(f.free) > len(f.slots) {
		return
	}
	words := max(1, 2*f.words)
	reached := make([]uint64, words*len(f.addressed))
	for node := range f.addressed {
		copy(reached[node*words:], f.bits(int32(node)))
	}
	f.reached, f.words = reached, words
	for s := len(f.slots); s < 64*words; s++ {
		f.slots, f.free = append(f.slots, slot{}), append(f.free, s)
	}
}
