package trace

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
)

// source is one open file, with the user's keys on how to read it.
type source struct {
	*settings
	text     *input.Text
	numbers  input.Numbers
	chosen   *format // nil until the format is known
	inFolder bool    // the file is one of several
	words    []string
}

// clock converts a time of the file.
func (s *source) clock(seconds float64, line int) (time.Duration, error) {
	when, err := input.ClockTime(seconds)
	if err != nil {
		return 0, s.text.ErrorAt(line, "%v", err)
	}
	return when, nil
}

// fields splits the current line at white space, up to any comment. The next call reuses the slice.
func (s *source) fields() []string {
	s.words = appendFields(s.words[:0], s.text.Line())
	return s.words
}

func appendFields(words []string, line string) []string {
	for word := range strings.FieldsSeq(line) {
		if word[0] == '#' {
			break
		}
		words = append(words, word)
	}
	return words
}

// parse reads words of the current line as numbers.
func (s *source) parse(words []string, values []float64) (err error) {
	for i, word := range words {
		if values[i], err = s.numbers.Parse(word); err != nil {
			return s.text.Errorf("%v", err)
		}
	}
	return nil
}

// observeNumbers learns the decimal mark of a file of numbers between white space.
func (s *source) observeNumbers() {
	if head := s.text.Head(); strings.Contains(head, ",") {
		words := strings.Fields(head)
		if len(head) == input.HeadBytes {
			words = words[:len(words)-1] // it may be cut short
		}
		for _, word := range slices.DeleteFunc(words, func(word string) bool { return !tabular.IsNumber(word) }) {
			s.numbers.Observe(word)
		}
	}
}

// parseOrNaN is parse, but gives NaN for a missing value.
func (s *source) parseOrNaN(words []string, values []float64) error {
	for i, word := range words {
		if isMissingWord(word) {
			values[i] = math.NaN()
		} else if err := s.parse(words[i:i+1], values[i:]); err != nil {
			return err
		}
	}
	return nil
}

// isMissingWord is tabular.IsMissing between white space, where a lone sign is more likely a number cut short.
func isMissingWord(word string) bool { return len(word) > 1 && tabular.IsMissing(word) }
