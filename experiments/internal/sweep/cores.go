package sweep

import (
	"slices"
	"sync"
	"sync/atomic"
)

// cores shares out a sweep's cores. Each is free, or counted in exactly one of the grants.
type cores struct {
	lock    sync.Mutex
	freed   *sync.Cond
	free    int
	grants  []*grant
	lending bool
}

// grant is the cores of one run.
type grant struct {
	count atomic.Int64
	// work decides who borrows first. It is 0 for a run whose number of workers is fixed.
	work float64
}

func newCores(count int) *cores {
	c := &cores{free: count}
	c.freed = sync.NewCond(&c.lock)
	return c
}

// take waits until so many cores are free.
func (c *cores) take(count int, work float64) *grant {
	c.lock.Lock()
	defer c.lock.Unlock()
	for c.free < count {
		c.freed.Wait()
	}
	g := &grant{work: work}
	g.count.Store(int64(count))
	c.free, c.grants = c.free-count, append(c.grants, g)
	return g
}

func (c *cores) release(g *grant) {
	c.lock.Lock()
	defer c.lock.Unlock()
	c.free += int(g.count.Load())
	c.grants = slices.DeleteFunc(c.grants, func(other *grant) bool { return other == g })
	c.lend()
	c.freed.Broadcast()
}

// beginLending says that no more runs will start. From then on free cores go to the runs that remain.
func (c *cores) beginLending() {
	c.lock.Lock()
	defer c.lock.Unlock()
	c.lending = true
	c.lend()
}

// lend gives each free core to the run with the most work per core.
func (c *cores) lend() {
	load := func(g *grant) float64 { return g.work / float64(g.count.Load()) }
	for c.lending && c.free > 0 {
		var busiest *grant
		for _, g := range c.grants {
			if g.work > 0 && (busiest == nil || load(g) > load(busiest)) {
				busiest = g
			}
		}
		if busiest == nil {
			return
		}
		busiest.count.Add(1)
		c.free--
	}
}
