package sweep

import (
	"crypto/sha256"
	_ "embed"
	"encoding/hex"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/build"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/spatial"
)

// A point's hash covers all that decides its results, but the seed. It must stay the same from one
// release to the next, or stored runs would be made again. So it is made of:
//
//   - every key that model 2 had, as that release hashed them;
//   - each later key, and each later field of a list of tables, only if it is not at its default;
//   - the contents of the input files, a script's among them, and the program if the protocol is the user's own in Go;
//   - the names of the model's changes that touch the scenario.
const hashHeading = "format 1, model 2"

// neutralKeys never change a result, except for the seed, which names the run's file.
var neutralKeys = []string{"seed", "engine.dispatch", "engine.regions", "engine.runaway", "protocol.script_timeout"}

//go:embed model2keys.txt
var model2KeysText string

// model2Keys maps each key of model 2 to the protocols that had it, or to "*" for a general key.
var model2Keys = sync.OnceValue(func() map[string][]string {
	owners := map[string][]string{}
	for line := range strings.Lines(model2KeysText) {
		words := strings.Fields(line)
		if words[0] == "#" {
			continue
		}
		for _, name := range words[2:] {
			name = strings.TrimSuffix(words[1], ":") + name
			owners[name] = append(owners[name], words[0])
		}
	}
	return owners
})

// alwaysHashed tells whether a key counts at its default too. All that a user declares do, since
// no list of changes records when their defaults are edited.
func alwaysHashed(key keys.Key, name string, protocol *scenario.Protocol) bool {
	owners := model2Keys()[name]
	if protocol.Builtin {
		return slices.Contains(owners, "*") || slices.Contains(owners, protocol.Name)
	}
	// A user's protocol may embed keys of ours, such as those of the search.
	ours := strings.HasPrefix(key.Package(), build.Module+"/protocol") ||
		strings.HasPrefix(key.Package(), build.Module+"/replication")
	return len(owners) > 0 || strings.HasPrefix(name, "protocol.") && !ours
}

// identity is what a point's hash is made of.
type identity struct {
	lines   []string
	changes []scenario.ModelChange
	// ownDefaults names the keys of a user's protocol that are at their defaults.
	ownDefaults []string
}

func (id identity) hash() string {
	lines := append([]string{hashHeading}, id.lines...)
	for _, change := range id.changes {
		lines = append(lines, "change "+change.Name)
	}
	slices.Sort(lines)
	sum := sha256.Sum256([]byte(strings.Join(lines, "\n")))
	return hex.EncodeToString(sum[:16])
}

// identify needs the scenario before it was resolved too, since only that shows which keys were left at "auto".
func (s *Sweep) identify(unresolved, resolved *scenario.Scenario) (identity, error) {
	values, err := s.hashedValues("", unresolved.Keys(), resolved.Keys(), resolved)
	if err != nil {
		return identity{}, err
	}
	maps.Copy(values, resolved.FormerValues())
	id := identity{changes: resolved.ModelChanges()}
	for name, value := range values {
		id.lines = append(id.lines, name+" = "+keys.TOML(value))
	}
	if resolved.Trace != nil {
		id.lines = append(id.lines, "trace "+namesOf(resolved.Trace))
	}
	if resolved.Protocol.Script != nil {
		imports, err := s.inputs.sums(resolved.ScriptImports())
		if err != nil {
			return identity{}, err
		}
		id.lines = append(id.lines, "imports "+keys.TOML(imports))
	} else if !resolved.Protocol.Builtin {
		if s.Program = "code_version " + s.file.CodeVersion; s.file.CodeVersion == "" {
			if s.Program, err = ProgramSum(); err != nil {
				return identity{}, err
			}
		}
		id.lines = append(id.lines, "program "+s.Program)
		for _, key := range resolved.Keys() {
			if strings.HasPrefix(key.Name, "protocol.") && key.AtDefault() {
				id.ownDefaults = append(id.ownDefaults, key.Name)
			}
		}
	}
	return id, nil
}

// hashedValues picks the keys that count from those of a scenario, or of one table in a list.
func (s *Sweep) hashedValues(prefix string, before, after []keys.Key, resolved *scenario.Scenario) (
	map[string]keys.Value, error) {
	values := map[string]keys.Value{}
	for i, key := range after {
		name := prefix + key.Name
		untouched := before[i].IsAutomatic() || before[i].AtDefault() && key.AtDefault()
		if slices.Contains(neutralKeys, name) || untouched && !alwaysHashed(key, name, &resolved.Protocol) {
			continue
		}
		value, err := s.hashedValue(name, before[i], key, resolved)
		if err != nil {
			return nil, err
		}
		if value != nil || prefix == "" {
			values[key.Name] = value
		}
	}
	return values, nil
}

// hashedValue is the key's value, with each file replaced by the sum of its contents.
func (s *Sweep) hashedValue(name string, before, after keys.Key, resolved *scenario.Scenario) (keys.Value, error) {
	files := after.Files()
	if name == "mobility.file" && resolved.Trace != nil {
		files = resolved.Trace.Files()
	}
	if len(files) > 0 {
		return s.inputs.sums(files)
	}
	given, tables := before.Tables(), after.Tables()
	if len(tables) == 0 {
		return after.Value(), nil
	}
	if len(given) != len(tables) {
		given = tables
	}
	var list []keys.Value
	for i, table := range tables {
		values, err := s.hashedValues(name+".", given[i], table, resolved)
		if err != nil {
			return nil, err
		}
		list = append(list, values)
	}
	return list, nil
}

// namesOf is what the names of a trace's files may have decided: its format, and which file is which node.
func namesOf(trace *spatial.Trace) string {
	files := trace.Files()
	root := filepath.Dir(files[0])
	for _, file := range files {
		for !strings.HasPrefix(file, root+string(filepath.Separator)) && root != filepath.Dir(root) {
			root = filepath.Dir(root)
		}
	}
	names := []string{trace.Format(), trace.Label(0)}
	if len(files) > 1 {
		for _, file := range files {
			names = append(names, filepath.ToSlash(strings.TrimPrefix(file, root+string(filepath.Separator))))
		}
	}
	return fmt.Sprintf("%q", names)
}

func sumOf(content io.Reader) (string, error) {
	hash := sha256.New()
	_, err := io.Copy(hash, content)
	return hex.EncodeToString(hash.Sum(nil)), err
}
