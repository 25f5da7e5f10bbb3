package results

import (
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"sync"
	"unsafe"

	"github.com/driftsim/driftsim/internal/sealed"
)

// Number is a figure that may be undefined, such as the mean of nothing: NaN here, null in JSON.
type Number float64

// Undefined is the Number that has no value.
var Undefined = Number(math.NaN())

// Defined tells whether the number has a value.
func (n Number) Defined() bool { return !math.IsNaN(float64(n)) && !math.IsInf(float64(n), 0) }

// MarshalJSON implements json.Marshaler.
func (n Number) MarshalJSON() ([]byte, error) {
	if !n.Defined() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

// UnmarshalJSON implements json.Unmarshaler.
func (n *Number) UnmarshalJSON(text []byte) error {
	*n = Undefined
	return json.Unmarshal(text, (*float64)(n))
}

// undefinedIfAllZero empties shares of a whole that was 0. Any others sum to 1.
func undefinedIfAllZero(shares []float64) {
	if slices.ContainsFunc(shares, func(share float64) bool { return share != 0 }) {
		return
	}
	for i := range shares {
		shares[i] = math.NaN()
	}
}

// MarkUndefined empties the figures whose denominator was 0, which the first release stored as 0.
// Only this module can call it.
func (m *Metrics) MarkUndefined(sealed.Key) {
	if m.Outcomes.Peer+m.Outcomes.Cellular == 0 {
		m.CellularShare = math.NaN()
	}
	s := &m.ReplicaShares
	for _, shares := range [][]float64{m.ItemsStored, s.Actual, s.Proportional, s.SquareRoot} {
		undefinedIfAllZero(shares)
	}
	if nobodyPresent := len(m.ItemsStored) > 0 && math.IsNaN(m.ItemsStored[0]); nobodyPresent {
		m.MeanDegree = math.NaN()
	}
}

// storedType is Metrics with Number in place of float64, since encoding/json refuses NaN. The two
// have the same fields in the same order, and so the same layout in memory.
var storedType = sync.OnceValue(func() reflect.Type { return withNumbers(reflect.TypeFor[Metrics]()) })

func withNumbers(t reflect.Type) reflect.Type {
	switch t {
	case reflect.TypeFor[float64]():
		return reflect.TypeFor[Number]()
	case reflect.TypeFor[[]float64]():
		return reflect.TypeFor[[]Number]()
	case reflect.TypeFor[Metrics](), reflect.TypeFor[Shares]():
		fields := slices.Collect(t.Fields())
		for i := range fields {
			fields[i].Type = withNumbers(fields[i].Type)
		}
		return reflect.StructOf(fields)
	}
	return t
}

// stored points to the metrics as a storedType.
func (m *Metrics) stored() reflect.Value { return reflect.NewAt(storedType(), unsafe.Pointer(m)) }

// MarshalJSON implements json.Marshaler. An undefined figure is null.
func (m Metrics) MarshalJSON() ([]byte, error) { return json.Marshal(m.stored().Interface()) }

// UnmarshalJSON implements json.Unmarshaler. A figure that is null, or that an older result lacks, is NaN.
func (m *Metrics) UnmarshalJSON(text []byte) error {
	*m = blankMetrics()
	if err := json.Unmarshal(text, m.stored().Interface()); err != nil {
		return err
	}
	m.MarkUndefined(sealed.Key{})
	return nil
}

// blankMetrics has every Number undefined that is not behind a pointer or in a list.
var blankMetrics = sync.OnceValue(func() Metrics {
	var blank Metrics
	undefineNumbers(blank.stored().Elem())
	return blank
})

func undefineNumbers(structure reflect.Value) {
	for _, field := range structure.Fields() {
		switch {
		case field.Kind() == reflect.Struct:
			undefineNumbers(field)
		case field.Type() == reflect.TypeFor[Number]():
			field.SetFloat(math.NaN())
		}
	}
}
