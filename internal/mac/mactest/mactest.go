// Package mactest drives a channel on its own, for tests that compare the models.
package mactest

import (
	"strconv"
	"time"

	"github.com/driftsim/driftsim/internal/mac"
	"github.com/driftsim/driftsim/internal/spatial"
)

// Range is the radio range of a Bench, in metres.
const Range = 100

// Scripted is a movement given leg by leg. A node stays where its last leg ends.
type Scripted [][]spatial.Leg

// Placed is nodes that stand still.
func Placed(points ...spatial.Point) Scripted {
	var movement Scripted
	for _, p := range points {
		movement = append(movement, []spatial.Leg{{End: spatial.Forever, From: p, To: p}})
	}
	return movement
}

// Nodes implements spatial.Movement.
func (s Scripted) Nodes() int { return len(s) }

// Label implements spatial.Movement.
func (Scripted) Label(node int) string { return strconv.Itoa(node) }

// Area implements spatial.Movement.
func (s Scripted) Area() spatial.Box {
	area := spatial.Box{Min: s[0][0].From, Max: s[0][0].From}
	for _, legs := range s {
		for _, leg := range legs {
			area = area.Extend(leg.From).Extend(leg.To)
		}
	}
	return area
}

// Track implements spatial.Movement.
func (s Scripted) Track(node int) spatial.Track { return &script{legs: s[node]} }

type script struct {
	legs []spatial.Leg
	last spatial.Leg
}

func (s *script) Next() spatial.Leg {
	if len(s.legs) == 0 {
		return spatial.Leg{Start: s.last.End, End: spatial.Forever, From: s.last.To, To: s.last.To, Absent: s.last.Absent}
	}
	s.last, s.legs = s.legs[0], s.legs[1:]
	return s.last
}

// Outcome is how a message ended.
type Outcome struct {
	At        time.Duration
	Message   mac.Message
	Failed    bool
	Receivers []int32
}

// Bench is a channel that keeps the outcomes of its messages.
type Bench struct {
	mac.Channel
	Outcomes []Outcome
}

// New sets up a channel. Carrier sense reaches as far as sense, if that is beyond Range.
func New(model func(mac.Config) mac.Channel, radio mac.Radio, movement spatial.Movement, sense float64, seed int64) *Bench {
	b := &Bench{}
	view := spatial.NewView(spatial.NewIndex(movement, spatial.Radii{Decode: Range, Sense: sense}, false))
	b.Channel = model(mac.Config{Radio: radio, Seed: seed, View: view, Listener: b})
	return b
}

// RunUntil runs every event before an instant.
func (b *Bench) RunUntil(until time.Duration) {
	for b.Next() < until {
		b.Advance(until)
	}
}

// Saturate keeps links busy for some time and returns each one's goodput in Mb/s.
// A link is a sender and its receiver.
func (b *Bench) Saturate(links [][2]int32, length time.Duration) []float64 {
	const bytes, gap = 1500, 100 * time.Microsecond
	for i, link := range links {
		b.Play(0, mac.Flow{Index: i, From: link[0], To: link[1], Start: time.Duration(i) * 1237, Stop: length, Gap: float64(gap), Bytes: bytes})
	}
	b.RunUntil(length)
	var goodput []float64
	for _, frames := range b.Counters().FlowFrames {
		goodput = append(goodput, float64(frames)*8*bytes/1e6/length.Seconds())
	}
	return goodput
}

// Heard implements mac.Listener.
func (b *Bench) Heard(at time.Duration, m mac.Message, receivers []int32) {
	b.Outcomes = append(b.Outcomes, Outcome{At: at, Message: m, Receivers: append([]int32{}, receivers...)})
}

// Delivered implements mac.Listener.
func (b *Bench) Delivered(at time.Duration, m mac.Message) {
	b.Outcomes = append(b.Outcomes, Outcome{At: at, Message: m})
}

// Failed implements mac.Listener.
func (b *Bench) Failed(at time.Duration, m mac.Message) {
	b.Outcomes = append(b.Outcomes, Outcome{At: at, Message: m, Failed: true})
}
