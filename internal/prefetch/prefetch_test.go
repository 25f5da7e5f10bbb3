package prefetch

import (
	"fmt"
	"testing"
)

// A fault would end the test, and an allocation would cost more than the miss.
func TestAnyAddressIsHarmlessAndNothingIsAllocated(t *testing.T) {
	allocations := testing.AllocsPerRun(10, func() {
		var nothing fmt.Stringer
		values := [3][100]byte{}
		Value((*[4096]byte)(nil))
		Value(&values[2])
		Slice([]int(nil))
		Behind(&nothing, 3*Line)
		Each(values[:], []int32{0, 2, -1, 1 << 30})
		Heads(values[:0], nil, Line)
	})
	if allocations != 0 {
		t.Errorf("%g allocations", allocations)
	}
}
