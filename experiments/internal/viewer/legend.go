package viewer

import (
	"cmp"
	"slices"

	"github.com/driftsim/driftsim/internal/event"
)

// Beyond these a legend would be no help, and a protocol that makes up names would fill the memory.
const (
	maxKinds  = 24
	maxStates = 16
)

// stateColours are for the states that a protocol gives no colour, after Okabe and Ito.
var stateColours = []string{"#56b4e9", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#0072b2", "#8c6d1f", "#7a5195"}

// legend is the kinds and states that a simulation has shown so far. It outlasts a replay, so their colours do.
type legend struct {
	kinds   []kind
	hidden  map[string]bool // by a kind's key
	states  []state
	decides bool
}

func newLegend(hide []string) legend {
	l := legend{hidden: map[string]bool{}}
	for _, name := range hide {
		l.hidden[name], l.hidden[edgeKey(name)] = true, true
	}
	return l
}

func edgeKey(name string) string { return "edge " + name }

func kindName(h *seen) string { return cmp.Or(h.Name, "message") }

func (l *legend) addKind(key, name, shape string) {
	if len(l.kinds) < maxKinds && !l.hasKind(key) {
		l.kinds = append(l.kinds, kind{Key: key, Name: name, Shape: shape})
	}
}

func (l *legend) hasKind(key string) bool {
	return slices.ContainsFunc(l.kinds, func(k kind) bool { return k.Key == key })
}

func (l *legend) toggleKind(key string) {
	if l.hasKind(key) {
		l.hidden[key] = !l.hidden[key]
	}
}

func (l *legend) listKinds() []kind {
	list := slices.Clone(l.kinds)
	for i := range list {
		list[i].Hidden = l.hidden[list[i].Key]
	}
	return list
}

// hides tells whether an event is of a message whose kind the user has hidden.
func (l *legend) hides(h *seen) bool {
	switch h.Kind {
	case event.Send, event.Receive, event.Fail, event.Lose, event.Transmit:
		return l.hidden[kindName(h)]
	}
	return false
}

// colourOf is the colour of a node in a state: the protocol's own, if it gives one.
func (l *legend) colourOf(name, own string) string {
	i := slices.IndexFunc(l.states, func(s state) bool { return s.Name == name })
	switch {
	case name == "":
		return own
	case i >= 0:
		return cmp.Or(own, l.states[i].Colour)
	}
	colour := cmp.Or(own, stateColours[len(l.states)%len(stateColours)])
	if len(l.states) < maxStates {
		l.states = append(l.states, state{name, colour})
	}
	return colour
}

// formOf is the place of a state in the legend, and 0 for one that has none.
func (l *legend) formOf(name string) int {
	return max(0, slices.IndexFunc(l.states, func(s state) bool { return s.Name == name }))
}
