// Package prefetch asks the processor to begin loading memory into its cache, and does not wait.
//
// A miss takes some hundred nanoseconds, but a processor can wait for dozens at once. A prefetch is
// only a hint: it changes no result, is no data race, and is harmless at any address, nil included.
package prefetch

import "unsafe"

// Line is the bytes of a cache line.
const Line = 64

// Value loads what a pointer points to.
func Value[T any](p *T) { span(unsafe.Pointer(p), unsafe.Sizeof(*p)) }

// Slice loads the elements of a slice, or the first kilobyte of a long one.
func Slice[T any](s []T) {
	const longest = 16 * Line
	span(unsafe.Pointer(unsafe.SliceData(s)), min(uintptr(len(s))*unsafe.Sizeof(s[0]), longest))
}

// Behind loads the first bytes of what an interface holds. It takes the address of a variable of an interface type.
func Behind[Interface any](holder *Interface, bytes uintptr) {
	span((*[2]unsafe.Pointer)(unsafe.Pointer(holder))[1], bytes)
}

// Each loads some elements of a slice.
func Each[T any](all []T, indices []int32) { Heads(all, indices, unsafe.Sizeof(all[0])) }

// Heads loads the first bytes of some elements of a slice.
func Heads[T any](all []T, indices []int32, bytes uintptr) {
	each(unsafe.Pointer(unsafe.SliceData(all)), unsafe.Sizeof(all[0]), bytes, indices)
}
