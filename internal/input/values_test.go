package input

import (
	"math"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/driftsim/driftsim/internal/testenv"
)

// checkParser takes spellings separated by "|".
func checkParser[T comparable](t *testing.T, parse func(string) (T, error), good map[string]T, bad map[string]string) {
	t.Helper()
	for spellings, want := range good {
		for text := range strings.SplitSeq(spellings, "|") {
			if got, err := parse(text); err != nil || got != want {
				t.Errorf("%q gives %v, %v; want %v", text, got, err, want)
			}
		}
	}
	for spellings, says := range bad {
		for text := range strings.SplitSeq(spellings, "|") {
			if got, err := parse(text); err == nil || !strings.Contains(err.Error(), says) {
				t.Errorf("%q gives %v, %v; want an error with %q", text, got, err, says)
			}
		}
	}
}

func TestParseNumber(t *testing.T) {
	checkParser(t, ParseNumber, map[string]float64{
		"1234.5| 1234,5 |1,234.5|1.234,5|1\u00a0234,5|1'234.5|1.2345E+3|１２３４．５": 1234.5,
		"-0.125|−0,125|-.125": -0.125, "1.234": 1.234, "1,000,000|1_000_000|1e6": 1e6,
	}, map[string]string{
		"1,000|-12,345": "ambiguous", "NaN|-inf|Infinity|1e999": "finite", "0x10|1,2,3|1 2|10³|five|-|1-2": "not a number", "": "missing",
	})
}

func TestParseDuration(t *testing.T) {
	checkParser(t, ParseDuration, map[string]time.Duration{
		"5400|5.4e3|90m|90 MIN|1h30m|1h 30min|1.5 hours|1,5h|01:30:00|1 hour and 30 minutes|1 hr, 30 mins|PT1H30M|5 400 s": 90 * time.Minute,
		"1d|24:00:00|1-00:00:00|1 day, 0:00:00|P1D": day, "500ms|.5|0:00:00.5|500000µs": time.Second / 2, "0|0s": 0,
	}, map[string]string{
		"1:30|1,000s": "ambiguous", "-5s": "negative", "11y|1e300": "ten years", "1e-12": "nanosecond",
		"|h|1h30|5 parsecs|30m1h|NaN|inf|P1M|1:75:00": "not a duration",
	})
}

func TestParseBytes(t *testing.T) {
	checkParser(t, ParseBytes, map[string]int64{
		"40MB|40 mb|40M|40 Mbytes|40000 kB|0,04GB|4e7|40,000,000|40_000_000 bytes": 40e6, "1MiB|1024 KiB": 1 << 20, "1.001kB": 1001,
	}, map[string]string{"1,000|1.000": "ambiguous", "1.5|1e-9kB": "whole", "8Mbit": "unit of bytes", "-1": "negative", "1e30": "too large", "|MB|1MB2": "not a size"})
}

func TestFormatsRoundTrip(t *testing.T) {
	got := []string{FormatDuration(3 * time.Hour), FormatDuration(500 * time.Second), FormatDuration(time.Millisecond), FormatBytes(40e6), FormatBytes(1 << 20), FormatBytes(1500), FormatBytes(0)}
	if text := strings.Join(got, " "); text != "3h 500s 1ms 40MB 1MiB 1500B 0B" {
		t.Error(text)
	}
	testenv.Check(t, func(t *rapid.T) {
		unit := rapid.SampledFrom([]int64{1, 1e3, 1024, 1e6, 1e9, 60e9}).Draw(t, "unit")
		value := rapid.Int64Range(0, int64(MaxTime)/unit).Draw(t, "count") * unit
		if back, err := ParseDuration(FormatDuration(time.Duration(value))); err != nil || int64(back) != value {
			t.Errorf("%d ns came back as %d, %v", value, back, err)
		}
		if back, err := ParseBytes(FormatBytes(value)); err != nil || back != value {
			t.Errorf("%d bytes came back as %d, %v", value, back, err)
		}
	})
}

func TestParseDate(t *testing.T) {
	readings := func(text string) (string, error) {
		date, err := ParseDate(text)
		return date.DayFirst.UTC().Format("Jan 2 15:04:05.9/") + date.MonthFirst.UTC().Format("Jan 2 2006"), err
	}
	checkParser(t, readings, map[string]string{
		"2024-02-01 15:04:05|2024-02-01T16:04:05+01:00|2024-02-01 10:04:05-0500|2024/2/1 3:04:05 PM|1 Feb 2024 15:04:05 UTC|" +
			"February 1st, 2024 15:04:05|20240201T150405Z|20240201150405|Thu Feb  1 15:04:05 2024|01-Feb-24 15:04:05|2024-02-01 15:04:05+00": "Feb 1 15:04:05/Feb 1 2024",
		"01/02/2024 12:30:00,5 am|1.2.24 0:30:00.5": "Feb 1 00:30:00.5/Jan 2 2024",
	}, map[string]string{"2024-02-30|13/13/2024|2024-02-01 25:00|2024-02-01 15:04 CET|soon|": "not a time", "9999-01-01 00:00:00": "years"})
}

func TestNearest(t *testing.T) {
	known := []string{"nodes", "density", "range", "rate", "duration"}
	for word, want := range map[string]string{"node": "nodes", "RANGE": "range", "rnage": "range", "rtae": "rate", "dur": "duration", "colour": "", "x": "", "": ""} {
		if got := Nearest(word, known); got != want {
			t.Errorf("%q suggests %q, want %q", word, got, want)
		}
	}
}

func FuzzValues(f *testing.F) {
	for _, seed := range []string{"1h30m", "1,5 MiB", "1-02:03:04.5", "1.234,5", "1 Feb 2024 3:04 pm +01"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if value, err := ParseNumber(text); err == nil && (math.IsNaN(value) || math.IsInf(value, 0)) {
			t.Errorf("number %g", value)
		}
		if value, err := ParseDuration(text); err == nil && (value < 0 || value > MaxTime) {
			t.Errorf("duration %v", value)
		}
		if value, err := ParseBytes(text); err == nil && value < 0 {
			t.Errorf("size %d", value)
		}
		if date, err := ParseDate(text); err == nil && date.DayFirst.IsZero() && date.MonthFirst.IsZero() {
			t.Error("a date with no reading")
		}
	})
}
