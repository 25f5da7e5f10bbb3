package scenario

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/driftsim/driftsim/experiments/internal/workload"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

// Resolver knows the protocols, and reads each trace once. It is safe for concurrent use.
type Resolver struct {
	protocols []protocol.Definition
	own       int // how many of them, the first, are the user's
	supplied  spatial.Movement
	maps      streetMaps

	lock        sync.Mutex
	traces      map[traceSource]*spatial.Trace
	requestLogs map[string]*workload.RequestLog
}

// NewResolver registers the built-in protocols and a user's own, the first of which is then the default.
// A user's protocol takes the place of a built-in one of its name, so that a new built-in one breaks no program.
func NewResolver(own ...protocol.Definition) (*Resolver, error) {
	r := &Resolver{protocols: slices.Clone(own), own: len(own), traces: map[traceSource]*spatial.Trace{}}
	for _, definition := range Builtin() {
		if !slices.Contains(r.names(), definition.Name()) {
			r.protocols = append(r.protocols, definition)
		}
	}
	for i, definition := range r.protocols {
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

func (r *Resolver) names() []string {
	var names []string
	for _, definition := range r.protocols {
		names = append(names, definition.Name())
	}
	return names
}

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
		func() error { return d.readRequests(r) },
		d.fitEnergy, d.fitChannel,
		d.fitArea, d.readFlows, d.fitTime, d.fitContent, d.fitCatalogue,
		d.fitOptimum, d.checkLimits, d.checkProtocol,
		d.checkSupplied, d.fitMessages, d.fitFaults,
		d.warnOfSizesWithoutUnit, d.warnOfOversizedItems,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// Unresolved applies the settings to the defaults and checks each on its own. It reads no file.
func (r *Resolver) Unresolved(settings Settings) (*Scenario, error) {
	s := &Scenario{givenSettings: settings}
	general, err := keys.Bind("", s)
	if err != nil {
		return nil, err
	}
	if s.Protocol.Definition, err = r.choose(settings); err != nil {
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
		// A lesson is a scenario too. Its own table is for the demo alone, which checks it.
		if strings.HasPrefix(setting.Key, "lesson.") {
			continue
		}
		key := find(s.keys, setting.Key)
		if key == nil {
			// Another protocol's key is checked and let be, so that one file can serve several.
			if key = find(r.protocolKeys(), setting.Key); key == nil {
				return nil, r.unknownKey(s, setting)
			}
		}
		if err := key.Set(setting.Value, setting.folder()); err != nil {
			return nil, setting.Errorf("%v", err)
		}
	}
	s.Protocol.Name = s.Protocol.Definition.Name()
	s.Protocol.Builtin = slices.Index(r.names(), s.Protocol.Name) >= r.own
	return s, nil
}

func (r *Resolver) choose(settings Settings) (protocol.Definition, error) {
	setting, given := settings.Last("protocol.name")
	if !given {
		return r.protocols[0], nil
	}
	name := strings.ToLower(strings.TrimSpace(fmt.Sprint(setting.Value)))
	if i := slices.Index(r.names(), name); i >= 0 {
		return r.protocols[i], nil
	}
	hint := keys.Suggestion(name, r.names())
	for _, definition := range r.protocols {
		// A protocol may be better known by a name in its summary, as consensus is by Raft.
		if strings.HasPrefix(strings.ToLower(definition.Summary()), name+"'s ") {
			hint = "; did you mean " + definition.Name() + "?"
		}
	}
	return protocol.Definition{}, setting.Errorf("%s is not one of %s%s", input.Quote(name), strings.Join(r.names(), ", "), hint)
}

// protocolKeys lists the keys of all protocols, bound to configs that nothing runs on.
func (r *Resolver) protocolKeys() []keys.Key {
	var all []keys.Key
	for _, definition := range r.protocols {
		bound, _ := keys.Bind("protocol.", definition.NewConfig()) // NewResolver has checked the tags
		all = append(all, bound...)
	}
	return all
}

func find(list []keys.Key, name string) *keys.Key {
	if i := slices.IndexFunc(list, func(k keys.Key) bool { return k.Name == name }); i >= 0 {
		return &list[i]
	}
	return nil
}

func (r *Resolver) unknownKey(s *Scenario, setting Setting) error {
	if setting.Key == "runs" || strings.HasPrefix(setting.Key, "vary.") {
		return setting.Errorf("this belongs to a sweep; use the command sweep")
	}
	last := func(name string) string { return name[strings.LastIndex(name, ".")+1:] }
	var names, lastParts []string
	for _, key := range append(slices.Clone(s.keys), r.protocolKeys()...) {
		names, lastParts = append(names, key.Name), append(lastParts, last(key.Name))
	}
	nearest := input.Nearest(setting.Key, names)
	// The right word under the wrong table, or under none, is as common as a misspelling.
	if word := input.Nearest(last(setting.Key), lastParts); nearest == "" && word != "" {
		nearest = names[slices.Index(lastParts, word)]
	}
	isBelow := func(name string) bool { return strings.HasPrefix(name, setting.Key+".") }
	if i := slices.IndexFunc(names, isBelow); i >= 0 {
		nearest = names[i]
	}
	if nearest == "" {
		return setting.Errorf("unknown key; the command init --all lists all keys")
	}
	return setting.Errorf("unknown key; did you mean %s?", nearest)
}

func (s *Scenario) warn(format string, args ...any) {
	s.Warnings = append(s.Warnings, fmt.Sprintf(format, args...))
}
