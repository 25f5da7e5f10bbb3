package demand

import (
	"math"
	"time"

	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

// VersionKeeper is a node that can be told which version it stores or was given, so that the run can
// count stale answers.
type VersionKeeper interface {
	HoldVersion(item, version int)
	ResolveVersion(request protocol.RequestID, server protocol.NodeID, hops, version int)
}

// Version is an item's version at an instant, and the time of its next change, which is 0 for never.
// A newer version has a higher number, though not always the next.
func (c *Catalogue) Version(item int, t time.Duration) (version int, ends time.Duration) {
	switch {
	case c.Validity > 0:
		period := t / c.Validity
		return int(period), (period + 1) * c.Validity
	case c.UpdateInterval > 0:
		return c.poissonVersion(item, t)
	}
	return 0, 0
}

// An item's changes are a Poisson process. Time is cut into blocks of one mean interval, and each block
// has a random stream of its own, so any instant can be looked up with no state and in constant time.
// The k-th change of block b begins version b × changesPerBlock + k.
const changesPerBlock = 32 // a block has as many with a chance below 1e-35

func (c *Catalogue) poissonVersion(item int, t time.Duration) (version int, ends time.Duration) {
	own := int(t / c.UpdateInterval)
	version, ends = c.changesAround(item, own, t)
	for block := own - 1; version == 0 && block >= 0; block-- {
		version, _ = c.changesAround(item, block, t)
	}
	for block := own + 1; ends == 0; block++ {
		if time.Duration(block) >= spatial.Forever/c.UpdateInterval {
			return version, spatial.Forever
		}
		_, ends = c.changesAround(item, block, t)
	}
	return version, ends
}

// changesAround finds the version that a block's last change up to an instant began, and the time of its
// first change after that instant. Either is 0 if the block has none.
func (c *Catalogue) changesAround(item, block int, t time.Duration) (version int, next time.Duration) {
	stream := random.NewStream(c.seed^int64(random.Mix(uint64(item))), random.Updates, block)
	start, share := time.Duration(block)*c.UpdateInterval, 0.0
	for k := 1; k < changesPerBlock; k++ {
		if share -= math.Log(1 - stream.Float64()); share >= 1 {
			break
		}
		at := start + time.Duration(share*float64(c.UpdateInterval))
		if at > t {
			return version, at
		}
		version = block*changesPerBlock + k
	}
	return version, 0
}
