package schemes

import (
	"fmt"
	"slices"

	"github.com/driftsim/driftsim/protocol"
)

// This file is the calls by which a policy talks to other nodes.

// attachment is what a policy has added to a request or a reply.
type attachment struct {
	value any
	size  protocol.Bytes
}

// Give sends a neighbour an item that the node holds or has just been brought. Its policy gets Given.
func (c *Cache) Give(item int, to protocol.NodeID) {
	e := c.copyFor(item, nil)
	// It goes one hop and is not repaired, whether or not that node is in range.
	e.ahead, e.repairs = []protocol.NodeID{to}, mostRepairs
	c.peer.post(c.node, to, e)
}

// Push is Give over any number of hops, with a body that the other policy finds in Message.Body. It tells
// whether there is a route.
func (c *Cache) Push(item int, to protocol.NodeID, body any) bool {
	return c.peer.post(c.node, to, c.copyFor(item, body))
}

func (c *Cache) copyFor(item int, body any) envelope {
	content := protocol.Message{Kind: kindCopy, Size: c.node.Item(item).AirSize, Item: item, Body: body}
	return envelope{content: content, bringsCopy: true, version: c.version(item)}
}

// Send routes a control message to any other node, whose policy gets Received. On each hop it takes
// protocol.control_size plus its own Size. Send tells whether there is a route; the message may still be lost.
func (c *Cache) Send(to protocol.NodeID, message protocol.Message) bool {
	c.checkControl(message)
	return c.peer.post(c.node, to, envelope{content: message})
}

// Broadcast floods a control message of one frame to the nodes within some hops.
func (c *Cache) Broadcast(hops int, message protocol.Message) {
	c.checkControl(message)
	if hops < 1 {
		panic(fmt.Sprintf("a broadcast goes at least 1 hop, not %d", hops))
	}
	c.peer.flood(c.node, hops, envelope{content: message})
}

func (c *Cache) checkControl(message protocol.Message) {
	if message.Size < 0 {
		panic(fmt.Sprintf("a message cannot have %d bytes", message.Size))
	}
	if message.Item != protocol.NoItem {
		c.node.Item(message.Item) // It panics if there is no such item.
	}
}

// Attach puts a value into the request of a Routing event, or the reply of a Replying event, in place of
// the one that it carried. It takes size bytes on each further hop, and later nodes find it in Attached.
// They share it, so nobody may change it.
func (c *Cache) Attach(value any, size protocol.Bytes) {
	if c.event.Kind != Routing && c.event.Kind != Replying {
		panic("Attach needs a Routing or a Replying event")
	}
	if size < 0 {
		panic(fmt.Sprintf("an attachment cannot have %d bytes", size))
	}
	c.verdict.attachment = attachment{value, size}
}

// Postpone holds back the reply of a Replying event at the server, until Answer. The requester is told to wait.
func (c *Cache) Postpone() {
	if c.event.Kind != Replying || c.event.Server != c.node.ID() {
		panic("Postpone needs a Replying event at the server")
	}
	c.verdict.postponed = true
}

// Answer sends the replies for an item that earlier events postponed, with the version that the node holds now.
func (c *Cache) Answer(item int) {
	version, _ := c.peer.versionOf(c.node, item)
	c.peer.serveWaiting(c.node, item, version)
}

// Path lists the nodes from the requester to the server, in Hit, Replying, Passing, Obtained and Overheard.
// In Routing it ends at this node. It is empty in other events, for a local hit and for a download.
func (c *Cache) Path() []protocol.NodeID { return slices.Clone(c.path) }
