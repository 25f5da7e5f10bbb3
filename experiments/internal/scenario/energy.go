package scenario

import (
	"slices"

	"github.com/driftsim/driftsim/internal/radio"
)

// Energy is the powers of a node's radios, and its battery.
type Energy struct {
	Enabled  bool    `key:"enabled" default:"false" needs:"always" doc:"count energy; unless this is set, any other key of the table turns it on, and a battery always does"`
	Send     float64 `key:"send" default:"1.14" range:"0..1000" needs:"energy.enabled=true" doc:"watts while the radio sends"`
	Receive  float64 `key:"receive" default:"0.939" range:"0..1000" needs:"energy.enabled=true" doc:"watts while it receives or overhears a frame"`
	Idle     float64 `key:"idle" default:"0.819" range:"0..1000" needs:"energy.enabled=true" doc:"watts while it does neither"`
	Cellular float64 `key:"cellular" default:"1.5" range:"0..1000" needs:"energy.enabled=true content cellular.enabled=true" doc:"further watts while the cellular link downloads"`
	Battery  float64 `key:"battery" zero:"unlimited" range:"1e-6..1e12" needs:"always" doc:"joules that each node starts with; it leaves for good when they are spent"`
}

// Powers is what the engine needs in order to count energy, or nil if the run does not.
func (e *Energy) Powers() *radio.Powers {
	if !e.Enabled {
		return nil
	}
	return &radio.Powers{Send: e.Send, Receive: e.Receive, Idle: e.Idle, Cellular: e.Cellular, Battery: e.Battery}
}

// energyKeys each turn counting on.
var energyKeys = []string{"energy.send", "energy.receive", "energy.idle", "energy.cellular", "energy.battery"}

func (d draft) fitEnergy() error {
	e := &d.Energy
	if !d.given("energy.enabled") {
		e.Enabled = e.Enabled || slices.ContainsFunc(energyKeys, d.given)
	}
	// A file from the command init says enabled = false, and a battery added to it must still count.
	e.Enabled = e.Enabled || e.Battery > 0
	key, least := "energy.receive", e.Receive
	if e.Send < least {
		key, least = "energy.send", e.Send
	}
	if least < e.Idle {
		return d.errorf(d.firstGiven(key, "energy.idle"),
			"%s, %g W, must be at least energy.idle, %g W: it is the radio's whole power, not what it adds",
			key, least, e.Idle)
	}
	return nil
}
