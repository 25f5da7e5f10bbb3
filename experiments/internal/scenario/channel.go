package scenario

import (
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/channel"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/mac"
	"github.com/driftsim/driftsim/protocol"
)

// Channel is the radio and the model of it.
type Channel struct {
	Model         string         `key:"model" default:"airtime" doc:"cbr defaults to dcf"`
	Standard      string         `key:"standard" default:"802.11a" choices:"802.11a,802.11b,802.11g,802.11p" doc:"the timing of 802.11, and the rates that are not given: b has 11, 1 and 1 Mb/s, and p has 6"`
	RTS           bool           `key:"rts" default:"false" doc:"RTS/CTS before every unicast frame"`
	DataRate      float64        `key:"data_rate" default:"54" range:"0.001..10000" needs:"not-in-every-radio" doc:"Mb/s of unicast frames, at least 0.1; on contact, of every transfer"`
	ControlRate   float64        `key:"control_rate" default:"24" range:"0.1..10000" doc:"Mb/s of ACK, RTS and CTS"`
	BroadcastRate float64        `key:"broadcast_rate" default:"6" range:"0.1..10000" doc:"Mb/s of broadcast frames"`
	SenseRange    float64        `key:"sense_range" zero:"auto" range:"0.001..1e8" needs:"distances" doc:"metres within which frames are sensed and interfere; auto is network.range, and for sinr where they fall below the sensitivity"`
	FrameSize     protocol.Bytes `key:"frame_size" default:"1500B" range:"64B..2304B" doc:"payload of each frame of a large message"`
	Queue         int            `key:"queue" default:"50" range:"1..100000" doc:"single frames that may wait at a node"`
	Backlog       int            `key:"backlog" default:"16" range:"1..100000" doc:"large messages that may wait at a node"`
	Patience      time.Duration  `key:"patience" default:"10s" range:"1ms.." doc:"a message is given up after this plus four times its idle transfer time"`

	own    map[string]ownKeys // by the name of each model that has keys of its own
	params radio.Params       // set by fitChannel
}

// ownKeys are the keys that only one model has.
type ownKeys struct {
	values channel.Keys
	bound  []keys.Key
}

// CompleteKeys implements keys.Open. Every model's keys are there, so that one file can serve several.
func (c *Channel) CompleteKeys(prefix string, all []keys.Key) ([]keys.Key, error) {
	c.own = map[string]ownKeys{}
	var names, summaries []string
	for _, model := range mac.Models(sealed.Key{}) {
		names, summaries = append(names, model.Name), append(summaries, model.Name+" is "+model.Summary)
		if model.Keys == nil {
			continue
		}
		values := model.Keys()
		bound, err := keys.Bind(prefix, values)
		if err != nil {
			return nil, err
		}
		c.own[model.Name] = ownKeys{values, bound}
		all = append(all, bound...)
	}
	model := find(all, prefix+"model")
	model.Offer(names)
	model.Doc = strings.Join(append(summaries, model.Doc), "; ")
	return all, nil
}

// Chosen describes the model that the scenario runs on.
func (c *Channel) Chosen() *channel.Model {
	models := mac.Models(sealed.Key{})
	return models[slices.IndexFunc(models, func(m *channel.Model) bool { return m.Name == c.Model })]
}

// Uses tells whether the chosen model reads a key, such as "channel.rts".
func (c *Channel) Uses(key string) bool {
	name := strings.TrimPrefix(key, "channel.")
	return name == "model" || slices.Contains(c.Chosen().Uses, name) || find(c.own[c.Model].bound, key) != nil
}

// Radio is the settings of a resolved scenario as the channels take them.
func (c *Channel) Radio() radio.Params { return c.params }

// NodeGoroutines tells whether each node runs on a goroutine of its own. None does where nodes read
// their neighbours' state.
func (s *Scenario) NodeGoroutines() bool {
	return s.Engine.Dispatch == "goroutine" && !s.Channel.Chosen().Oracle
}

// slowestFrames is the least rate, in Mb/s, of a channel that sends frames.
const slowestFrames = 0.1

// fitChannel lets the chosen model check its keys.
func (d draft) fitChannel() error {
	c := &d.Channel
	phy := d.fitStandard()
	setup := channel.Setup{
		Radio: radio.Params{
			PHY: phy, Rates: radio.Rates{DataRate: c.DataRate, ControlRate: c.ControlRate, BroadcastRate: c.BroadcastRate}, RTS: c.RTS,
			FrameBytes: int64(c.FrameSize), Queue: c.Queue, Backlog: c.Backlog, Patience: c.Patience,
		},
		Range: d.Network.Range, SenseRange: c.SenseRange, OnContacts: d.OnContacts(), Warnf: d.warn,
		SpaceIsDefault: !d.OnContacts() && d.Supplied == nil && !d.givenAny("mobility.", "network.range", "network.layout"),
		PlaysFlows:     d.FlowTable() != nil, CountsEnergy: d.Energy.Enabled, Lookahead: d.Engine.Lookahead,
		Errorf: func(keys []string, format string, args ...any) error {
			return d.errorf(d.firstGiven(keys...), format, args...)
		},
	}
	if own := c.own[c.Model].values; own != nil {
		setup.Radio.Keys = own
		if err := own.Fit(&setup); err != nil {
			return err
		}
	}
	if c.DataRate < slowestFrames && !c.Chosen().Frameless {
		return d.errorf("channel.data_rate",
			"%g is out of range: it must be at least %g unless channel.model is contact", c.DataRate, slowestFrames)
	}
	c.params, c.SenseRange = setup.Radio, setup.SenseRange
	return nil
}

// fitStandard gives the standard's own value to each rate that neither the user nor the protocol has set.
func (d draft) fitStandard() radio.PHY {
	c := &d.Channel
	phy := radio.PHYs[slices.IndexFunc(radio.PHYs, func(phy radio.PHY) bool { return phy.Name == c.Standard })]
	if !c.Uses("channel.standard") {
		return phy
	}
	byProtocol := d.LeftToProtocol()
	fit := func(key string, rate *float64, standard float64) {
		if !d.given(key) && !slices.Contains(byProtocol, key) {
			*rate = standard
		}
		if *rate > phy.HighestRate && d.given("channel.standard") {
			d.warn("%s is %g Mb/s, but %s ends at %g; leave the key out to get %g", key, *rate, phy.Name, phy.HighestRate, standard)
		}
	}
	fit("channel.data_rate", &c.DataRate, phy.Defaults.DataRate)
	fit("channel.control_rate", &c.ControlRate, phy.Defaults.ControlRate)
	fit("channel.broadcast_rate", &c.BroadcastRate, phy.Defaults.BroadcastRate)
	return phy
}

// firstGiven is the first of some keys that was set, or else the last.
func (d draft) firstGiven(names ...string) string {
	if i := slices.IndexFunc(names, d.given); i >= 0 {
		return names[i]
	}
	return names[len(names)-1]
}

// Cellular is each node's own link to the Internet.
type Cellular struct {
	Enabled bool    `key:"enabled" default:"true" doc:"if false, a query that runs out of attempts has failed"`
	Rate    float64 `key:"rate" default:"0.384" range:"0.001..100000" needs:"cellular.enabled=true" doc:"Mb/s"`
}

// BitsPerSecond is 0 if the nodes have no such link.
func (c Cellular) BitsPerSecond() float64 {
	if !c.Enabled {
		return 0
	}
	return c.Rate * 1e6
}
