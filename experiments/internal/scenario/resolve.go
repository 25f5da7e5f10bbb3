package scenario

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/driftsim/driftsim/experiments/internal/script"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

// Resolver knows the protocols, and reads each trace once. It is safe for concurrent use.
type Resolver struct {
	registry
	scripts scripts
	// suppliedScript is nil unless SupplyScript gave one.
	suppliedScript *script.Script
	supplied       spatial.Movement
	maps           streetMaps
	requests       requestCache

	lock   sync.Mutex
	traces map[traceSource]*spatial.Trace
}

// NewResolver registers the built-in protocols and a user's own, the first of which is then the default.
// A user's protocol takes the place of a built-in one of its name, so that a new built-in one breaks no program.
func NewResolver(own ...protocol.Definition) (*Resolver, error) {
	r := &Resolver{registry: registry{protocols: slices.Clone(own), own: len(own)}, traces: map[traceSource]*spatial.Trace{}}
	for _, definition := range Builtin() {
		if !slices.Contains(r.names(), definition.Name()) {
			r.protocols = append(r.protocols, definition)
		}
	}
	// A test puts the built-in protocols through these checks, which would slow every start.
	for i, definition := range own {
		name := definition.Name()
		if name == "" || name != strings.ToLower(name) || slices.Index(r.names(), name) != i {
			return nil, fmt.Errorf("the protocol %q needs a lower-case name that no other has", name)
		}
		bound, err := keys.Bind("protocol.", definition.NewConfig())
		if err != nil {
			return nil, fmt.Errorf("protocol %s: %w", name, err)
		}
		if find(bound, "protocol.name") != nil {
			return nil, fmt.Errorf("protocol %s: the key \"name\" is taken", name)
		}
	}
	return r, nil
}

// Protocols lists the registered protocols, the default first.
func (r *Resolver) Protocols() []protocol.Definition { return r.protocols }

// Load reads and resolves a scenario file, if path is not empty, and KEY=VALUE assignments.
func (r *Resolver) Load(path string, assignments ...string) (*Scenario, error) {
	settings, err := Read(path, assignments)
	if err != nil {
		return nil, err
	}
	s, err := r.Resolve(settings)
	if err == nil && path != "" && len(settings) == len(assignments) {
		s.warn("%s sets no key, so the defaults hold", filepath.Base(path))
	}
	return s, err
}

// Resolve checks the settings, reads the files that they name, and gives every "auto" its value.
func (r *Resolver) Resolve(settings Settings) (*Scenario, error) {
	s, err := r.resolve(settings)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(settings, Setting.IsForCheck) {
		s.warn("only the command check uses [check] and [expect]")
	}
	return s, r.warnOfIgnoredKeys(s)
}

func (r *Resolver) resolve(settings Settings) (*Scenario, error) {
	s, err := r.Unresolved(settings)
	if err != nil {
		return nil, err
	}
	d := draft{s}
	for _, step := range []func() error{
		func() error { return d.useSupplied(r.supplied) },
		d.chooseLayout,
		d.chooseMap,
		func() error { return d.readTrace(r) },
		d.addOwnNodes, d.fitGroups, d.makeLayout, d.fitContacts,
		func() error { return d.planCourses(&r.maps) },
		func() error { return d.openTimedFiles(&r.requests) },
		func() error { return d.readRequests(&r.requests) },
		d.fitEnergy, d.fitChannel, d.fitRadios,
		d.fitArea, d.readFlows, d.fitTime, d.fitContent, d.fitCatalogue,
		d.fitOptimum, d.checkLimits, d.checkProtocol,
		d.checkSupplied, d.fitMessages, d.fitClients, d.closeTimedFiles, d.fitFaults,
		d.warnOfSizesWithoutUnit, d.warnOfOversizedItems, d.warnOfOversizedMessages,
		func() error { return d.fitGroupProtocols(r) },
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// Unresolved applies the settings to the defaults and checks each on its own. It reads no file but a script.
func (r *Resolver) Unresolved(settings Settings) (*Scenario, error) {
	s := &Scenario{givenSettings: settings}
	general, err := keys.Bind("", s)
	if err != nil {
		return nil, err
	}
	known, err := r.registryFor(settings)
	if err != nil {
		return nil, err
	}
	if s.Protocol.Definition, err = known.choose(settings); err != nil {
		return nil, err
	}
	s.Protocol.Config = s.Protocol.Definition.NewConfig()
	own, err := keys.Bind("protocol.", s.Protocol.Config)
	if err != nil {
		return nil, err
	}
	name := slices.IndexFunc(general, func(k keys.Key) bool { return k.Name == "protocol.name" })
	s.keys = slices.Insert(general, name+1, own...)

	if err := s.applyProtocolDefaults(settings); err != nil {
		return nil, err
	}

	for _, setting := range settings {
		// A lesson is a scenario too. Its own table is for the demo alone, which checks it. So is a check.
		if strings.HasPrefix(setting.Key, "lesson.") || setting.IsForCheck() {
			continue
		}
		key := find(s.keys, setting.Key)
		if key == nil {
			// Another protocol's key is checked and let be, so that one file can serve several.
			if key = find(known.protocolKeys(), setting.Key); key == nil {
				return nil, known.unknownKey(s, setting)
			}
		}
		if err := key.Set(setting.Value, setting.folder()); err != nil {
			return nil, setting.Errorf("%v", err)
		}
	}
	s.Protocol.Name = s.Protocol.Definition.Name()
	s.Protocol.Builtin = slices.Index(known.names(), s.Protocol.Name) >= known.own
	s.Protocol.Script = known.script.Find(s.Protocol.Name)
	return s, nil
}

func find(list []keys.Key, name string) *keys.Key {
	if i := slices.IndexFunc(list, func(k keys.Key) bool { return k.Name == name }); i >= 0 {
		return &list[i]
	}
	return nil
}

func (s *Scenario) warn(format string, args ...any) {
	s.Warnings = append(s.Warnings, fmt.Sprintf(format, args...))
}
