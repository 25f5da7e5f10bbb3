package sweep

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
)

// advise refuses an entry of [vary] that was meant as a list or a range, such as "1, 2" or "0..2", and says how to write it.
func (a *axis) advise(known func() map[string]keys.Quantity) error {
	if a.name != "" || len(a.keys) != 1 {
		return nil
	}
	origin, key, value := a.origin, a.keys[0], a.unlisted
	for field, alone := range a.bounds {
		// A key may end in the name of a range's field, as mobility.from does.
		if _, isKey := known()[key+"."+field]; isKey && len(a.bounds) == 1 {
			origin.Key, key, value = origin.Key+"."+field, key+"."+field, alone
		}
	}
	numeric := func() bool { return quantityOf(known(), key) != keys.NoQuantity }
	for _, s := range a.steps {
		if advice := rangeAdvice(s.label); advice != "" && !isAmount(s.label) && numeric() {
			return origin.Errorf("write a range as %s, without the brackets", advice)
		}
	}
	if value == nil {
		return nil
	}
	if advice := rangeAdvice(written(value)); advice != "" && numeric() {
		return origin.Errorf("write a range as %s", advice)
	}
	list := []keys.Value{value}
	if text, isText := value.(string); isText {
		list = nil
		parts := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(",;[]", r) })
		if len(parts) == 1 && !isAmount(parts[0]) && numeric() {
			parts = strings.Fields(parts[0])
		}
		for _, part := range parts {
			list = append(list, keys.Parse(part))
		}
	}
	return origin.Errorf("takes a list of values in brackets, such as %s; a key that does not vary belongs outside [vary]",
		keys.TOML(list))
}

// rangeAdvice rewrites text such as "0..2", "1:10" or "linspace(0, 1, 5)" as a range, or returns nothing.
func rangeAdvice(text string) string {
	function, arguments, isCall := strings.Cut(strings.TrimSuffix(text, ")"), "(")
	separators := []string{"...", "..", ":", " to ", "-"}
	if isCall {
		text, separators = arguments, []string{","}
	}
	for _, separator := range separators {
		parts := strings.Split(text, separator)
		for i := range parts {
			parts[i] = strings.TrimSpace(parts[i])
		}
		if len(parts) < 2 || len(parts) > 3 || slices.ContainsFunc(parts, func(part string) bool { return !isAmount(part) }) {
			continue
		}
		to, steps := parts[1], 3
		if len(parts) == 3 {
			to, steps = endAndSteps(function, parts)
		}
		return fmt.Sprintf("{ from = %s, to = %s, steps = %d }", keys.TOML(keys.Parse(parts[0])), keys.TOML(keys.Parse(to)), steps)
	}
	return ""
}

// endAndSteps reads the three parts of a range. Some tools put the step in the middle, and others last.
func endAndSteps(function string, parts []string) (end string, steps int) {
	first, middle, last := amount(parts[0]), amount(parts[1]), amount(parts[2])
	var count float64
	switch {
	case strings.HasSuffix(function, "linspace"):
		end, count = parts[1], last
	case middle > last:
		end, count = parts[1], 1+(middle-first)/last
	default:
		end, count = parts[2], 1+(last-first)/middle
	}
	if count >= 2 && count <= input.MaxSweepPoints {
		return end, int(math.Round(count))
	}
	return end, 3
}

// amount is a number, a time in seconds or a size in bytes. It is NaN for any other text.
func amount(text string) float64 {
	for _, unit := range []string{"", "s", "bytes"} {
		if number, err := numberIn(unit, text); err == nil {
			return number
		}
	}
	return math.NaN()
}

func isAmount(text string) bool { return !math.IsNaN(amount(text)) }
