package workload

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/testenv"
)

var sameMessages = []string{
	"8 C M1 24 C 1000\n21.5 C M2 C 34 2000000\n",
	"# time C id from to size\r\n3 CONN 1 2 up\r\n8.0\tC\tM1\t24\tC\t1k\r\n\r\n2.15e1 C M2 C 34 2M 0 # big\r\n",
	"time,id,from,to,size\n8,M1,24,C,1000\n21.5,M2,C,34,2MB\n",
	"Created (ms);Source;Destination;Size (kB);Message ID\n8000;24;C;1;M1\n21500;C;34;2000;M2\n",
	"time from to size id\n8 24 C 1000 M1\n21.5 C 34 2000000 M2\n",
}

func TestMessagesReadAlikeInEveryForm(t *testing.T) {
	want := []Message{
		{Name: "M1", At: 8 * time.Second, Source: "24", Destination: "C", Bytes: 1000},
		{Name: "M2", At: 21500 * time.Millisecond, Source: "C", Destination: "34", Bytes: 2e6},
	}
	for _, content := range sameMessages {
		got, notes, err := readMessages(save(t, content))
		for i := range got {
			got[i].Line = 0
		}
		if err != nil || notes != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %+v, %q, %v", content, got, notes, err)
		}
	}
}

func TestWhatAFileOfMessagesGetsWrongIsNamed(t *testing.T) {
	for content, want := range map[string]string{
		"8 C M1 1 2 10\n9 C M2 1 2\n":    "2: the line has 5 fields",
		"8 C M1 1 1 10\n":                "sends to itself",
		"8 C M1 1 2 0\n":                 "no size",
		"8 C M1 1 2 10\nhello\n":         "none of The ONE's events",
		"8 CONN 1 2 up\n":                "lists nothing",
		"time,from,size\n1,2,3\n":        "lacks a column for to",
		"time,from,to\n-1,2,3\n":         "out of range",
		"time,from,to,ttl\n1,2,3,0\n":    "above 0",
		"1,2,3\n":                        "found no header",
		"8 C M1 1 2 10 5\n9 DE M1 1 2\n": "1 events that send",
	} {
		_, notes, err := readMessages(save(t, content))
		if err != nil {
			notes = []string{err.Error()}
		}
		if said := strings.Join(notes, "\n"); !strings.Contains(said, want) {
			t.Errorf("%q: got %q, want %q", content, said, want)
		}
	}
}

func FuzzReadMessages(f *testing.F) {
	for _, seed := range testenv.Mutants(sameMessages, 300) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		messages, _, err := readMessages(save(t, content))
		if err != nil && !input.IsError(err) {
			t.Fatal(err)
		}
		for _, m := range messages {
			if m.Source == m.Destination || m.Bytes < 0 || m.TTL < 0 {
				t.Errorf("accepted %+v", m)
			}
		}
	})
}
