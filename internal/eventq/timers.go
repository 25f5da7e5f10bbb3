package eventq

import (
	"math/bits"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/prefetch"
	"github.com/driftsim/driftsim/spatial"
)

// Timers holds one timer for each of a fixed number of owners. Ties go to the lowest owner.
//
// It is a tournament tree over words that pack a time and an owner. Moving a timer is one pass
// from leaf to root with no branch to mispredict, which is what backoff needs most.
type Timers struct {
	tree      []uint64        // tree[i] is the less of tree[2i] and tree[2i+1]; the owners' leaves begin at len(due)
	due       []time.Duration // by owner; its length is a power of two
	base      time.Duration   // packed times count from here, and no timer is earlier
	ownerBits uint
	farthest  time.Duration // later times are packed as this one
}

// NewTimers returns timers that are all off.
func NewTimers(owners int) Timers {
	ownerBits := uint(max(1, bits.Len(uint(owners-1))))
	t := Timers{
		tree:      make([]uint64, 2<<ownerBits),
		due:       make([]time.Duration, 1<<ownerBits),
		ownerBits: ownerBits,
		farthest:  min(1<<(63-ownerBits)-1, spatial.Forever/4),
	}
	for owner := range t.due {
		t.due[owner] = spatial.Forever
	}
	t.rebase(0)
	return t
}

// Set moves an owner's timer; spatial.Forever turns it off.
func (t *Timers) Set(owner int32, at time.Duration) {
	t.due[owner] = at
	if at < t.base {
		t.rebase(at)
		return
	}
	key, tree := t.pack(owner, at), t.tree
	i := uint(len(t.due)) + uint(owner)
	// Two levels a turn halve the loop's own cost.
	for ; i > 3; i >>= 2 {
		tree[i] = key
		key = min(key, tree[i^1])
		tree[i>>1] = key
		key = min(key, tree[i>>1^1])
	}
	if i > 1 {
		tree[i] = key
		key = min(key, tree[i^1])
	}
	tree[1] = key
}

// First returns the timer that fires next. Its time is spatial.Forever if all are off.
func (t *Timers) First() (owner int32, at time.Duration) {
	if t.tree[1]>>(t.ownerBits&63) == uint64(t.farthest) {
		t.rebase(slices.Min(t.due))
	}
	owner = int32(t.tree[1] & uint64(len(t.due)-1))
	return owner, t.due[owner]
}

func (t *Timers) pack(owner int32, at time.Duration) uint64 {
	offset := min(at-t.base, t.farthest)
	if at >= spatial.Forever {
		offset = t.farthest + 1
	}
	return uint64(offset)<<(t.ownerBits&63) | uint64(owner)
}

func (t *Timers) rebase(base time.Duration) {
	t.base = base
	for owner, at := range t.due {
		t.tree[len(t.due)+owner] = t.pack(int32(owner), at)
	}
	for i := len(t.due) - 1; i > 0; i-- {
		t.tree[i] = min(t.tree[2*i], t.tree[2*i+1])
	}
}

// Due is the time of an owner's timer.
func (t *Timers) Due(owner int32) time.Duration { return t.due[owner] }

// AppendDue appends the owners whose timers fire before an instant, in ascending order.
func (t *Timers) AppendDue(owners []int32, before time.Duration) []int32 {
	if _, first := t.First(); first >= before {
		return owners
	}
	return t.appendBelow(owners, 1, before)
}

func (t *Timers) appendBelow(owners []int32, branch int, before time.Duration) []int32 {
	switch offset := time.Duration(t.tree[branch] >> (t.ownerBits & 63)); {
	case offset > t.farthest || t.base+offset >= before:
		return owners
	case branch < len(t.due):
		return t.appendBelow(t.appendBelow(owners, 2*branch, before), 2*branch+1, before)
	case t.due[branch-len(t.due)] < before:
		return append(owners, int32(branch-len(t.due)))
	}
	return owners
}

// Prefetch loads the lower levels of the tree, which Set is likely to miss in the cache.
func (t *Timers) Prefetch(owners []int32) {
	prefetch.Each(t.due, owners)
	for _, owner := range owners {
		leaf := len(t.due) + int(owner)
		for ; leaf >= cachedBranches; leaf >>= 1 {
			prefetch.Value(&t.tree[leaf])
		}
	}
}

// cachedBranches is the top of the tree, which is in use so often that it stays in the cache.
const cachedBranches = 1 << 13
