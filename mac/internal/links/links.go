// Package links is the network of the textbooks on distributed algorithms. Each pair of neighbours has
// a link of its own in each direction, on which a message takes a random time, whatever its size.
package links

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/eventq"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/mac/internal/queue"
)

// Channel implements radio.Channel, its only radio.Part, and radio.Repeater.
type Channel struct {
	queue.Queues
	keys     *Keys
	stations []station
	receiver [1]int32 // is the list that the listener gets for one copy of a broadcast
}

// station is the messages that one node has under way. Its timer is the first of their arrivals.
type station struct {
	arrivals eventq.Heap[arrival]
	sent     uint64 // counts its arrivals, which keeps those of one instant in the order sent
	random   random.Stream
	latest   []latestArrival // in order of peer; kept only if the links are FIFO
}

// arrival is a message reaching one receiver, or else the duplicate of one.
type arrival struct {
	message   radio.Message
	receiver  int32
	duplicate func(at time.Duration)
}

// latestArrival is when the last message that was sent to a peer arrives.
type latestArrival struct {
	peer int32
	at   time.Duration
}

// New returns a channel with no message under way.
func New(config radio.Config) radio.Channel {
	c := &Channel{Queues: queue.NewQueues(config), keys: config.Radio.Keys.(*Keys)}
	c.stations = make([]station, config.View.Nodes())
	for node := range c.stations {
		c.stations[node].random = random.NewStream(config.Seed, random.Delay, node)
	}
	return c
}

// Reach implements radio.Channel. A receiver may move any distance while a message is under way.
func (*Channel) Reach() float64 { return math.Inf(1) }

// Divide implements radio.Channel.
func (c *Channel) Divide(_ time.Duration, regions []radio.Region) []radio.Part {
	c.Queues = c.For(regions[0])
	return []radio.Part{c}
}

// Send implements radio.Part. A broadcast is a message on each of the sender's links.
func (c *Channel) Send(at time.Duration, m radio.Message) {
	if m.To == radio.Everyone {
		c.Tally.Broadcasts++
		audience, decoders := c.View.Audience(m.From, at)
		for _, receiver := range audience[:decoders] {
			c.launch(at, m, receiver)
		}
		return
	}
	if job := (queue.Job{Message: m, Flow: -1, Deadline: math.MaxInt64}); c.Undeliverable(at, &job) {
		c.Fail(at, job)
		return
	}
	c.Tally.Frames++
	c.launch(at, m, m.To)
}

func (c *Channel) launch(at time.Duration, m radio.Message, receiver int32) {
	s := &c.stations[m.From]
	// The message has already spent part of its delay in the sender's network stack.
	due := at + max(0, c.keys.draw(&s.random)-c.keys.stack)
	if c.keys.FIFO {
		due = s.keepOrder(receiver, due)
	}
	c.schedule(m.From, due, arrival{message: m, receiver: receiver})
}

// keepOrder makes a message wait for the one that was sent to the same peer before it.
func (s *station) keepOrder(peer int32, due time.Duration) time.Duration {
	i, known := slices.BinarySearchFunc(s.latest, peer, func(l latestArrival, peer int32) int { return cmp.Compare(l.peer, peer) })
	if !known {
		s.latest = slices.Insert(s.latest, i, latestArrival{peer: peer})
	}
	s.latest[i].at = max(s.latest[i].at, due)
	return s.latest[i].at
}

func (c *Channel) schedule(sender int32, due time.Duration, a arrival) {
	s := &c.stations[sender]
	s.sent++
	s.arrivals.Push(due, s.sent, a)
	c.Timers.Set(sender, s.arrivals.Next())
}

// Repeat implements radio.Repeater. On a FIFO link no later message may come between the two copies.
func (c *Channel) Repeat(at time.Duration, sender int32, arrive func(at time.Duration)) {
	if c.keys.FIFO {
		arrive(at)
		return
	}
	c.schedule(sender, at+c.keys.draw(&c.stations[sender].random), arrival{duplicate: arrive})
}

// Play implements radio.Part.
func (*Channel) Play(time.Duration, radio.Flow) {
	panic("links carries no flows, and Keys.Fit refuses them")
}

// Sever implements radio.Part. The world itself drops a duplicate whose link has been cut.
func (c *Channel) Sever(at time.Duration, node int32) {
	s := &c.stations[node]
	var kept eventq.Heap[arrival]
	for s.arrivals.Len() > 0 {
		switch due, order, a := s.arrivals.Pop(); {
		case a.duplicate != nil || !c.Separated(at, node, a.receiver):
			kept.Push(due, order, a)
		case a.message.To != radio.Everyone:
			c.Abort(at, queue.Job{Message: a.message, Flow: -1})
		}
	}
	s.arrivals = kept
	c.Timers.Set(node, kept.Next())
}

// Fire implements radio.Part.
func (c *Channel) Fire(at time.Duration, node int32) {
	arrivals := &c.stations[node].arrivals
	_, _, a := arrivals.Pop()
	c.Timers.Set(node, arrivals.Next())
	switch {
	case a.duplicate != nil:
		a.duplicate(at)
	case a.message.To == radio.Everyone:
		c.Tally.Receptions++
		c.receiver[0] = a.receiver
		c.Listener.Heard(at, a.message, c.receiver[:])
	default:
		c.Listener.Delivered(at, a.message)
	}
}
