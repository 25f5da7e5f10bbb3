package links

import (
	"time"

	"github.com/driftsim/driftsim/internal/channel"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/random"
)

// Model describes this channel.
var Model = channel.Model{
	Name: "links", Summary: "a random delay on each link, and no radio",
	Keys: func() channel.Keys { return &Keys{} }, New: New, Frameless: true, SeparateCopies: true,
	Mixes: channel.Mixing{Ranges: true, SecondRadios: true},
}

// Keys are the keys of [channel] that only links has.
type Keys struct {
	Delay []time.Duration `key:"delay" default:"[5ms, 50ms]" range:"0..1000h" doc:"links: time from sending to receiving; one delay, or the least and the greatest"`
	FIFO  bool            `key:"fifo" default:"true" doc:"links: messages from one node to another arrive in the order sent"`

	stack time.Duration // is the latency of a network stack, which counts toward the delay
}

// Fit implements channel.Keys.
func (k *Keys) Fit(s *channel.Setup) error {
	switch {
	case len(k.Delay) == 0 || len(k.Delay) > 2 || k.Delay[0] > k.Delay[len(k.Delay)-1]:
		return s.Errorf([]string{"channel.delay"}, `takes one delay, or the least and then the greatest, as in ["5ms", "50ms"]`)
	case s.PlaysFlows:
		return s.Errorf([]string{"channel.model"}, "cbr tests a radio, and links has none; choose dcf")
	}
	k.stack = s.Lookahead
	if k.Delay[0] < k.stack {
		s.Warnf("no message takes less than engine.lookahead, %s, though channel.delay begins at %s; lower the lookahead",
			input.DescribeDuration(k.stack), input.DescribeDuration(k.Delay[0]))
	}
	if s.CountsEnergy {
		s.Warnf("links has no radio, so sending and receiving cost no energy")
	}
	if s.SpaceIsDefault {
		s.Warnf("without network.layout, links joins just the nodes that are within network.range of each other; " +
			"for the textbook's network set network.layout=complete")
	}
	return nil
}

func (k *Keys) draw(stream *random.Stream) time.Duration {
	least, greatest := k.Delay[0], k.Delay[len(k.Delay)-1]
	return least + time.Duration(stream.Float64()*float64(greatest-least))
}
