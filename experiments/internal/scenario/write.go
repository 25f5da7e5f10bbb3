package scenario

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/keys"
)

// JSON is every key as nested objects, in the spelling that a scenario file takes.
func (s *Scenario) JSON() (json.RawMessage, error) {
	root := map[string]keys.Value{}
	for _, key := range s.keys {
		table, path := root, strings.Split(key.Name, ".")
		for _, name := range path[:len(path)-1] {
			if table[name] == nil {
				table[name] = map[string]keys.Value{}
			}
			table = table[name].(map[string]keys.Value)
		}
		table[path[len(path)-1]] = key.Value()
	}
	return json.Marshal(root)
}

// TOML is a scenario file with every key and its meaning. Its paths are absolute, so it works
// from any folder.
func (s *Scenario) TOML() string { return tomlOf(s.keys, nil) }

// tomlOf writes the derived keys as comments.
func tomlOf(list []keys.Key, derived []string) string {
	var text strings.Builder
	current := ""
	for _, key := range list {
		cut := strings.LastIndex(key.Name, ".")
		if table := key.Name[:max(cut, 0)]; table != current {
			fmt.Fprintf(&text, "\n[%s]\n", table)
			current = table
		}
		comment := key.Doc
		if allowed := key.Allowed(); allowed != "" {
			comment += " (" + allowed + ")"
		}
		name := key.Name[cut+1:]
		if slices.Contains(derived, key.Name) {
			name, comment = "# "+name, "follows from other keys unless set: "+comment
		}
		if value := key.Absolute(); value != nil {
			fmt.Fprintf(&text, "%-26s # %s\n", name+" = "+keys.TOML(value), comment)
		}
	}
	return text.String()
}
