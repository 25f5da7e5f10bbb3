// Package mactest drives a channel on its own, for tests that compare the models.
package mactest

import (
	"time"

	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/spatial"
)

// Range is the radio range of a Bench, in metres.
const Range = 100

// Outcome is how a message ended.
type Outcome struct {
	At        time.Duration
	Message   radio.Message
	Failed    bool
	Receivers []int32
}

// Bench is a channel in one region, which keeps the outcomes of its messages.
type Bench struct {
	radio.Part
	Outcomes []Outcome

	ticker   radio.Ticker
	view     *spatial.View
	timers   *radio.RegionTimers
	counters radio.Counters
	now      time.Duration
}

// New sets up a channel. Carrier sense reaches as far as sense, if that is beyond Range.
func New(model func(radio.Config) radio.Channel, params radio.Params, movement spatial.Movement, sense float64, seed int64) *Bench {
	timers := radio.NewTimers(movement.Nodes())
	b := &Bench{view: spatial.NewIndex(sealed.Key{}, movement, Range, sense).NewView(), timers: timers.Region(0)}
	channel := model(radio.Config{
		Radio: params, Seed: seed, Range: Range, SenseRange: max(Range, sense),
		View: b.view, AllTimers: timers, Counters: &b.counters,
	})
	b.Part = channel.Divide(0, []radio.Region{{Listener: b, Timers: b.timers, Counters: &b.counters}})[0]
	b.ticker, _ = channel.(radio.Ticker)
	return b
}

// SwitchOff takes a node out of the network, or puts it back, as the world does.
func (b *Bench) SwitchOff(at time.Duration, node int32, off bool) {
	b.view.Epoch(at)
	b.view.SwitchOff(node, off)
	for other := range int32(b.view.Nodes()) {
		b.Sever(at, other)
	}
}

// Counters are the channel's totals.
func (b *Bench) Counters() *radio.Counters { return &b.counters }

// Next is the time of the next timer or tick.
func (b *Bench) Next() time.Duration {
	_, at := b.timers.First()
	return min(at, b.nextTick())
}

func (b *Bench) nextTick() time.Duration {
	if b.ticker == nil || !b.ticker.Pending() {
		return spatial.Forever
	}
	return b.now.Truncate(radio.TickPeriod) + radio.TickPeriod
}

// RunUntil runs every event before an instant. Calls of the Part must be for that instant.
func (b *Bench) RunUntil(until time.Duration) {
	for {
		node, at := b.timers.First()
		switch tick := b.nextTick(); {
		case tick <= min(at, until):
			b.now = tick
			b.view.Epoch(tick - 1)
			b.ticker.Tick(tick)
		case at < until:
			b.now = at
			b.Fire(at, node)
		default:
			b.now = until
			return
		}
	}
}

// Saturate keeps links busy for some time and returns each one's goodput in Mb/s.
// A link is a sender and its receiver.
func (b *Bench) Saturate(links [][2]int32, length time.Duration) []float64 {
	const bytes, gap = 1500, 100 * time.Microsecond
	for i, link := range links {
		b.Play(0, radio.Flow{Index: i, From: link[0], To: link[1], Start: time.Duration(i) * 1237, Stop: length, Gap: float64(gap), Bytes: bytes})
	}
	b.RunUntil(length)
	var goodput []float64
	for _, frames := range b.Counters().FlowFrames {
		goodput = append(goodput, float64(frames)*8*bytes/1e6/length.Seconds())
	}
	return goodput
}

// Heard implements radio.Listener.
func (b *Bench) Heard(at time.Duration, m radio.Message, receivers []int32) {
	b.Outcomes = append(b.Outcomes, Outcome{At: at, Message: m, Receivers: append([]int32{}, receivers...)})
}

// Delivered implements radio.Listener.
func (b *Bench) Delivered(at time.Duration, m radio.Message) {
	b.Outcomes = append(b.Outcomes, Outcome{At: at, Message: m})
}

// Failed implements radio.Listener.
func (b *Bench) Failed(at time.Duration, m radio.Message) {
	b.Outcomes = append(b.Outcomes, Outcome{At: at, Message: m, Failed: true})
}

// Collided implements radio.Listener.
func (*Bench) Collided(time.Duration, int32, int32) {}
