package scenario

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/internal/testenv"
)

var update = flag.Bool("update", false, "rewrite the keys in docs/reference/scenario.md")

// reference is a table for each table of a scenario, and one for the protocols together.
func reference(t *testing.T) string {
	resolver := newResolver(t)
	s, err := resolver.Unresolved(nil)
	if err != nil {
		t.Fatal(err)
	}
	all, users := slices.Clone(s.keys), map[string][]string{}
	for _, definition := range resolver.Protocols() {
		own, _ := keys.Bind("protocol.", definition.NewConfig())
		for _, key := range own {
			if users[key.Name] = append(users[key.Name], definition.Name()); find(all, key.Name) == nil {
				all = slices.Insert(all,
					slices.IndexFunc(all, func(k keys.Key) bool { return k.Name == "optimum.enabled" }), key)
			}
		}
	}
	var text strings.Builder
	current := "none"
	for _, key := range all {
		cut := strings.LastIndex(key.Name, ".")
		if table := key.Name[:max(cut, 0)]; table != current {
			if current = table; table != "" {
				fmt.Fprintf(&text, "\n### [%s]\n", table)
			}
			text.WriteString("\n| key | default | allowed | meaning |\n|---|---|---|---|\n")
		}
		meaning := key.Doc
		if names := users[key.Name]; len(names) > 0 {
			meaning += " (" + strings.Join(names, ", ") + ")"
		}
		fmt.Fprintf(&text, "| `%s` | `%s` | %s | %s |\n",
			key.Name[cut+1:], keys.TOML(key.Value()), key.Allowed(), meaning)
	}
	return text.String()
}

func TestTheReferenceListsEveryKeyAsTheCodeHasIt(t *testing.T) {
	const heading = "\n## Keys\n"
	path := filepath.Join(testenv.Root(), "docs", "reference", "scenario.md")
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	intro, written, _ := strings.Cut(strings.ReplaceAll(string(page), "\r\n", "\n"), heading)
	if *update {
		err = os.WriteFile(path, []byte(intro+heading+reference(t)), 0o600)
	}
	if err != nil || !*update && written != reference(t) {
		t.Errorf("docs/reference/scenario.md is out of date; run this test with -update (%v)", err)
	}
}
