// Package mac models the 802.11 channel. A scenario picks one of its models with channel.model;
// docs/concepts/model.md describes them.
package mac

import (
	"time"

	"github.com/driftsim/driftsim/internal/channel"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/mac/internal/airtime"
	"github.com/driftsim/driftsim/mac/internal/contact"
	"github.com/driftsim/driftsim/mac/internal/dcf"
	"github.com/driftsim/driftsim/mac/internal/ideal"
	"github.com/driftsim/driftsim/mac/internal/links"
)

var models = []*channel.Model{
	&airtime.Model,
	&dcf.Model,
	&ideal.Model,
	&dcf.PhysicalModel,
	&contact.Model,
	&links.Model,
}

// Models lists every model of the channel.
func Models(sealed.Key) []*channel.Model { return models }

// IdleTime is the mean time that a message of some bytes takes over one hop of 802.11a at
// 54 Mb/s, with the air to itself. No model but ideal is as fast once others contend.
func IdleTime(bytes int64) time.Duration { return radio.Standard.IdleTime(bytes) }
