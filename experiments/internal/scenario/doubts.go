package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/replication"
)

// This file warns of settings that are valid, but seldom meant.

// searchKeys are those of every protocol that looks for content, at their defaults.
func searchKeys() []keys.Key {
	search, _ := keys.Bind("protocol.", &replication.Search{}) // NewResolver has checked the tags
	return search
}

// warnOfAnotherProtocolsFile notices a file from init in which only the protocol's name was changed.
// It keeps the general defaults where the new protocol has its own.
func (s *Scenario) warnOfAnotherProtocolsFile(written *Scenario) {
	general, _ := keys.Bind("", &Scenario{}) // the caller has bound the same tags
	general = append(general, searchKeys()...)
	own, _ := Settings{}.With(s.Protocol.Definition.Defaults(sealed.Key{})...)
	var kept []string
	for _, preferred := range own {
		setting, _ := s.givenSettings.Last(preferred.Key)
		key := find(general, preferred.Key)
		if setting.File == "" || key == nil {
			continue
		}
		usual := keys.TOML(key.Value())
		if keys.TOML(find(written.keys, key.Name).Value()) == usual {
			kept = append(kept, fmt.Sprintf("%s = %s", key.Name, usual))
		}
	}
	if len(kept) > 0 {
		s.warn("the file seems written for another protocol, and keeps %s in place of this one's defaults; "+
			"start from init --set protocol.name=%s", strings.Join(kept, ", "), s.Protocol.Name)
	}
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

// warnOfOversizedItems notices items of which no node can keep a copy.
func (d draft) warnOfOversizedItems() error {
	if d.Search() == nil || d.BoundedNodes() < d.Network.Nodes {
		return nil
	}
	var largest protocol.Bytes
	for _, g := range d.groups {
		largest = max(largest, d.StorageOf(protocol.NodeID(g.end-1)).Capacity)
	}
	oversized := slices.DeleteFunc(d.Items(), func(item demand.Content) bool { return item.Size <= largest })
	if len(oversized) > 0 {
		d.warn("%d of the %d items are larger than any node's capacity, %s, so no node can keep a copy of them; "+
			"raise the capacity, or lower content.size", len(oversized), d.Content.Items, input.FormatBytes(int64(largest)))
	}
	return nil
}

// warnOfOversizedMessages notices messages that cannot leave their source, or reach their addressee.
func (d draft) warnOfOversizedMessages() error {
	definition := d.Protocol.Definition
	if d.BoundedNodes() == 0 || definition.Ignores(sealed.Key{}, "storage.capacity") || definition.Ignores(sealed.Key{}, "messages.size") {
		return nil
	}
	var atSource, atAddressee bool
	for _, m := range d.Messages.Listed {
		size := cmp.Or(m.Size, slices.Max(d.Messages.Size))
		atSource, atAddressee = atSource || d.exceeds(size, m.From), atAddressee || d.exceeds(size, m.To)
	}
	for _, t := range d.Messages.Traffic {
		if t.meanGap() > 0 {
			size := slices.Max(t.Size)
			atSource, atAddressee = atSource || d.exceeds(size, t.Sources...), atAddressee || d.exceeds(size, t.Destinations...)
		}
	}
	const warning = "some messages are larger than their %s's whole buffer, so a router that stores them cannot deliver " +
		"them; raise storage.capacity or the group's capacity, or make the messages smaller"
	switch {
	case atSource:
		d.warn(warning, "source")
	case atAddressee && d.Channel.Chosen().Oracle:
		// On contact even the addressee must have room for a message.
		d.warn(warning, "addressee")
	}
	return nil
}

// exceeds tells whether a size is above the capacity of one of some nodes. No nodes stand for all.
func (s *Scenario) exceeds(size protocol.Bytes, nodes ...int32) bool {
	above := func(node int32) bool {
		capacity := s.StorageOf(protocol.NodeID(node)).Capacity
		return capacity > 0 && size > capacity
	}
	if len(nodes) == 0 {
		return slices.ContainsFunc(s.groups, func(g group) bool { return above(int32(g.end - 1)) })
	}
	return slices.ContainsFunc(nodes, above)
}
