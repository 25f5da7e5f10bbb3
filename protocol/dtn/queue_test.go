package dtn

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/driftsim/driftsim/protocol"
)

func TestQueueEqualsASortedSlice(t *testing.T) {
	draw := rand.New(rand.NewPCG(1, 2))
	var q queue[int]
	var twin []*Copy
	// The queue grows to many blocks and is emptied, twice.
	for step := range 6000 {
		if grows := step%3000 < 1200; len(twin) > 0 && (draw.IntN(8) == 0) == grows {
			i := draw.IntN(len(twin))
			q.remove(twin[i].uses, twin[i].stamp)
			q.remove(twin[i].uses, twin[i].stamp)
			twin = slices.Delete(twin, i, i+1)
		} else {
			added := &Copy{UserMessage: &protocol.UserMessage{}, uses: draw.IntN(4), stamp: draw.Uint64()}
			q.add(added.uses, added)
			q.add(added.uses, added)
			i, _ := slices.BinarySearchFunc(twin, added, func(a, b *Copy) int {
				return cmp.Or(cmp.Compare(a.uses, b.uses), cmp.Compare(a.stamp, b.stamp))
			})
			twin = slices.Insert(twin, i, added)
		}
		var listed []*Copy
		for e := range q.all() {
			listed = append(listed, e.copy)
		}
		if q.size != len(twin) || !slices.Equal(listed, twin) {
			t.Fatalf("step %d: the queue has %d entries and its twin %d, or their order differs", step, q.size, len(twin))
		}
		next := 0
		for s := range q.spans() {
			last := q.at(s.start + s.count - 1).copy
			if s.start != next || s.first != twin[next] || last.uses != s.first.uses ||
				next > 0 && twin[next-1].uses == s.first.uses {
				t.Fatalf("step %d: %+v is not all of one key", step, s)
			}
			next += s.count
		}
		if next != len(twin) {
			t.Fatalf("step %d: the spans cover %d of %d entries", step, next, len(twin))
		}
	}
}
