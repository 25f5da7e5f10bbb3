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
	// large network, whose state is mostly arrays that are quick to scan. While such a network is
	// being set up, it may already have the garbage that it will be allowed later.
	largeHeap, largeNetwork          = 2 << 30, 50_000
	largeHeapPercent, garbagePerNode = 15, 350
)

var collector struct {
	sync.Mutex
	paced bool // its percent is ours to set
	nodes int  // of the largest network that has been run
}

// pace sets the collector's percent now, and again after its next cycle. The caller holds the lock.
func pace(liveBytes int64) {
	debug.SetGCPercent(percentFor(liveBytes, collector.nodes))
	runtime.AddCleanup(new(*int), func(struct{}) {
		collector.Lock()
		defer collector.Unlock()
		if collector.paced {
			pace(read("/gc/heap/live:bytes"))
		}
	}, struct{}{})
}

func percentFor(liveBytes int64, nodes int) int {
	percentOfLive := func(bytes int64) int { return int(100 * bytes / max(liveBytes, leastHeap)) }
	if nodes >= largeNetwork || liveBytes > largeHeap {
		return max(largeHeapPercent, min(percentOfLive(garbagePerNode*int64(nodes)), 100))
	}
	return 100 + percentOfLive(extraGarbage)
}

// ExpectNetwork says that a run of some nodes begins. It matters only after TellCollector, from the next cycle on.
func ExpectNetwork(nodes int) {
	collector.Lock()
	defer collector.Unlock()
	collector.nodes = max(collector.nodes, nodes)
}
