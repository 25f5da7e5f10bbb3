package scenario

import (
	"regexp"
	"strings"

	"github.com/driftsim/driftsim/internal/keys"
)

var plainWord = regexp.MustCompile(`^"[a-z0-9][\w-]*"$`)

// Assignments is the settings that were given, as KEY=VALUE for --set. From the present folder they
// make the same scenario without its file.
func (s *Scenario) Assignments() []string {
	var assignments []string
	for _, key := range s.keys {
		setting, given := s.givenSettings.Last(key.Name)
		if !given {
			continue
		}
		value := keys.TOML(setting.Value)
		if len(key.FilesWithin()) > 0 {
			value = keys.TOML(key.Value())
		} else if bare := strings.Trim(value, `"`); plainWord.MatchString(value) &&
			keys.Parse(bare) == keys.Value(bare) {
			value = bare
		}
		assignments = append(assignments, key.Name+"="+value)
	}
	return assignments
}
