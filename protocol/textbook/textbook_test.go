package textbook_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/protocol/protocoltest"
)

// TestTranscripts states each protocol's rules. Those of consensus say which seed they take, since
// who stands first is chance; the others hold for any.
func TestTranscripts(t *testing.T) {
	files, _ := filepath.Glob("testdata/*.txt")
	if len(files) == 0 {
		t.Fatal("no transcripts")
	}
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		t.Run(filepath.Base(file), func(t *testing.T) {
			// A line that sets the seed replaces the opening comment, and keeps the numbers of the others.
			_, commands, _ := strings.Cut(string(text), "\n")
			for seed := 1; seed <= 3; seed++ {
				protocoltest.Check(t, fmt.Sprintf("> set seed=%d\n%s", seed, commands))
			}
		})
	}
}

func TestTheTranscriptsOfTheCourseAreTrue(t *testing.T) {
	page, err := os.ReadFile(filepath.Join("..", "..", "docs", "guides", "course.md"))
	if err != nil {
		t.Fatal(err)
	}
	blocks := strings.Split(string(page), "```transcript")[1:]
	if len(blocks) < 4 {
		t.Fatalf("only %d transcripts", len(blocks))
	}
	for i, block := range blocks {
		transcript, _, _ := strings.Cut(block, "```")
		t.Run(fmt.Sprint(i+1), func(t *testing.T) { protocoltest.Check(t, transcript) })
	}
}
