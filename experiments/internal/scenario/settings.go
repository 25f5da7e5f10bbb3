package scenario

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/pelletier/go-toml/v2"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
)

// Setting is a value that the user gave to a key, and where.
type Setting struct {
	Key   string // dotted, in lower case
	Value keys.Value
	File  string // empty on the command line
	Line  int
}

// Errorf reports a fault in the setting, naming its key and place.
func (s Setting) Errorf(format string, args ...any) error {
	return input.ErrorAt(s.File, s.Line, "%s: %s", s.Key, fmt.Sprintf(format, args...))
}

// Settings is unchecked settings in the order given. A later one overrides an earlier one.
type Settings []Setting

// Read reads a scenario file, if path is not empty, and then KEY=VALUE assignments.
func Read(path string, assignments []string) (Settings, error) {
	var settings Settings
	if path != "" {
		text, err := input.ReadText(path)
		if err != nil {
			return nil, err
		}
		if settings, err = Parse(path, text); err != nil {
			return nil, err
		}
	}
	return settings.With(assignments...)
}

// With returns the settings followed by KEY=VALUE assignments.
func (s Settings) With(assignments ...string) (Settings, error) {
	s = slices.Clone(s)
	for _, assignment := range assignments {
		key, value, found := strings.Cut(assignment, "=")
		if key = strings.ToLower(strings.TrimSpace(key)); !found || key == "" {
			return nil, input.Errorf("--set %s: write KEY=VALUE, such as --set network.nodes=100",
				input.Quote(assignment))
		}
		s = append(s, Setting{Key: key, Value: keys.Parse(value)})
	}
	return s, nil
}

// Last returns the setting of a key that counts.
func (s Settings) Last(key string) (Setting, bool) {
	for _, setting := range slices.Backward(s) {
		if setting.Key == key {
			return setting, true
		}
	}
	return Setting{Key: key}, false
}

// Parse reads TOML. The path names it in errors, and files that it names are relative to that.
// Settings come in the order of their lines; nested tables become dotted keys, lists stay whole.
func Parse(path string, text []byte) (Settings, error) {
	var document map[string]keys.Value
	err := toml.Unmarshal(text, &document)
	// A valid document may have such a line inside a string.
	if key := keyOfTheONE().FindSubmatch(text); key != nil && (err != nil || document[string(key[1])] != nil) {
		return nil, input.ErrorAt(path, 0, "these are settings of The ONE; translate them first: driftsim import %s "+
			"--out scenario.toml", path)
	} else if err != nil {
		return nil, syntaxError(path, text, err)
	}
	lines := keyLines(text)
	var settings Settings
	var flatten func(prefix string, line int, table map[string]keys.Value)
	flatten = func(prefix string, line int, table map[string]keys.Value) {
		for name, value := range table {
			own := cmp.Or(lines[prefix+name], line)
			if inner, ok := value.(map[string]keys.Value); ok {
				flatten(prefix+name+".", own, inner)
			} else {
				settings = append(settings, Setting{strings.ToLower(prefix + name), value, path, own})
			}
		}
	}
	flatten("", 0, document)
	slices.SortFunc(settings, func(a, b Setting) int {
		return cmp.Or(cmp.Compare(a.Line, b.Line), cmp.Compare(a.Key, b.Key))
	})

	seen := map[string]int{}
	for _, setting := range settings {
		if line, twice := seen[setting.Key]; twice {
			return nil, setting.Errorf("already set on line %d; remove one of the two", line)
		}
		seen[setting.Key] = setting.Line
	}
	return settings, nil
}

// keyOfTheONE matches a line that sets one of that simulator's keys, and gives the part before the dot.
var keyOfTheONE = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?m)^\s*(Scenario|Group\d*|Events\d*|MovementModel|MapBasedMovement|\w+Router|\w+Interface)` +
		`\.\w+\s*[=: ]|^\s*Report\.(?:nrofReports|report\d)`)
})

func syntaxError(path string, text []byte, err error) error {
	line := 0
	var located *toml.DecodeError
	if errors.As(err, &located) {
		line, _ = located.Position()
	}
	// Text pasted from a web page or a word processor has these, and they cannot be seen.
	if lines := bytes.Split(text, []byte("\n")); line > 0 && line <= len(lines) &&
		bytes.ContainsAny(lines[line-1], "\u00a0\u202f\u200b") {
		return input.ErrorAt(path, line,
			"this line has a no-break or zero-width space, which TOML does not allow; type its spaces again")
	}
	return input.ErrorAt(path, line,
		`%s. This file is TOML: write key = value, a decimal point and not a comma, "20m" and "1MB" `+
			`in straight quotes, a Windows path in 'single quotes', and # before a title`,
		strings.TrimPrefix(err.Error(), "toml: "))
}

// tomlToken matches what shows where a statement of TOML begins and ends: brackets, equals signs and
// ends of lines, and the strings and comments in which those mean nothing.
var tomlToken = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?s)"""(?:\\.|[^\\])*?"{3,5}|'''.*?'{3,5}|"(?:\\.|[^"\\])*"|'[^']*'|#[^\n]*|[][{}=\n]`)
})

// keyLines finds the first line of every key and table of a valid document. The decoder gives
// positions only in its errors.
func keyLines(text []byte) map[string]int {
	lines := map[string]int{}
	table, line, depth, start, inValue := "", 1, 0, 0, false
	for _, at := range tomlToken().FindAllIndex(text, -1) {
		token := text[at[0]:at[1]]
		line += bytes.Count(token, []byte("\n"))
		switch mark := token[0]; {
		case mark == '[' || mark == '{':
			depth++
		case mark == ']' || mark == '}':
			if depth--; depth == 0 && !inValue {
				table = noteKey(lines, "", string(text[start:at[1]]), line)
			}
		case mark == '=' && !inValue:
			noteKey(lines, table, string(text[start:at[1]])+"0", line)
			inValue = true
		case mark == '\n' && depth == 0:
			start, inValue = at[1], false
		}
	}
	return lines
}

// noteKey records the line of the key in one statement, and of the tables that lead to it. It
// returns the whole key, with a dot after it.
func noteKey(lines map[string]int, prefix, statement string, line int) string {
	var table map[string]keys.Value
	_ = toml.Unmarshal([]byte(statement), &table) // it is part of a valid document
	for len(table) > 0 {
		for name, value := range table {
			lines[prefix+name] = cmp.Or(lines[prefix+name], line)
			prefix += name + "."
			table, _ = value.(map[string]keys.Value)
		}
	}
	return prefix
}

// folder is what the setting's paths are relative to.
func (s Setting) folder() string { return filepath.Dir(s.File) }
