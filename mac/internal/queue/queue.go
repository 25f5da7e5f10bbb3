// Package queue is the nodes' transmit queues, with the rules that all channel models share.
package queue

import (
	"math"
	"time"

	"github.com/driftsim/driftsim/internal/prefetch"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/spatial"
)

// idleTimesOfPatience scales the patience with the message, so that no size is too large to send.
const idleTimesOfPatience = 4

// Job is a message, or one frame of a flow, that waits at its sender.
type Job struct {
	radio.Message
	Flow     int32 // the flow's index; -1 for a message
	Deadline time.Duration
}

// FIFO is a first-in, first-out queue of jobs.
type FIFO struct {
	ring       []Job // its length is a power of two
	head, size int32
}

// Len counts the jobs, the one in service included.
func (l *FIFO) Len() int { return int(l.size) }

// Front is the oldest job.
func (l *FIFO) Front() *Job { return &l.ring[l.head] }

// At is the job that has i others before it.
func (l *FIFO) At(i int) *Job { return &l.ring[(int(l.head)+i)&(len(l.ring)-1)] }

// Promote moves a job to the front. The others keep their order.
func (l *FIFO) Promote(i int) {
	for ; i > 0; i-- {
		*l.At(i), *l.At(i - 1) = *l.At(i - 1), *l.At(i)
	}
}

// Pop removes the oldest job.
func (l *FIFO) Pop() Job {
	job := l.ring[l.head]
	l.Drop()
	return job
}

// Drop is Pop without the cost of a copy.
func (l *FIFO) Drop() {
	// Left there, the packet would keep its whole flood in memory.
	l.ring[l.head].Packet = nil
	l.head = (l.head + 1) & int32(len(l.ring)-1)
	l.size--
}

// Push appends a job.
func (l *FIFO) Push(job Job) { *l.extend() = job }

// extend makes room for one more job.
func (l *FIFO) extend() *Job {
	if l.Len() == len(l.ring) {
		ring := make([]Job, max(2, 2*l.size))
		copy(ring[copy(ring, l.ring[l.head:]):], l.ring[:l.head])
		l.ring, l.head = ring, 0
	}
	l.size++
	return l.At(l.Len() - 1)
}

// Queue is what one node has to send. A large message gives the radio one frame at a time, so
// single frames never wait behind a whole one.
// It fills two cache lines, so two regions never share one.
type Queue struct {
	Small   FIFO
	inline  [1]Job // is Small's ring until that grows
	sources []source
	Large   FIFO
}

// source makes a flow's frames lazily, when Pull is called. Pull precedes every removal from the queue,
// so the same frames are dropped as if each had been made at its own instant.
type source struct {
	radio.Flow
	made int64
	next time.Duration
}

func (s *source) skipTo(made int64) {
	s.made = made
	if s.next = s.Start + time.Duration(min(float64(made)*s.Gap, float64(s.Stop))); s.next >= s.Stop {
		s.next = spatial.Forever
	}
}

// Queues is every node's queue, with the rules for getting in and out that all channels share.
// Each region has a copy, which differs only in where it reports.
type Queues struct {
	radio.Config
	Of       []Queue
	Listener radio.Listener
	Tally    *radio.Counters
	Timers   *radio.RegionTimers
	Tracer   radio.Tracer
}

// NewQueues returns empty queues.
func NewQueues(config radio.Config) Queues {
	q := Queues{Config: config, Of: make([]Queue, config.View.Nodes())}
	for node := range q.Of {
		own := &q.Of[node]
		own.Small.ring = own.inline[:]
	}
	return q
}

// For returns the queues as a region uses them.
func (q Queues) For(region radio.Region) Queues {
	q.Listener, q.Tally, q.Timers = region.Listener, region.Counters, region.Timers
	q.Tracer = region.Tracer
	return q
}

// Admit queues a message, or fails it if there is no room. It returns the fifo joined, or nil.
func (q *Queues) Admit(at time.Duration, m radio.Message) *FIFO {
	fifo, limit, deadline := &q.Of[m.From].Small, q.Radio.Queue, spatial.Forever
	if m.To != radio.Everyone {
		deadline = at + q.Radio.Patience + idleTimesOfPatience*q.RadioFor(at, m.From, m.To).IdleTime(m.Bytes)
		if m.Bytes > q.Radio.FrameBytes {
			fifo, limit = &q.Of[m.From].Large, q.Radio.Backlog
		}
	}
	if fifo.Len() > limit {
		q.Tally.QueueDrops++
		q.Fail(at, Job{Message: m, Flow: -1})
		return nil
	}
	// Copying a job that was just built field by field would stall the processor.
	job := fifo.extend()
	job.From, job.To = m.From, m.To
	job.Bytes, job.Packet = m.Bytes, m.Packet
	job.Flow, job.Deadline = -1, deadline
	return fifo
}

// AddFlow starts a flow at its sender.
func (q *Queues) AddFlow(flow radio.Flow) {
	q.Tally.CountFlow(int32(flow.Index), 0)
	own := &q.Of[flow.From]
	own.sources = append(own.sources, source{Flow: flow, next: flow.Start})
}

// HasFlows tells whether Pull could give a node any frame.
func (q *Queues) HasFlows(node int32) bool { return len(q.Of[node].sources) > 0 }

// Pull queues the frames that a node's flows have made by now, and returns when the next is due.
func (q *Queues) Pull(at time.Duration, node int32) time.Duration {
	own := &q.Of[node]
	if len(own.sources) == 0 {
		return spatial.Forever
	}
	for {
		s := &own.sources[0]
		for i := 1; i < len(own.sources); i++ {
			if own.sources[i].next < s.next {
				s = &own.sources[i]
			}
		}
		if s.next > at {
			return s.next
		}
		if own.Small.Len() <= q.Radio.Queue {
			own.Small.Push(Job{radio.Message{From: node, To: s.To, Bytes: s.Bytes}, int32(s.Index), spatial.Forever})
			s.skipTo(s.made + 1)
			continue
		}
		made := max(s.made+1, int64(math.Ceil(float64(min(at, s.Stop)-s.Start)/s.Gap)))
		q.Tally.QueueDrops += made - s.made
		s.skipTo(made)
	}
}

// Undeliverable tells whether a unicast message should be given up now, and counts why.
func (q *Queues) Undeliverable(at time.Duration, job *Job) bool {
	switch {
	case at >= job.Deadline:
		q.Tally.Expired++
	case q.View.Epoch(at).LinkedUntil(job.From, job.To, at) == at:
		q.Tally.Broken++
	default:
		return false
	}
	return true
}

// Fail ends a job that did not get through.
func (q *Queues) Fail(at time.Duration, job Job) {
	if job.Flow < 0 {
		q.Listener.Failed(at, job.Message)
	}
}

// Deliver ends a unicast message that got through.
func (q *Queues) Deliver(at time.Duration, job Job) {
	q.Listener.Delivered(at, job.Message)
}

// EndBroadcast ends a broadcast that some of the nodes in range decoded.
func (q *Queues) EndBroadcast(at time.Duration, job *Job, receivers []int32, inRange int) {
	q.Tally.Broadcasts++
	q.Tally.Receptions += int64(len(receivers))
	q.Tally.Missed += int64(inRange - len(receivers))
	if job.Flow >= 0 {
		q.Tally.CountFlow(job.Flow, int64(len(receivers)))
		return
	}
	q.Listener.Heard(at, job.Message, receivers)
}

// Prefetch implements radio.Part, for what all models have: queues, timers and lists of neighbours.
func (q *Queues) Prefetch(nodes []int32) {
	prefetch.Each(q.Of, nodes)
	q.View.Prefetch(nodes)
	q.Timers.Prefetch(nodes)
}
