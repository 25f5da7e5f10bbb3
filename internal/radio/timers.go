package radio

import (
	"time"

	"github.com/driftsim/driftsim/internal/eventq"
	"github.com/driftsim/driftsim/internal/prefetch"
	"github.com/driftsim/driftsim/spatial"
)

// Timers holds one timer for each station, in one queue for each region.
type Timers struct {
	places  []Place // by node
	regions []RegionTimers
}

// Place says where a station is kept.
type Place struct {
	// Slot is its index in its region's Nodes.
	Slot   int32
	Region uint16
	// Border is set if it may come within twice the channel's reach of another region's station.
	Border bool
}

// RegionTimers is the timers of one region, by slot. Slots follow the order of the nodes, so ties
// go to the lowest node however the stations are divided.
type RegionTimers struct {
	eventq.Timers
	Nodes  []int32
	places []Place
	slots  []int32  // scratch space
	_      [64]byte // keeps two regions out of one cache line
}

// NewTimers returns timers that are all off, in one region.
func NewTimers(nodes int) *Timers {
	places := make([]Place, nodes)
	return &Timers{places, group(places, 1)}
}

// Divide moves the timers to new regions. It takes each node's place, and fills in the slots.
func (t *Timers) Divide(places []Place, regions int) {
	earlier := t.regions
	t.places, t.regions = places, group(places, regions)
	for i := range earlier {
		for slot, node := range earlier[i].Nodes {
			if due := earlier[i].Due(int32(slot)); due < spatial.Forever {
				t.Set(node, due)
			}
		}
	}
}

func group(places []Place, count int) []RegionTimers {
	regions := make([]RegionTimers, count)
	for node := range places {
		r := &regions[places[node].Region]
		places[node].Slot = int32(len(r.Nodes))
		r.Nodes = append(r.Nodes, int32(node))
	}
	for i := range regions {
		regions[i].places = places
		regions[i].Timers = eventq.NewTimers(max(1, len(regions[i].Nodes)))
	}
	return regions
}

// Region is one region's timers.
func (t *Timers) Region(region int) *RegionTimers { return &t.regions[region] }

// Place says where a station is kept.
func (t *Timers) Place(node int32) Place { return t.places[node] }

// Set moves a station's timer; spatial.Forever turns it off.
func (t *Timers) Set(node int32, at time.Duration) { t.regions[t.places[node].Region].Set(node, at) }

// Set moves the timer of one of the region's stations.
func (t *RegionTimers) Set(node int32, at time.Duration) { t.Timers.Set(t.places[node].Slot, at) }

// Prefetch loads what Set needs for some stations into the cache.
func (t *RegionTimers) Prefetch(nodes []int32) {
	prefetch.Each(t.places, nodes)
	t.slots = t.slots[:0]
	for _, node := range nodes {
		t.slots = append(t.slots, t.places[node].Slot)
	}
	t.Timers.Prefetch(t.slots)
}
