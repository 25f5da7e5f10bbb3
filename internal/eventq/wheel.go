package eventq

import (
	"time"

	"github.com/driftsim/driftsim/spatial"
)

// Wheel is a Heap that stays quick with very many values, most of them due within seconds, such as
// timeouts. It files those unsorted under their span of time, and sorts a span only when its turn comes.
// The zero value is empty, and is a plain heap until it has grown.
//
// Once there are spans, near has just the values before horizon, and is empty only if all is.
type Wheel[Value any] struct {
	near    Heap[Value]
	horizon time.Duration               // a multiple of the length of a span
	spans   *[wheelSpans][]entry[Value] // a ring that begins at horizon; nil until the wheel has grown
	filed   int                         // counts the values in spans
	far     Heap[Value]                 // the values that were beyond the ring when they came
	unused  [][]entry[Value]            // the space of spans that have had their turn
}

const (
	// A span lasts 2^22 ns, about 4 ms, and the ring about 4 s.
	wheelSpanBits, wheelSpans = 22, 1024
	// smallHeap is the number of values that a heap handles as quickly.
	smallHeap = 2048
)

// Len counts the values.
func (w *Wheel[Value]) Len() int { return w.near.Len() + w.filed + w.far.Len() }

// Next is the time of the first value, or spatial.Forever if there is none.
func (w *Wheel[Value]) Next() time.Duration { return w.near.Next() }

// Push adds a value, whose time must be before spatial.Forever.
func (w *Wheel[Value]) Push(at time.Duration, order uint64, value Value) {
	if w.spans == nil && w.near.Len() >= smallHeap {
		w.spans, w.far, w.near = new([wheelSpans][]entry[Value]), w.near, Heap[Value]{}
		w.advance()
	}
	switch {
	case w.spans == nil || at < w.horizon:
		w.near.Push(at, order, value)
		return
	case (at-w.horizon)>>wheelSpanBits >= wheelSpans:
		w.far.Push(at, order, value)
	default:
		span := w.spanOf(at)
		if last := len(w.unused) - 1; *span == nil && last >= 0 {
			*span, w.unused = w.unused[last], w.unused[:last]
		}
		*span = append(*span, entry[Value]{at, order, value})
		w.filed++
	}
	if w.near.Len() == 0 {
		w.advance()
	}
}

func (w *Wheel[Value]) spanOf(at time.Duration) *[]entry[Value] {
	return &w.spans[at>>wheelSpanBits&(wheelSpans-1)]
}

// Pop removes the first value.
func (w *Wheel[Value]) Pop() (at time.Duration, order uint64, value Value) {
	at, order, value = w.near.Pop()
	if w.near.Len() == 0 && w.spans != nil {
		w.advance()
	}
	return at, order, value
}

// advance moves the horizon on until near has a value, if any is left.
func (w *Wheel[Value]) advance() {
	const length = 1 << wheelSpanBits
	for w.near.Len() == 0 && (w.filed > 0 || w.far.Next() < spatial.Forever) {
		if w.filed == 0 {
			w.horizon = w.far.Next() &^ (length - 1)
		}
		if span := w.spanOf(w.horizon); *span != nil {
			for _, e := range *span {
				w.near.Push(e.at, e.order, e.value)
			}
			w.filed -= len(*span)
			w.unused, *span = append(w.unused, (*span)[:0]), nil
		}
		w.horizon += length
		for w.far.Next() < w.horizon {
			w.near.Push(w.far.Pop())
		}
	}
}

// Each visits the values in no particular order.
func (w *Wheel[Value]) Each(visit func(at time.Duration, order uint64, value Value)) {
	w.near.Each(visit)
	w.far.Each(visit)
	if w.spans != nil {
		for _, span := range w.spans {
			(&Heap[Value]{span}).Each(visit)
		}
	}
}

// Soon visits values that are due before an instant, in no particular order. It is for prefetching:
// it leaves out those of later spans than the first.
func (w *Wheel[Value]) Soon(before time.Duration, visit func(order uint64, value Value)) {
	w.near.visitBelow(0, before, visit)
}

func (a *Heap[Value]) visitBelow(i int, before time.Duration, visit func(order uint64, value Value)) {
	for ; i < len(a.heap) && a.heap[i].at < before; i = 2*i + 2 {
		visit(a.heap[i].order, a.heap[i].value)
		a.visitBelow(2*i+1, before, visit)
	}
}
