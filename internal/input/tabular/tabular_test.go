package tabular

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/driftsim/driftsim/internal/input"
)

var vocabulary = Vocabulary{Key: "test.columns", Columns: []Column{TimeColumn, DateColumn, NewColumn("node", nil)}}

func open(t *testing.T, content string) *input.Text {
	t.Helper()
	path := filepath.Join(t.TempDir(), "table")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	text, err := input.Open(path, "")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(text.Close)
	return text
}

// readTimes gives the seconds from the first row to the last, in a table whose columns are named.
func readTimes(t *testing.T, content, columns string) (float64, error) {
	names, err := vocabulary.Parse(columns)
	if err != nil {
		return 0, err
	}
	text := open(t, content)
	header, err := names.Header(text, false)
	if err != nil {
		return 0, err
	}
	table, when, date := NewTable(text, header, names), header.Find(TimeColumn), header.Find(DateColumn)
	if err := table.Use(&when, &date); err != nil {
		return 0, err
	}
	times := NewTimes(table, when, date, "")
	var read []time.Duration
	for table.Next() {
		at, err := times.Read(when, Slot{Index: len(read)})
		if err != nil {
			return 0, err
		}
		read = append(read, at)
	}
	err = cmp.Or(table.Err(), times.Done(func(s Slot) *time.Duration { return &read[s.Index] }))
	return (read[len(read)-1] - read[0]).Seconds(), err
}

func TestSpellingsOfADayAndAHalf(t *testing.T) {
	for content, columns := range map[string]string{
		"7 0\n8 129600\n":                          "node,time",
		"time;seen\n1;0,5\n2;129600,5\n":           "time=seen",
		"a\t1700000000000\nb\t1700129600000\n":     "_,time",
		"n,when\n1,0\n2,36\n":                      "time_h=when",
		"1,01/12/2024 0:00\n2,01/13/2024 12:00\n":  "node,time",
		"2024-01-31,00:00:00\n2024-02-01,12:00:00": "date,time",
		"d,t\n3,0\n4,43200\n":                      "date=d",
	} {
		if got, err := readTimes(t, content, columns); got != 129600 || err != nil {
			t.Errorf("%q with %s: %g s, %v", content, columns, got, err)
		}
	}
}

func TestFaultsOfNames(t *testing.T) {
	for columns, want := range map[string]string{
		"time,node=b": "from the left", "time,time": "two columns", "when": "no name for a column",
		"time=c": `no header with "c"`, "_,_,time": "the rows have 2 cells",
	} {
		if _, err := readTimes(t, "a,b\n1,2\n", columns); !input.IsError(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", columns, err, want)
		}
	}
}
