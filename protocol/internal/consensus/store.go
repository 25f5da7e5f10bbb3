package consensus

import "github.com/driftsim/driftsim/protocol"

// This file is the key-value store that the log serves, if the run has clients.
//
// A node passes its client's call to the leader, again and again, and answers it when it applies the
// call's entry itself. Reads go through the log too, so a deposed leader cannot serve stale ones.

// store is the state machine. A node builds it anew from the log after a crash.
type store struct {
	applied int
	values  map[int]int
	// latest is the Number of each client's last call that took effect. A retried call may be in the log twice.
	latest map[protocol.NodeID]int
	// pending is the call of this node's client that awaits its reply, or nil.
	pending *protocol.Call
	retry   protocol.TimerID
}

// submit passes the pending call to whoever seems to lead.
func (m *machine) submit(n protocol.Node) {
	switch {
	case m.role == leader && m.pending.Op == protocol.OpGet && m.Bug == readsWithoutTheLog:
		m.answer(n, m.values[m.pending.Key])
		return
	case m.role == leader:
		m.enter(n, m.pending)
	case m.leader != protocol.Nobody:
		n.Send(m.leader, protocol.Message{Kind: "call", Size: 40, Body: m.pending})
	}
	if m.pending != nil {
		m.retry = n.SetTimer(m.Timeout, protocol.Timer{Kind: retryTimer})
	}
}

// enter appends a call to a leader's log.
func (m *machine) enter(n protocol.Node, call *protocol.Call) {
	m.append(n, entry{term: m.term, call: call})
	for _, peer := range n.Neighbours() {
		// A follower that lags gets the entry when it answers, or with a heartbeat.
		if m.next[peer] == len(m.log)-1 {
			m.replicate(n, peer)
		}
	}
}

// apply carries out the calls that have been committed.
func (m *machine) apply(n protocol.Node) {
	for ; m.applied < min(m.commit, len(m.log)); m.applied++ {
		call := m.log[m.applied].call
		if call == nil || call.Number <= m.latest[call.Client] && m.Bug != appliesRetriesTwice {
			continue
		}
		if m.values == nil {
			m.values, m.latest = map[int]int{}, map[protocol.NodeID]int{}
		}
		found := m.values[call.Key]
		if call.Op == protocol.OpPut || call.Op == protocol.OpCAS && found == call.Expected {
			m.values[call.Key] = call.Value
		}
		m.latest[call.Client] = call.Number
		if call == m.pending {
			m.answer(n, found)
		}
	}
}

func (m *machine) answer(n protocol.Node, value int) {
	n.Reply(m.pending, value)
	n.CancelTimer(m.retry)
	m.pending = nil
}
