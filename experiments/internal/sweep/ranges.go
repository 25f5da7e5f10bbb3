package sweep

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/results"
)

// rangeFields are the keys of a range, as in { from = 0.4, to = 1.2, steps = 5 }.
var rangeFields = []string{"from", "to", "steps", "log"}

// wrongRangeFields are what other tools call those.
var wrongRangeFields = []string{"start", "stop", "end", "min", "max", "step", "by", "n", "num", "count", "points", "scale"}

// addRangeField takes one field of a range, since a file's tables arrive as dotted keys. It returns
// false for any other setting.
func (f *file) addRangeField(setting scenario.Setting, overrides bool) (bool, error) {
	dot := strings.LastIndex(setting.Key, ".")
	field := setting.Key[dot+1:]
	if _, isList := setting.Value.([]keys.Value); isList || dot < len(varyPrefix) ||
		!slices.Contains(rangeFields, field) && !slices.Contains(wrongRangeFields, field) {
		return false, nil
	}
	whole := setting
	whole.Key, whole.Value = setting.Key[:dot], map[string]keys.Value{field: setting.Value}
	for _, a := range f.axes {
		if a.bounds != nil && a.keys[0] == variedName(whole) {
			a.bounds[field] = setting.Value
			return true, nil
		}
	}
	return true, f.addAxis(whole, overrides)
}

// span is a range that has been checked against its key.
type span struct {
	results.Range
	quantity keys.Quantity
}

// expandRanges gives their steps to the axes that are ranges: each its own in a grid, or all together in a design.
func (f *file) expandRanges(resolver *scenario.Resolver) error {
	var spans []span
	// Binding every key is slow, and plain lists have no need of it.
	known := sync.OnceValue(func() map[string]keys.Quantity { return f.quantities(resolver) })
	for i := range f.axes {
		a := &f.axes[i]
		if err := a.advise(known); err != nil {
			return err
		}
		if a.bounds == nil {
			continue
		}
		s, err := a.readSpan(quantityOf(known(), a.keys[0]))
		if err == nil && f.Design.Kind == gridKind {
			err = a.addGridSteps(s)
		}
		if err != nil {
			return a.origin.Errorf("%v", err)
		}
		if spans = append(spans, s); s.Log {
			f.logRanges = append(f.logRanges, s.Key)
		}
	}
	return f.drawDesign(spans)
}

// quantities says what each key measures, those of all protocols included.
func (f *file) quantities(resolver *scenario.Resolver) map[string]keys.Quantity {
	var known []keys.Key
	for _, settings := range []scenario.Settings{f.base, nil} {
		if s, err := resolver.Unresolved(settings); err == nil {
			known = append(known, s.Keys()...)
		}
	}
	for _, definition := range resolver.Protocols() {
		own, _ := keys.Bind("protocol.", definition.NewConfig()) // the resolver has checked the tags
		known = append(known, own...)
	}
	quantities := map[string]keys.Quantity{workersKey: keys.Count}
	for _, key := range slices.Backward(known) {
		quantities[key.Name] = key.Quantity()
	}
	return quantities
}

// quantityOf lets an unknown key pass for a number, since resolving will report it.
func quantityOf(known map[string]keys.Quantity, name string) keys.Quantity {
	if quantity, isKnown := known[name]; isKnown {
		return quantity
	}
	return keys.Number
}

func (a *axis) readSpan(quantity keys.Quantity) (s span, err error) {
	s = span{results.Range{Key: a.keys[0], Whole: quantity == keys.Count}, quantity}
	for _, field := range slices.Sorted(maps.Keys(a.bounds)) {
		if !slices.Contains(rangeFields, field) {
			return s, fmt.Errorf("a range has no %s; it has from, to, steps (the number of values) and log", input.Quote(field))
		}
	}
	if quantity == keys.NoQuantity {
		return s, fmt.Errorf("is not a number, time or size, so it has no range; list its values in brackets")
	}
	if s.From, err = s.bound(a.bounds, "from"); err != nil {
		return s, err
	}
	if s.To, err = s.bound(a.bounds, "to"); err != nil {
		return s, err
	}
	s.From, s.To = min(s.From, s.To), max(s.From, s.To)
	log, isBool := a.bounds["log"].(bool)
	switch s.Log = log; {
	case !isBool && a.bounds["log"] != nil:
		return s, fmt.Errorf("log is true or false, without quotes")
	case s.From == s.To:
		return s, fmt.Errorf("from and to are equal; a key that does not vary belongs outside [vary]")
	case s.Log && s.From <= 0:
		return s, fmt.Errorf("a logarithmic range must lie above 0; raise from, or leave out log")
	}
	return s, nil
}

func (s span) bound(fields map[string]keys.Value, name string) (float64, error) {
	if fields[name] == nil {
		return 0, fmt.Errorf("a range needs from and to, as in { from = 1, to = 9, steps = 5 }")
	}
	value, err := numberIn(map[keys.Quantity]string{keys.Time: "s", keys.Size: "bytes"}[s.quantity], written(fields[name]))
	const largest = 1e15
	switch {
	case err != nil:
		return 0, fmt.Errorf("%s: %w", name, err)
	case !(math.Abs(value) <= largest):
		return 0, fmt.Errorf("%s must lie between -1e15 and 1e15", name)
	case s.Whole && value != math.Trunc(value):
		return 0, fmt.Errorf("%s must be a whole number", name)
	}
	return value, nil
}

// gridDigits keeps a grid's values short enough to stand in a table.
const gridDigits = 4

func (a *axis) addGridSteps(s span) error {
	count, isWhole := a.bounds["steps"].(int64)
	if !isWhole || count < 2 || count > input.MaxSweepPoints {
		return fmt.Errorf(`a range needs steps, the number of its values, from 2 to %d; or draw values from it `+
			`with design.kind = "latin" or "random"`, input.MaxSweepPoints)
	}
	digits := max(gridDigits, len(strconv.FormatInt(count, 10))+1)
	for i := range count {
		value := s.value(s.Between(sealed.Key{}, float64(i)/float64(count-1)), digits)
		if i == 0 || i == count-1 {
			value = s.value([]float64{s.From, s.To}[min(i, 1)], exactDigits)
		}
		// Whole numbers may be fewer than the steps.
		if len(a.steps) == 0 || a.steps[len(a.steps)-1].label != written(value) {
			a.steps = append(a.steps, step{written(value), scenario.Settings{a.setting(s.Key, value)}})
		}
	}
	return nil
}

const exactDigits = 15

// value writes a number of the range as a user would, with some significant digits: more if the range is narrow.
// The rounding also hides the last digits of logarithms, which differ between machines.
func (s span) value(number float64, digits int) keys.Value {
	if s.Whole {
		return int64(math.Round(number))
	}
	size := max(math.Abs(s.From), math.Abs(s.To))
	if !s.Log && math.Abs(number) < 1e-12*size {
		number = 0
	}
	digits += max(int(math.Log10(size/(s.To-s.From))), 0)
	number, _ = strconv.ParseFloat(strconv.FormatFloat(number, 'g', min(digits, exactDigits), 64), 64)
	switch s.quantity {
	case keys.Time:
		return input.FormatDuration(time.Duration(math.Round(number * 1e9)))
	case keys.Size:
		return decimalSize(math.Round(number))
	}
	return number
}

// decimalSize writes 12.87kB and not 12870B, so that the values of a range read alike in a table.
func decimalSize(bytes float64) string {
	units, power := []string{"B", "kB", "MB", "GB", "TB"}, 0
	for power+1 < len(units) && bytes >= math.Pow10(3*(power+1)) {
		power++
	}
	decimal := strconv.FormatFloat(bytes/math.Pow10(3*power), 'f', -1, 64) + units[power]
	if whole := input.FormatBytes(int64(bytes)); strings.HasSuffix(whole, "iB") && len(whole) < len(decimal) {
		return whole
	}
	return decimal
}
