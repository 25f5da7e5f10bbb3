package viewer

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

// This file writes and reads the part of the page's address after the #, which docs/guides/site.md describes:
//
//	consensus&seed=7&do=10.5~switch~n2~vselected&t=12.25
//
// Links are kept for years, so a field never changes its meaning. Unknown fields are passed over.

// choice says which run a tab shows.
type choice struct {
	lesson, beside, seed string
	// set has further KEY=VALUE assignments. With replaces they are the whole scenario, in place of the lesson's.
	set      []string
	replaces bool
}

func (c choice) assignments() []string {
	if c.seed == "" {
		return c.set
	}
	return append(slices.Clone(c.set), "seed="+c.seed)
}

// address is a run, and how to show it.
type address struct {
	choice
	fields url.Values
}

func parseAddress(text string) (address, error) {
	lesson, rest, _ := strings.Cut(text, "&")
	if strings.Contains(lesson, "=") {
		lesson, rest = "", text
	}
	fields, err := url.ParseQuery(rest)
	if err == nil {
		lesson, err = url.QueryUnescape(lesson)
	}
	if err != nil {
		return address{}, input.Errorf("the address is damaged: %v", err)
	}
	return address{choice{lesson, fields.Get("beside"), fields.Get("seed"), fields["set"], fields.Has("replace")}, fields}, nil
}

// fields is an address being written.
type fields []string

func (f *fields) add(name string, values ...string) {
	for _, value := range values {
		*f = append(*f, name+"="+strings.ReplaceAll(url.QueryEscape(value), "%2C", ","))
	}
}

func (f *fields) addIf(given bool, name, value string) {
	if given {
		f.add(name, value)
	}
}

func (c choice) String() string {
	f := fields{url.QueryEscape(c.lesson)}
	f.addIf(c.beside != "", "beside", c.beside)
	f.addIf(c.seed != "", "seed", c.seed)
	f.addIf(c.replaces, "replace", "1")
	f.add("set", c.set...)
	return strings.Join(f, "&")
}

// whereabouts is the fields that bring a new run to where this one stands.
func (s *simulation) whereabouts() string {
	var f fields
	for _, c := range s.changes {
		f.add("do", c.String())
	}
	m := s.moment()
	f.add("t", input.FormatSeconds(max(m.until-1, 0)))
	f.addIf(m.current != place{}, "event", m.current.String())
	f.addIf(m.next != place{}, "next", m.next.String())
	f.addIf(s.selected != nobody, "node", strconv.Itoa(int(s.selected)))
	f.addIf(s.message != messageID{}, "message", s.message.String())
	f.addIf(s.followed != 0, "follow", strconv.FormatUint(uint64(s.followed), 10))
	f.addIf(s.guideStep > 0, "step", strconv.Itoa(s.guideStep))
	if usual, _ := s.lesson.lanes(s.panes[0].Movement); !slices.Equal(s.lanes, usual) {
		var nodes []string
		for _, node := range s.lanes {
			nodes = append(nodes, strconv.Itoa(int(node)))
		}
		f.add("lanes", strings.Join(nodes, ","))
	}
	usual := newLegend(s.lesson.Hide).hidden
	for _, key := range slices.Sorted(maps.Keys(s.hidden)) {
		f.addIf(s.hidden[key] != usual[key], "toggle", key)
	}
	return strings.Join(f, "&")
}

// restore brings a new run to where an address says.
func (s *simulation) restore(ctx context.Context, given url.Values) error {
	at, err := parseInstant(cmp.Or(given.Get("t"), input.FormatSeconds(s.lesson.Start)))
	if err != nil {
		return input.Errorf("the address is damaged: t=%s is no number of seconds", input.Quote(given.Get("t")))
	}
	if s.changes, err = s.parseChanges(given["do"]); err != nil {
		return errors.Join(err, s.jump(ctx, s.lesson.Start))
	}
	s.selected, s.message = s.parseNode(given.Get("node")), parseMessageID(given.Get("message"))
	followed, _ := strconv.ParseUint(given.Get("follow"), 10, 64)
	s.followed = protocol.RequestID(followed)
	if step, _ := strconv.Atoi(given.Get("step")); step > 0 && step <= len(s.lesson.Steps) {
		s.guideStep = step
	}
	if given.Has("lanes") {
		s.lanes = nil
	}
	for text := range strings.SplitSeq(given.Get("lanes"), ",") {
		if node := s.parseNode(text); node != nobody && len(s.lanes) < maxLanes && !slices.Contains(s.lanes, node) {
			s.lanes = append(s.lanes, node)
		}
	}
	for _, key := range given["toggle"] {
		s.hidden[key] = !s.hidden[key]
	}
	m := moment{until: at + 1}
	if current, isPlace := parsePlace(given.Get("event")); isPlace {
		m.current = current
		m.next, _ = parsePlace(given.Get("next"))
	}
	return s.travel(ctx, m.until, m.goal())
}

func (s *simulation) parseNode(text string) int32 {
	if node, err := strconv.ParseInt(text, 10, 32); err == nil && s.isNode(int32(node)) {
		return int32(node)
	}
	return nobody
}

// parseInstant reads seconds to the nanosecond.
func parseInstant(text string) (time.Duration, error) {
	at, err := time.ParseDuration(text + "s")
	if err == nil && (at < 0 || at > spatial.Forever) {
		err = errors.New("out of range")
	}
	return at, err
}

// String joins the change's time, its verb, and each field that it uses after that field's initial.
// The value comes last, since it may hold anything.
func (c change) String() string {
	parts := []string{input.FormatSeconds(c.at), c.Do}
	add := func(given bool, part string) {
		if given {
			parts = append(parts, part)
		}
	}
	add(c.Node != nobody, "n"+strconv.Itoa(int(c.Node)))
	add(c.Key != "", "k"+c.Key)
	add(c.Message != "", "m"+c.Message)
	add(c.X != 0, "x"+strconv.FormatFloat(c.X, 'f', -1, 64))
	add(c.Y != 0, "y"+strconv.FormatFloat(c.Y, 'f', -1, 64))
	add(c.Value != "", "v"+c.Value)
	return strings.Join(parts, "~")
}

func (s *simulation) parseChanges(texts []string) (changes []change, err error) {
	for i, text := range texts {
		c, ok := s.parseChange(text)
		if !ok || i == maxChanges || i > 0 && c.at < changes[i-1].at {
			return nil, input.Errorf("the address is damaged at the change %s, so the run has none", input.Quote(text))
		}
		changes = append(changes, c)
	}
	return changes, nil
}

func (s *simulation) parseChange(text string) (c change, ok bool) {
	text, c.Value, _ = strings.Cut(text, "~v")
	parts := strings.Split(text, "~")
	at, err := parseInstant(parts[0])
	if err != nil || len(parts) < 2 || len(c.Value) > maxValue || slices.Contains(parts, "") {
		return c, false
	}
	c.at, c.Do, c.Node = max(at, 1), parts[1], nobody
	for _, part := range parts[2:] {
		switch initial, rest := part[0], part[1:]; initial {
		case 'n':
			c.Node = s.parseNode(rest)
		case 'k':
			c.Key = rest
		case 'm':
			c.Message = rest
		case 'x':
			c.X, err = strconv.ParseFloat(rest, 64)
		case 'y':
			c.Y, err = strconv.ParseFloat(rest, 64)
		}
		if err != nil {
			return c, false
		}
	}
	return c, true
}
