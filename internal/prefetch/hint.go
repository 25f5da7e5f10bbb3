//go:build amd64 || arm64

package prefetch

import "unsafe"

// span loads the lines that some bytes lie in, and at least one.
//
//go:noescape
func span(address unsafe.Pointer, bytes uintptr)

// each is span at base + stride × index, for some indices.
//
//go:noescape
func each(base unsafe.Pointer, stride, bytes uintptr, indices []int32)
