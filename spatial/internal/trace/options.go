package trace

import (
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// Options settle what a file leaves open. An empty or "auto" field is told from the content.
type Options struct {
	Format      string // mobility.format
	DateOrder   string // mobility.date_order
	Coordinates string // mobility.coordinates
	Encoding    string // mobility.encoding
	Decimal     string // mobility.decimal
	// MaxGap makes a node absent between fixes that lie further apart; 0 never does.
	MaxGap time.Duration

	Columns     string  // mobility.columns
	From, Until string  // mobility.from and mobility.until
	Box         string  // mobility.box
	MaxNodes    int     // mobility.max_nodes; 0 keeps all
	MaxSpeed    float64 // mobility.max_speed; 0 keeps all fixes

	MinNodes    int           // mobility.min_nodes
	MinContact  time.Duration // mobility.min_contact
	ContactStep time.Duration // mobility.contact_step
}

// settings are options that have been checked, each in its one spelling, and those of them that need parsing.
type settings struct {
	options Options
	names   tabular.Names
	window  window
	box     *motion.Box // nil without mobility.box
}

// The values of mobility.coordinates.
const (
	metres  = "metres"
	degrees = "degrees"
)

var otherSpellings = map[string]string{"meters": metres, ".": "point", ",": "comma"}

// resolve checks the options and gives each its one spelling.
func (o Options) resolve() (s *settings, err error) {
	if o, err = o.respell(); err != nil {
		return nil, err
	}
	s = &settings{options: o}
	switch {
	case o.MaxNodes < 0 || o.MinNodes < 0 || o.MaxSpeed < 0 || o.MinContact < 0 || o.ContactStep < 0 ||
		max(o.MinContact, o.ContactStep) > input.MaxTime:
		return nil, input.Errorf("the options of a trace must not be negative, nor longer than ten years")
	case o.Columns != "" && o.Format != "" && formatNamed(o.Format).notTable:
		return nil, input.Errorf("mobility.columns is for tables, and the format %s is none; "+
			"remove one of the two keys", o.Format)
	}
	s.names, err = vocabulary.Parse(o.Columns)
	if err == nil && o.Box != "" {
		s.box, err = parseBox(o.Box)
	}
	return s, err
}

func (o Options) respell() (Options, error) {
	for _, text := range []*string{&o.Columns, &o.From, &o.Until, &o.Box} {
		*text = strings.TrimSpace(*text)
		if isAuto(*text) {
			*text = ""
		}
	}
	readable, _ := Formats()
	for _, choice := range []struct {
		key     string
		value   *string
		allowed []string
	}{
		{"mobility.format", &o.Format, readable},
		{"mobility.date_order", &o.DateOrder, []string{input.DayFirst, input.MonthFirst}},
		{"mobility.coordinates", &o.Coordinates, []string{metres, degrees}},
		{"mobility.decimal", &o.Decimal, []string{"point", "comma"}},
	} {
		if isAuto(*choice.value) {
			*choice.value = ""
			continue
		}
		var err error
		if *choice.value, err = choose(choice.key, *choice.value, choice.allowed); err != nil {
			return o, err
		}
	}
	if isAuto(o.Encoding) {
		o.Encoding = ""
	} else if err := input.CheckEncoding(o.Encoding); err != nil {
		return o, input.Errorf("mobility.encoding: %v", err)
	}
	return o, nil
}

func isAuto(value string) bool { return value == "" || strings.EqualFold(value, "auto") }

func choose(key, value string, allowed []string) (string, error) {
	word := strings.ToLower(strings.TrimSpace(value))
	if usual, ok := otherSpellings[word]; ok {
		word = usual
	}
	if i := slices.IndexFunc(formats, func(f *format) bool { return f.alias == word }); i >= 0 && word != "" {
		word = formats[i].name
	}
	near := input.Nearest(word, allowed)
	switch near {
	case "":
		return "", input.Errorf("%s: %s is unknown; use one of %s",
			key, input.Quote(value), strings.Join(allowed, ", "))
	case word:
		return word, nil
	}
	return "", input.Errorf("%s: %s is unknown; did you mean %s?", key, input.Quote(value), near)
}

func (o Options) numbers() input.Numbers {
	return input.Numbers{
		Mark:   map[string]byte{"point": '.', "comma": ','}[o.Decimal],
		Remedy: "set mobility.decimal to point or comma",
	}
}
