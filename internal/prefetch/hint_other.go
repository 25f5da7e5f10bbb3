//go:build !amd64 && !arm64

package prefetch

import "unsafe"

func span(unsafe.Pointer, uintptr) {}

func each(_ unsafe.Pointer, _, _ uintptr, _ []int32) {}
