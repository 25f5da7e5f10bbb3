package scenario

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/replication"
)

// This file warns of settings that are valid, but seldom meant.

// warnOfAnotherProtocolsFile notices a file from init in which only the protocol's name was changed.
// It keeps the general defaults where the new protocol has its own.
func (s *Scenario) warnOfAnotherProtocolsFile(settings Settings) {
	general, _ := keys.Bind("", &Scenario{}) // the caller has bound the same tags
	search, _ := keys.Bind("protocol.", &replication.Search{})
	general = append(general, search...)
	own, _ := Settings{}.With(s.Protocol.Definition.Defaults(sealed.Key{})...)
	var kept []string
	for _, preferred := range own {
		setting, _ := settings.Last(preferred.Key)
		key := find(general, preferred.Key)
		if setting.File == "" || key == nil {
			continue
		}
		usual := keys.TOML(key.Value())
		if keys.TOML(find(s.keys, key.Name).Value()) == usual {
			kept = append(kept, fmt.Sprintf("%s = %s", key.Name, usual))
		}
	}
	if len(kept) > 0 {
		s.warn("the file seems written for another protocol, and keeps %s in place of this one's defaults; "+
			"start from init --set protocol.name=%s", strings.Join(kept, ", "), s.Protocol.Name)
	}
}

func (d draft) warnOfUnusedSpeed() error {
	// A file from init gives every key, so only a speed on the command line shows an intention.
	speed, given := d.givenSettings.Last("mobility.speed")
	if given && speed.File == "" && d.Mobility.Speed > 0 && d.Mobility.Model == "static" && len(d.Network.Groups) == 0 {
		d.warn("mobility.model is static, so mobility.speed is ignored; set mobility.model to waypoint")
	}
	return nil
}

// warnOfSizesWithoutUnit notices a capacity or a budget that is less than any item.
func (d draft) warnOfSizesWithoutUnit() error {
	if d.Content.Items == 0 || d.Search() == nil || d.log != nil || d.Content.SizeDistribution != "fixed" {
		return nil
	}
	smallest := slices.Min(d.Content.Size)
	for _, name := range []string{"storage.capacity", "protocol.budget"} {
		setting, _ := d.givenSettings.Last(name)
		size, err := strconv.ParseInt(fmt.Sprint(setting.Value), 10, 64)
		if err == nil && find(d.keys, name) != nil && size > 0 && protocol.Bytes(size) < smallest {
			d.warn("%s is %d bytes, and the smallest item has %s; for megabytes write %dMB",
				name, size, input.FormatBytes(int64(smallest)), size)
		}
	}
	return nil
}
