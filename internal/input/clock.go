package input

import (
	"fmt"
	"math"
	"time"
)

// Span is the times that a file covers, on its own clock.
type Span struct {
	First, Last time.Duration
	// Dated tells that the clock counts from 1970, since the file has dates or Unix times.
	Dated bool
}

func (s Span) String() string {
	return ShowClock(s.First, s.Dated) + " to " + ShowClock(s.Last, s.Dated)
}

// ParseInstant reads a time as users know it from the file. For a file with dates, a duration counts from its start.
func ParseInstant(name, text string, start time.Duration, dated bool) (time.Duration, error) {
	elapsed, err := ParseDuration(text)
	switch {
	case err == nil && dated:
		return start + elapsed, nil
	case err == nil:
		return elapsed, nil
	}
	number, notNumber := ParseNumber(text) // negative, or Unix time
	date, notDate := ParseDate(text)
	switch {
	case notNumber == nil && number > -MaxClock && number < MaxClock:
		return Seconds(number), nil
	case notDate == nil && dated && date.DayFirst.Equal(date.MonthFirst):
		return time.Duration(date.DayFirst.UnixNano()), nil
	case notDate == nil && dated:
		return 0, Errorf("%s: write the date %s with its year first, as in 2026-01-31 15:04:05",
			name, Quote(text))
	case notDate == nil:
		return 0, Errorf("%s: the file has no dates; give seconds on its own clock", name)
	}
	return 0, Errorf("%s: %v", name, err)
}

// ShowClock words a time on a file's clock.
func ShowClock(clock time.Duration, dated bool) string {
	if dated {
		return time.Unix(0, int64(clock)).UTC().Format(time.RFC3339Nano)
	}
	return FormatSeconds(clock) + " s"
}

// ClockTime converts seconds on a file's clock, which may be Unix time.
func ClockTime(seconds float64) (time.Duration, error) {
	if math.Abs(seconds) > MaxClock {
		return 0, fmt.Errorf("the time %g is out of range; give times in seconds", seconds)
	}
	if seconds > MaxTime.Seconds() { // Of a Unix time, a float64 holds no more than microseconds.
		return Seconds(seconds).Round(time.Microsecond), nil
	}
	return Seconds(seconds), nil
}
