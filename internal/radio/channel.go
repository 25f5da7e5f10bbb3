// Package radio is the contract between the world and the channel models, and 802.11 timing.
package radio

import (
	"time"

	"github.com/driftsim/driftsim/spatial"
)

// Everyone is the addressee of a broadcast.
const Everyone int32 = -1

// Message is bytes to carry over one hop. The channel hands Packet back untouched.
type Message struct {
	From, To int32
	Bytes    int64
	Packet   *Packet
}

// Flow is a constant-rate stream of single frames, made inside the channel.
type Flow struct {
	Index       int // the flow's place in Counters.FlowFrames
	From, To    int32
	Start, Stop time.Duration
	Gap         float64 // nanoseconds between frames
	Bytes       int64
}

// Listener learns how each message ended: exactly one call for every Send, except that a channel
// may report each receiver of a broadcast on its own. Of the channel, it may call only Repeat.
type Listener interface {
	// Heard ends a broadcast. The list is the listener's to use, and to change, during the call.
	Heard(at time.Duration, m Message, receivers []int32)
	Delivered(at time.Duration, m Message)
	Failed(at time.Duration, m Message)
	// Collided tells of a unicast frame that an overlap destroyed. It ends no message.
	Collided(at time.Duration, from, to int32)
}

// Channel carries messages between neighbours. Every event in it belongs to one station: a call of
// a Part, or that station's timer. Stations are divided among regions, which may run at once.
type Channel interface {
	// Reach is how many metres from a station its events may read or write other stations' state.
	// The world runs events within twice that of each other in order. With an infinite reach
	// there is one region.
	Reach() float64
	// Divide returns a Part for each region, in place of the earlier ones. It follows Timers.Divide.
	Divide(now time.Duration, regions []Region) []Part
}

// Region is what a Part reports to, and its stations' timers.
type Region struct {
	Listener Listener
	Counters *Counters
	Timers   *RegionTimers
	// Tracer is nil unless somebody watches single frames.
	Tracer Tracer
}

// Part runs the events of one region's stations. An event may set its own station's timer, and
// those of stations that are not on a border.
type Part interface {
	Send(at time.Duration, m Message)
	Play(at time.Duration, flow Flow)
	// Sever follows at once when a fault may have cut some of a node's links. It fails the node's
	// messages across them, whether waiting or under way. If the node itself has left the network, it
	// also fails its broadcasts and ends its flows. docs/reference/messages-and-faults.md has the whole contract.
	Sever(at time.Duration, node int32)
	// Fire runs a station's timer, and must set it anew.
	Fire(at time.Duration, node int32)
	// Prefetch loads into the cache what some of its stations need in order to send, and changes
	// nothing.
	Prefetch(nodes []int32)
}

// Repeater is a Part that decides when the duplicate of a message arrives. On any other, it does at once.
type Repeater interface {
	// Repeat calls arrive, now or in a later event of the sender.
	Repeat(at time.Duration, sender int32, arrive func(at time.Duration))
}

// TickPeriod is the time between a Ticker's ticks.
const TickPeriod = time.Millisecond

// Ticker is a Channel with state that all stations share. Its parts only read that state, and
// note the changes that they want. Tick applies them at the next multiple of TickPeriod.
type Ticker interface {
	// Pending tells whether any change is waiting.
	Pending() bool
	// Tick runs after the events before an instant, while no Part runs. It may only Peek at the
	// view, and may set any timer to that instant or later.
	Tick(at time.Duration)
}

// Config sets up any channel.
type Config struct {
	Radio Params
	Seed  int64
	// Range and SenseRange are the metres within which a node decodes, and senses, another.
	Range, SenseRange float64
	View              *spatial.View
	// AllTimers is for Divide and for a Ticker. A Part uses its Region's.
	AllTimers *Timers
	// Counters is for what a Ticker counts outside any region.
	Counters *Counters
	// Meter is nil unless the run counts energy.
	Meter *Meter
}

// Counters are totals since the start of the run.
type Counters struct {
	// Frames counts attempts to send a unicast data frame, and Collisions those that failed.
	Frames, Collisions int64
	// Broadcasts counts broadcast frames, Receptions the copies decoded and Missed those destroyed.
	Broadcasts, Receptions, Missed int64
	// QueueDrops counts what a full queue refused, RetryDrops the flow frames given up after the
	// last attempt, Expired the messages that outlasted the patience and Broken those whose
	// addressee was out of range.
	QueueDrops, RetryDrops, Expired, Broken int64
	// FlowFrames counts each flow's frames delivered, over all receivers, without duplicates.
	FlowFrames []int64
	Air        Air
}

// Add adds other totals to these.
func (c *Counters) Add(other *Counters) {
	c.Frames += other.Frames
	c.Collisions += other.Collisions
	c.Broadcasts += other.Broadcasts
	c.Receptions += other.Receptions
	c.Missed += other.Missed
	c.QueueDrops += other.QueueDrops
	c.RetryDrops += other.RetryDrops
	c.Expired += other.Expired
	c.Broken += other.Broken
	for _, kind := range other.Air.Kinds {
		c.Air.Add(kind.Name, kind.Count, kind.Bytes)
	}
	for flow, frames := range other.FlowFrames {
		c.CountFlow(int32(flow), frames)
	}
}

// CountFlow adds to the frames that a flow has delivered.
func (c *Counters) CountFlow(flow int32, frames int64) {
	for len(c.FlowFrames) <= int(flow) {
		c.FlowFrames = append(c.FlowFrames, 0)
	}
	c.FlowFrames[flow] += frames
}

// FlowPlayer is a node that can hand a whole flow to the channel.
type FlowPlayer interface{ Play(flow Flow) }
