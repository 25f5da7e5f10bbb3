package radio

import (
	"reflect"
	"strconv"
	"testing"
	"time"

	"github.com/driftsim/driftsim/spatial"
)

// Reflection finds a counter that is added later and forgotten in Add.
func TestAddingCountersAddsEveryOne(t *testing.T) {
	one := Counters{FlowFrames: []int64{0, 5}}
	one.Air.Add("query", 1, 64)
	for _, field := range reflect.ValueOf(&one).Elem().Fields() {
		if field.CanInt() {
			field.SetInt(3)
		}
	}
	var sum Counters
	sum.Add(&one)
	sum.Add(&one)
	for name, field := range reflect.ValueOf(sum).Fields() {
		if field.CanInt() && field.Int() != 6 {
			t.Errorf("%s is %d, want 6", name.Name, field.Int())
		}
	}
	if sum.FlowFrames[1] != 10 || sum.Air.Kinds[0] != (AirKind{"query", 2, 128}) {
		t.Errorf("the sum is %+v", sum)
	}
}

func TestKindsOfMessageStayApartHoweverManyThereAre(t *testing.T) {
	var air Air
	for range 2 {
		for kind := range int64(3 * fewKinds) {
			air.Add(strconv.FormatInt(kind, 10), 1, kind)
		}
	}
	for i, kind := range air.Kinds {
		if kind != (AirKind{strconv.Itoa(i), 2, 2 * int64(i)}) {
			t.Fatalf("kind %d is %+v", i, kind)
		}
	}
}

func TestTimersMoveWithTheirStationsToNewRegions(t *testing.T) {
	timers := NewTimers(5)
	for node, due := range []time.Duration{30, 20, 10, 20} {
		timers.Set(int32(node), due)
	}
	timers.Divide([]Place{{Region: 0}, {Region: 1}, {Region: 0}, {Region: 1}, {Region: 2}}, 3)
	// Nodes 1 and 3 tie, and the lower comes first. Node 4 has no timer.
	for region, want := range []struct {
		node int32
		due  time.Duration
	}{{2, 10}, {1, 20}, {4, spatial.Forever}} {
		own := timers.Region(region)
		if slot, due := own.First(); own.Nodes[slot] != want.node || due != want.due {
			t.Errorf("region %d begins with node %d at %v, want %+v", region, own.Nodes[slot], due, want)
		}
	}
}
