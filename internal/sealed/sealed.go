// Package sealed lets a public interface gain methods later: only this module can implement it.
package sealed

// Interface is embedded in an interface to seal it.
type Interface interface{ sealed() }

// Seal is embedded in the implementations.
type Seal struct{}

func (Seal) sealed() {}
