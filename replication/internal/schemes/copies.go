package schemes

import (
	"slices"

	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/protocol"
)

// This file is what a peer stores: originals, which stay, and copies, within the node's capacity.

// stored is one copy. Its expiry timer runs while a newer version is still to come.
type stored struct {
	item, version int
	expiry        protocol.TimerID
	// storage ends the storage time of a copy that walks.
	storage protocol.TimerID
}

// longestSearch is the most copies that are searched as a list. Beyond it a map is faster.
const longestSearch = 16

func isOriginal(n protocol.Node, item int) bool { return n.Origin(item) == n.ID() }

func (p *peer) indexOf(item int) int {
	if p.index != nil {
		return p.index[item] - 1
	}
	for i := range p.copies {
		if p.copies[i].item == item {
			return i
		}
	}
	return -1
}

// copyOf is nil for an original. The pointer holds until the next keep or discard.
func (p *peer) copyOf(item int) *stored {
	if i := p.indexOf(item); i >= 0 {
		return &p.copies[i]
	}
	return nil
}

// versionOf tells whether the node can serve an item, and which version. An original is always current.
func (p *peer) versionOf(n protocol.Node, item int) (version int, held bool) {
	if c := p.copyOf(item); c != nil {
		return c.version, true
	}
	if isOriginal(n, item) {
		return n.Item(item).Version, true
	}
	return 0, false
}

// room accounts for the copies. It is nil if the node's storage is unlimited.
func (p *peer) room(n protocol.Node) *protocol.Store[int] {
	if p.storageKnown {
		return p.store
	}
	p.storageKnown = true
	if storage := n.Storage(); storage.Capacity > 0 {
		p.store = protocol.NewStore[int](storage)
		n.WatchLocalHits()
		n.Count("evictions", 0)
	}
	return p.store
}

// admits tells whether the node could keep a further copy of an item, if need be by evicting others.
func (p *peer) admits(n protocol.Node, item int) bool {
	room := p.room(n)
	return !isOriginal(n, item) && (room == nil || room.Admits(n.Item(item).Size))
}

// keep stores a version of an item if the node admits it, or updates the copy held.
func (p *peer) keep(n protocol.Node, item, version int) {
	if c := p.copyOf(item); c != nil {
		c.version = max(c.version, version)
		p.checkVersion(n, item)
		return
	}
	if !p.admits(n, item) {
		return
	}
	if p.store != nil {
		evicted, _ := p.store.Add(item, n.Item(item).Size, n.Rand())
		for _, victim := range evicted {
			p.evict(n, victim)
		}
	}
	p.copies = append(p.copies, stored{item: item, version: version})
	if p.index != nil {
		p.index[item] = len(p.copies)
	} else if len(p.copies) > longestSearch {
		p.index = map[int]int{}
		for i, c := range p.copies {
			p.index[c.item] = i + 1
		}
	}
	n.Hold(item)
	p.tellFinderOfCopy(n, item, true)
	p.checkVersion(n, item)
}

func (p *peer) evict(n protocol.Node, item int) {
	n.Count("evictions", 1)
	p.discard(n, item)
}

func (p *peer) discard(n protocol.Node, item int) {
	i, last := p.indexOf(item), len(p.copies)-1
	n.CancelTimer(p.copies[i].expiry)
	n.CancelTimer(p.copies[i].storage)
	p.copies[i] = p.copies[last]
	if p.index != nil {
		p.index[p.copies[i].item] = i + 1
		delete(p.index, item)
	}
	p.copies = p.copies[:last]
	if p.store != nil {
		p.store.Remove(item)
	}
	n.Release(item)
	p.tellFinderOfCopy(n, item, false)
}

func (p *peer) tellFinderOfCopy(n protocol.Node, item int, held bool) {
	if p.finder != nil && !p.private {
		p.finder.stored(n, item, held)
	}
}

// items lists the node's copies in ascending order.
func (p *peer) items() []int {
	items := make([]int, len(p.copies))
	for i, stored := range p.copies {
		items[i] = stored.item
	}
	slices.Sort(items)
	return items
}

// shared lists those of them that others may ask for.
func (p *peer) shared() []int {
	if p.private {
		return nil
	}
	return p.items()
}

// use notes that the node has answered a request. The path is nil if that was its own user's.
func (p *peer) use(n protocol.Node, item int, path *routed) {
	if p.store != nil {
		p.store.Use(item)
	}
	switch {
	case p.cache == nil:
	case path == nil:
		p.cache.tell(n, Event{Kind: Hit, Item: item, Requester: n.ID()})
	default:
		p.cache.ask(n, Event{
			Kind: Hit, Item: item, Requester: path.route[0], ToRequester: len(path.route) - 1,
			Attached: path.attachment.value,
		}, path.route, verdict{})
	}
}

// checkVersion deals with a stale copy, or waits for a fresh one to expire.
func (p *peer) checkVersion(n protocol.Node, item int) {
	c, current := p.copyOf(item), n.Item(item)
	n.CancelTimer(c.expiry)
	if current.Expires == 0 {
		return
	}
	if versions, ok := n.(demand.VersionKeeper); ok {
		versions.HoldVersion(item, c.version)
	}
	switch {
	case p.keepsOutdated:
	case c.version >= current.Version:
		c.expiry = n.SetTimer(current.Expires-n.Now(), protocol.Timer{Kind: versionTimer, Item: item})
	case p.isCache && !p.renews:
		p.discard(n, item)
		if p.cache != nil {
			p.cache.tell(n, Event{Kind: Expired, Item: item})
		}
	default:
		p.download(n, item)
	}
}

// seed starts the peer. When the run begins it also makes the first holders:
// see demand.Network.FirstHolders. The plan is made once, by whichever node asks first.
func (p *peer) seed(n protocol.Node, copies func([]float64) []int, keep func(n protocol.Node, item, version int)) {
	p.start(n)
	if n.Now() > 0 {
		return
	}
	plan := func(network *demand.Network) [][]int {
		return network.FirstHolders(copies(network.Catalogue.Demands(0)))
	}
	for _, item := range n.(demand.Assignee).Assigned(plan) {
		keep(n, item, n.Item(item).Version)
	}
}
