// Package eventq holds the priority queues of future events.
package eventq

import (
	"time"

	"github.com/driftsim/driftsim/spatial"
)

// Heap yields values by time, and by a tie-breaking order within one instant.
// container/heap would box every value.
type Heap[Value any] struct{ heap []entry[Value] }

type entry[Value any] struct {
	at    time.Duration
	order uint64
	value Value
}

func (e *entry[Value]) before(other *entry[Value]) bool {
	return e.at < other.at || e.at == other.at && e.order < other.order
}

// Len counts the values.
func (a *Heap[Value]) Len() int { return len(a.heap) }

// Next is the time of the first value, or spatial.Forever if there is none.
func (a *Heap[Value]) Next() time.Duration {
	if len(a.heap) == 0 {
		return spatial.Forever
	}
	return a.heap[0].at
}

// Push adds a value.
func (a *Heap[Value]) Push(at time.Duration, order uint64, value Value) {
	e := entry[Value]{at, order, value}
	a.heap = append(a.heap, e)
	heap, i := a.heap, len(a.heap)-1
	for ; i > 0 && e.before(&heap[(i-1)/2]); i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i] = e
}

// Pop removes the first value.
func (a *Heap[Value]) Pop() (at time.Duration, order uint64, value Value) {
	size := len(a.heap) - 1
	first, last := a.heap[0], a.heap[size]
	a.heap[size] = entry[Value]{}
	a.heap = a.heap[:size]
	heap, i := a.heap, 0
	for child := 1; child < size; child = 2*i + 1 {
		if child+1 < size && heap[child+1].before(&heap[child]) {
			child++
		}
		if !heap[child].before(&last) {
			break
		}
		heap[i], i = heap[child], child
	}
	if size > 0 {
		heap[i] = last
	}
	return first.at, first.order, first.value
}

// Each visits the values in no particular order, which is far quicker than popping them all.
func (a *Heap[Value]) Each(visit func(at time.Duration, order uint64, value Value)) {
	for _, e := range a.heap {
		visit(e.at, e.order, e.value)
	}
}
