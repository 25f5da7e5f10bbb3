package sweep

import (
	"archive/zip"
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"
)

func TestHashFollowsEveryFileOfAFolder(t *testing.T) {
	for _, name := range []string{"walks", "walks/*.csv"} {
		dir := t.TempDir()
		must(t, os.Mkdir(filepath.Join(dir, "walks"), 0o777))
		path := func(file string) string { return filepath.Join(dir, "walks", file) }
		write := func(file, x string) error {
			return os.WriteFile(path(file), []byte("time,x,y\n0,0,0\n100,"+x+",0\n"), 0o666)
		}
		must(t, write("a.csv", "10"))
		seen := map[string]bool{}
		for step, change := range []func() error{
			func() error { return write("b.csv", "20") },
			func() error { return write("b.csv", "21") },
			func() error { return write("c.csv", "30") },
			func() error { return os.Rename(path("c.csv"), path("d.csv")) },
			func() error { return os.Remove(path("a.csv")) },
		} {
			must(t, change())
			s, err := parseAt(t.Context(), filepath.Join(dir, "s.toml"), "mobility.file = '"+name+"'\n")
			must(t, err)
			if seen[s.Points[0].Hash] {
				t.Errorf("%s: change %d goes unnoticed", name, step)
			}
			seen[s.Points[0].Hash] = true
		}
	}
}

// Whoever repeats a sweep can check only the archive with sha256sum.
func TestFilesInAnArchiveAreListedAsThatArchive(t *testing.T) {
	var packed bytes.Buffer
	dir, packer, log := t.TempDir(), zip.NewWriter(&packed), &fstest.MapFile{Data: []byte("time,node,item\n1,0,1\n")}
	archive := filepath.Join(dir, "logs.zip")
	must(t, cmp.Or(packer.AddFS(fstest.MapFS{"a.csv": log, "b.csv": log}), packer.Close(), os.WriteFile(archive, packed.Bytes(), 0o666)))
	s, err := parseAt(t.Context(), filepath.Join(dir, "s.toml"), "vary.content.requests = ['logs.zip/a.csv', 'logs.zip/b.csv']")
	must(t, err)
	if want := fmt.Sprintf("[{%s %x}]", archive, sha256.Sum256(packed.Bytes())); fmt.Sprint(s.Inputs) != want {
		t.Errorf("got %v, want %s", s.Inputs, want)
	}
}
