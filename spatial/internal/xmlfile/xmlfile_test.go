package xmlfile

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/internal/input"
)

const document = "<?xml version='1.0'?>\n<!-- <b> -->\n<x:A xmlns:x='u'><B ID=' 7 '>text</B>\n</x:A>"

func walk(t *testing.T, content string) (seen []string, err error) {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	text, err := input.Open(path, "")
	if err != nil {
		t.Fatal(err)
	}
	defer text.Close()
	r := NewReader(text)
	err = r.Walk(func() error {
		seen = append(seen, r.Parent()+"/"+r.Name()+r.Attribute("id"))
		return nil
	}, func(content string) error {
		seen = append(seen, content)
		return nil
	})
	return seen, err
}

func TestWalk(t *testing.T) {
	if seen, err := walk(t, document); err != nil || !slices.Equal(seen, []string{"/a", "a/b7", "text", "\n"}) {
		t.Errorf("saw %q, %v", seen, err)
	}
	if _, err := walk(t, document[:len(document)-3]); !input.IsError(err) || !strings.Contains(err.Error(), ":4: the file is truncated") {
		t.Errorf("a truncated file gives %v", err)
	}
	if root := Root(document); root != "a" {
		t.Errorf("the root is %q", root)
	}
}
