// Package theone turns the settings of The ONE into scenarios, and results into that simulator's reports.
// It follows akeranen/the-one at c973bfb.
package theone

import (
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
)

// Setting is one line of a settings file.
type Setting struct {
	Key, Value string
	File       string
	Line       int
}

func (s Setting) errorf(format string, args ...any) error {
	return input.ErrorAt(s.File, s.Line, "%s: "+format, append([]any{printable(s.Key)}, args...)...)
}

const blanks = " \t\f"

// parseProperties reads text in the syntax of Java's properties, in which every line means something.
func parseProperties(path, text string) (settings []Setting) {
	lines := strings.Split(text, "\n")
	for next := 0; next < len(lines); {
		number, part := next+1, strings.TrimLeft(lines[next], blanks)
		next++
		if part == "" || part[0] == '#' || part[0] == '!' {
			continue
		}
		var line strings.Builder
		for continues(part) {
			line.WriteString(part[:len(part)-1])
			if part = ""; next < len(lines) {
				part = strings.TrimLeft(lines[next], blanks)
				next++
			}
		}
		line.WriteString(part)
		key, value := splitProperty(line.String())
		settings = append(settings, Setting{unescape(key), strings.TrimSpace(unescape(value)), path, number})
	}
	return settings
}

// continues tells whether a line ends in a backslash that is not itself escaped.
func continues(line string) bool { return (len(line)-len(strings.TrimRight(line, `\`)))%2 == 1 }

// splitProperty ends the key at the first blank, equals sign or colon that is not escaped.
func splitProperty(line string) (key, value string) {
	end := 0
	for ; end < len(line) && !strings.ContainsRune(blanks+"=:", rune(line[end])); end++ {
		if line[end] == '\\' {
			end++
		}
	}
	end = min(end, len(line))
	value = strings.TrimLeft(line[end:], blanks)
	if value != "" && (value[0] == '=' || value[0] == ':') {
		value = value[1:]
	}
	return line[:end], value
}

func unescape(text string) string {
	var plain strings.Builder
	for {
		before, rest, found := strings.Cut(text, `\`)
		plain.WriteString(before)
		if !found || rest == "" {
			return plain.String()
		}
		text = rest[1:]
		code, err := strconv.ParseUint(text[:min(4, len(text))], 16, 16)
		switch control := strings.IndexByte("tnrf", rest[0]); {
		case control >= 0:
			plain.WriteByte("\t\n\r\f"[control])
		case rest[0] == 'u' && len(text) >= 4 && err == nil:
			plain.WriteRune(rune(code))
			text = text[4:]
		default:
			plain.WriteByte(rest[0])
		}
	}
}

// printable keeps a user's text on one line, and makes what cannot be seen visible.
func printable(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return !strconv.IsPrint(r) }) {
		return strconv.Quote(text)
	}
	return strings.ToValidUTF8(text, "?")
}
