package layout

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/spatial/internal/motion"
)

func edges(l *Layout) string {
	var list []string
	for _, c := range motion.ContactsOf(l) {
		list = append(list, l.Label(int(c.A))+"-"+l.Label(int(c.B)))
	}
	return fmt.Sprint(l.Nodes(), ": ", strings.Join(list, " "))
}

func TestShapesHaveTheirLinks(t *testing.T) {
	for name, want := range map[string]string{
		"complete": "5: 0-1 0-2 0-3 0-4 1-2 1-3 1-4 2-3 2-4 3-4",
		"ring":     "5: 0-1 0-4 1-2 2-3 3-4",
		"line":     "5: 0-1 1-2 2-3 3-4",
		"grid":     "5: 0-1 0-3 1-2 1-4 3-4",
		"star":     "5: 0-1 0-2 0-3 0-4",
		"tree":     "5: 0-1 0-2 1-3 1-4",
	} {
		for nodes, want := range map[int]string{1: "1: ", 2: "2: 0-1", 5: want} {
			if l, err := Shape(name, nodes); err != nil || edges(l) != want || motion.ContactsOf(l) == nil {
				t.Errorf("%s: %s, %v; want %s", name, edges(l), err, want)
			}
		}
		l, _ := Shape(name, 40)
		taken := map[motion.Point]bool{}
		for _, place := range l.places {
			taken[place] = true
		}
		if len(taken) != 40 {
			t.Errorf("%s draws 40 nodes in %d places", name, len(taken))
		}
	}
}

func read(t testing.TB, content string, columns ...string) (*Layout, []string, error) {
	path := filepath.Join(t.TempDir(), "edges.txt")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return Read(path, strings.Join(columns, ""))
}

var edgeFiles = []struct{ content, want, note string }{
	{"# a path\n10 2\n\n2   3 # short\n3 2\n7\n", "4: 2-3 2-10", ""},
	{"a,b\r\nb,c\r\n", "3: a-b b-c", ""},
	{"\ufeffId;Target;Source\n0;b;a\n1;c;b\n", "3: a-b b-c", "no weight"},
	{"x\ty\n1.0\t2.0\n", "2: 1-2", "heading"},
	{"0 1 {}\n1 2 {'weight': 3, 'cost': 1}\n", "3: 0-1 1-2", "no weight"},
	{"\"New York\", Boston\nBoston,Boston\n", "2: New York-Boston", "itself"},
	{"My network\n```\nfrom,to\na,b\n```\n", "2: a-b", "above it"},
	{",u,v\n0,5,6\n1,6,7\n", "3: 5-6 6-7", "columns 2 and 3"},
	{"u,v\nx,y\n", "2: x-y", "heading"},
	{"u,v\nv,w\n", "3: u-v v-w", ""},
	{"from,to,state\n1,2,up\n2,3,down\n", "3: 1-2 2-3", `network.columns = "_=state"`},
	{"a b\nB c\n", "4: a-b B-c", "two nodes"},
	{"a -- b;\nb -> c\n", "3: a-b b-c", "both ways"},
}

func TestFilesOfEdgesAreReadAsToolsWriteThem(t *testing.T) {
	for _, c := range edgeFiles {
		l, notes, err := read(t, c.content)
		if err != nil {
			t.Fatalf("%q: %v", c.content, err)
		}
		if all := strings.Join(notes, "\n"); edges(l) != c.want || !strings.Contains(all, c.note) || c.note == "" && all != "" {
			t.Errorf("%q: %s, with the notes %q", c.content, edges(l), notes)
		}
	}
}

func TestNamedColumnsHoldTheNodes(t *testing.T) {
	for columns, content := range map[string]string{
		"_,from,to":            "7 a b\n8 b c\n",
		"id,from,to":           "id,source,target\n7,a,b\n8,b,c\n",
		"from=parent,to=child": "id,Child,Parent\n7,b,a\n8,c,b\n",
		"_=state":              "from,to,state\na,b,up\nb,c,down\n",
	} {
		if l, notes, err := read(t, content, columns); err != nil || edges(l) != "3: a-b b-c" || notes != nil {
			t.Errorf("%s: %q, %v", columns, notes, err)
		}
	}
	for _, columns := range []string{"from,_", "from=father", "from,speed"} {
		if _, _, err := read(t, "a,b\n1,2\n", columns); !strings.Contains(fmt.Sprint(err), "network.columns") {
			t.Errorf("%s gives %v", columns, err)
		}
	}
}

func TestWhatIsNoListOfEdgesIsRefusedWithItsLine(t *testing.T) {
	for content, want := range map[string]string{
		"": "lists no edge", "from,to\n": "lists no edge", "0,1\n,2\n": ":2", "0 1\n\"a b\n": ":2",
		"0 1 1\n1 0 0\n1 0 0\n": "adjacency matrix",
		"0-1\n1-2\n":            "no line has two", "graph G {\na -- b\n}\n": ":1",
	} {
		if _, _, err := read(t, content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %q", content, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, c := range edgeFiles {
		f.Add(c.content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		l, _, err := read(t, content)
		if err != nil {
			return
		}
		l.Area()
		for _, c := range l.contactList {
			if c.A >= c.B || int(c.B) >= l.Nodes() {
				t.Fatalf("the link %+v among %d nodes", c, l.Nodes())
			}
		}
	})
}
