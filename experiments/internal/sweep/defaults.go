package sweep

import (
	"fmt"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/keys"
)

// warnOfUnequalDefaults notices when two points' protocols would be compared on different scenarios,
// because each has defaults of its own.
func (s *Sweep) warnOfUnequalDefaults(point *scenario.Scenario) {
	if s.first == nil {
		s.first = point
	}
	if point.Protocol.Name == s.first.Protocol.Name {
		return
	}
	names := slices.Concat(s.first.LeftToProtocol(), point.LeftToProtocol())
	names = slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(names))), func(name string) bool {
		return keys.TOML(valueOf(s.first, name)) == keys.TOML(valueOf(point, name))
	})
	warning := fmt.Sprintf("%s and %s have different defaults for %s; set those keys to compare them on one scenario",
		s.first.Protocol.Name, point.Protocol.Name, strings.Join(names, ", "))
	if len(names) > 0 {
		s.warn(warning)
	}
}
