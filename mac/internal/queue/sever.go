package queue

import (
	"time"

	"github.com/driftsim/driftsim/internal/radio"
)

// Separated tells whether either of two nodes is out of the network, or a partition lies between them.
func (q *Queues) Separated(at time.Duration, a, b int32) bool {
	return q.View.Epoch(at).Separated(a, b, at)
}

// IsCut tells whether a fault ends a job. A broadcast, or a flow's frame, ends only if its sender
// has left: nobody tells a flow that its addressee is gone.
func (q *Queues) IsCut(at time.Duration, job *Job) bool {
	if job.To == radio.Everyone || job.Flow >= 0 {
		return !q.View.Epoch(at).Present(job.From, at)
	}
	return q.Separated(at, job.From, job.To)
}

// IsCutOnAir is IsCut for a job that is under way, which a flow's frame does not survive either.
func (q *Queues) IsCutOnAir(at time.Duration, job *Job) bool {
	return q.IsCut(at, job) || job.To != radio.Everyone && q.Separated(at, job.From, job.To)
}

// FrontIsCut is IsCut for the first job of a fifo, which may be empty.
func (q *Queues) FrontIsCut(at time.Duration, fifo *FIFO) bool {
	return fifo.Len() > 0 && q.IsCut(at, fifo.Front())
}

// Abort fails a job whose link is gone.
func (q *Queues) Abort(at time.Duration, job Job) {
	if job.To != radio.Everyone && job.Flow < 0 {
		q.Tally.Broken++
	}
	q.Fail(at, job)
}

// Sever is radio.Part's for a node's queues and flows. It spares no job, so the channel must itself
// forget one that it has in service.
func (q *Queues) Sever(at time.Duration, node int32) {
	own := &q.Of[node]
	if !q.View.Epoch(at).Present(node, at) {
		own.sources = nil
	}
	for _, fifo := range [...]*FIFO{&own.Small, &own.Large} {
		for range fifo.Len() {
			if job := fifo.Pop(); q.IsCut(at, &job) {
				q.Abort(at, job)
			} else {
				fifo.Push(job)
			}
		}
	}
}
