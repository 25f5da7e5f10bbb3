package tabular

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/driftsim/driftsim/internal/input"
)

// This file watches the columns that a reader does not use, in case one changes what the rows mean.

// What a column can look like.
const (
	LikeAnEnd  = "an end or a duration"
	LikeAState = "a state"
	LikeAKind  = "a kind of row"
)

// Spare is a column that a reader does not use, and that the user has said nothing about.
type Spare struct {
	Field
	// Looks is empty for a column that seems harmless.
	Looks string
	// Cells are those of the first rows.
	Cells []string

	values []string // the first two different ones that were read
}

var telltaleWords = map[string]string{
	LikeAnEnd:  "end ends ended endtime stop stopped until till finish finished deadline expiry expires duration dur",
	LikeAState: "state status updown",
	LikeAKind:  "type kind op operation method event action",
}

var wordOfHeading = input.Pattern(`[A-Z]?[a-z]+|[A-Z]+`)

// LinkState reads the word by which an event brings a link up or down.
func LinkState(word string) (up, known bool) {
	switch strings.ToLower(word) {
	case "up", "on", "start", "connect", "connected", "conn", "open", "begin", "1", "true":
		return true, true
	case "down", "off", "end", "stop", "disconnect", "disconnected", "disconn", "close", "closed", "0", "false":
		return false, true
	}
	return false, false
}

// AreStates holds for cells that say up or down, but for the odd damaged one. With wordsOnly, 1 and true do not count.
func AreStates(cells []string, wordsOnly bool) bool {
	states := 0
	for _, cell := range cells {
		_, known := LinkState(cell)
		if _, notFlag := strconv.ParseBool(strings.ToLower(cell)); known && (notFlag != nil || !wordsOnly) {
			states++
		}
	}
	return states > 0 && (states == len(cells) || wordsOnly && 2*states >= len(cells))
}

func (s *Spare) judge() {
	words := wordOfHeading().FindAllString(s.Heading, -1)
	// A name such as stop_id or vehicle_type describes a thing, and not the row.
	describes := len(words) > 1 && slices.ContainsFunc(words, func(word string) bool {
		const things = "id name code desc url lat lon vehicle person location"
		return slices.Contains(strings.Fields(things), strings.ToLower(word))
	})
	for _, looks := range []string{LikeAKind, LikeAState, LikeAnEnd} {
		for _, word := range words {
			if !describes && slices.Contains(strings.Fields(telltaleWords[looks]), strings.ToLower(word)) {
				s.Looks = looks
			}
		}
	}
	if AreStates(s.Cells, true) {
		s.Looks = LikeAState
	}
}

// Unused lists the columns beside some fields. There are none if the user or a format has named all columns.
func (t *Table) Unused(used ...*Field) (spare []Spare) {
	if t.header.fromLeft {
		return nil
	}
	preview := sync.OnceValue(t.Preview)
	for i, heading := range t.header.headings {
		s := Spare{Field: Field{Index: i, Heading: heading}}
		if slices.ContainsFunc(used, func(f *Field) bool { return f.Index == i }) || t.names.Mentions(t.header, s.Field) {
			continue
		}
		for _, row := range preview() {
			if i < len(row) && !IsMissing(row[i]) {
				s.Cells = append(s.Cells, row[i])
			}
		}
		s.judge()
		spare = append(spare, s)
	}
	return spare
}

func (t *Table) watchSpare() {
	for i := range t.spare {
		if s := &t.spare[i]; len(s.values) < 2 && t.Cell(s.Field) != "" && !slices.Contains(s.values, t.Cell(s.Field)) {
			s.values = append(s.values, t.Cell(s.Field))
		}
	}
}

// Overlooked warns, once the rows have been read, of each unused column that looks as if it mattered.
// A state or a kind that never changes does not. The roles are the names that would put such columns to use.
func (t *Table) Overlooked(roles map[string]string) (notes []string) {
	for _, s := range t.spare {
		if len(s.values) == 0 || len(s.values) == 1 && s.Looks != LikeAnEnd {
			continue
		}
		remedy := "remove the rows that do not belong"
		if role := roles[s.Looks]; role != "" {
			remedy = t.ToName(role, s.Heading)
		} else if s.Looks == LikeAnEnd {
			remedy = "cut the file to what you mean"
		}
		notes = append(notes, fmt.Sprintf("column %s looks like %s (%s, ...), and is ignored; "+
			"if it matters, %s; if not, %s", input.Quote(s.Heading), s.Looks, input.Quote(s.values[len(s.values)-1]),
			remedy, t.ToName("_", s.Heading)))
	}
	return notes
}
