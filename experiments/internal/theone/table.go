package theone

import (
	"slices"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
)

// table is scenario keys in the order in which they were set. Each value is written in TOML already, so
// two are equal if their texts are.
type table []pair

type pair struct{ key, value string }

func (t table) get(key string) (string, bool) {
	if i := slices.IndexFunc(t, func(p pair) bool { return p.key == key }); i >= 0 {
		return t[i].value, true
	}
	return "", false
}

func (t *table) set(key, value string) {
	t.remove(key)
	*t = append(*t, pair{key, value})
}

func (t *table) remove(key string) {
	*t = slices.DeleteFunc(*t, func(p pair) bool { return p.key == key })
}

func (t table) inline() string {
	parts := make([]string, len(t))
	for i, p := range t {
		parts[i] = p.key + " = " + p.value
	}
	return "{ " + strings.Join(parts, ", ") + " }"
}

func quoted(text string) string { return keys.TOML(text) }

// decimal rounds to nine digits, so that a mean such as 8.3 is not written 8.299999999999999.
func decimal(number float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(number, 'g', 9, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// longestTime, in seconds, is about thirty years. A time.Duration holds it.
const longestTime = 1e9

func duration(seconds float64) string {
	if seconds > longestTime {
		return decimal(seconds)
	}
	return quoted(input.FormatDuration(input.Seconds(seconds)))
}

func size(bytes float64) string { return quoted(input.FormatBytes(int64(max(1, bytes)))) }

func list(values ...string) string { return "[" + strings.Join(values, ", ") + "]" }

// lines is a list with each entry on a line of its own.
func lines(values ...string) string { return "[\n  " + strings.Join(values, ",\n  ") + ",\n]" }

// oneOrBoth is one value if the least and the greatest are the same, and else a list of the two.
func oneOrBoth(least, greatest string) string {
	if least == greatest {
		return least
	}
	return list(least, greatest)
}
