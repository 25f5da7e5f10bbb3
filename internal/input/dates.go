package input

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// Date is an instant as written. Its two readings differ only for dates such as 01/02/2024, and
// one is zero where it is impossible, as for 31/01/2024.
type Date struct{ DayFirst, MonthFirst time.Time }

var (
	timeOfDay   = Pattern(`(?:^|[ t_,-]+)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?([ap]m)? ?(?:z|utc|gmt)?(?: ?([+-])(\d\d?):?(\d\d)?)?(?: utc)?( \d{4})?$`)
	compactDate = Pattern(`^(\d{4})(\d\d)(\d\d)[t _]?(\d\d)(\d\d)(\d\d)(\D.*)?$`)
	dayOfYear   = Pattern(`^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(\d+|[a-z]+)(?:st|nd|rd|th)?[-/.:, ]+(\d+|[a-z]+)(?:st|nd|rd|th)?[-/.:, ]+(\d+)\.?$`)
)

// ParseDate reads a date, with or without a time of day. Without a zone it is UTC.
func ParseDate(text string) (Date, error) {
	// The usual spellings need no regular expression.
	for _, layout := range []string{time.DateTime, time.RFC3339, time.DateTime + "Z07"} {
		if instant, err := time.Parse(layout, text); err == nil {
			return checkedDate(text, Date{instant, instant})
		}
	}
	rest := strings.Join(strings.Fields(strings.ToLower(plain(text))), " ")
	rest = compactDate().ReplaceAllString(rest, "$1-$2-$3 $4:$5:$6$7")
	var sinceMidnight time.Duration
	valid := true
	if clock := timeOfDay().FindStringSubmatch(rest); clock != nil {
		rest = strings.TrimSuffix(rest, clock[0]) + clock[9]
		sinceMidnight, valid = readClock(clock)
	}
	var date Date
	if part := dayOfYear().FindStringSubmatch(rest); valid && part != nil {
		on := func(year, month, day string) time.Time { return calendarDay(year, month, day, sinceMidnight) }
		date = Date{on(part[3], part[2], part[1]), on(part[3], part[1], part[2])}
		switch {
		case part[1][0] >= 'a': // a named month leaves no doubt
			date.DayFirst = date.MonthFirst
		case len(part[1]) == 4:
			date = Date{on(part[1], part[2], part[3]), on(part[1], part[2], part[3])}
		case part[2][0] >= 'a':
			date.MonthFirst = date.DayFirst
		}
	}
	return checkedDate(text, date)
}

func checkedDate(text string, date Date) (Date, error) {
	year := max(date.DayFirst.Year(), date.MonthFirst.Year())
	switch {
	case date.DayFirst.IsZero() && date.MonthFirst.IsZero():
		return Date{}, fmt.Errorf("%s is not a time; "+
			"write seconds, or a date such as 2024-01-31 15:04:05 or 2024-01-31T15:04:05+01:00", Quote(text))
	case year < 1900 || year > 2150:
		return Date{}, fmt.Errorf("%s is not between the years 1900 and 2150; correct it", Quote(text))
	}
	return date, nil
}

// readClock turns a match of timeOfDay into the time since midnight UTC.
func readClock(clock []string) (_ time.Duration, valid bool) {
	hour, minute, second := digits(clock[1]), digits(clock[2]), digits(clock[3])
	valid = (hour < 24 || hour == 24 && minute+second == 0) && minute < 60 && second <= 60
	if clock[5] != "" {
		valid = valid && hour <= 12
		if hour %= 12; clock[5] == "pm" {
			hour += 12
		}
	}
	offset := 60*digits(clock[7]) + digits(clock[8])
	if clock[6] == "-" {
		offset = -offset
	}
	nanoseconds := digits((clock[4] + "000000000")[:9])
	return time.Duration((60*hour+minute-offset)*60+second)*time.Second + time.Duration(nanoseconds), valid
}

// calendarDay is zero if there is no such day.
func calendarDay(yearText, monthText, dayText string, sinceMidnight time.Duration) time.Time {
	year, month, day := digits(yearText), time.Month(digits(monthText)), digits(dayText)
	for named := time.January; named <= time.December && len(monthText) >= 3; named++ {
		if strings.HasPrefix(strings.ToLower(named.String()), monthText) {
			month = named
		}
	}
	switch {
	case len(yearText) == 2 && year < 69:
		year += 2000
	case len(yearText) == 2:
		year += 1900
	case len(yearText) != 4:
		return time.Time{}
	}
	midnight := time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	if midnight.Day() != day || midnight.Month() != month {
		return time.Time{}
	}
	return midnight.Add(sinceMidnight)
}

// digits is 0 for anything but a number.
func digits(text string) int {
	value, err := strconv.Atoi(text)
	if err != nil {
		return 0
	}
	return value
}

// The values of a key that settles dates such as 01/02/2024.
const (
	DayFirst   = "dmy"
	MonthFirst = "mdy"
)

// Readings lists the distinct times since 1970 that fit an order, which may be empty. The day-first one leads.
func (date Date) Readings(order string) (readings []time.Duration) {
	if !date.DayFirst.IsZero() && order != MonthFirst {
		readings = append(readings, time.Duration(date.DayFirst.UnixNano()))
	}
	if !date.MonthFirst.IsZero() && order != DayFirst && (readings == nil || !date.MonthFirst.Equal(date.DayFirst)) {
		readings = append(readings, time.Duration(date.MonthFirst.UnixNano()))
	}
	return readings
}
