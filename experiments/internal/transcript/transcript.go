// Package transcript carries out the commands of package protocoltest.
package transcript

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/run"
	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
)

// player carries out the commands of one transcript.
type player struct {
	folder      string
	resolver    *scenario.Resolver
	assignments []string
	places      []string // rows of a node,x,y table

	session *run.Session // from the first command that needs one
	shown   []string     // nil shows everything
	timed   bool
	lines   []string
}

func newPlayer(folder string, resolver *scenario.Resolver) *player {
	return &player{folder: folder, resolver: resolver, assignments: []string{
		"channel.model=ideal", "content.rate=0", "content.clock_skew=0", "warmup=0", "duration=1000h",
		"network.range=100", "messages.interval=never", "faults.loss=0", "faults.uptime=forever",
		"faults.partition_interval=never", "clients.think_time=never", "liveness.within=never",
	}}
}

func (s *player) execute(ctx context.Context, command string) error {
	words := strings.Fields(command)
	if len(words) == 0 {
		return errors.New("the command is missing")
	}
	verb, args := words[0], words[1:]
	switch {
	case (verb == "nodes" || verb == "set") && s.session != nil:
		return errors.New("nodes and set must come before the run begins")
	case verb == "nodes":
		return s.place(args)
	case verb == "set":
		s.assignments = append(s.assignments, args...)
		return nil
	case verb == "show":
		return s.show(args)
	}
	if s.session == nil {
		if err := s.start(ctx); err != nil {
			return err
		}
	}
	switch {
	case verb == "run" && len(args) == 1:
		return s.advance(ctx, args[0])
	case verb == "want" && (len(args) == 1 || len(args) == 2):
		return s.want(args[0], args[1:])
	case (verb == "off" || verb == "on") && len(args) == 1:
		node, err := scenario.FindNode(s.session.Movement, args[0])
		if err == nil {
			s.session.World.SwitchOff(node, verb == "off")
		}
		return err
	case verb == "holders" && len(args) <= 1:
		return s.listHolders(args)
	}
	return s.disturb(verb, args)
}

var placement = regexp.MustCompile(`^(\pL[\pL\d_-]*)=(-?\d+(?:\.\d+)?,-?\d+(?:\.\d+)?)$`)

func (s *player) place(args []string) error {
	for _, arg := range args {
		parts := placement.FindStringSubmatch(arg)
		if parts == nil {
			return fmt.Errorf("%s is not NAME=X,Y with a name that starts with a letter, such as a=80,0",
				input.Quote(arg))
		}
		s.places = append(s.places, parts[1]+","+parts[2])
	}
	return nil
}

func (s *player) show(words []string) error {
	known := []string{"time"}
	for _, kind := range event.Kinds {
		known = append(known, string(kind))
	}
	for _, word := range words {
		if kind, _, _ := strings.Cut(word, ":"); !slices.Contains(known, kind) {
			return fmt.Errorf("%s is not one of %s%s", input.Quote(kind), strings.Join(known, ", "),
				keys.Suggestion(kind, known))
		}
	}
	s.shown, s.timed = append([]string{}, words...), slices.Contains(words, "time")
	return nil
}

func (s *player) start(ctx context.Context) error {
	if len(s.places) == 0 {
		return errors.New("place some nodes first, such as > nodes a=0,0 b=80,0")
	}
	table := filepath.Join(s.folder, "nodes.csv")
	if err := os.WriteFile(table, []byte("node,x,y\n"+strings.Join(s.places, "\n")+"\n"), 0o600); err != nil {
		return err
	}
	resolved, err := s.resolve(table)
	if err != nil {
		return err
	}
	if s.session, err = run.Start(ctx, resolved, run.Options{Watch: s.note}); err != nil {
		return err
	}
	s.session.Catalogue.RankByNumber()
	return nil
}

// resolve gives the run one item, unless the protocol has none by default or the transcript sets the number.
func (s *player) resolve(table string) (*scenario.Scenario, error) {
	settings, err := scenario.Settings{}.With(append(s.assignments, "mobility.file="+keys.TOML(table))...)
	if err != nil {
		return nil, err
	}
	unresolved, err := s.resolver.Unresolved(settings)
	if err != nil {
		return nil, err
	}
	if _, given := settings.Last("content.items"); !given && unresolved.Content.Items > 0 {
		settings = append(settings, scenario.Setting{Key: "content.items", Value: "1"})
	}
	return s.resolver.Resolve(settings)
}

func (s *player) note(h event.Event) {
	kind := string(h.Kind)
	if s.shown != nil && !slices.Contains(s.shown, kind) && !slices.Contains(s.shown, kind+":"+h.Name) {
		return
	}
	line := h.Sentence(s.session.Movement.Label)
	if s.timed {
		line = fmt.Sprintf("%.3f %s", h.At.Seconds(), line)
	}
	s.lines = append(s.lines, line)
}

func (s *player) advance(ctx context.Context, text string) error {
	length, err := input.ParseDuration(text)
	if err != nil {
		return err
	}
	if left := s.session.Scenario.End() - s.session.World.Now(); length <= 0 || length > left {
		return fmt.Errorf("the time must be above 0 and at most %s, which is left of duration",
			input.DescribeDuration(left))
	}
	return s.session.AdvanceTo(ctx, s.session.World.Now()+length)
}

func (s *player) want(label string, args []string) error {
	node, err := scenario.FindNode(s.session.Movement, label)
	if err != nil {
		return err
	}
	item, err := s.item(args)
	if err == nil {
		s.session.World.Want(node, item)
	}
	return err
}

func (s *player) listHolders(args []string) error {
	item, err := s.item(args)
	if err != nil {
		return err
	}
	var holders []string
	for node := range s.session.Movement.Nodes() {
		if s.session.World.Holds(int32(node), item) {
			holders = append(holders, s.session.Movement.Label(node))
		}
	}
	if holders == nil {
		holders = []string{"nobody"}
	}
	s.lines = append(s.lines, strings.Join(holders, " "))
	return nil
}

func (s *player) item(args []string) (int, error) {
	if len(args) == 0 {
		return 0, nil
	}
	item, err := strconv.Atoi(args[0])
	if items := s.session.Catalogue.Items(); err != nil || item < 1 || item > items {
		return 0, fmt.Errorf("there is no item %s: items run from 1 to content.items, which is %d",
			input.Quote(args[0]), items)
	}
	return item - 1, nil
}
