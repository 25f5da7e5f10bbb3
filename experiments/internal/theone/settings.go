package theone

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
)

// reader gives the settings of one run, and records what becomes of each key that is asked for.
//
// It keeps the first error, and gives zeros for what it cannot read, so that callers need not check each step.
type reader struct {
	// settings has the line that counts for each key.
	settings map[string]Setting
	// run counts from 0, and picks the entry of every list.
	run     int
	account *account
	err     error
	// period is the number of runs after which all the lists read so far repeat. It stops growing beyond maxRuns.
	period int
}

// scope is the prefixes under which a key is looked for, in order, such as "Group2" and "Group".
type scope []string

// keysNamed lists the keys that some names have in the scope.
func (in scope) keysNamed(names ...string) (keys []string) {
	for _, prefix := range in {
		for _, name := range names {
			keys = append(keys, prefix+"."+name)
		}
	}
	return keys
}

// value is a setting as one run has it.
type value struct {
	Setting
	text   string
	reader *reader
}

func (r *reader) fail(err error) { r.err = cmp.Or(r.err, err) }

// peek finds a key without counting it as read. An empty value is none.
func (r *reader) peek(in scope, name string) (value, bool) {
	for _, prefix := range in {
		setting := r.settings[prefix+"."+name]
		entries := entriesOf(setting.Value)
		if r.period <= maxRuns {
			r.period = leastCommonMultiple(r.period, len(entries))
		}
		if text := entries[r.run%len(entries)]; text != "" {
			return value{setting, text, r}, true
		}
	}
	return value{reader: r}, false
}

// entriesOf splits a list of the form [a; b; c]. Any other value is its only entry.
func entriesOf(text string) []string {
	if len(text) < 3 || text[0] != '[' || text[len(text)-1] != ']' {
		return []string{text}
	}
	entries := strings.Split(strings.TrimRight(text[1:len(text)-1], ";"), ";")
	for i := range entries {
		entries[i] = strings.TrimSpace(entries[i])
	}
	return entries
}

func leastCommonMultiple(a, b int) int {
	divisor, rest := a, b
	for rest != 0 {
		divisor, rest = rest, divisor%rest
	}
	return a / divisor * b
}

// find gives a key's value, and counts the key as translated.
func (r *reader) find(in scope, name string) (value, bool) {
	v, found := r.peek(in, name)
	if found {
		r.account.record(v.Setting, Translated, "", "")
	}
	return v, found
}

// or is find with The ONE's default.
func (r *reader) or(in scope, name, fallback string) value {
	v, found := r.find(in, name)
	if !found {
		v.Key, v.text = in[0]+"."+name, fallback
	}
	return v
}

// require is find for a key without which The ONE does not start.
func (r *reader) require(in scope, name string) value {
	v, found := r.find(in, name)
	if !found {
		r.fail(&missingKey{in[0] + "." + name})
	}
	return v
}

type missingKey struct{ key string }

func (m *missingKey) Error() string {
	return "The ONE needs " + printable(m.key) + ", which no file sets"
}

func (v value) failf(format string, args ...any) { v.reader.fail(v.errorf(format, args...)) }

var (
	numberWithSuffix = input.Pattern(`^([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)[dDfF]?\s*(k|M|G|kiB|MiB|GiB)?$`)
	multipliers      = map[string]float64{"": 1, "k": 1e3, "M": 1e6, "G": 1e9, "kiB": 1 << 10, "MiB": 1 << 20, "GiB": 1 << 30}
)

// largestNumber keeps sizes and seeds within an int64.
const largestNumber = 1e15

// numbers reads a list with commas.
func (v value) numbers() (numbers []float64) {
	for part := range strings.SplitSeq(strings.TrimSuffix(v.text, ","), ",") {
		parts := numberWithSuffix().FindStringSubmatch(strings.TrimSpace(part))
		if parts == nil {
			remedy := "write one such as 30, 0.5, 250k, 5M or 2MiB"
			if strings.Contains(part, "#") {
				remedy = "in The ONE a comment needs a line of its own"
			}
			v.failf("%s is not a number; %s", input.Quote(strings.TrimSpace(part)), remedy)
			return []float64{0}
		}
		number, _ := strconv.ParseFloat(parts[1], 64) // the pattern has checked it, and too large is infinite
		if number *= multipliers[parts[2]]; math.Abs(number) > largestNumber {
			v.failf("%s is too large; write a smaller number", input.Quote(strings.TrimSpace(part)))
			number = 0
		}
		numbers = append(numbers, number)
	}
	return numbers
}

func (v value) signed() float64 {
	numbers := v.numbers()
	if len(numbers) > 1 {
		v.failf("takes one number; for several runs write [a; b; c], and write a decimal point and not a comma")
	}
	return numbers[0]
}

func (v value) number() float64 {
	number := v.signed()
	if number < 0 {
		v.failf("must not be negative")
		return 0
	}
	return number
}

// count reads a whole number from 0 to a limit.
func (v value) count(most int) int {
	number := v.number()
	if number != math.Trunc(number) || number > float64(most) {
		v.failf("must be a whole number of at most %d", most)
		return 0
	}
	return int(number)
}

func (v value) pair() (first, second float64) {
	numbers := v.numbers()
	if len(numbers) != 2 {
		v.failf("takes two numbers with a comma between them")
		return 0, 0
	}
	return numbers[0], numbers[1]
}

// bounds reads a least and a greatest value, or one that is both.
func (v value) bounds() (least, greatest float64) {
	numbers := v.numbers()
	least, greatest = numbers[0], numbers[len(numbers)-1]
	if len(numbers) > 2 || least < 0 || least > greatest {
		v.failf("takes the least and the greatest value, from 0 up, with a comma between them")
		return 0, 0
	}
	return least, greatest
}

// drawn is bounds for a whole number, of which The ONE never draws the greatest.
func (v value) drawn() (least, greatest float64) {
	least, greatest = v.bounds()
	return least, max(least, greatest-1)
}

func (v value) boolean() bool {
	switch strings.ToLower(v.text) {
	case "true", "1":
		return true
	case "false", "0":
	default:
		v.failf("%s is neither true nor false", input.Quote(v.text))
	}
	return false
}

var placeholder = input.Pattern(`%%(.*?)%%`)

// filled replaces each %%Full.key%% by that key's value.
func (v value) filled() string {
	return placeholder().ReplaceAllStringFunc(v.text, func(marked string) string {
		prefix, name, _ := strings.Cut(strings.Trim(marked, "%"), ".")
		other, found := v.reader.peek(scope{prefix}, name)
		if !found {
			v.differs("no file sets %s, which is left out of the name", marked)
		}
		return other.text
	})
}
