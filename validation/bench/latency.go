//go:build linux

package main

import (
	"math/bits"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
	"unsafe"
)

// cpuSet has a bit for each of a machine's cores, as the kernel takes it.
type cpuSet [64]uint64

func (s *cpuSet) call(trap uintptr) {
	if _, _, failure := syscall.RawSyscall(trap, 0, unsafe.Sizeof(*s), uintptr(unsafe.Pointer(s))); failure != 0 {
		check(failure)
	}
}

// allowedCores lists the cores that this process may run on.
func allowedCores() (cores []int) {
	var allowed cpuSet
	allowed.call(syscall.SYS_SCHED_GETAFFINITY)
	for i, word := range allowed {
		for ; word != 0; word &= word - 1 {
			cores = append(cores, 64*i+bits.TrailingZeros64(word))
		}
	}
	return cores
}

// coreLatency is the median time that a cache line takes between the first two cores. A virtual
// machine's cores may move, so it holds only for the minute in which it is measured.
func coreLatency() time.Duration {
	const batches, trips = 51, 1000
	var ball atomic.Int64
	var times []time.Duration
	var players sync.WaitGroup
	for side, core := range allowedCores()[:2] {
		players.Go(func() {
			// The thread stays locked, so it ends with the goroutine and its affinity goes with it.
			runtime.LockOSThread()
			var only cpuSet
			only[core/64] = 1 << (core % 64)
			only.call(syscall.SYS_SCHED_SETAFFINITY)
			for batch := range int64(batches) {
				began := time.Now()
				for trip := range int64(trips) {
					turn := 2*(batch*trips+trip) + int64(side)
					for ball.Load() != turn { //nolint:revive // polling is what is measured
					}
					ball.Store(turn + 1)
				}
				if side == 0 {
					times = append(times, time.Since(began)/(2*trips))
				}
			}
		})
	}
	players.Wait()
	slices.Sort(times)
	return times[batches/2]
}
