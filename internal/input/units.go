package input

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"
)

const day = 24 * time.Hour

var timeUnits = spellings(map[string]time.Duration{
	"ns nsec nanosecond nanoseconds":         time.Nanosecond,
	"us μs usec microsecond microseconds":    time.Microsecond,
	"ms msec msecs millisecond milliseconds": time.Millisecond,
	"s sec secs second seconds":              time.Second,
	"m mn min mins minute minutes":           time.Minute,
	"h hr hrs hour hours":                    time.Hour,
	"d day days":                             day,
	"w wk week weeks":                        7 * day,
	"y yr year years":                        365 * day,
})

var sizeUnits = spellings(map[string]int64{
	"b byte bytes octet octets":                1,
	"k kb kbyte kbytes kilobyte kilobytes ko":  1e3,
	"m mb mbyte mbytes megabyte megabytes mo":  1e6,
	"g gb gbyte gbytes gigabyte gigabytes go":  1e9,
	"t tb tbyte tbytes terabyte terabytes":     1e12,
	"ki kib kibyte kibytes kibibyte kibibytes": 1 << 10,
	"mi mib mibyte mibytes mebibyte mebibytes": 1 << 20,
	"gi gib gibyte gibytes gibibyte gibibytes": 1 << 30,
	"ti tib tibyte tibytes tebibyte tebibytes": 1 << 40,
})

// spellings gives each of the space-separated words of a key an entry of its own.
func spellings[T any](groups map[string]T) map[string]T {
	each := map[string]T{}
	for words, value := range groups {
		for word := range strings.FieldsSeq(words) {
			each[word] = value
		}
	}
	return each
}

var (
	// A number, perhaps a unit, and whatever joins it to the next.
	quantity  = Pattern(`^([.,]?\d(?:[\d.,_' ]*\d)?\.?(?:e[+-]?\d{1,3})?)\s*(?:(\pL+)\.?(?:,? and |, |\s*))?`)
	clockTime = Pattern(`^(?:(\d+)(?:-|:| days?,? ))?(\d+):([0-5]?\d):([0-5]?\d)(?:[.,](\d+))?$`)
	twoFields = Pattern(`^\d+:\d\d$`)
	isoPeriod = Pattern(`^p(\d+d)?t?((?:[\d.]+[hms])*)$`)
)

// ParseDuration reads a time span such as "90" (seconds), "1h30m", "2 min" or "01:30:00".
// It is never negative, and at most MaxTime.
func ParseDuration(text string) (time.Duration, error) {
	rest := strings.TrimPrefix(strings.ToLower(plain(text)), "+")
	malformed := fmt.Errorf("%s is not a duration; write one such as 90s, 20m, 1h30m or 01:30:00", Quote(text))
	if clock := clockTime().FindStringSubmatch(rest); clock != nil {
		rest = fmt.Sprintf("0%sd%sh%sm%s.%s0s", clock[1], clock[2], clock[3], clock[4], clock[5])
	} else if period := isoPeriod().FindStringSubmatch(rest); period != nil &&
		(period[2] == "" || strings.Contains(rest, "t")) {
		rest = period[1] + period[2]
	}
	switch {
	case twoFields().MatchString(rest):
		return 0, fmt.Errorf("%s is ambiguous: hours and minutes, or minutes and seconds; write %s:00 or 00:%[2]s",
			Quote(text), rest)
	case strings.HasPrefix(rest, "-"):
		return 0, fmt.Errorf("%s is negative; write a duration of 0 or more", Quote(text))
	case rest == "":
		return 0, malformed
	}
	total := new(big.Rat)
	for previous := time.Duration(0); rest != ""; {
		part := quantity().FindStringSubmatch(rest)
		if part == nil {
			return 0, malformed
		}
		rest = rest[len(part[0]):]
		unit, known := timeUnits[part[2]]
		if part[2] == "" && previous == 0 && rest == "" {
			unit, known = time.Second, true
		}
		if !known || previous != 0 && unit >= previous {
			return 0, malformed
		}
		amount, err := exactly(part[1], int64(unit))
		if err != nil {
			return 0, err
		}
		total.Add(total, amount)
		previous = unit
	}
	nanoseconds, fits := rounded(total)
	switch {
	case !fits || nanoseconds > int64(MaxTime):
		return 0, fmt.Errorf("%s is longer than the limit of ten years; write a shorter duration", Quote(text))
	case nanoseconds == 0 && total.Sign() > 0:
		return 0, fmt.Errorf("%s is shorter than a nanosecond; write 0 or at least 1ns", Quote(text))
	}
	return time.Duration(nanoseconds), nil
}

// FormatDuration writes a duration briefly, so that ParseDuration reads it back exactly.
func FormatDuration(d time.Duration) string {
	switch {
	case d == 0:
		return "0s"
	case d%time.Hour == 0:
		return fmt.Sprintf("%dh", d/time.Hour)
	case d%time.Minute == 0:
		return fmt.Sprintf("%dm", d/time.Minute)
	case d.Abs() >= time.Second:
		return FormatSeconds(d) + "s"
	}
	return strings.Replace(d.String(), "µ", "u", 1)
}

// FormatSeconds writes a duration as an exact number of seconds, with no unit.
func FormatSeconds(d time.Duration) string {
	if d < 0 {
		return "-" + FormatSeconds(d.Abs())
	}
	whole := strconv.FormatInt(int64(d/time.Second), 10)
	if d%time.Second == 0 {
		return whole
	}
	return whole + "." + strings.TrimRight(strconv.FormatInt(int64(time.Second+d%time.Second), 10)[1:], "0")
}

// ParseBytes reads a size such as "1500" (bytes), "40MB" (10^6 bytes each) or "1 MiB".
func ParseBytes(text string) (int64, error) {
	lower := strings.TrimPrefix(strings.ToLower(plain(text)), "+")
	if strings.HasPrefix(lower, "-") {
		return 0, fmt.Errorf("%s is negative; write a size of 0 or more", Quote(text))
	}
	part := quantity().FindStringSubmatch(lower)
	if part == nil || part[0] != lower {
		return 0, fmt.Errorf("%s is not a size; write one such as 1500, 100kB, 40MB or 1MiB", Quote(text))
	}
	unit, known := sizeUnits[part[2]]
	if part[2] == "" {
		unit = 1
	} else if !known {
		return 0, fmt.Errorf("%s is not in a unit of bytes; use B, kB, MB, GB, KiB, MiB or GiB", Quote(text))
	}
	amount, err := exactly(part[1], unit)
	if err != nil {
		return 0, err
	}
	size, fits := rounded(amount)
	switch {
	case !fits:
		return 0, fmt.Errorf("%s is too large; write a smaller size", Quote(text))
	case unit == 1 && groupedPoints().MatchString(part[1]):
		return 0, fmt.Errorf("%s is ambiguous; write a whole number of bytes without separators", Quote(text))
	case !amount.IsInt() && (unit == 1 || size == 0):
		return 0, fmt.Errorf("%s is not a whole number of bytes; add a unit such as MB, or round it", Quote(text))
	}
	return size, nil
}

// FormatBytes writes a size briefly, so that ParseBytes reads it back exactly.
func FormatBytes(size int64) string {
	best := strconv.FormatInt(size, 10) + "B"
	for _, name := range []string{"kB", "MB", "GB", "TB", "KiB", "MiB", "GiB", "TiB"} {
		unit := sizeUnits[strings.ToLower(name)]
		if text := strconv.FormatInt(size/unit, 10) + name; size%unit == 0 && len(text) <= len(best) {
			best = text
		}
	}
	return best
}

// exactly multiplies without floating point, which cannot hold years to the nanosecond.
func exactly(number string, unit int64) (*big.Rat, error) {
	spelled, err := new(Numbers).spell(number)
	if err != nil {
		return nil, err
	}
	if len(spelled) > 100 {
		return nil, fmt.Errorf("%s has too many digits; round it", Quote(number))
	}
	amount, ok := new(big.Rat).SetString(spelled)
	if !ok {
		return nil, notANumber(number)
	}
	return amount.Mul(amount, big.NewRat(unit, 1)), nil
}

func rounded(amount *big.Rat) (value int64, fits bool) {
	raised := new(big.Rat).Add(amount, big.NewRat(1, 2))
	whole := new(big.Int).Quo(raised.Num(), raised.Denom())
	return whole.Int64(), whole.IsInt64()
}

// Seconds converts to the nearest nanosecond. The caller keeps seconds within range.
func Seconds(seconds float64) time.Duration {
	whole, fraction := math.Modf(seconds)
	return time.Duration(whole)*time.Second + time.Duration(math.Round(fraction*1e9))
}

// TimeUnits are the units of a column of times, in seconds.
func TimeUnits() map[string]float64 {
	units := map[string]float64{}
	for name, unit := range timeUnits {
		if name != "y" && name != "w" && name != "d" { // too easily the end of another word
			units[name] = unit.Seconds()
		}
	}
	return units
}

// SizeUnits are the units of a column of sizes, in bytes.
func SizeUnits() map[string]float64 {
	units := map[string]float64{}
	for name, unit := range sizeUnits {
		units[name] = float64(unit)
	}
	return units
}
