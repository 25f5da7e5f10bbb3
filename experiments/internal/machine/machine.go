// Package machine says what the program runs on, and what the process has used of it.
package machine

import (
	"os"
	"runtime"
	"runtime/metrics"
	"strconv"
	"strings"
	"sync"
)

// Processor is the model of the processor, or empty if the system does not tell it.
var Processor = sync.OnceValue(func() string {
	if runtime.GOOS == "windows" {
		return os.Getenv("PROCESSOR_IDENTIFIER")
	}
	return procField("/proc/cpuinfo", "model name")
})

// procField reads the first line "name: value" of one of Linux's files.
func procField(path, name string) string {
	text, _ := os.ReadFile(path) // other systems have no such file, and so no such line
	for line := range strings.Lines(string(text)) {
		if before, value, _ := strings.Cut(line, ":"); strings.TrimSpace(before) == name {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

// Resident is the bytes that the process has in memory. Except on Linux, it is what Go holds from the system.
func Resident() int64 {
	text := strings.TrimSuffix(procField("/proc/self/status", "VmRSS"), " kB")
	if kibibytes, err := strconv.ParseInt(text, 10, 64); err == nil {
		return kibibytes << 10
	}
	return read("/memory/classes/total:bytes") - read("/memory/classes/heap/released:bytes")
}

// LiveBytes collects the garbage, and counts the heap and the stacks that remain.
func LiveBytes() int64 {
	// What lies in a sync.Pool outlasts one collection.
	runtime.GC()
	runtime.GC()
	return read("/gc/heap/live:bytes") + read("/memory/classes/heap/stacks:bytes")
}

func read(name string) int64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
