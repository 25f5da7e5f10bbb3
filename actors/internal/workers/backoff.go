package workers

import (
	"runtime"
	"time"
)

const (
	pollsPerLook = 512
	// A wait polls for longestSpin, letting other goroutines run now and then. After that it sleeps.
	longestSpin = time.Millisecond
	nap         = 50 * time.Microsecond
)

// backoff is one wait for another worker.
type backoff struct {
	polls int
	since time.Time
}

func (b *backoff) reset() { b.polls = 0 }

// spin counts a poll, and tells whether the wait is still short enough to go on polling.
func (b *backoff) spin() bool {
	b.polls++
	switch {
	case b.polls%pollsPerLook != 0:
		return true
	case b.polls == pollsPerLook:
		b.since = time.Now()
		return true
	case time.Since(b.since) > longestSpin:
		b.polls--
		return false
	case b.polls%(32*pollsPerLook) == 0:
		runtime.Gosched()
	}
	return true
}

// pause comes between two polls.
func (b *backoff) pause() {
	if !b.spin() {
		time.Sleep(nap)
	}
}
