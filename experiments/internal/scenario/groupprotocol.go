package scenario

import (
	"maps"
	"slices"

	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/protocol"
)

// fitGroupProtocols gives each group that has keys of the protocol a config of its own. It comes last,
// so that those configs start from the common one as the other steps have left it.
func (d draft) fitGroupProtocols(r *Resolver) error {
	for i := range d.groups {
		g := &d.groups[i]
		if len(g.Protocol) == 0 {
			continue
		}
		config := d.Protocol.Definition.NewConfig()
		bound, err := keys.Bind("", config)
		if err != nil {
			return err
		}
		for _, key := range bound {
			key.Take(*find(d.keys, "protocol."+key.Name))
		}
		for _, name := range slices.Sorted(maps.Keys(g.Protocol)) {
			if problem := d.setGroupKey(r, bound, name, g.Protocol[name]); problem != "" {
				return d.errorf("network.groups", "%s: protocol.%s %s", g.label(i), name, problem)
			}
		}
		if !slices.ContainsFunc(bound, func(key keys.Key) bool { return g.Protocol[key.Name] != nil }) {
			continue
		}
		// The checks of the common config hold for this one too.
		own := *d.Scenario
		own.Protocol.Config = config
		for _, check := range []func() error{draft{&own}.checkLimits, draft{&own}.checkProtocol} {
			if err := check(); err != nil {
				return d.errorf("network.groups", "%s: %v", g.label(i), err)
			}
		}
		g.config = config
	}
	if d.Optimum.InUse() && slices.ContainsFunc(d.groups, func(g group) bool { return g.config != nil }) {
		if d.Optimum.Pin {
			return d.errorf("optimum.pin", "runs one protocol on all nodes, so no group can have keys of its own; remove one or the other")
		}
		d.warn("the optimum takes its terms from [protocol], and knows nothing of the groups' own keys of the protocol")
	}
	return nil
}

// setGroupKey sets one of a group's keys of the protocol, or says what is wrong with it.
func (d draft) setGroupKey(r *Resolver, bound []keys.Key, name string, value keys.Value) (problem string) {
	key := find(bound, name)
	switch {
	case name == "name" || key == nil && "protocol."+name == scriptKey || key != nil && key.NetworkWide():
		return "holds for the whole network; set it in [protocol]"
	case key == nil:
		// As in [protocol], another protocol's key is checked and let be, so that one file can serve several.
		if key = find(r.protocolKeys(), "protocol."+name); key == nil {
			var names []string
			for _, known := range bound {
				names = append(names, known.Name)
			}
			return "is no key of " + d.Protocol.Name + keys.Suggestion(name, names)
		}
		if warning := "the protocol " + d.Protocol.Name + " does not use the protocol." + name + " in network.groups"; !slices.Contains(d.Warnings, warning) {
			d.warn("%s", warning)
		}
	}
	if err := key.Set(value, ""); err != nil {
		return "is wrong: " + err.Error()
	}
	return ""
}

// NewMachine makes a node's machine, with its group's keys of the protocol.
func (s *Scenario) NewMachine(node protocol.NodeID) protocol.Machine {
	config := s.groups[s.GroupOf(int(node))].config
	if config == nil {
		config = s.Protocol.Config
	}
	return s.Protocol.Definition.NewMachine(config)
}
