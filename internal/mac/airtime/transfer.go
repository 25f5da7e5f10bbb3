package airtime

import (
	"math"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/mac"
	"github.com/driftsim/driftsim/internal/spatial"
)

// transfer is a large message under way, or a batch of a flow's frames. Times held as float64
// are nanoseconds, and rates are per nanosecond.
type transfer struct {
	// What single frames read comes first.
	drawnFor uint64 // the frame for which hits was drawn
	hits     uint32
	state
	clearFor, clearData, clearAck float64 // remembers survival for one length of frame

	active   bool
	from, to int32
	timing   timing
	flow     int32 // -1 for a message
	batch    int64

	left      float64 // frames
	since     time.Duration
	pace      state // the state in force since then
	ends      time.Duration
	checkedTo time.Duration // the link is known to hold, and the deadline not to pass, before this

	hearers     []int32 // the nodes whose ears list this transfer, as sender or as receiver
	rivals      []rival
	others      []neighbour
	background  struct{ busy, hits float64 } // broadcasts: at the sender, and hidden at the receiver
	mark        uint64
	relation    relation // to the transfer being linked in, while mark is current
	markedOdds  float64
	queued      bool
	unpublished bool
}

func (c *Channel) transferring(node int32) bool {
	return c.transfers[node] != nil && c.transfers[node].active
}

// nextTransfer starts the first large message that has a chance, unless one is under way.
func (c *Channel) nextTransfer(node int32, at time.Duration) {
	for line := &c.Of[node].Large; line.Len() > 0 && !c.transferring(node); {
		job := line.Front()
		if c.Hopeless(at, job) {
			c.Fail(at, line.Pop())
			continue
		}
		frames := float64(c.Radio.IdleTime(job.Bytes)) / float64(c.Radio.IdleTime(c.Radio.FrameBytes))
		c.start(at, job, frames, c.timing)
	}
	c.relax(at)
}

// startBatch turns the frames of one flow at the front of the queue into a transfer.
func (c *Channel) startBatch(node int32, at time.Duration) {
	line := &c.Of[node].Small
	job, frames := line.Pop(), int64(1)
	for ; line.Len() > 0 && line.Front().Flow == job.Flow; frames++ {
		line.Pop()
	}
	if c.View.Epoch(at).LinkedUntil(job.From, job.To, at) == at {
		c.Tally.RetryDrops += frames
		return
	}
	c.start(at, &job, float64(frames), newTiming(&c.Radio, job.Bytes)).batch = frames
}

func (c *Channel) start(at time.Duration, job *mac.Job, frames float64, timing timing) *transfer {
	if c.transfers[job.From] == nil {
		c.transfers[job.From] = &transfer{}
	}
	t := c.transfers[job.From]
	t.active, t.from, t.to, t.flow, t.timing = true, job.From, job.To, job.Flow, timing
	t.left, t.since, t.pace, t.state = frames, at, state{}, timing.state(0, 1)
	t.checkedTo = min(job.Deadline, c.View.Epoch(at).LinkedUntil(t.from, t.to, at))
	t.background.busy = c.broadcastLoad(t.from, at)
	t.background.hits = c.broadcastLoad(t.to, at) * hiddenShare
	c.link(t, at)
	c.enqueue(t)
	c.enqueueAround(t)
	return t
}

// checkTransfer runs when a transfer is complete, or its link or its time may have run out.
func (c *Channel) checkTransfer(node int32, at time.Duration) {
	t, line := c.transfers[node], &c.Of[node].Large
	complete := at >= t.ends
	if !complete {
		job := &mac.Job{Message: mac.Message{From: t.from, To: t.to}, Deadline: spatial.Forever}
		if t.flow < 0 {
			job = line.Front()
		}
		if !c.Hopeless(at, job) {
			t.checkedTo = min(job.Deadline, c.View.Epoch(at).LinkedUntil(t.from, t.to, at))
			c.transferTimers.Set(node, min(t.ends, t.checkedTo))
			return
		}
	}
	c.account(t, at)
	c.enqueueAround(t)
	c.unlink(t)
	t.active = false
	c.transferTimers.Set(node, spatial.Forever)
	switch {
	case t.flow >= 0 && complete:
		c.Tally.FlowFrames[t.flow] += t.batch
	case t.flow >= 0:
	case complete:
		c.Deliver(at, line.Pop())
	default:
		c.Fail(at, line.Pop())
	}
	if c.stations[node].phase == idle {
		c.nextFrame(node, at)
	}
	c.nextTransfer(node, at)
}

// account books what a transfer has done since its pace was set.
func (c *Channel) account(t *transfer, at time.Duration) {
	elapsed := float64(at - t.since)
	t.left, t.since = t.left-t.pace.successes*elapsed, at
	c.attempts += t.pace.attempts * elapsed
	c.losses += (t.pace.attempts - t.pace.successes) * elapsed
	attempts, losses := int64(c.attempts), int64(c.losses)
	c.Tally.Frames, c.attempts = c.Tally.Frames+attempts, c.attempts-float64(attempts)
	c.Tally.Collisions, c.losses = c.Tally.Collisions+losses, c.losses-float64(losses)
}

// publish makes a transfer go on at the rate that was last computed for it.
func (c *Channel) publish(t *transfer, at time.Duration) {
	c.account(t, at)
	t.pace, t.clearFor = t.state, 0
	t.ends = at + time.Duration(math.Ceil(min(max(t.left, 0)/max(t.successes, math.SmallestNonzeroFloat64), float64(spatial.Forever/2))))
	c.transferTimers.Set(t.from, min(t.ends, t.checkedTo))
}

// An ear lists the transfers that it senses as sender << 1 | side.
const (
	dataSide = iota
	ackSide
)

// link finds the transfers that a new one interferes with, and tells the ears around it.
// Who senses whom is taken once, at the start.
func (c *Channel) link(t *transfer, at time.Duration) {
	c.serial++
	found := c.found[:0]
	for end, node := range [2]int32{t.from, t.to} {
		for _, sound := range c.ears[node].sounds {
			other := c.transfers[sound>>1]
			if other.mark != c.serial {
				other.mark, other.relation = c.serial, 0
				found = append(found, other)
			}
			other.relation |= 1 << (2*end + int(sound&1))
		}
	}
	for _, other := range found {
		t.attach(other, other.relation)
		other.attach(t, other.relation.mirrored())
	}
	c.found = found

	for side, node := range [2]int32{t.from, t.to} {
		audience, _ := c.View.Audience(node, at)
		first := len(t.hearers)
		t.hearers = append(append(t.hearers, node), audience...)
		for _, hearer := range t.hearers[first:] {
			c.ears[hearer].sounds = append(c.ears[hearer].sounds, t.from<<1|int32(side))
		}
	}
}

func (t *transfer) attach(other *transfer, r relation) {
	if r.shares(t.timing.rts) {
		t.rivals = append(t.rivals, rival{other, r, 0})
	} else {
		t.others = append(t.others, neighbour{other, r})
	}
}

func (c *Channel) unlink(t *transfer) {
	for _, hearer := range t.hearers {
		e := &c.ears[hearer]
		i := slices.IndexFunc(e.sounds, func(sound int32) bool { return sound>>1 == t.from })
		e.sounds = without(e.sounds, i)
	}
	for _, r := range t.rivals {
		r.rivals = without(r.rivals, slices.IndexFunc(r.rivals, func(back rival) bool { return back.transfer == t }))
	}
	for _, n := range t.others {
		n.others = without(n.others, slices.IndexFunc(n.others, func(back neighbour) bool { return back.transfer == t }))
	}
	t.hearers, t.rivals, t.others = t.hearers[:0], t.rivals[:0], t.others[:0]
}

// without removes an element, putting the last in its place.
func without[Element any](list []Element, i int) []Element {
	list[i] = list[len(list)-1]
	return list[:len(list)-1]
}

func (c *Channel) sendersNear(node int32) []int32 {
	var senders []int32
	for _, sound := range c.ears[node].sounds {
		senders = append(senders, sound>>1)
	}
	return senders
}
