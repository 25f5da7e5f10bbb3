package facility

import (
	"math"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
)

// scanner reads numbers separated by white space. After its first error it yields zeros.
type scanner struct {
	path    string
	words   []word
	next    int
	numbers input.Numbers
	err     error
}

type word struct {
	text string
	line int
}

// field names a number in a message: "the demand of client", 3.
type field struct {
	name  string
	index int
}

func (f field) String() string {
	if f.index == 0 {
		return f.name
	}
	return f.name + " " + strconv.Itoa(f.index)
}

func newScanner(path, text string) *scanner {
	s, number := &scanner{path: path}, 0
	for line := range strings.Lines(strings.TrimRight(text, "\x1a\n")) { // DOS ends a file with Ctrl-Z
		number++
		line, _, _ = strings.Cut(line, "#")
		for text := range strings.FieldsSeq(line) {
			s.words = append(s.words, word{text, number})
			s.numbers.Observe(text)
		}
	}
	return s
}

// fail blames the line of the last word read.
func (s *scanner) fail(format string, args ...any) {
	if s.err == nil {
		s.err = input.ErrorAt(s.path, s.words[max(s.next-1, 0)].line, format, args...)
	}
}

// number reads one that is not negative.
func (s *scanner) number(f field) float64 {
	if s.next == len(s.words) {
		s.fail("the file ends before %v; check that it is complete, and the counts on its first line", f)
	}
	if s.err != nil {
		return 0
	}
	text := s.words[s.next].text
	s.next++
	value, err := s.numbers.Parse(text)
	switch {
	case err != nil:
		s.fail("%v: %v", f, err)
	case value < 0 || value > maxNumber:
		s.fail("%v is %s; it must be from 0 to %g", f, input.Quote(text), maxNumber)
	default:
		return value
	}
	return 0
}

func (s *scanner) whole(f field, least, most int) int {
	value := s.number(f)
	if value != math.Floor(value) || value < float64(least) || value > float64(most) {
		s.fail("%v is %.15g; it must be a whole number from %d to %d", f, value, least, most)
		return 0
	}
	return int(value)
}

func (s *scanner) end() {
	if s.next < len(s.words) {
		s.next++
		s.fail("%s comes after the end of the problem; remove it, or correct the counts on the first line",
			input.Quote(s.words[s.next-1].text))
	}
}
