package viewer

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
)

const (
	// DefaultName is what the page's address calls the user's scenario, or the default one.
	DefaultName = "scenario"
	// maxNodes is what a browser can still draw several times a second.
	maxNodes = 20_000
)

// Library is all that a page can ask to see: the user's scenario and the lessons.
type Library struct {
	// Warnings are about the scenario that pages open with.
	Warnings []string
	// Files are those that it reads, besides its own.
	Files []string
	// Script is that of its protocol, if it has one.
	Script string

	resolver *scenario.Resolver
	lessons  []*lesson
	folder   string // has the unpacked lessons, if NewLibrary made it
	// isSandboxed says that runs take place in the reader's own browser, so that an address may set any key.
	isSandboxed bool
	// Pages open with first, which ends at end. If at is set, they open there and paused.
	first *lesson
	end   time.Duration
	at    *time.Duration
}

// NewLibrary checks what pages will open with: a lesson, a scenario file, or the default scenario if
// choice is empty. The assignments apply to that alone. The caller must Close the library.
func NewLibrary(resolver *scenario.Resolver, choice string, assignments []string) (*Library, error) {
	// Unpacked, lessons are ordinary scenario files, which may name the tables beside them.
	folder, err := os.MkdirTemp("", "driftsim-lessons-")
	if err != nil {
		return nil, fmt.Errorf("unpacking the lessons: %w", err)
	}
	l := &Library{resolver: resolver, folder: folder}
	if err = l.fill(choice, assignments); err == nil {
		err = l.check()
	}
	if err != nil {
		l.Close()
		return nil, err
	}
	return l, nil
}

// Close removes the unpacked lessons.
func (l *Library) Close() { _ = os.RemoveAll(l.folder) }

// OpenAt makes pages open at an instant, and paused.
func (l *Library) OpenAt(at time.Duration) error {
	if at > l.end {
		return fmt.Errorf("%s is after the end of the run, at %s",
			input.DescribeDuration(at), input.DescribeDuration(l.end))
	}
	l.at = &at
	return nil
}

func (l *Library) fill(choice string, assignments []string) error {
	if err := os.CopyFS(l.folder, LessonFiles); err != nil {
		return fmt.Errorf("unpacking the lessons: %w", err)
	}
	for _, name := range Lessons {
		path := filepath.Join(l.folder, "lessons", name+".toml")
		if err := l.add(name, name, path, name == choice, assignments); err != nil {
			return err
		}
	}
	switch _, err := os.Stat(choice); {
	case l.first != nil || choice == "" && len(assignments) == 0:
		return l.add(DefaultName, "The default scenario", "", l.first == nil, assignments)
	case choice == "":
		return l.add(DefaultName, "Your scenario", "", true, assignments)
	case errors.Is(err, fs.ErrNotExist) && filepath.Ext(choice) == "":
		return input.Errorf("%s is neither a file nor one of the lessons %s%s",
			input.Quote(choice), strings.Join(Lessons, ", "), keys.Suggestion(choice, Lessons))
	}
	return l.add(DefaultName, filepath.Base(choice), choice, true, assignments)
}

// add reads a lesson. Only the first, which pages open with, takes the assignments.
func (l *Library) add(name, title, path string, isFirst bool, assignments []string) error {
	if !isFirst {
		assignments = nil
	}
	settings, err := scenario.Read(path, assignments)
	if err != nil {
		return err
	}
	read, err := newLesson(name, title, settings)
	if err != nil {
		return err
	}
	l.lessons = append(l.lessons, read)
	if isFirst {
		l.first = read
	}
	return nil
}

func (l *Library) check() error {
	scenarios, _, err := l.resolve(l.first, choice{})
	if err != nil {
		return err
	}
	for _, s := range scenarios {
		l.Files = slices.Concat(l.Files, s.Files(), s.ScriptImports())
		if s.Protocol.Script != nil {
			l.Script = s.Protocol.Script.Script.Path
		}
	}
	doubts, err := l.first.check(scenarios)
	l.end, l.Warnings = scenarios[0].End(), slices.Concat(scenarios[0].Warnings, doubts)
	return err
}

// find returns a lesson, the first for an empty name, or nil.
func (l *Library) find(name string) *lesson {
	for _, candidate := range l.lessons {
		if candidate.Name == cmp.Or(name, l.first.Name) {
			return candidate
		}
	}
	return nil
}

// alternatives lists the protocols that can run beside a scenario's. They have the same kind of
// workload by default: content, messages, both or neither.
func (l *Library) alternatives(of *scenario.Scenario) []string {
	own, err := l.resolver.Unresolved(scenario.Settings{{Key: "protocol.name", Value: of.Protocol.Name}})
	if err != nil {
		return nil
	}
	var names []string
	for _, definition := range l.resolver.Protocols() {
		other, err := l.resolver.Unresolved(scenario.Settings{{Key: "protocol.name", Value: definition.Name()}})
		if err == nil && other.FlowTable() == nil &&
			(other.Content.Items > 0) == (own.Content.Items > 0) && other.Messages.InUse() == own.Messages.InUse() {
			names = append(names, definition.Name())
		}
	}
	return names
}

// resolve makes a scenario and a title for each pane. A protocol named beside gets a second pane,
// unless the lesson has two of its own.
func (l *Library) resolve(chosen *lesson, c choice) (scenarios []*scenario.Scenario, titles []string, err error) {
	if (c.set != nil || c.replaces) && !l.isSandboxed {
		return nil, nil, errors.New("only the address of a site may set keys; give them to the command demo with --set")
	}
	sides, beside := chosen.Sides, c.beside
	if c.replaces {
		sides = []side{{}}
	} else if sides == nil {
		sides = []side{{}}
		if beside != "" {
			sides = append(sides, side{Set: []string{"protocol.name=" + beside, "optimum.pin=false"}})
		}
	}
	for i, one := range sides {
		if i > 0 && chosen.Sides == nil && !slices.Contains(l.alternatives(scenarios[0]), beside) {
			return nil, nil, input.Errorf("there is no protocol %s to compare with", input.Quote(beside))
		}
		settings, err := chosen.settingsOf(one, c)
		if err != nil {
			return nil, nil, err
		}
		s, err := l.resolver.Resolve(settings)
		switch {
		case err != nil:
			return nil, nil, err
		case s.Network.Nodes > maxNodes:
			return nil, nil, input.Errorf(
				"network.nodes: the demo draws at most %d nodes, not %d; use the command run for more",
				maxNodes, s.Network.Nodes)
		case i > 0 && s.Network.Nodes != scenarios[0].Network.Nodes:
			return nil, nil, input.Errorf("network.nodes: two panes need the same number, not %d and %d; set the key",
				scenarios[0].Network.Nodes, s.Network.Nodes)
		}
		scenarios = append(scenarios, s)
		titles = append(titles, cmp.Or(one.Title, s.Protocol.Name))
	}
	return scenarios, titles, nil
}
