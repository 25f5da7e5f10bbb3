package sweep

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/machine"
	"github.com/driftsim/driftsim/internal/build"
	"github.com/driftsim/driftsim/results"
)

// meter measures the costs of the runs of one process. Go cannot tell which run has used the processor,
// so the meter divides the process's time among the runs under way, whenever one starts or ends.
type meter struct {
	// clocks gives the wall clock and the process's CPU time.
	clocks func() (time.Time, time.Duration)

	lock    sync.Mutex
	wall    time.Time
	cpu     time.Duration
	running map[*results.Cost]bool
}

func newMeter() *meter {
	return &meter{
		clocks:  func() (time.Time, time.Duration) { return time.Now(), machine.CPUTime() },
		running: map[*results.Cost]bool{},
	}
}

// settle books the time since it was last called. Until a run stops, its RunsAtOnce is a sum over time.
func (m *meter) settle() {
	wall, cpu := m.clocks()
	workers := 0
	for cost := range m.running {
		workers += cost.Workers
	}
	for cost := range m.running {
		cost.WallSeconds += wall.Sub(m.wall).Seconds()
		cost.RunsAtOnce += wall.Sub(m.wall).Seconds() * float64(len(m.running))
		cost.CPUSeconds += (cpu - m.cpu).Seconds() * float64(cost.Workers) / float64(workers)
	}
	m.wall, m.cpu = wall, cpu
}

func (m *meter) start(workers int) *results.Cost {
	host, _ := os.Hostname() // a machine without a name has an empty one
	cost := &results.Cost{
		Workers: workers, LiveBytes: results.Undefined, Host: host, Processor: machine.Processor(),
		Cores: runtime.NumCPU(), Platform: platform(), Build: build.Version(),
	}
	m.lock.Lock()
	defer m.lock.Unlock()
	m.settle()
	m.running[cost] = true
	return cost
}

func platform() string { return runtime.GOOS + "/" + runtime.GOARCH + " " + runtime.Version() }

// noteMemory is called now and then during a run.
func (m *meter) noteMemory(cost *results.Cost) {
	resident := machine.Resident()
	m.lock.Lock()
	defer m.lock.Unlock()
	cost.ProcessBytes = max(cost.ProcessBytes, resident)
}

// stop does nothing for a run that has been stopped.
func (m *meter) stop(cost *results.Cost) {
	m.lock.Lock()
	defer m.lock.Unlock()
	if !m.running[cost] {
		return
	}
	m.settle()
	delete(m.running, cost)
	if cost.WallSeconds > 0 {
		cost.RunsAtOnce /= cost.WallSeconds
	}
	// A coarse clock may not have moved at all.
	cost.RunsAtOnce = max(cost.RunsAtOnce, 1)
}

// isolate prepares the process for an exclusive run: it keeps Go, and so the garbage collector too, to
// the run's cores, and clears away what earlier runs left. It returns the live bytes that are not the run's.
func isolate(workers int) (others int64, restore func()) {
	before := runtime.GOMAXPROCS(workers)
	others = machine.LiveBytes()
	debug.FreeOSMemory()
	return others, func() { runtime.GOMAXPROCS(before) }
}
