package airtime

import (
	"time"

	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/mac/internal/queue"
	"github.com/driftsim/driftsim/spatial"
)

// sender is a transfer as its own station knows it.
type sender struct {
	sending bool
	to      int32
	flow    int32 // -1 for a message
	// number counts the station's transfers, so that the solver can tell the current one.
	number    uint32
	batch     int64         // counts its frames, if it belongs to a flow
	ends      time.Duration // when it will be complete, at the last rate that the solver gave
	checkedTo time.Duration // the link is known to hold, and the deadline not to pass, before this
	heldUp    time.Duration // the time that single frames have taken from it since the solver last looked
}

// nextTransfer starts the first large message that can still be delivered, unless one is under way.
func (c *part) nextTransfer(node int32, at time.Duration) {
	for fifo := &c.Of[node].Large; fifo.Len() > 0 && !c.stations[node].sending; {
		job := fifo.Front()
		if c.Undeliverable(at, job) {
			c.Fail(at, fifo.Pop())
			continue
		}
		frames := float64(c.Radio.IdleTime(job.Bytes)) / float64(c.Radio.IdleTime(c.Radio.FrameBytes))
		c.startTransfer(at, job, frames, c.Radio.FrameBytes)
	}
}

// startBatch turns the frames of one flow at the front of the queue into a transfer.
func (c *part) startBatch(node int32, at time.Duration) {
	fifo := &c.Of[node].Small
	job, frames := fifo.Pop(), int64(1)
	for ; fifo.Len() > 0 && fifo.Front().Flow == job.Flow; frames++ {
		fifo.Pop()
	}
	if c.View.Epoch(at).LinkedUntil(job.From, job.To, at) == at {
		c.Tally.RetryDrops += frames
		return
	}
	c.startTransfer(at, &job, float64(frames), job.Bytes)
	c.stations[node].batch = frames
}

func (c *part) startTransfer(at time.Duration, job *queue.Job, frames float64, payload int64) {
	s := &c.stations[job.From]
	s.sender = sender{sending: true, to: job.To, flow: job.Flow, number: s.number + 1, ends: spatial.Forever}
	c.awaitTransfer(at, job)
	c.changes = append(c.changes, change{
		kind: start, at: at, from: job.From, to: job.To, number: s.number,
		frames: frames, payload: payload, multiplier: uint32(s.random.Uint64()) | 1,
	})
}

// awaitTransfer sets the timer for the end of a transfer, or for when its link or its time may run out.
func (c *part) awaitTransfer(at time.Duration, job *queue.Job) {
	s := &c.stations[job.From]
	s.checkedTo = min(job.Deadline, c.View.Epoch(at).LinkedUntil(job.From, job.To, at))
	c.Timers.Set(job.From, s.nextTimer())
}

// nextTimer is the time for a station's timer, after a change to its transfer.
func (s *station) nextTimer() time.Duration {
	s.transferAt = spatial.Forever
	if s.sending {
		s.transferAt = min(s.ends, s.checkedTo)
	}
	return min(s.frameAt, s.transferAt)
}

// checkTransfer runs when a transfer is complete, or its link or its time may have run out.
func (c *part) checkTransfer(node int32, at time.Duration) {
	s, fifo := &c.stations[node], &c.Of[node].Large
	complete := at >= s.ends
	if !complete {
		job := &queue.Job{Message: radio.Message{From: node, To: s.to}, Deadline: spatial.Forever}
		if s.flow < 0 {
			job = fifo.Front()
		}
		if !c.Undeliverable(at, job) {
			c.awaitTransfer(at, job)
			return
		}
	}
	c.stopTransfer(node, at)
	switch {
	case s.flow >= 0 && complete:
		c.Tally.CountFlow(s.flow, s.batch)
	case s.flow >= 0:
	case complete:
		c.Deliver(at, fifo.Pop())
	default:
		c.Fail(at, fifo.Pop())
	}
	if s.phase == idle {
		c.nextFrame(node, at)
	}
	c.nextTransfer(node, at)
}

func (c *part) stopTransfer(node int32, at time.Duration) {
	s := &c.stations[node]
	s.sending = false
	c.Timers.Set(node, s.nextTimer())
	c.changes = append(c.changes, change{kind: end, at: at, from: node})
}

// interrupt holds a transfer up while its radio sends a single frame.
func (s *sender) interrupt(length time.Duration) {
	s.heldUp += length
	s.ends = min(s.ends+length, spatial.Forever)
}
