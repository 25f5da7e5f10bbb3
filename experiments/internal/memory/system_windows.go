package memory

import (
	"syscall"
	"unsafe"
)

// memoryStatus is MEMORYSTATUSEX.
type memoryStatus struct {
	length, load                     uint32
	totalPhysical, availablePhysical uint64
	totalCommit, availableCommit     uint64
	_                                [3]uint64
}

// systemLimits is what the process can still commit without the page file.
func systemLimits() []Limit {
	status := memoryStatus{length: uint32(unsafe.Sizeof(memoryStatus{}))}
	query := syscall.NewLazyDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")
	if ok, _, _ := query.Call(uintptr(unsafe.Pointer(&status))); ok == 0 {
		return nil
	}
	return []Limit{{int64(min(status.availablePhysical, status.availableCommit)), "this machine has free"}}
}
