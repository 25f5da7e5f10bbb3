package engine

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/world/internal/faults"
)

// This file changes the faults in force, between two windows, and tells the nodes that they concern.

// SetLoss sets the chance that a message which the channel has carried is lost all the same. The
// sender of a lost unicast learns that it failed.
func (w *World) SetLoss(chance float64) { w.faults.SetLoss(chance) }

// Loss is the chance that SetLoss last gave.
func (w *World) Loss() float64 { return w.faults.Loss() }

// Lost counts the messages, and the receptions of broadcasts, that SetLoss has taken.
func (w *World) Lost() int64 { return w.faults.Lost() }

// SetDuplicate sets the chance that a message, or one reception of a broadcast, arrives twice.
func (w *World) SetDuplicate(chance float64) { w.faults.SetDuplicate(chance) }

// Duplicated counts the duplicates that SetDuplicate has made.
func (w *World) Duplicated() int64 { return w.faults.Duplicated() }

// tell shows a watcher a fault of a node, which begins or ends now.
func (w *World) tell(e event.Event) {
	if w.config.Watch != nil {
		e.At, e.Peer, e.Item = w.now, -1, -1
		w.config.Watch(e)
	}
}

// PartitionOneWay keeps all messages of some nodes from the others or, if inward is set, those of the
// others from these. The links stay, and the channel still carries the messages.
func (w *World) PartitionOneWay(nodes []int32, inward bool) {
	direction := event.Outward
	if inward {
		direction = event.Inward
	}
	for _, node := range nodes {
		w.tell(event.Event{Kind: event.OneWay, Node: node, Name: direction})
	}
	w.oneWayNodes = append(w.oneWayNodes, nodes...)
	w.faults.BlockOneWay(nodes, inward)
}

// Partition moves some nodes to a side, where they have links only to each other. All begin on side 0.
func (w *World) Partition(nodes []int32, side int32) {
	for _, node := range nodes {
		if w.Side(node) != side {
			w.tell(event.Event{Kind: event.Partition, Node: node, Value: float64(side)})
		}
	}
	w.faults.Partition(nodes, side)
	for node := range int32(len(w.hosts)) {
		w.recheckLinks(node)
		w.sever(node)
	}
}

// Heal brings every node back to side 0, and ends the one-way partitions.
func (w *World) Heal() {
	slices.Sort(w.oneWayNodes)
	for _, node := range slices.Compact(w.oneWayNodes) {
		w.tell(event.Event{Kind: event.OneWay, Node: node})
	}
	w.oneWayNodes = nil
	w.faults.Unblock()
	var apart []int32
	for node := range int32(len(w.hosts)) {
		if w.Side(node) != 0 {
			apart = append(apart, node)
		}
	}
	if len(apart) > 0 {
		w.Partition(apart, 0)
	}
}

// Side is a node's side of a partition.
func (w *World) Side(node int32) int32 { return w.view.Side(node) }

// SwitchOff makes a node leave the network now, or come back unless it has crashed or is drained.
func (w *World) SwitchOff(node int32, off bool) { w.setOut(node, faults.SwitchedOff, off) }

// Crash makes a node leave the network now, or recover unless it is switched off or drained.
func (w *World) Crash(node int32, down bool) { w.setOut(node, faults.Crashed, down) }

// Drain makes a node leave the network for good, because its battery is empty.
func (w *World) Drain(node int32) { w.setOut(node, faults.Drained, true) }

// LastOutage is when a node last left the network, or came back from a fault. It is 0 if none has.
func (w *World) LastOutage() time.Duration { return w.lastOutage }

// Crashed tells whether a node has crashed and not recovered.
func (w *World) Crashed(node int32) bool { return w.faults.IsOut(node, faults.Crashed) }

// Drained tells whether a node's battery is empty.
func (w *World) Drained(node int32) bool { return w.faults.IsOut(node, faults.Drained) }

func (w *World) setOut(node int32, reason faults.Reason, out bool) {
	epoch := w.Epoch()
	leaves, neighbours := out && epoch.Present(node, w.now), epoch.AppendNeighbours(nil, node, w.now)
	// Its neighbours are those before it leaves, or those after it returns.
	w.recheckLinksAround(node)
	w.faults.SetOut(node, reason, out)
	w.recheckLinksAround(node)
	w.schedulePresence(w.now, node)
	w.lastOutage = w.now
	if leaves {
		w.depart(node, neighbours)
	}
}

// depart ends all traffic of a node that has just left the network, for whatever reason.
func (w *World) depart(node int32, neighbours []int32) {
	w.faults.NoteDeparture(node, w.now)
	w.lastOutage = w.now
	w.sever(node)
	for _, neighbour := range neighbours {
		w.sever(neighbour)
	}
}

// sever makes the meter and the channel drop what a node has on the links that are now cut. The
// channel does so before any station's timer at this instant.
func (w *World) sever(node int32) {
	if w.energy != nil {
		w.energy.Meter.Sever(w.now, node, w.Epoch().Separated)
	}
	h := &w.hosts[node]
	h.actions++
	w.regionOf(node).actions.Push(w.now, w.now, nodeRank(node, h.actions), action{node: node, kind: sever})
}

// discard drops an action that was in the network stack of a node when it left. The machine is still
// there to be told only if the node came back at that same instant.
func (r *region) discard(at time.Duration, a *action) {
	if a.kind == send && a.packet.To != protocol.Nobody {
		r.deliver(at, a.node, protocol.SendFailed, a.packet)
	}
}

// mayLose tells whether anything but the channel can lose a message.
func (r *region) mayLose() bool { return r.world.faults.AffectMessages() || r.world.tampered != nil }

// loses tells whether a fault keeps a message from one receiver.
func (r *region) loses(at time.Duration, m radio.Message, to int32) bool {
	fate := r.world.faults.Fate(m.From, to, m.Packet.SentAt)
	if fate == faults.Arrives && r.world.tampered[reception{&m.Packet.Packet, to}].Drop {
		fate = faults.Lost
	}
	if fate == faults.Lost || fate == faults.Blocked {
		r.watch(at, event.Lose, to, m.From, m.Packet)
	}
	return fate != faults.Arrives
}

// duplicate makes a packet that has just reached a node arrive again, unless a fault comes between.
func (r *region) duplicate(at time.Duration, node int32, p *radio.Packet) {
	repeater, repeats := r.part.(radio.Repeater)
	if !repeats {
		r.receiveAgain(at, node, p)
		return
	}
	w, sender := r.world, int32(p.From)
	repeater.Repeat(at, sender, func(at time.Duration) {
		if w.faults.Obstacle(sender, node, p.SentAt) == faults.Arrives {
			w.regionOf(sender).receiveAgain(at, node, p)
		}
	})
}

func (r *region) receiveAgain(at time.Duration, node int32, p *radio.Packet) {
	r.receive(at, node, p)
	if r.world.config.Watch != nil {
		r.events[len(r.events)-1].Reason = event.Duplicate
	}
}
