package dcf

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/mac/internal/queue"
	"github.com/driftsim/driftsim/spatial"
)

// This file is the back-off of messages, which stands for that of a transport. A frame that uses up
// its attempts is offered again only after a random pause. Were it offered at once, hidden senders
// of long frames would destroy each other's frames until their messages expired.

// mostDoublings bounds the growth of the pause, so that a message still has many tries within the patience.
const mostDoublings = 3

// pause is the back-off of the oldest message to one addressee in one of a station's two queues.
// It holds up the later messages to that addressee in that queue, which keeps them in order, and
// nothing else. It is forgotten when a frame of the message is acknowledged or the message ends.
type pause struct {
	fifo      *queue.FIFO
	to        int32
	doublings int
	until     time.Duration
	sent      int64 // bytes of the message that were acknowledged before the pause
}

// pauses is the back-offs of one station. It is nil until the station's first.
type pauses struct{ list []pause }

// of finds the pause that holds a job up, or did so last. A flow's frames have none.
func (p *pauses) of(fifo *queue.FIFO, job *queue.Job) *pause {
	if p == nil || job.Flow >= 0 {
		return nil
	}
	for i := range p.list {
		if p.list[i].fifo == fifo && p.list[i].to == job.To {
			return &p.list[i]
		}
	}
	return nil
}

// forget drops the pause of the job in front of a queue, if it has one.
func (p *pauses) forget(fifo *queue.FIFO) {
	if own := p.of(fifo, fifo.Front()); own != nil {
		ended := *own
		p.list = slices.DeleteFunc(p.list, func(other pause) bool { return other == ended })
	}
}

// nextEnd is when the first of the pauses ends.
func (p *pauses) nextEnd() time.Duration {
	end := spatial.Forever
	if p != nil {
		for _, pause := range p.list {
			end = min(end, pause.until)
		}
	}
	return end
}

// pauseMessage makes the message in service wait for a random time.
func (c *part) pauseMessage(node int32, at time.Duration) {
	s := &c.stations[node]
	job := s.fifo.Front()
	p := s.pauses.of(s.fifo, job)
	if p != nil {
		p.doublings = min(p.doublings+1, mostDoublings)
	} else {
		if s.pauses == nil {
			s.pauses = &pauses{}
		}
		s.pauses.list = append(s.pauses.list, pause{fifo: s.fifo, to: job.To})
		p = &s.pauses.list[len(s.pauses.list)-1]
	}
	// On average the message keeps silent for as long as its attempts were on the air, and that doubles
	// with each pause. The backoffs between the attempts count toward it. For short frames they are
	// enough, and the pause only lets the station's other messages pass.
	onAir := radio.Attempts * s.dataTime
	longest := max(onAir, 2*(onAir<<p.doublings-c.Radio.AllBackoffs()))
	p.until = min(at+time.Duration(s.random.Float64()*float64(longest)), job.Deadline)
	if s.fifo == &c.Of[node].Large {
		p.sent, s.sent = s.sent, 0
	}
}

// ready tells whether a queue has a job that no pause holds up, and brings the first such to its front.
func (s *station) ready(fifo *queue.FIFO, at time.Duration) bool {
	if s.pauses == nil {
		return fifo.Len() > 0
	}
	for i := range fifo.Len() {
		if p := s.pauses.of(fifo, fifo.At(i)); p == nil || p.until <= at {
			fifo.Promote(i)
			return true
		}
	}
	return false
}
