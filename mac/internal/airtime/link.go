package airtime

import "slices"

// link finds the transfers that a new one interferes with, and tells the nodes around it.
// Who senses whom is taken at the first tick, and again only after a fault.
func (c *Channel) link(t *transfer) {
	// A node that senses the data need not list the ACKs, which the data's reservation covers.
	for side, end := range [2]int32{t.from, t.to} {
		audience, _ := c.queues.View.Peek(end, c.tick-1, &c.spare)
		candidates := append(append(t.listeners[side][:0], end), audience...)
		listeners := candidates[:0]
		for _, node := range candidates {
			if c.senses[node] == 0 {
				listeners = append(listeners, node)
			}
			c.senses[node] |= 1 << (2 * side)
		}
		t.listeners[side] = listeners
	}

	c.serial++
	for _, end := range [2]int32{t.from, t.to} {
		for _, s := range c.signalsAt(end) {
			other := c.transferOf(s)
			if r := c.senses[other.from] | c.senses[other.to]<<1; other.mark != c.serial && r != 0 {
				other.mark = c.serial
				t.attach(other, r)
				other.attach(t, r.mirrored())
			}
		}
	}

	for side, listeners := range t.listeners {
		for _, node := range listeners {
			c.senses[node] = 0
			c.addSignal(node, t.signal|signal(side))
		}
	}
	c.bitsets.add(t)
}

func (c *Channel) unlink(t *transfer) {
	c.bitsets.remove(t)
	for side, listeners := range t.listeners {
		for _, listener := range listeners {
			c.removeSignal(listener, t.signal|signal(side))
		}
	}
	for _, r := range t.rivals {
		r.rivals = without(r.rivals, slices.IndexFunc(r.rivals, func(back rival) bool { return back.transfer == t }))
	}
	for _, n := range t.others {
		n.others = without(n.others, slices.IndexFunc(n.others, func(back neighbour) bool { return back.transfer == t }))
	}
	t.rivals, t.others = t.rivals[:0], t.others[:0]
}

// without removes an element, putting the last in its place.
func without[Element any](list []Element, i int) []Element {
	list[i] = list[len(list)-1]
	return list[:len(list)-1]
}
