package input

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/unicode/norm"
)

// Nearest is the known word that word is most likely a misspelling of, or "" if none is close.
func Nearest(word string, known []string) string {
	word = strings.ToLower(plain(word))
	length := utf8.RuneCountInString(word)
	if length == 0 || length > 200 {
		return ""
	}
	best, least := "", min(1+length/4, 3, length-1)+1
	for _, candidate := range known {
		lower := strings.ToLower(candidate)
		distance := levenshtein.ComputeDistance(word, lower)
		if distance == 2 && swapsNeighbours(word, lower) {
			distance = 1
		}
		if distance < least {
			best, least = candidate, distance
		}
	}
	if best != "" || length < 3 {
		return best
	}
	for _, candidate := range known {
		if strings.HasPrefix(strings.ToLower(candidate), word) {
			return candidate
		}
	}
	return ""
}

func swapsNeighbours(a, b string) bool {
	if len(a) != len(b) {
		return false
	}
	for i := range len(a) - 1 {
		if a[i] != b[i] {
			return a[i] == b[i+1] && a[i+1] == b[i] && a[i+2:] == b[i+2:]
		}
	}
	return false
}

// Quote shows users' text in a message: quoted, with control characters escaped, and cut short.
func Quote(text string) string {
	const longest = 60
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "…"
	}
	return strconv.Quote(text)
}

// Label is the one spelling of a node's name, so that it matches across rows, files and systems.
func Label(text string) string {
	text = strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == 0 })
	// Spreadsheets, and our own CSV, guard text that looks like a formula with an apostrophe.
	if len(text) > 1 && text[0] == '\'' && strings.IndexByte("=+-@", text[1]) >= 0 {
		text = text[1:]
	}
	return norm.NFC.String(strings.ReplaceAll(text, "\u00a0", " "))
}

var dashes = strings.NewReplacer("\u2212", "-", "\u2013", "-", "\u2019", "'")

// plain undoes what word processors and input methods do to digits, signs and spaces.
func plain(text string) string {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return strings.TrimSpace(dashes.Replace(norm.NFKC.String(strings.Map(markSuperscript, text))))
		}
	}
	return strings.TrimSpace(text)
}

// markSuperscript keeps 10³ from being normalised to 103.
func markSuperscript(r rune) rune {
	if unicode.Is(unicode.No, r) {
		return '?'
	}
	return r
}

// Fold reduces a name to lower-case letters and digits: "Start (s)" and "start_s" become equal.
func Fold(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, plain(name))
}

// Count puts a number before a noun: 1 copy, 2 copies, 2 crashes.
func Count(number int, noun string) string {
	switch {
	case number == 1:
	case strings.HasSuffix(noun, "y") && !strings.HasSuffix(noun, "ay") && !strings.HasSuffix(noun, "ey"):
		noun = strings.TrimSuffix(noun, "y") + "ies"
	case strings.HasSuffix(noun, "x") || strings.HasSuffix(noun, "sh"):
		noun += "es"
	default:
		noun += "s"
	}
	return fmt.Sprint(number, " ", noun)
}
