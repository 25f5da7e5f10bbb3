package scenario

import (
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/keys"
)

// This file is what the command check needs of scenarios.

// IsForCheck tells whether a setting is of [check] or [expect], which only that command reads.
func (s Setting) IsForCheck() bool {
	return strings.HasPrefix(s.Key, "check.") || strings.HasPrefix(s.Key, "expect.")
}

// ResolveForMetrics is Resolve for a run of which nobody reads the time series or the warnings.
func (r *Resolver) ResolveForMetrics(settings Settings) (*Scenario, error) {
	s, err := r.resolve(settings)
	if err == nil && !s.given("metrics.interval") && s.Content.Items == 0 {
		s.Metrics.Interval = s.End()
	}
	return s, err
}

// MayVaryNodes tells whether network.nodes alone decides which nodes there are.
func (s *Scenario) MayVaryNodes() bool {
	return s.Trace == nil && s.Supplied == nil && len(s.Network.Groups) == 0 && !s.hasEdgeFile()
}

// GivenTOML is a scenario file with just the settings that were given, and a line for each entry of
// a schedule. Its paths are absolute, so it works from any folder.
func (s *Scenario) GivenTOML() string {
	var text strings.Builder
	current := ""
	for _, key := range s.keys {
		setting, given := s.givenSettings.Last(key.Name)
		if !given {
			continue
		}
		cut := strings.LastIndex(key.Name, ".")
		if table := key.Name[:max(cut, 0)]; table != current {
			text.WriteString("\n[" + table + "]\n")
			current = table
		}
		value := keys.TOML(setting.Value)
		if list, isList := setting.Value.([]keys.Value); len(key.FilesWithin()) > 0 {
			value = keys.TOML(key.Absolute())
		} else if isList && slices.ContainsFunc(list, isTable) {
			value = "[\n"
			for _, entry := range list {
				value += "  " + keys.TOML(entry) + ",\n"
			}
			value += "]"
		}
		text.WriteString(key.Name[cut+1:] + " = " + value + "\n")
	}
	return text.String()
}

func isTable(value keys.Value) bool {
	_, is := value.(map[string]keys.Value)
	return is
}
