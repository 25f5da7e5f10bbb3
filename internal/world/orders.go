package world

import (
	"time"

	"github.com/driftsim/driftsim/internal/agenda"
	"github.com/driftsim/driftsim/internal/spatial"
)

// orderBook holds the orders that have yet to reach the channel, by time, then node, then the order
// in which the node gave them. A node seldom has more than one, so only its first is on a timer.
type orderBook struct {
	timers  agenda.Timers
	byNode  [][]pendingOrder // latest first
	nextDue time.Duration
	next    int32
}

type pendingOrder struct {
	lands time.Duration
	order
}

func newOrderBook(nodes int) orderBook {
	b := orderBook{timers: agenda.NewTimers(nodes), byNode: make([][]pendingOrder, nodes), nextDue: spatial.Forever}
	const usual = 2
	room := make([]pendingOrder, usual*nodes)
	for node := range b.byNode {
		b.byNode[node] = room[usual*node : usual*node : usual*(node+1)]
	}
	return b
}

func (b *orderBook) add(lands time.Duration, o order) {
	list := append(b.byNode[o.node], pendingOrder{lands, o})
	b.byNode[o.node] = list
	i := len(list) - 1
	for ; i > 0 && list[i-1].lands <= lands; i-- {
		list[i], list[i-1] = list[i-1], list[i]
	}
	if i == len(list)-1 {
		b.timers.Set(o.node, lands)
		b.next, b.nextDue = b.timers.First()
	}
}

func (b *orderBook) pop() (time.Duration, order) {
	list := b.byNode[b.next]
	first, following := list[len(list)-1], spatial.Forever
	if list = list[:len(list)-1]; len(list) > 0 {
		following = list[len(list)-1].lands
	}
	b.byNode[b.next] = list
	b.timers.Set(b.next, following)
	b.next, b.nextDue = b.timers.First()
	return first.lands, first.order
}
