// Package memory says how much memory the process may use, and whether it is about to run out.
package memory

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"runtime"
	"runtime/metrics"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"

	"github.com/driftsim/driftsim/internal/input"
)

// Variable is the environment variable that replaces whatever limit is found.
const Variable = "DRIFTSIM_MEMORY"

// Limit is the bytes that the process may use in all, and what sets them.
type Limit struct {
	Bytes int64
	// Source ends the phrase "the 4 GB that".
	Source string
}

func (l Limit) String() string { return fmt.Sprintf("the %s that %s", Format(l.Bytes), l.Source) }

// Format rounds an amount of memory for a message.
func Format(bytes int64) string {
	if bytes < 1e9 {
		return fmt.Sprintf("%.0f MB", float64(bytes)/1e6)
	}
	return fmt.Sprintf("%.1f GB", float64(bytes)/1e9)
}

// Allowed is the tightest limit on the process. The system is asked once.
func Allowed() (Limit, error) {
	text := os.Getenv(Variable)
	if text == "" {
		return found(), nil
	}
	bytes, err := input.ParseBytes(text)
	if err != nil || bytes < 1e6 {
		return Limit{}, input.Errorf("%s=%s: give a size such as 4GB, or unset it", Variable, input.Quote(text))
	}
	return Limit{bytes, Variable + " allows"}, nil
}

var found = sync.OnceValue(func() Limit {
	limits := []Limit{{math.MaxInt, "a process can address"}}
	if granted := slurmGrant(); granted > 0 {
		limits = append(limits, Limit{granted, "Slurm has granted"})
	}
	// What the system reports as free leaves out what this process has already taken.
	for _, free := range systemLimits() {
		limits = append(limits, Limit{free.Bytes + inUse(), free.Source})
	}
	return slices.MinFunc(limits, func(a, b Limit) int { return cmp.Compare(a.Bytes, b.Bytes) })
})

// slurmGrant is the job's memory on this node, or 0. Not every cluster enforces it through cgroups.
func slurmGrant() int64 {
	number := func(name string) int64 {
		value, _ := strconv.ParseInt(os.Getenv(name), 10, 32) // 0 stands for unset
		return value
	}
	const mebibyte = 1 << 20
	return mebibyte * cmp.Or(number("SLURM_MEM_PER_NODE"), number("SLURM_MEM_PER_CPU")*number("SLURM_CPUS_ON_NODE"))
}

// Shares of the limit. The rest is for the runtime's own tables, and for fragments of the heap.
const (
	// usableShare is what live data may take.
	usableShare = 0.75
	// collectedShare is where the garbage collector begins to work harder.
	collectedShare = 0.85
)

// Usable is the live data that fits within the limit.
func (l Limit) Usable() int64 { return int64(usableShare * float64(l.Bytes)) }

func read(name string) int64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}

func stacks() int64 { return read("/memory/classes/heap/stacks:bytes") }

// inUse includes garbage.
func inUse() int64 { return read("/memory/classes/heap/objects:bytes") + stacks() }

// Exhausted tells whether the live data, as last counted, is more than fits. It does not wait.
func (l Limit) Exhausted() bool {
	if inUse() <= l.Usable() {
		return false
	}
	if read("/gc/heap/live:bytes")+stacks() > l.Usable() {
		return true
	}
	// Left to itself the collector might not count again until the heap has doubled.
	if inUse() > int64(collectedShare*float64(l.Bytes)) && collecting.CompareAndSwap(false, true) {
		go func() {
			runtime.GC()
			collecting.Store(false)
		}()
	}
	return false
}

var collecting atomic.Bool
