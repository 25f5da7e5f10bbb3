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
		const things = "id name code count desc url lat lon vehicle person location"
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
		t.spare[i].observe(t.Cell(t.spare[i].Field))
	}
}

func (s *Spare) observe(cell string) {
	if len(s.values) < 2 && cell != "" && !slices.Contains(s.values, cell) {
		s.values = append(s.values, cell)
	}
}

// Overlooked warns, once the rows have been read, of each unused column that looks as if it mattered.
// The function, if any, gives the name that would put such a column to use, or nothing.
func (t *Table) Overlooked(roleFor func(Spare) string) (notes []string) {
	for _, s := range t.spare {
		role := ""
		if roleFor != nil {
			role = roleFor(s)
		}
		if s.matters() {
			notes = append(notes, s.warning(role, t.ToName))
		}
	}
	return notes
}

// Overlooked is the same for one column of a file that is not read as a Table. It is empty for a harmless one.
func (n Names) Overlooked(heading string, cells []string) string {
	s := Spare{Field: Field{Heading: heading}, Cells: cells}
	for _, cell := range cells {
		s.observe(cell)
	}
	mentioned := slices.ContainsFunc(n.entries, func(entry Naming) bool { return input.Fold(entry.Heading) == input.Fold(heading) })
	if s.judge(); n.InFull() || mentioned || !s.matters() {
		return ""
	}
	return s.warning("", func(name, heading string) string { return n.ToAdd(Naming{name, heading}) })
}

// IsTelltale holds for a heading that looks like an end, a state or a kind.
func IsTelltale(heading string) bool {
	s := Spare{Field: Field{Heading: heading}}
	s.judge()
	return s.Looks != ""
}

// matters is false for a state or a kind that never changes.
func (s *Spare) matters() bool {
	return s.Looks != "" && (len(s.values) > 1 || len(s.values) == 1 && s.Looks == LikeAnEnd)
}

func (s *Spare) warning(role string, toName func(name, heading string) string) string {
	remedy := "remove the rows that do not belong"
	if role != "" {
		remedy = toName(role, s.Heading)
	} else if s.Looks == LikeAnEnd {
		remedy = "cut the file to what you mean"
	}
	return fmt.Sprintf("column %s looks like %s (%s, ...), and is ignored; if it matters, %s; if not, %s",
		input.Quote(s.Heading), s.Looks, input.Quote(s.values[len(s.values)-1]), remedy, toName("_", s.Heading))
}
