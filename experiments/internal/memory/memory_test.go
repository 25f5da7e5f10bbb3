package memory

import (
	"math"
	"runtime/debug"
	"testing"
)

func TestOnlyTheCommandChangesTheCollector(t *testing.T) {
	const hosts = 123
	t.Setenv("GOGC", "")
	defer debug.SetGCPercent(debug.SetGCPercent(hosts))
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(-1))
	tightenAt(2*largeHeap, 1)
	if got := debug.SetGCPercent(hosts); got != hosts {
		t.Errorf("a run in a host program set its GC percent to %d", got)
	}
	Limit{Bytes: math.MaxInt}.TellCollector()
	tightenAt(largeHeap/2, largeNetwork/2)
	if got := debug.SetGCPercent(hosts); got != hosts {
		t.Errorf("a small run set the GC percent to %d", got)
	}
	tightenAt(2*largeHeap, 1)
	if got := debug.SetGCPercent(hosts); got != largeHeapPercent {
		t.Errorf("the command left the GC percent at %d", got)
	}
}
