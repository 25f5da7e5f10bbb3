package report

import (
	"encoding/json"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/results"
)

// settings is a result's scenario: each dotted key with its value as JSON.
type settings map[string]string

func readSettings(result *results.Result) settings {
	s := settings{}
	s.add("", result.Scenario)
	return s
}

func (s settings) add(key string, value json.RawMessage) {
	var table map[string]json.RawMessage
	if json.Unmarshal(value, &table) != nil {
		s[key] = string(value)
		return
	}
	for name, inner := range table {
		s.add(strings.TrimPrefix(key+"."+name, "."), inner)
	}
}

// text is a key's value without quotes.
func (s settings) text(key string) string {
	text := s[key]
	_ = json.Unmarshal([]byte(text), &text) // what is not a string stays as it is
	return text
}

// number is a key's value, or NaN if that is no number.
func (s settings) number(key string) float64 {
	value, err := strconv.ParseFloat(s[key], 64)
	if err != nil {
		return math.NaN()
	}
	return value
}

// String lists every key.
func (s settings) String() string {
	var text strings.Builder
	for _, key := range slices.Sorted(maps.Keys(s)) {
		text.WriteString(key + " = " + s.text(key) + "\n")
	}
	return text.String()
}
