package scenario

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/internal/sealed"
)

// This file warns of every key that was given and has no effect. A key says in its `needs` tag when it
// has one, a protocol lists the tables that it ignores, and a channel model the keys that it uses.

// cause is why some keys have no effect. The zero value says that they have one.
type cause struct {
	// Either the keys complete the sentence that opening begins, or they are ignored for the reason.
	opening, reason string
	remedy          string
}

func because(format string, args ...any) cause { return cause{reason: fmt.Sprintf(format, args...)} }

func (c cause) warning(names []string) string {
	text := c.opening + " " + strings.Join(names, ", ")
	if c.opening == "" {
		verb := "is"
		if len(names) > 1 {
			verb = "are"
		}
		text = fmt.Sprintf("%s, so %s %s ignored", c.reason, inWords(names, "and"), verb)
	}
	if c.remedy != "" {
		text += "; " + c.remedy
	}
	return text
}

// inWords writes a list as "a, b and c".
func inWords(words []string, conjunction string) string {
	last := len(words) - 1
	if last == 0 {
		return words[0]
	}
	return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
}

// review looks at a resolved scenario, and at its keys as they stood before others were derived from them.
type review struct {
	*Scenario
	written *Scenario
}

// ignoredKey is a key that was given and has no effect.
type ignoredKey struct {
	name  string
	cause cause
}

// warnOfIgnoredKeys adds one warning for each cause.
func (r *Resolver) warnOfIgnoredKeys(s *Scenario) error {
	written, err := r.Unresolved(s.givenSettings)
	if err != nil {
		return err
	}
	v := review{s, written}
	ignored := slices.Concat(v.otherProtocolsKeys(), r.withoutRestated(v, v.ignoredKeys()), v.ignoredInTables())
	var causes []cause
	names := map[cause][]string{}
	for _, key := range ignored {
		if names[key.cause] == nil {
			causes = append(causes, key.cause)
		}
		if !slices.Contains(names[key.cause], key.name) {
			names[key.cause] = append(names[key.cause], key.name)
		}
	}
	for _, c := range causes {
		s.warn("%s", c.warning(names[c]))
	}
	if len(v.otherProtocolsKeys()) > 0 {
		s.warnOfAnotherProtocolsFile(written)
	}
	return nil
}

func (v review) unusedByProtocol() cause {
	return cause{opening: "the protocol " + v.Protocol.Name + " does not use"}
}

// otherProtocolsKeys lists those that are given, except the ones that the optimum takes its terms from.
func (v review) otherProtocolsKeys() (ignored []ignoredKey) {
	for _, setting := range v.givenSettings {
		foreign := strings.HasPrefix(setting.Key, "protocol.") && find(v.keys, setting.Key) == nil
		if foreign && !v.optimumReads(setting.Key) {
			ignored = append(ignored, ignoredKey{setting.Key, v.unusedByProtocol()})
		}
	}
	slices.SortFunc(ignored, func(a, b ignoredKey) int { return strings.Compare(a.name, b.name) })
	return ignored
}

// optimumReads tells whether a key of [protocol] stands in for the optimum's key of the same name.
func (v review) optimumReads(name string) bool {
	own := find(v.written.keys, strings.Replace(name, "protocol.", "optimum.", 1))
	return v.Optimum.InUse() && own != nil && own.IsAutomatic()
}

func (v review) ignoredKeys() (ignored []ignoredKey) {
	for _, key := range v.written.keys {
		if !v.given(key.Name) || key.IsAutomatic() {
			continue
		}
		if c := v.causeFor(key); c != (cause{}) {
			ignored = append(ignored, ignoredKey{key.Name, c})
		}
	}
	return ignored
}

// ignoredInTables looks at the entries of keys such as network.groups.
func (v review) ignoredInTables() (ignored []ignoredKey) {
	for _, list := range v.written.keys {
		for _, table := range list.Tables() {
			for _, key := range table {
				if c := v.unmet(key); c != (cause{}) && !key.AtDefault() {
					ignored = append(ignored, ignoredKey{"the " + key.Name + " in " + list.Name, c})
				}
			}
		}
	}
	return ignored
}

func (v review) causeFor(key keys.Key) cause {
	switch {
	case v.Protocol.Definition.Ignores(sealed.Key{}, key.Name):
		return v.unusedByProtocol()
	case !strings.HasPrefix(key.Name, "protocol.") || key.Name == "protocol.name":
	case v.optimumReads(key.Name):
		return cause{}
	case v.Optimum.Pin && find(searchKeys(), key.Name) == nil:
		return because("optimum.pin places the copies")
	}
	return v.unmet(key)
}

// unmet explains the first need of a key that the scenario does not meet.
func (v review) unmet(key keys.Key) cause {
	for _, alternatives := range key.Needs() {
		var reasons []string
		var last cause
		for _, condition := range alternatives {
			if last = v.fails(condition, key.Name); last == (cause{}) {
				break
			}
			reasons = append(reasons, last.reason)
		}
		if last != (cause{}) {
			last.reason = inWords(reasons, "and")
			return last
		}
	}
	return cause{}
}

// fails says why a condition of the named key does not hold. One that names nothing known holds.
func (v review) fails(c keys.Condition, name string) cause {
	if fact := facts[c.Name]; fact != nil {
		return fact(v, name)
	}
	other := find(v.keys, c.Name)
	if other == nil {
		return cause{}
	}
	value, isSet := fmt.Sprint(other.Value()), find(v.written.keys, c.Name).IsSet()
	switch {
	case c.Values == nil && isSet == c.Negated && isSet:
		return because("%s is set", c.Name)
	case c.Values == nil && isSet == c.Negated:
		return because("%s is not set", c.Name)
	case c.Values == nil || slices.Contains(c.Values, value) != c.Negated:
		return cause{}
	case c.Negated:
		return because("%s is %s", c.Name, value)
	}
	return cause{reason: c.Name + " is " + value, remedy: "set " + c.Name + " to " + inWords(c.Values, "or")}
}

// withoutRestated leaves out the keys that only say what would hold without them. The files that init
// and a run write give every key, so there such a key shows no intention. On the command line it does,
// unless it switches something off or agrees with what other keys imply.
func (r *Resolver) withoutRestated(v review, ignored []ignoredKey) []ignoredKey {
	inFile := func(name string) bool {
		setting, _ := v.givenSettings.Last(name)
		return setting.File != ""
	}
	// init writes a derived key as a comment, so its default in a file is the user's doing.
	derived := v.written.derivedKeys()
	ignored = slices.DeleteFunc(ignored, func(k ignoredKey) bool {
		return inFile(k.name) && find(v.written.keys, k.name).AtDefault() && !slices.Contains(derived, k.name)
	})
	if len(ignored) == 0 {
		return nil
	}
	without, err := r.resolve(slices.DeleteFunc(slices.Clone(v.givenSettings), func(setting Setting) bool {
		return slices.ContainsFunc(ignored, func(k ignoredKey) bool { return k.name == setting.Key })
	}))
	if err != nil {
		return ignored
	}
	return slices.DeleteFunc(ignored, func(k ignoredKey) bool {
		given, otherwise := find(v.written.keys, k.name), find(without.keys, k.name)
		implied := !otherwise.AtDefault() && !slices.Contains(without.LeftToProtocol(), k.name)
		return sameValue(given.Value(), otherwise.Value()) && (inFile(k.name) || !given.IsSet() || implied)
	})
}

// sameValue allows for the rounding in a derived number.
func sameValue(a, b keys.Value) bool {
	x, isNumber := a.(float64)
	y, _ := b.(float64)
	return isNumber && math.Abs(x-y) < 1e-9*math.Abs(x) || keys.TOML(a) == keys.TOML(b)
}
