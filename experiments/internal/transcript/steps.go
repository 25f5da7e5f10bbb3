package transcript

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
)

// Steps is a transcript that has been played.
type Steps []step

// step is one command with the lines below it.
type step struct {
	line               int
	command            string
	expected, happened []string
}

// Play carries out the commands of a transcript, and keeps its files in a folder.
func Play(ctx context.Context, folder, transcript string, resolver *scenario.Resolver) (Steps, error) {
	steps, err := parse(transcript)
	if err != nil {
		return nil, err
	}
	s := newPlayer(folder, resolver)
	for i := range steps {
		step := &steps[i]
		s.lines = nil
		if err = s.execute(ctx, step.command); err != nil {
			err = fmt.Errorf("line %d of the transcript, > %s: %w", step.line, step.command, err)
			break
		}
		step.happened = s.lines
	}
	if s.session != nil {
		s.session.Close()
	} else if err == nil {
		err = errors.New("the transcript runs nothing; add a command such as > run 1s")
	}
	return steps, err
}

// Happened lists the lines of all that happened.
func (steps Steps) Happened() (lines []string) {
	for _, step := range steps {
		lines = append(lines, step.happened...)
	}
	return lines
}

// Compare describes the first step in which anything else happened than the transcript says.
func (steps Steps) Compare() error {
	for _, step := range steps {
		if !matches(step.expected, step.happened) {
			return fmt.Errorf("line %d of the transcript, > %s\nexpected:%s\nhappened:%s",
				step.line, step.command, indent(step.expected), indent(step.happened))
		}
	}
	return nil
}

func parse(transcript string) ([]step, error) {
	var steps []step
	for i, line := range strings.Split(transcript, "\n") {
		line = strings.TrimSpace(line)
		switch command, isCommand := strings.CutPrefix(line, ">"); {
		case line == "" || line[0] == '#':
		case isCommand:
			steps = append(steps, step{line: i + 1, command: strings.TrimSpace(command)})
		case len(steps) == 0:
			return nil, fmt.Errorf("line %d of the transcript follows no command; commands start with >", i+1)
		default:
			last := &steps[len(steps)-1]
			last.expected = append(last.expected, line)
		}
	}
	return steps, nil
}

func matches(expected, happened []string) bool {
	if len(expected) != len(happened) {
		return false
	}
	for i, line := range expected {
		pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(strings.ToValidUTF8(line, "*")), `\*`, ".*") + "$"
		if !regexp.MustCompile(pattern).MatchString(happened[i]) {
			return false
		}
	}
	return true
}

func indent(lines []string) string {
	if len(lines) == 0 {
		return " nothing"
	}
	return "\n\t" + strings.Join(lines, "\n\t")
}
