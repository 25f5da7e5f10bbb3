package engine

import (
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/protocol"
)

// This file implements radio.Oracle, the one exception to the rule that a node's event changes only its own host.

var _ radio.Oracle = (*node)(nil)

func (n *node) Publish(state any) bool {
	if !n.world.config.Channel.Oracle {
		return false
	}
	n.host.ensureExtras().published = state
	return true
}

func (n *node) Published(node protocol.NodeID) any {
	if h := &n.world.hosts[node]; h.present && h.extras != nil {
		return h.extras.published
	}
	return nil
}

func (n *node) Linked(a, b protocol.NodeID) bool {
	return n.world.epoch.LinkedUntil(int32(a), int32(b), n.now) > n.now
}

func (n *node) Become(node protocol.NodeID) { n.host = &n.world.hosts[node] }
