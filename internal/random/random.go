// Package random derives independent, reproducible streams from one seed.
package random

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// Purpose keeps the streams of one node apart. The values are part of the model: append only.
type Purpose uint64

// The purposes that a run draws numbers for.
const (
	Mobility Purpose = iota + 1
	Landscape
	Demand
	Interest
	Protocol
	Backoff
	Location
	Optimum
	Clock
	Supply
	Messages
	Loss
	Crash
	Partition
	Fading
	Shadowing
	Clients
	DrawnFaults
	Delay
	Duplicate
	Pause
	Drift
	Updates
)

// Stream is a SplitMix64 generator: one word of state, so hot paths can embed one per node.
type Stream struct{ state uint64 }

// NewStream returns the stream of one purpose for one node, item or other index.
func NewStream(seed int64, purpose Purpose, index int) Stream {
	return Stream{Mix(Mix(Mix(uint64(seed)+gamma)+uint64(purpose)*gamma) + uint64(index)*gamma)}
}

// New is NewStream with the distributions of math/rand.
func New(seed int64, purpose Purpose, index int) *rand.Rand {
	stream := NewStream(seed, purpose, index)
	return rand.New(&stream)
}

const gamma = 0x9e3779b97f4a7c15

// Mix scrambles a word, one to one.
func Mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Uint64 draws 64 random bits.
func (s *Stream) Uint64() uint64 {
	s.state += gamma
	return Mix(s.state)
}

// Float64 draws uniformly from [0, 1).
func (s *Stream) Float64() float64 { return float64(s.Uint64()>>11) / (1 << 53) }

// IntN draws uniformly from [0, n), with a bias below n / 2^64.
func (s *Stream) IntN(n int) int {
	high, _ := bits.Mul64(s.Uint64(), uint64(n))
	return int(high)
}

// Exponential draws from the exponential distribution with a mean of 1.
func (s *Stream) Exponential() float64 { return -math.Log(1 - s.Float64()) }
