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
		collector.paced, collector.large = false, false
	}()
	if ExpectNetwork(largeNetwork); percent() != hosts {
		t.Errorf("a run in a host program set its GC percent to %d", percent())
	}
	Limit{Bytes: math.MaxInt}.TellCollector()
	if ExpectNetwork(largeNetwork - 1); percent() != 700 {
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
	if ExpectNetwork(largeNetwork); percent() != largeHeapPercent || percentFor(2*largeHeap, false) != largeHeapPercent {
		t.Errorf("a large run has a GC percent of %d", percent())
	}
}
