package memory

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync"
)

// TellCollector keeps garbage within the limit, unless GOMEMLIMIT has set a lower one, and paces the
// collector, unless GOGC does. It is for the command, which owns its process. A program that only calls the
// library keeps its own settings.
func (l Limit) TellCollector() {
	debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), int64(collectedShare*float64(l.Bytes))))
	collector.Lock()
	defer collector.Unlock()
	if os.Getenv("GOGC") == "" && !collector.paced {
		collector.paced = true
		pace(0)
	}
}

const (
	// Go collects when the garbage is as large as the live data. A small run would then be collected
	// every few milliseconds, so this much more is allowed.
	extraGarbage = 24 << 20
	// Go never collects a heap that is below its percent of this.
	leastHeap = 4 << 20
	// Beyond largeHeap, so much garbage costs more in memory than it saves in time. So it does in a
	// large network, whose state is mostly arrays that are quick to scan.
	largeHeap, largeNetwork = 2 << 30, 50_000
	largeHeapPercent        = 20
)

var collector struct {
	sync.Mutex
	paced bool // its percent is ours to set
	large bool // a large network has been run
}

// pace sets the collector's percent now, and again after its next cycle. The caller holds the lock.
func pace(liveBytes int64) {
	debug.SetGCPercent(percentFor(liveBytes, collector.large))
	runtime.AddCleanup(new(*int), func(struct{}) {
		collector.Lock()
		defer collector.Unlock()
		if collector.paced {
			pace(read("/gc/heap/live:bytes"))
		}
	}, struct{}{})
}

func percentFor(liveBytes int64, large bool) int {
	if large || liveBytes > largeHeap {
		return largeHeapPercent
	}
	return 100 + int(100*extraGarbage/max(liveBytes, leastHeap))
}

// ExpectNetwork says that a run of some nodes begins. It matters only after TellCollector.
func ExpectNetwork(nodes int) {
	collector.Lock()
	defer collector.Unlock()
	if collector.paced && nodes >= largeNetwork {
		collector.large = true
		debug.SetGCPercent(largeHeapPercent)
	}
}
