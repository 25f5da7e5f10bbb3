package scenario

import (
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/channel"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/sealed"
)

// Template is TOML for the user to edit. Unless all are asked for, it leaves out the keys that
// concern neither the protocol nor the chosen models.
func (s *Scenario) Template(all bool) string {
	shown := slices.DeleteFunc(slices.Clone(s.keys), func(key keys.Key) bool {
		return !all && !s.given(key.Name) && !s.concerns(key.Name) && !slices.Contains(s.LeftToProtocol(), key.Name)
	})
	return tomlOf(shown, slices.DeleteFunc(s.derivedKeys(), s.given))
}

// derivedKeys lists those that follow from other keys or their files, unless they are given.
func (s *Scenario) derivedKeys() (names []string) {
	for _, rule := range []struct {
		applies bool
		derived string
	}{
		{s.Mobility.File != "", "duration warmup network.nodes mobility.model"},
		{len(s.Mobility.Map) > 0, "mobility.model network.density"},
		{s.Network.Width > 0, "network.density"},
		{len(s.Network.Groups) > 0, "network.nodes"},
		{s.hasEdgeFile(), "network.nodes"},
		{s.Channel.Standard != radio.Standard.Name, "channel.data_rate channel.control_rate channel.broadcast_rate"},
		{s.Content.Requests != "", "duration warmup content.items"},
		{len(s.Content.OriginPlaces) > 0, "content.origins"},
		{s.Messages.File != "", "warmup messages.interval"},
		{s.FlowTable() != nil, "duration warmup channel.model content.rate"},
		{slices.ContainsFunc(energyKeys, s.given), "energy.enabled"},
		{s.derivesWithin() || len(s.Protocol.Definition.Workloads(sealed.Key{})) > 0 && s.Liveness.Within == 0, "liveness.within"},
	} {
		if rule.applies {
			names = append(names, strings.Fields(rule.derived)...)
		}
	}
	return names
}

// traceOnly leaves out the trace's keys that the first release printed, since scripts edit those lines.
var traceOnly = []string{"columns", "from", "until", "box", "max_nodes", "max_speed", "min_contact", "contact_step"}

// concerns tells whether a key can matter to the scenario as it stands.
func (s *Scenario) concerns(name string) bool {
	table, key, _ := strings.Cut(name, ".")
	// What a user's protocol does is not known, unless it is a policy.
	unknown := !s.Protocol.Builtin && s.Search() == nil
	switch table {
	case "content", "cellular", "optimum":
		return s.Content.Items > 0
	case "messages":
		return unknown || s.Messages.InUse()
	case "storage":
		return unknown || s.Messages.InUse() || s.Search() != nil
	case "mobility":
		return s.concernsMobility(key)
	case "channel":
		// The common keys are always shown, since scripts edit the lines that the first release printed.
		return s.Channel.Uses(name) || slices.Contains(channel.WiFiKeys, key)
	case "clients":
		return s.Clients.InUse() || key == "workload" && len(s.Protocol.Definition.Workloads(sealed.Key{})) > 0
	case "liveness":
		return s.HasLiveness()
	case "energy":
		return key == "enabled" || key == "battery" || s.Energy.Enabled || s.Energy.Battery > 0
	case "faults":
		return s.Search() == nil || s.Faults.InUse()
	case "engine":
		return key != "runaway" || !s.Protocol.Builtin
	}
	return true
}

func (s *Scenario) concernsMobility(key string) bool {
	m := &s.Mobility
	// The first release printed the keys of every model for content protocols and for users' own.
	asReleased := !s.Protocol.Builtin || s.Content.Items > 0
	switch {
	case slices.Contains(traceOnly, key):
		return m.File != ""
	case asReleased:
		return true
	case strings.HasPrefix(key, "slaw."):
		return m.Model == "slaw"
	case slices.Contains([]string{"format", "date_order", "coordinates", "encoding", "decimal", "max_gap"}, key):
		return m.File != "" || len(m.Map) > 0
	case strings.HasPrefix(key, "speed") || strings.HasPrefix(key, "pause"):
		return m.File == "" && m.Model != "static"
	}
	return true
}
