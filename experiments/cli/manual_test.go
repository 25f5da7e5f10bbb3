package cli

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/testenv"
)

// The tests of this file only read the manual. Those of manualrun_test.go run it.

// manual has the text of each page, by its path from the repository's root.
func manual(t *testing.T) map[string]string {
	paths := []string{"README.md", "CHANGELOG.md"}
	err := fs.WalkDir(os.DirFS(testenv.Root()), "docs", func(path string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(path, ".md") {
			paths = append(paths, path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	pages := map[string]string{}
	for _, path := range paths {
		pages[path] = readFromRoot(t, path)
	}
	return pages
}

func readFromRoot(t *testing.T, path string) string {
	text, err := os.ReadFile(filepath.Join(testenv.Root(), path))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// codeBlock is what a page has between two fences.
type codeBlock struct {
	language, text string
	// notRun is set by a comment "<!-- not run: REASON -->" above the block.
	notRun bool
}

var fencedCode = regexp.MustCompile("(?ms)(<!-- not run: [^\n]+ -->\\s*)?^ *```(\\w*)\n(.*?)^ *```$")

func codeBlocks(page string) []codeBlock {
	var blocks []codeBlock
	for _, match := range fencedCode.FindAllStringSubmatch(page, -1) {
		blocks = append(blocks, codeBlock{language: match[2], text: match[3], notRun: match[1] != ""})
	}
	return blocks
}

// driftsimCall matches a call of driftsim. Its groups are the program, the arguments, and any redirection or comment.
var driftsimCall = regexp.MustCompile(`(?m)^(driftsim|go run \.|go run \./cmd/driftsim) ([a-z][^#>\n]*)(.*)$`)

func TestTheManualsCommandsHaveRealFlagsAndKeys(t *testing.T) {
	resolver, err := scenario.NewResolver()
	if err != nil {
		t.Fatal(err)
	}
	checked := 0
	for path, text := range manual(t) {
		for _, match := range driftsimCall.FindAllStringSubmatch(shellOf(text), -1) {
			command, args, err := (&application{resolver: resolver}).rootCommand().Find(strings.Fields(strings.ReplaceAll(match[2], "'", "")))
			if err == nil {
				err = command.ParseFlags(args)
			}
			if err == nil {
				err = command.ValidateArgs(command.Flags().Args())
			}
			// Other commands have keys of their own, and so has a script.
			if assignments, _ := command.Flags().GetStringArray("set"); err == nil && command.Name() != "sweep" &&
				command.Name() != "paper" && command.Name() != "check" && !strings.Contains(match[2], "protocol.script") {
				settings, _ := scenario.Read("", assignments)
				_, err = resolver.Unresolved(settings)
			}
			if checked++; err != nil {
				t.Errorf("%s: %s: %v", path, match[0], err)
			}
		}
	}
	if checked < 60 {
		t.Errorf("found only %d commands", checked)
	}
}

func shellOf(page string) string {
	var shell strings.Builder
	for _, block := range codeBlocks(page) {
		if block.language == "sh" {
			shell.WriteString(block.text)
		}
	}
	return shell.String()
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	pages, punctuation := manual(t), regexp.MustCompile(`[^\pL\pN \n#_-]`)
	for path, text := range pages {
		prose := fencedCode.ReplaceAllString(text, "")
		for _, link := range regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]+))?\)`).FindAllStringSubmatch(prose, -1) {
			target := path
			if link[1] != "" {
				target = filepath.ToSlash(filepath.Join(filepath.Dir(path), link[1]))
			}
			headings := strings.ReplaceAll(strings.ToLower(punctuation.ReplaceAllString(pages[target], "")), " ", "-")
			_, err := os.Stat(filepath.Join(testenv.Root(), target))
			if err != nil || link[2] != "" && !strings.Contains(headings, "#-"+link[2]+"\n") {
				t.Errorf("%s: broken link %s", path, link[0])
			}
		}
	}
}

func TestTheManualsIndexListsEveryPage(t *testing.T) {
	pages := manual(t)
	for path := range pages {
		page, inManual := strings.CutPrefix(path, "docs/")
		if inManual && page != "README.md" && !strings.Contains(pages["docs/README.md"], "]("+page+")") {
			t.Errorf("docs/README.md does not list %s", page)
		}
	}
}
