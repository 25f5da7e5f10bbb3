package eventq

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/driftsim/driftsim/internal/testenv"
	"github.com/driftsim/driftsim/spatial"
)

func TestHeapPopsLikeASortedList(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		var a Heap[int]
		var naive []entry[int]
		for step := range rapid.IntRange(1, 200).Draw(t, "steps") {
			if len(naive) == 0 || rapid.IntRange(0, 2).Draw(t, "push") > 0 {
				e := entry[int]{time.Duration(rapid.IntRange(0, 9).Draw(t, "at")), uint64(step * 7 % 201), step}
				a.Push(e.at, e.order, e.value)
				naive = append(naive, e)
				continue
			}
			slices.SortFunc(naive, func(a, b entry[int]) int { return cmp.Or(cmp.Compare(a.at, b.at), cmp.Compare(a.order, b.order)) })
			next := a.Next()
			if at, _, value := a.Pop(); at != naive[0].at || next != at || value != naive[0].value {
				t.Fatalf("popped %d at %d, want %+v", value, at, naive[0])
			}
			naive = naive[1:]
		}
	})
}

// The times span years, so the packed keys overflow and the tree must move its base both ways.
func TestTimersFindTheEarliestLikeAScan(t *testing.T) {
	times := rapid.OneOf(rapid.Int64Range(0, 5), rapid.Int64Range(0, 1e18), rapid.Just(int64(spatial.Forever)))
	testenv.Check(t, func(t *rapid.T) {
		owners := rapid.IntRange(1, 70).Draw(t, "owners")
		timers, naive := NewTimers(owners), slices.Repeat([]time.Duration{spatial.Forever}, owners)
		for range 100 {
			owner := rapid.IntRange(0, owners-1).Draw(t, "owner")
			if rapid.Bool().Draw(t, "move the first") {
				owner = slices.Index(naive, slices.Min(naive))
			}
			naive[owner] = time.Duration(times.Draw(t, "at"))
			timers.Set(int32(owner), naive[owner])
			if first, at := timers.First(); at != slices.Min(naive) || int(first) != slices.Index(naive, at) {
				t.Fatalf("first is %d at %d in %v", first, at, naive)
			}
		}
	})
}

// The waits range from none, which crowds one bucket, to more than the calendar's year.
func TestCalendarPopsLikeAnAgenda(t *testing.T) {
	waits := rapid.OneOf(rapid.Just[int64](0), rapid.Int64Range(0, 1e4), rapid.Int64Range(0, 1<<spanBits+1e6), rapid.Int64Range(0, 1e10))
	testenv.Check(t, func(t *rapid.T) {
		c, now := NewCalendar[int](rapid.IntRange(1, 5000).Draw(t, "nodes")), time.Duration(0)
		var twin Heap[int]
		pushes := rapid.IntRange(1, 9).Draw(t, "pushes in ten")
		for step := 0; step < 400 || twin.Len() > 0; step++ {
			if step < 400 && (twin.Len() == 0 || rapid.IntRange(0, 9).Draw(t, "push") < pushes) {
				at, order := now+time.Duration(waits.Draw(t, "wait")), uint64(step*7%401)
				c.Push(now, at, order, step)
				twin.Push(at, order, step)
				continue
			}
			next := c.Next()
			want, _, wantValue := twin.Pop()
			if at, _, value := c.Pop(); at != want || next != want || value != wantValue {
				t.Fatalf("popped %d at %d, want %d at %d", value, at, wantValue, want)
			}
			now = want
		}
		if c.Next() != spatial.Forever {
			t.Fatal("a value is left")
		}
	})
}

func TestTimersListThoseDue(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		times := rapid.SampledFrom([]time.Duration{0, 1, 5, time.Hour, 9000 * time.Hour, 9000*time.Hour + 1, spatial.Forever})
		due := rapid.SliceOfN(times, 1, 70).Draw(t, "due")
		before := times.Draw(t, "before")
		timers := NewTimers(len(due))
		var want []int32
		for owner, at := range due {
			timers.Set(int32(owner), at)
			if at < before {
				want = append(want, int32(owner))
			}
		}
		if got := timers.AppendDue(nil, before); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

// The waits range from none to far beyond the ring, and the wheel fills and runs empty twice.
func TestWheelPopsLikeAHeap(t *testing.T) {
	for seed := range uint64(12) {
		draw, now := rand.New(rand.NewPCG(seed, 0)), time.Duration(0)
		var wheel Wheel[int]
		var twin Heap[int]
		for step := range 60_000 {
			if filling := step%30_000 < 10_000; twin.Len() == 0 || draw.IntN(5) < 1 || filling && draw.IntN(3) > 0 {
				at := now + time.Duration(draw.Int64N(1<<draw.IntN(28+int(seed))))
				wheel.Push(at, uint64(step), step)
				twin.Push(at, uint64(step), step)
				continue
			}
			if step%1000 == 0 {
				visited := 0
				wheel.Each(func(time.Duration, uint64, int) { visited++ })
				if visited != twin.Len() || wheel.Len() != visited {
					t.Fatalf("it has %d values and visits %d, want %d", wheel.Len(), visited, twin.Len())
				}
			}
			next := wheel.Next()
			want, _, wantValue := twin.Pop()
			if at, _, value := wheel.Pop(); at != want || next != want || value != wantValue {
				t.Fatalf("seed %d: popped %d at %d, want %d at %d", seed, value, at, wantValue, want)
			}
			now = want
		}
		if wheel.spans == nil {
			t.Fatal("the wheel has stayed a heap")
		}
	}
}
