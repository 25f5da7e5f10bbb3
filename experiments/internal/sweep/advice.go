package sweep

import (
	"fmt"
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
		for part := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(",;[]", r) }) {
			list = append(list, keys.Parse(part))
		}
	}
	return origin.Errorf("takes a list of values in brackets, such as %s; a key that does not vary belongs outside [vary]",
		keys.TOML(list))
}

// rangeAdvice rewrites text such as "0..2" or "1:10" as a range, or returns nothing.
func rangeAdvice(text string) string {
	for _, separator := range []string{"...", "..", ":", " to ", "-"} {
		parts := strings.Split(text, separator)
		if len(parts) < 2 || len(parts) > 3 {
			continue
		}
		from, to := strings.TrimSpace(parts[0]), strings.TrimSpace(parts[len(parts)-1])
		if len(parts) == 3 {
			// Some tools put the step in the middle, and others last. The end is the larger.
			middle, middleErr := input.ParseNumber(parts[1])
			if last, err := input.ParseNumber(to); err == nil && middleErr == nil && middle > last {
				to = strings.TrimSpace(parts[1])
			}
		}
		if isAmount(from) && isAmount(to) {
			return fmt.Sprintf("{ from = %s, to = %s, steps = 3 }", keys.TOML(keys.Parse(from)), keys.TOML(keys.Parse(to)))
		}
	}
	return ""
}

func isAmount(text string) bool {
	return slices.ContainsFunc([]string{"", "s", "bytes"}, func(unit string) bool {
		_, err := numberIn(unit, text)
		return err == nil
	})
}
