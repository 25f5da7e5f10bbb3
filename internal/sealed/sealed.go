// Package sealed keeps exported names that the layers need of each other out of users' reach.
package sealed

// Key is the first argument of a function that only this module may call.
type Key struct{ _ struct{} }

// Interface is embedded in an interface so that it can gain methods later: only this module can
// implement it.
type Interface interface{ sealed() }

// Seal is embedded in the implementations.
type Seal struct{}

func (Seal) sealed() {}

// Host is what package protocol needs of a node, and protocols do not.
type Host interface {
	// OnLeave calls a function once, when the node leaves the network or the run is closed.
	OnLeave(key Key, release func())
	// Yield lets each other node of the window run until it yields too, if the run lets nodes take turns.
	Yield(key Key)
}

// Panic carries a panic of straight-line code from the code's goroutine to the simulator's.
type Panic struct {
	Value any
	Stack []byte
}
