package collect

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/driftsim/driftsim/results"
)

// droppedBits leaves 10 bits of a value's mantissa, so a bin is at most 0.1 % wide.
const droppedBits = 42

// histogram collects values in memory that does not grow with their number. Its mean and extremes
// are exact, and its quantiles within 0.1 %.
type histogram struct {
	bins     map[uint64]bin
	count    int64
	min, max float64
}

type bin struct{ count, sum float64 }

func histogramOf(values []float64) *histogram {
	h := &histogram{}
	for _, value := range values {
		h.Add(value)
	}
	return h
}

// Add counts a value.
func (h *histogram) Add(value float64) {
	if h.count == 0 {
		h.bins, h.min, h.max = map[uint64]bin{}, value, value
	}
	key := math.Float64bits(value) >> droppedBits
	b := h.bins[key]
	h.bins[key] = bin{b.count + 1, b.sum + value}
	h.count++
	h.min, h.max = min(h.min, value), max(h.max, value)
}

// weighted returns each bin's mean, ascending, and its count.
func (h *histogram) weighted() (values, weights []float64) {
	bins := slices.SortedFunc(maps.Values(h.bins), func(a, b bin) int {
		return cmp.Compare(a.sum/a.count, b.sum/b.count)
	})
	for _, b := range bins {
		values, weights = append(values, min(h.max, max(h.min, b.sum/b.count))), append(weights, b.count)
	}
	return values, weights
}

// percentile is the least value that some per cent of all do not exceed. Its rank is worked out in
// integers: gonum's Quantile multiplies floats, and takes the 8th of 100 values for 7 %.
func (h *histogram) percentile(percent int64, values, weights []float64) float64 {
	rank, i := float64((percent*h.count+99)/100), 0
	for ; rank > weights[i]; i++ {
		rank -= weights[i]
	}
	return values[i]
}

// Summary describes the values so far.
func (h *histogram) Summary() results.Distribution {
	if h.count == 0 {
		none := results.Undefined
		return results.Distribution{Mean: none, Min: none, P5: none, P25: none, P50: none, P75: none, P95: none, Max: none}
	}
	values, weights := h.weighted()
	at := func(percent int64) results.Number { return results.Number(h.percentile(percent, values, weights)) }
	return results.Distribution{
		Count: h.count, Mean: results.Number(stat.Mean(values, weights)), Min: results.Number(h.min), Max: results.Number(h.max),
		P5: at(5), P25: at(25), P50: at(50), P75: at(75), P95: at(95),
	}
}

// Percentiles returns the values at 0, 1, ..., 100 %, or none if there are no values.
func (h *histogram) Percentiles() []float64 {
	percentiles := []float64{}
	if values, weights := h.weighted(); h.count > 0 {
		for percent := range int64(101) {
			percentiles = append(percentiles, h.percentile(percent, values, weights))
		}
	}
	return percentiles
}

// withZeros is a copy of a histogram of values from 0 up, with some zeros added.
func (h *histogram) withZeros(zeros int64) *histogram {
	if zeros == 0 {
		return h
	}
	all := &histogram{bins: map[uint64]bin{}, count: h.count + zeros, max: h.max}
	maps.Copy(all.bins, h.bins)
	all.bins[0] = bin{all.bins[0].count + float64(zeros), all.bins[0].sum}
	return all
}

// Summarize describes some values.
func Summarize(values []float64) results.Distribution {
	var h histogram
	for _, value := range values {
		h.Add(value)
	}
	return h.Summary()
}
