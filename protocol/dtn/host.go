package dtn

import (
	"time"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
)

// Host is a node as its router sees it: a [protocol.Node] with a buffer. It holds only during the call
// that it was given to.
type Host struct {
	protocol.Node
	carrier *carrier
}

// HostOf returns the host behind the node that a method of [Router] was given.
func HostOf(node protocol.Node) *Host { return node.(*Host) }

// hostOn makes the node act for this carrier, and returns it as the router sees it.
func (c *carrier) hostOn(node protocol.Node) *Host {
	c.host = Host{c.actingAs(node), c}
	return &c.host
}

// Copies lists the held copies, the next to go by storage.eviction first. The list is not changed
// afterwards, so copies may be deleted while going through it. The caller must not change it either.
func (h *Host) Copies() []*Copy {
	c := h.carrier
	if c.listed == nil {
		c.listed = make([]*Copy, 0, c.count())
		for e := range c.order.all() {
			c.listed = append(c.listed, e.copy)
		}
	}
	return c.listed
}

// Revision grows whenever the buffer changes. What was worked out from [Host.Copies] holds until then.
func (h *Host) Revision() uint64 { return h.carrier.revision }

// Holding is the held copy of the message with a number, or nil.
func (h *Host) Holding(_ sealed.Key, number int) *Copy { return h.carrier.holding(number) }

// Sending is the copy that the node is sending, or nil.
func (h *Host) Sending() *Copy { return h.carrier.sending }

// Used is the sum of the held copies' sizes.
func (h *Host) Used() protocol.Bytes { return h.carrier.used }

// Delete removes a copy from the buffer, if it is there. A transfer of it goes on.
func (h *Host) Delete(held *Copy) {
	if c := h.carrier; c.holds(held) {
		c.discard(h.Node, held, event.Removed)
		c.show(h.Node)
	}
}

// Acknowledge records that a message needs no more carrying. When a link comes up, both ends learn each
// other's acknowledgements and delete their copies of those messages, but for one that is being sent.
func (h *Host) Acknowledge(number int) { h.carrier.acknowledged.add(number) }

// WakeAfter asks for one call of the hook Wake, in place of any that is still due. An absence cancels it.
func (h *Host) WakeAfter(delay time.Duration) {
	h.CancelTimer(h.carrier.wake)
	h.carrier.wake = h.SetTimer(delay, protocol.Timer{Kind: wakeTimer})
}
