package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/testenv"
)

func manual(t *testing.T) map[string]string {
	paths, _ := filepath.Glob(filepath.Join(testenv.Root(), "docs", "*.md"))
	pages := map[string]string{}
	for _, path := range append(paths, filepath.Join(testenv.Root(), "README.md")) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		pages[path] = string(text)
	}
	return pages
}

func TestTheManualsCommandsHaveRealFlagsAndKeys(t *testing.T) {
	resolver, err := scenario.NewResolver()
	if err != nil {
		t.Fatal(err)
	}
	checked := 0
	for path, text := range manual(t) {
		for _, match := range regexp.MustCompile(`(?m)^(?: {4}\$? ?)?(?:driftsim|go run \./cmd/driftsim) ([a-z]+(?: [^#>\n]*)?)$|^(?: {4})?driftsim ([a-z]+ [^#>\n]*)[#>]`).FindAllStringSubmatch(fenced(text), -1) {
			command, args, err := (&application{resolver: resolver}).rootCommand().Find(strings.Fields(strings.ReplaceAll(match[1]+match[2], "'", "")))
			if err == nil {
				err = command.ParseFlags(args)
			}
			if err == nil {
				err = command.ValidateArgs(command.Flags().Args())
			}
			if assignments, _ := command.Flags().GetStringArray("set"); err == nil && command.Name() != "sweep" &&
				command.Name() != "paper" && command.Name() != "check" {
				settings, _ := scenario.Read("", assignments)
				_, err = resolver.Unresolved(settings)
			}
			if checked++; err != nil {
				t.Errorf("%s: %s: %v", filepath.Base(path), match[0], err)
			}
		}
	}
	if checked < 20 {
		t.Errorf("found only %d commands", checked)
	}
}

// fenced keeps a page's code: what is between fences, or indented.
func fenced(page string) string {
	var code strings.Builder
	inside := false
	for line := range strings.Lines(page) {
		if strings.HasPrefix(line, "```") {
			inside = !inside
		} else if inside || strings.HasPrefix(line, "    ") {
			code.WriteString(line)
		}
	}
	return code.String()
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	pages, punctuation := manual(t), regexp.MustCompile(`[^\pL\pN \n#-]`)
	for path, text := range pages {
		for _, link := range regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]+))?\)`).FindAllStringSubmatch(text, -1) {
			target := path
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(path), link[1])
			}
			headings := strings.ReplaceAll(strings.ToLower(punctuation.ReplaceAllString(pages[target], "")), " ", "-")
			if _, err := os.Stat(target); err != nil || link[2] != "" && !strings.Contains(headings, "#-"+link[2]+"\n") {
				t.Errorf("%s: broken link %s", filepath.Base(path), link[0])
			}
		}
	}
}
