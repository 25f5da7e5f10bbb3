package memory

import (
	"math"
	"runtime"
	"runtime/debug"
	"testing"
	"time"
)

func TestOnlyTheCommandPacesTheCollector(t *testing.T) {
	const hosts = 123
	percent := func() int64 { return read("/gc/gogc:percent") }
	t.Setenv("GOGC", "")
	defer debug.SetGCPercent(debug.SetGCPercent(hosts))
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(-1))
	defer func() {
		collector.Lock()
		defer collector.Unlock()
		collector.paced, collector.nodes = false, 0
	}()
	if ExpectNetwork(largeNetwork - 1); percent() != hosts {
		t.Errorf("a run in a host program set its GC percent to %d", percent())
	}
	Limit{Bytes: math.MaxInt}.TellCollector()
	if percent() != 700 {
		t.Errorf("a small run begins with a GC percent of %d", percent())
	}
	live := make([]byte, extraGarbage)
	for tries := 0; percent() > 200; tries++ {
		if tries == 1000 {
			t.Fatalf("the percent is still %d", percent())
		}
		runtime.GC()
		time.Sleep(time.Millisecond)
	}
	runtime.KeepAlive(live)
}

func TestALargeRunIsAllowedLittleGarbage(t *testing.T) {
	for _, c := range []struct {
		live        int64
		nodes, want int
	}{{24 << 20, 1000, 200}, {10e6, 100_000, 100}, {70e6, 100_000, 50}, {300e6, 100_000, 15}, {3e9, 1000, 15}} {
		if got := percentFor(c.live, c.nodes); got != c.want {
			t.Errorf("%d bytes and %d nodes: %d %%, want %d", c.live, c.nodes, got, c.want)
		}
	}
}
