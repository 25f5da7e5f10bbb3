package figure

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// linearTicks are multiples of 1, 2 or 5 times a power of ten.
func linearTicks(low, high float64, most int, whole bool) []float64 {
	rough := (high - low) / float64(most)
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if step*factor >= rough {
			step *= factor
			break
		}
	}
	if whole {
		step = max(step, 1)
	}
	var ticks []float64
	for i, first := 0.0, math.Ceil(low/step-1e-9); i <= float64(most) && (first+i)*step <= high+step*1e-9; i++ {
		ticks = append(ticks, (first+i)*step)
	}
	return ticks
}

func logTicks(low, high float64) []plot.Tick {
	decades := math.Log10(high / low)
	var ticks []plot.Tick
	if decades < 0.8 {
		return labelled(linearTicks(low, high, 5, false))
	}
	for power := int(math.Floor(math.Log10(low))); power <= int(math.Ceil(math.Log10(high))); power++ {
		for digit := 1; digit <= 9; digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(power)}
			if digit == 1 && power%int(decades/7+1) == 0 || decades < 2.7 && (digit == 2 || digit == 5) {
				tick.Label = tickLabel(tick.Value, high >= longestPlain)
			}
			if tick.Value >= low && tick.Value <= high && (digit == 1 || decades < 7) {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

// labelled writes all values with a prefix if the largest needs one: 0, 50k, 100k.
func labelled(values []float64) []plot.Tick {
	short := slices.ContainsFunc(values, func(value float64) bool { return math.Abs(value) >= longestPlain })
	var ticks []plot.Tick
	for _, value := range values {
		ticks = append(ticks, plot.Tick{Value: value, Label: tickLabel(value, short)})
	}
	return ticks
}

// Numbers from shortestPlain up to longestPlain are easy to read written out.
const shortestPlain, longestPlain = 1e-4, 1e5

// tickLabel uses an SI prefix for a number with many zeros, and with short for any from 1000 up.
func tickLabel(value float64, short bool) string {
	size := math.Abs(value)
	if size == 0 {
		return "0"
	}
	prefix, format := "", byte('f')
	if size < shortestPlain*0.999 || size >= longestPlain || short && size >= 1000 {
		prefixes := []string{"p", "n", "µ", "m", "", "k", "M", "G", "T", "P"}
		thousands := int(math.Floor(math.Log10(size)/3 + 1e-9))
		if i := thousands + slices.Index(prefixes, ""); i >= 0 && i < len(prefixes) {
			value, prefix = value/math.Pow10(3*thousands), prefixes[i]
		} else {
			format = 'e'
		}
	}
	// Ten digits hide the error of multiplying the step.
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', 10, 64), 64)
	return strings.NewReplacer("e+", "e", "-", "−").Replace(strconv.FormatFloat(value, format, -1, 64)) + prefix
}
