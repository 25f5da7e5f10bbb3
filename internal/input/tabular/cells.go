package tabular

import (
	"math"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
)

// This file judges single cells, as evidence of what a column holds.

// IsMissing holds for what programs write where they have no value.
func IsMissing(cell string) bool {
	if cell != "" && cell[len(cell)-1] >= '0' && cell[len(cell)-1] <= '9' {
		return false
	}
	switch strings.ToLower(cell) {
	case "", "nan", "-nan", "+nan", "nat", "na", "n/a", "#n/a", "<na>", "null", "none", "nil", `\n`, "-", "?":
		return true
	}
	return false
}

var numeric = input.Pattern(`^[-+−]?[\d.,]*\d\.?([eE][-+]?\d+)?$`)

// IsNumber holds for what looks like a number, with either decimal mark.
func IsNumber(word string) bool { return numeric().MatchString(word) }

// Value is NaN for anything but a number. A comma is taken for a decimal mark.
func Value(cell string) float64 {
	number, err := strconv.ParseFloat(strings.Replace(strings.Replace(cell, ",", ".", 1), "−", "-", 1), 64)
	if err != nil {
		return math.NaN()
	}
	return number
}

// IsWhole holds for 0, 1, 2 and so on.
func IsWhole(number float64) bool {
	return number >= 0 && number == math.Trunc(number) && !math.IsInf(number, 0)
}

// IsUnixTime holds for seconds that would be a date from 1985 on.
func IsUnixTime(number float64) bool { return number > earliestUnixTime && number < input.MaxClock }
