package theone

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// tables is the order in which a scenario is written. The first holds the keys that are in no table.
var tables = []string{"", "network", "mobility", "channel", "storage", "messages", "protocol"}

// TOML is the scenario, or the sweep if there are several runs, followed by an account of the keys.
func (im *Import) TOML() string {
	var text strings.Builder
	fmt.Fprintf(&text, "# Imported from The ONE's %s.\n", printable(strings.Join(im.Files, ", ")))
	if name := im.setups[0].name; name != "" && !im.IsSweep() {
		fmt.Fprintf(&text, "# Its name there is %s.\n", printable(name))
	}
	for _, note := range im.Notes {
		fmt.Fprintf(&text, "# Note: %s.\n", note)
	}
	first, count := im.seeds()
	common := table{{"seed", strconv.FormatInt(first, 10)}}
	if im.IsSweep() {
		common.set("runs", strconv.Itoa(count))
	}
	varied := im.variedKeys()
	for _, p := range im.setups[0].keys {
		if !slices.Contains(varied, p.key) {
			common.set(p.key, p.value)
		}
	}
	text.WriteString("\n" + common.document())
	if len(varied) > 0 {
		text.WriteString("\n# The ONE's lists advance together, so these are its runs and not all combinations.\n[vary]\n")
		text.WriteString(im.axis(varied) + "\n")
	}
	im.writeAccount(&text)
	return text.String()
}

// Scenarios gives each different set-up as a scenario of its own, by the number of its first run.
func (im *Import) Scenarios(yield func(run int, toml string) bool) {
	for _, s := range im.setups {
		if !yield(s.run, s.keys.document()) {
			return
		}
	}
}

func (t table) document() string {
	var text strings.Builder
	for _, name := range tables {
		headed := name == ""
		for _, p := range t {
			own, key, found := strings.Cut(p.key, ".")
			if !found {
				own, key = "", p.key
			}
			if own != name {
				continue
			}
			if !headed {
				fmt.Fprintf(&text, "\n[%s]\n", name)
				headed = true
			}
			fmt.Fprintf(&text, "%s = %s\n", key, p.value)
		}
	}
	return text.String()
}

// variedKeys lists the keys that some set-ups lack, or in which they differ.
func (im *Import) variedKeys() (varied []string) {
	having := map[pair]int{}
	for _, s := range im.setups {
		for _, p := range s.keys {
			having[p]++
		}
	}
	for _, s := range im.setups {
		for _, p := range s.keys {
			if having[p] < len(im.setups) && !slices.Contains(varied, p.key) {
				varied = append(varied, p.key)
			}
		}
	}
	return varied
}

// axis is the one entry of [vary]. It lists plain values where it can, since a report draws those on a scale.
func (im *Import) axis(varied []string) string {
	var steps []string
	for _, s := range im.setups {
		var values []string
		for _, key := range varied {
			text, found := s.keys.get(key)
			if !found || strings.Contains(text, "\n") {
				return im.cases(varied)
			}
			values = append(values, text)
		}
		if len(varied) == 1 {
			steps = append(steps, values[0])
		} else {
			steps = append(steps, list(values...))
		}
	}
	if len(varied) == 1 {
		return quoted(varied[0]) + " = " + list(steps...)
	}
	return quoted(strings.Join(varied, ", ")) + " = " + lines(steps...)
}

// cases labels each set-up by its Scenario.name, unless another has the same.
func (im *Import) cases(varied []string) string {
	named := map[string]int{}
	for _, s := range im.setups {
		named[s.name]++
	}
	var cases []string
	for _, s := range im.setups {
		own := table{{"label", quoted(s.name)}}
		if len(named) < len(im.setups) || s.name == "" {
			own.set("label", quoted(fmt.Sprint("run ", s.run)))
		}
		for _, p := range s.keys {
			if slices.Contains(varied, p.key) {
				own.set(p.key, strings.ReplaceAll(p.value, "\n", "\n  "))
			}
		}
		cases = append(cases, own.inline())
	}
	return "setup = " + lines(cases...)
}

func (im *Import) writeAccount(text *strings.Builder) {
	for _, section := range []struct {
		fate    Fate
		heading string
	}{
		{Unsupported, "Unsupported, and accepted"}, {Translated, "Translated, with a remark"},
		{NoEffect, "Without effect on The ONE's results either"},
	} {
		heading := "\n# " + section.heading + ":\n"
		for _, e := range im.Entries {
			if e.Fate == section.fate && e.Note != "" {
				fmt.Fprintf(text, "%s#   %s\n", heading, e)
				heading = ""
			}
		}
	}
}
