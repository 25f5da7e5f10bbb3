package dtn

import (
	"iter"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// buffer is the copies that a node holds, at most one of each message. It evicts as a protocol.Store does.
//
// order, byNumber and held all list the same copies, whose sizes add up to used. That never exceeds the capacity.
type buffer struct {
	storage protocol.Storage
	// order has the next victim first. Its key is a copy's uses, which are counted only under LFU.
	order queue[int]
	// expiring has the copies that have a time to live, by its end.
	expiring queue[time.Duration]
	byNumber map[int]*Copy
	used     protocol.Bytes
	// held has the numbers of the copies. seen has those too, and the messages that were delivered here.
	held, seen set
	// deliveries counts the messages that were delivered here.
	deliveries int
	// clock is the latest stamp that was given to a copy.
	clock uint64
	// revision counts the changes. listed is the copies as Host.Copies gave them since the last, or nil.
	revision uint64
	listed   []*Copy
	// sending is the copy that is being sent, which evictions spare. It may be nil.
	sending *Copy
}

func (b *buffer) count() int { return b.order.size }

func (b *buffer) fits(size protocol.Bytes) bool {
	return b.storage.Capacity == 0 || size <= b.storage.Capacity
}

func (b *buffer) holds(c *Copy) bool { return c != nil && b.holding(c.Number) == c }

// holding is the copy of a message, or nil.
func (b *buffer) holding(number int) *Copy {
	if !b.held.has(number) {
		return nil
	}
	return b.byNumber[number]
}

// victim is the copy to drop. The copy being sent goes last; its transfer then goes on without it.
func (b *buffer) victim(node protocol.Node) *Copy {
	if b.count() == 1 {
		return b.order.at(0).copy
	}
	for position := 0; ; position++ {
		if b.storage.Eviction == protocol.Random {
			position = node.Rand().IntN(b.count())
		}
		if victim := b.order.at(position).copy; victim != b.sending {
			return victim
		}
	}
}

// add stores a copy for which there is room, behind all others.
func (b *buffer) add(c *Copy) {
	b.revision, b.listed = b.revision+1, nil
	b.clock++
	c.stamp = b.clock
	b.order.add(c.uses, c)
	if c.Expires != 0 {
		b.expiring.add(c.Expires, c)
	}
	b.byNumber[c.Number] = c
	b.used += c.Size
	b.held.add(c.Number)
	b.seen.add(c.Number)
}

func (b *buffer) remove(c *Copy) {
	b.revision, b.listed = b.revision+1, nil
	b.order.remove(c.uses, c.stamp)
	b.expiring.remove(c.Expires, c.stamp)
	c.stamp = 0
	delete(b.byNumber, c.Number)
	b.used -= c.Size
	b.held.remove(c.Number)
	b.seen.remove(c.Number)
}

// use notes that a copy has been sent.
func (b *buffer) use(c *Copy) {
	switch b.storage.Eviction {
	case protocol.LRU:
		b.remove(c)
		b.add(c)
	case protocol.LFU:
		b.remove(c)
		c.uses++
		b.add(c)
	default:
	}
}

// firstExpiry is when the next copy expires, and 0 if none ever does.
func (b *buffer) firstExpiry() time.Duration {
	if b.expiring.size == 0 {
		return 0
	}
	return b.expiring.at(0).key
}

// except yields the copies whose numbers are not in a set. It searches the bits or the copies,
// whichever are fewer.
func (b *buffer) except(other set) iter.Seq[*Copy] {
	return func(yield func(*Copy) bool) {
		if len(b.held) < b.count() {
			for number := range b.held.except(other) {
				if !yield(b.byNumber[number]) {
					return
				}
			}
			return
		}
		for e := range b.order.all() {
			if !other.has(e.number) && !yield(e.copy) {
				return
			}
		}
	}
}
