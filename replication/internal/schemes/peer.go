// Package schemes holds the built-in content protocols, as plain state machines.
//
// They share a peer, which finds content for its user and serves what it holds. They differ in
// who holds a copy and for how long.
package schemes

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/protocol"
)

// Protocols lists the built-in protocols, the default first.
func Protocols() []protocol.Definition {
	return []protocol.Definition{
		Replication, Caching, Allocation, Steered,
		SAF, DAFN, DCG, CacheData, CachePath, HybridCache, OwnerReplication, PathReplication, RandomReplication,
		SimpleCache, LeaveCopyDown, ProbCache, Benefit, Presence, GossipPush, ThresholdRing, ThresholdLocal,
		StableGroups, NeighbourDiversity, Quorum, LocalFacility,
	}
}

// defineScheme declares a content protocol. None carries users' messages.
func defineScheme[Config any](name, summary string, newMachine func(*Config) protocol.Machine) protocol.Definition {
	return protocol.Define(name, summary, newMachine).Ignoring("messages")
}

// Search is the keys of every protocol that looks for content.
type Search struct {
	Discovery   string         `key:"discovery" scope:"network" default:"location" choices:"location,flooding,origin,nearest,clusters,rumour" doc:"broadcast a query for the replica that the location service names, or for any holder; or route it to the item's origin, to the nearest copy, or to one that cluster heads or rumours know of"`
	TTL         int            `key:"ttl" default:"5" range:"1..64" needs:"hop-limit" doc:"most hops that a broadcast query travels"`
	Timeout     time.Duration  `key:"timeout" default:"2s" range:"10ms.." doc:"silence after which a query is repeated"`
	Attempts    int            `key:"attempts" default:"5" range:"1..100" doc:"queries before the cellular link is used or, without one, the request fails"`
	Relay       string         `key:"relay" default:"pgb" choices:"pgb,all" needs:"protocol.discovery=location,flooding,rumour protocol.ttl!=1" doc:"Preferred Group Broadcast, or every node relays every query"`
	PGBInner    float64        `key:"pgb_inner" default:"0.5" range:"0..1" needs:"protocol.discovery=location,flooding,rumour protocol.ttl!=1 protocol.relay=pgb" doc:"share of the range at which the preferred group begins"`
	PGBOuter    float64        `key:"pgb_outer" default:"0.9" range:"0..1" needs:"protocol.discovery=location,flooding,rumour protocol.ttl!=1 protocol.relay=pgb" doc:"share of the range at which it ends"`
	PGBWindow   time.Duration  `key:"pgb_window" default:"5ms" range:"1us..1s" needs:"protocol.discovery=location,flooding,rumour protocol.ttl!=1" doc:"length of each group's hold-off window"`
	PGBEnough   int            `key:"pgb_enough" default:"2" range:"1..100" needs:"protocol.discovery=location,flooding,rumour protocol.ttl!=1 protocol.relay=pgb" doc:"overheard relays that cancel a node's own"`
	ControlSize protocol.Bytes `key:"control_size" default:"64B" range:"1B..2304B" doc:"size of a query and of every other message without content"`

	HelloPeriod  time.Duration `key:"hello_period" scope:"network" default:"10s" range:"100ms..1000h" yields:"true" needs:"protocol.discovery=clusters" doc:"clusters: time between a node's hellos"`
	RumourPeriod time.Duration `key:"rumour_period" scope:"network" default:"60s" range:"100ms..1000h" yields:"true" needs:"protocol.discovery=rumour" doc:"rumour: time between a holder's walkers"`
	RumourSteps  int           `key:"rumour_steps" default:"16" range:"1..255" yields:"true" needs:"protocol.discovery=rumour" doc:"rumour: hops that a walker, or a request, walks"`
}

// Searching returns the keys, from any config that embeds them.
func (s *Search) Searching() *Search { return s }

// The kinds of timer.
const (
	silenceTimer = iota // Value is a request that has heard nothing for too long
	noticeTimer         // Value is a request whose maker should be told to wait
	versionTimer        // Item has a new version
	storageTimer        // Item's storage time is over
	offerTimer          // the neighbour in Value has not answered an offer of Item
	planTimer           // the next placement is due
	policyTimer         // a Policy's own
	originTimer         // the load on the node's originals is due for review
	finderTimer         // the finder's period is over
	itemTimer           // a Policy's own, for Item
	changeTimer         // the original of Item has a new version
)

// The kinds of message.
const (
	kindQuery  = "query"
	kindFound  = "found"
	kindFetch  = "fetch"
	kindWait   = "wait"
	kindReply  = "reply"
	kindOffer  = "offer"
	kindAccept = "accept"
	kindRefuse = "refuse"
	kindStay   = "stay"
	kindCopy   = "copy"
	// A request is routed to an origin. A prefetch is one that no user waits for, and a replica its reply.
	kindRequest  = "request"
	kindPrefetch = "prefetch"
	kindReplica  = "replica"
)

// owner is the part of a protocol that says which copies a peer keeps.
type owner interface {
	// obtained follows the arrival of an item that the user asked for.
	obtained(n protocol.Node, item, version int, overCellular bool)
}

// peer finds content for its user and serves the copies that it holds.
//
// Invariant: copies, index, store and Node.Holds agree on what is stored, since only keep and discard
// change them. A request is in lookups at most once, and so it is in pending.
type peer struct {
	search *Search
	owner  owner
	// isCache makes it discard stale copies instead of refreshing them, and ignore the queries
	// for items that it has no interest in.
	isCache bool
	// loadMeter, if set, is told of each request served.
	loadMeter meter
	// cache, if set, is told what its Policy may want to know.
	cache *Cache
	// listener, if set, is told how each of the user's requests has ended.
	listener demand.Rule
	// finder aims routed requests. It is nil if they all go to the origin, or are broadcast.
	finder finder
	// private keeps the copies from other nodes. When a version ends, keepsOutdated leaves a copy as it
	// is, and renews makes a cache refresh it as a replica does.
	private, keepsOutdated, renews bool

	// copies is what the node stores beside its originals, in no order.
	copies []stored
	// lookups is the node's own open requests, and pending the replies that it is sending on.
	lookups []lookup
	pending []pendingReply
	// downloading is the items that are coming over the cellular link or, without one, from their origin.
	downloading []int
	// prefetches counts the requests that no user has made, to number them.
	prefetches int

	// index is each item's place in copies, counted from 1. It is nil while the copies are few.
	index map[int]int
	// store orders the copies for eviction. It is nil if storage is unlimited, and until room has
	// read the node's capacity, which sets storageKnown.
	store        *protocol.Store[int]
	storageKnown bool
}

func (p *peer) handle(n protocol.Node, e *protocol.Event) {
	switch e.Kind {
	case protocol.Received:
		switch body := e.Packet.Body.(type) {
		case *query:
			p.hearQuery(n, e.Packet, body)
		case *routed:
			p.receiveRouted(n, e.Packet.Message, body)
		case *request:
			p.hearRequest(n, e.Packet, *body)
		case *envelope:
			p.hearEnvelope(n, e.Packet, body)
		}
	case protocol.Demand:
		p.ask(n, e.Request, e.Item)
	case protocol.Sent, protocol.SendFailed:
		p.hopEnded(n, e.Packet, e.Kind == protocol.SendFailed)
	case protocol.LocalHit:
		p.use(n, e.Item, nil)
	case protocol.Downloaded:
		p.downloaded(n, e.Item)
	case protocol.TimerFired:
		switch e.Timer.Kind {
		case silenceTimer:
			p.retry(n, event.TimedRequest(e.Timer.Value))
		case noticeTimer:
			p.sendNotice(n, event.TimedRequest(e.Timer.Value))
		case finderTimer:
			p.finder.tick(n)
		case versionTimer:
			p.checkVersion(n, e.Timer.Item)
		}
	}
}

// start follows the node's joining the network.
func (p *peer) start(n protocol.Node) {
	for _, item := range n.Originals() {
		n.Hold(item)
	}
	p.startFinder(n)
}

// hopEnded follows a message that this node gave to a neighbour.
func (p *peer) hopEnded(n protocol.Node, packet *protocol.Packet, failed bool) {
	switch body := packet.Body.(type) {
	case *routed:
		if isReply(packet.Kind) {
			p.endPending(n, packet.Request)
		}
	case *request:
		if failed {
			p.repair(n, packet.Message, *body)
		}
	case *envelope:
		if failed {
			p.reroute(n, packet.Message, *body)
		}
	}
}

// download joins a download of the item that is already under way, or starts one. A node without a
// cellular link asks the origin, for as long as it takes.
func (p *peer) download(n protocol.Node, item int) {
	if slices.Contains(p.downloading, item) {
		return
	}
	p.downloading = append(p.downloading, item)
	if n.HasCellular() {
		n.Download(item)
		return
	}
	p.lookups = append(p.lookups, lookup{request: p.nextPrefetch(n), item: item, refreshes: true})
	p.attempt(n, &p.lookups[len(p.lookups)-1])
}

// refreshed takes the version that a download has brought.
func (p *peer) refreshed(n protocol.Node, item, version int) {
	p.downloading = slices.DeleteFunc(p.downloading, func(i int) bool { return i == item })
	if p.copyOf(item) != nil {
		p.keep(n, item, version)
	}
	p.serveWaiting(n, item, version)
}

// downloaded takes the version that is current when the last byte arrives. Otherwise content that
// expires faster than it downloads could never be served.
func (p *peer) downloaded(n protocol.Node, item int) {
	version := n.Item(item).Version
	p.refreshed(n, item, version)
	gaveUp := slices.ContainsFunc(p.lookups, func(l lookup) bool { return l.item == item && l.onCellular })
	if gaveUp {
		p.endLookups(n, answer{protocol.Cellular, 0, version}, func(l *lookup) bool { return l.item == item })
		p.owner.obtained(n, item, version, true)
	}
}
