package scenario

import (
	"fmt"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/mac"
	"github.com/driftsim/driftsim/replication"
)

// facts are the conditions of `needs` tags that no single key's value tells. Each is given the name of
// the key that needs it, and returns why it does not hold, or the zero cause if it does.
var facts = map[string]func(v review, key string) cause{
	"always":   func(review, string) cause { return cause{} },
	"channel":  review.channelUses,
	"movement": review.movementReads,
	"flows":    func(v review, _ string) cause { return unless(v.FlowTable() != nil, "the protocol plays no flows", "") },
	"timed": func(v review, key string) cause {
		others := v.Content.Requests != "" || v.Messages.File != "" || v.FlowTable() != nil
		cutsOthers := v.Mobility.Clock == "shared" || key == "mobility.date_order"
		return unless(v.hasTimedTrace() || others && cutsOthers, "there is no trace or other file with times", "")
	},
	"content":   review.hasContent,
	"no-layout": func(v review, _ string) cause { return v.unlessLayout() },
	"edge-file": func(v review, _ string) cause { return unless(v.hasEdgeFile(), "network.layout names no file", "") },
	"own-nodes": func(v review, _ string) cause {
		if v.hasEdgeFile() {
			return because("network.layout has %d nodes", v.Network.Nodes)
		}
		return unless(v.Trace == nil, fmt.Sprintf("mobility.file has %d nodes", v.Network.Nodes),
			"mobility.max_nodes keeps fewer")
	},
	"own-area": func(v review, _ string) cause {
		if v.HasLayout() {
			return v.unlessLayout()
		}
		source := "mobility.map"
		if v.Trace != nil {
			source = "mobility.file"
		}
		return unless(v.Trace == nil && len(v.Mobility.Map) == 0,
			fmt.Sprintf("%s covers %.0f × %.0f m", source, v.Network.Width, v.Network.Height), "")
	},
	"distances": func(v review, _ string) cause {
		if v.HasLayout() {
			return v.unlessLayout()
		}
		return unless(!v.OnContacts(), "a contact trace gives the links", "")
	},
	"contacts": func(v review, _ string) cause {
		return unless(v.OnContacts(), "mobility.file is not a contact trace", "")
	},
	"moving": func(v review, _ string) cause {
		return unless(v.anyGroup(func(g *Group) bool { return g.mobility(v.Mobility).Speed > 0 }), "no node moves", "")
	},
	"pausing": func(v review, _ string) cause {
		return unless(v.anyGroup(func(g *Group) bool { return g.mobility(v.Mobility).Pause > 0 }), "no node pauses", "")
	},
	"not-in-every-group": review.leftByAGroup,
	"not-in-every-radio": review.leftByARadio,
	"storage": func(v review, _ string) cause {
		if v.Protocol.Definition.Ignores(sealed.Key{}, "storage.capacity") {
			return v.unusedByProtocol()
		}
		return cause{}
	},
	"bounded": func(v review, _ string) cause {
		return unless(v.BoundedNodes() > 0, "storage is unlimited", "set storage.capacity")
	},
	"unequal-rates": func(v review, _ string) cause {
		return unless(v.Content.Zipf > 0 || slices.Min(v.Content.Rate) < slices.Max(v.Content.Rate),
			"all items have one rate", "set content.zipf")
	},
	"drawn-sizes": func(v review, _ string) cause {
		return unless(v.log == nil || len(v.log.sizes) == 0, "content.requests gives the sizes", "")
	},
	"not-in-every-row": review.leftByAMessage,
	"hop-limit": func(v review, _ string) cause {
		if v.Search() == nil || replication.TraitsOf(sealed.Key{}, v.Protocol.Config).ReadsTTL {
			return cause{}
		}
		return unless(false, "protocol.discovery is "+v.Search().Discovery, "set protocol.discovery to location or flooding")
	},
	"liveness": func(v review, _ string) cause {
		return unless(v.HasLiveness(), "there are no clients, and the protocol has no goal for after healing", "")
	},
	"own-protocol": func(v review, _ string) cause {
		return unless(!v.Protocol.Builtin, "the protocol "+v.Protocol.Name+" is built in", "")
	},
}

func unless(holds bool, reason, remedy string) cause {
	if holds {
		return cause{}
	}
	return cause{reason: reason, remedy: remedy}
}

func (v review) unlessLayout() cause {
	return unless(!v.HasLayout(), "network.layout gives the links", "for nodes that move set it to none")
}

func (v review) channelUses(key string) cause {
	if v.Channel.Uses(key) {
		return cause{}
	}
	var users []string
	for _, model := range mac.Models(sealed.Key{}) {
		other := v.Channel
		if other.Model = model.Name; other.Uses(key) {
			users = append(users, model.Name)
		}
	}
	return cause{opening: "only channel.model=" + inWords(users, "or") + " uses"}
}

func (v review) hasContent(key string) cause {
	definition := v.Protocol.Definition
	switch {
	case definition.Ignores(sealed.Key{}, "content.items"):
		return v.unusedByProtocol()
	case slices.Contains(definition.Defaults(sealed.Key{}), "content.items=0"):
		c := because("the protocol %s serves no content", v.Protocol.Name)
		if v.Content.Items > 0 {
			c.remedy = "every request stays open unless content.items = 0"
		}
		return c
	}
	return unless(v.Content.Items > 0 || key == "content.items", "content.items is 0", "")
}

// leftByAGroup holds if a group takes the key's value, and has none of its own.
func (v review) leftByAGroup(key string) cause {
	name := key[strings.LastIndex(key, ".")+1:]
	groups := find(v.keys, "network.groups").Tables()
	for _, group := range groups {
		if !find(group, name).IsSet() {
			return cause{}
		}
	}
	return unless(len(groups) == 0, "every entry of network.groups has its own", "")
}

// leftByAMessage holds if a message takes its size, or its time to live, from the key.
func (v review) leftByAMessage(key string) cause {
	m, isSize := &v.Messages, key == "messages.size"
	rowLacks := func(row ListedMessage) bool { return isSize && row.Size == 0 || !isSize && row.TTL == 0 }
	generatorLacks := func(g Generator) bool { return isSize && len(g.Size) == 0 || !isSize && g.TTL == nil }
	var owners []string
	if m.File != "" {
		owners = append(owners, "every row of messages.file")
	}
	if len(m.Generators) > 0 {
		owners = append(owners, "every entry of messages.generators")
	}
	left := m.Interval > 0 || len(m.Gap) > 0 || slices.ContainsFunc(m.Listed, rowLacks) ||
		slices.ContainsFunc(m.Generators, generatorLacks)
	return unless(left, strings.Join(owners, " and ")+" has its own", "")
}

// leftByARadio holds if a radio has the range, or the rate, of the key.
func (v review) leftByARadio(key string) cause {
	isRange := key == "network.range"
	// A given range of sensing, and the optimum's hops, are measured against network.range.
	if v.radios == nil || isRange && (v.given("channel.sense_range") || v.Optimum.InUse()) {
		return cause{}
	}
	return unless(slices.ContainsFunc(slices.Concat(v.radios.classes...), func(r nodeRadio) bool {
		return isRange && r.metres == v.Network.Range || !isRange && r.dataRate == v.Channel.DataRate
	}), "every radio has its own", "")
}

func (s *Scenario) anyGroup(holds func(g *Group) bool) bool {
	return slices.ContainsFunc(s.groups, func(g group) bool { return holds(&g.Group) })
}
