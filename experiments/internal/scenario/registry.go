package scenario

import (
	"fmt"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/script"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/protocol"
)

// registry is the protocols that a scenario can choose from. The first is the default, and of two with
// one name the earlier counts.
type registry struct {
	protocols []protocol.Definition
	// own is how many of them, from the first, are the user's.
	own int
	// script is nil unless the first few are a script's.
	script *script.Script
}

func (r *registry) names() []string {
	var names []string
	for _, definition := range r.protocols {
		names = append(names, definition.Name())
	}
	return names
}

func (r *registry) choose(settings Settings) (protocol.Definition, error) {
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
func (r *registry) protocolKeys() []keys.Key {
	var all []keys.Key
	for _, definition := range r.protocols {
		bound, _ := keys.Bind("protocol.", definition.NewConfig()) // NewResolver has checked the tags
		all = append(all, bound...)
	}
	return all
}

func (r *registry) unknownKey(s *Scenario, setting Setting) error {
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
