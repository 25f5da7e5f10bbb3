package protocoltest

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

	"github.com/rs/zerolog"
	"github.com/rs/zerolog/log"

	"github.com/driftsim/driftsim/internal/experiments/run"
	"github.com/driftsim/driftsim/internal/experiments/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/internal/world"
	"github.com/driftsim/driftsim/protocol"
)

// The engine's notes on starting up would clutter the output of every test.
func init() { log.Logger = log.Level(zerolog.WarnLevel) }

// stage carries out the commands of one transcript.
type stage struct {
	folder      string
	protocols   []protocol.Definition
	assignments []string
	places      []string // rows of a node,x,y table

	session *run.Session // from the first command that needs one
	shown   []string     // nil shows everything
	timed   bool
	lines   []string
}

func newStage(folder string, protocols []protocol.Definition) *stage {
	return &stage{folder: folder, protocols: protocols, assignments: []string{
		"channel.model=ideal", "content.items=1", "content.rate=0", "content.clock_skew=0", "warmup=0", "duration=1000h",
	}}
}

func (s *stage) close() {
	if s.session != nil {
		s.session.Close()
	}
}

func (s *stage) obey(ctx context.Context, command string) error {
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
		node, err := s.node(args[0])
		if err == nil {
			s.session.World.SwitchOff(node, verb == "off")
		}
		return err
	case verb == "holders" && len(args) <= 1:
		return s.listHolders(args)
	}
	return errors.New("the commands are nodes NAME=X,Y ..., set KEY=VALUE ..., show WORD ..., want NODE [ITEM], off NODE, on NODE, run TIME and holders [ITEM]")
}

var placement = regexp.MustCompile(`^(\pL[\pL\d_-]*)=(-?\d+(?:\.\d+)?,-?\d+(?:\.\d+)?)$`)

func (s *stage) place(args []string) error {
	for _, arg := range args {
		parts := placement.FindStringSubmatch(arg)
		if parts == nil {
			return fmt.Errorf("%s is not NAME=X,Y with a name that starts with a letter, such as a=80,0", input.Quote(arg))
		}
		s.places = append(s.places, parts[1]+","+parts[2])
	}
	return nil
}

func (s *stage) show(words []string) error {
	known := []string{"time"}
	for _, kind := range world.HappeningKinds {
		known = append(known, string(kind))
	}
	for _, word := range words {
		if kind, _, _ := strings.Cut(word, ":"); !slices.Contains(known, kind) {
			return fmt.Errorf("%s is not one of %s%s", input.Quote(kind), strings.Join(known, ", "), keys.Suggestion(kind, known))
		}
	}
	s.shown, s.timed = append([]string{}, words...), slices.Contains(words, "time")
	return nil
}

func (s *stage) start(ctx context.Context) error {
	if len(s.places) == 0 {
		return errors.New("place some nodes first, such as > nodes a=0,0 b=80,0")
	}
	table := filepath.Join(s.folder, "nodes.csv")
	if err := os.WriteFile(table, []byte("node,x,y\n"+strings.Join(s.places, "\n")+"\n"), 0o600); err != nil {
		return err
	}
	resolver, err := scenario.NewResolver(s.protocols...)
	if err != nil {
		return err
	}
	resolved, err := resolver.Load("", append(s.assignments, "mobility.file="+keys.TOML(table))...)
	if err != nil {
		return err
	}
	if s.session, err = run.Start(ctx, resolved, run.Options{Watch: s.note}); err != nil {
		return err
	}
	s.session.Catalogue.RankByNumber()
	return nil
}

func (s *stage) note(h world.Happening) {
	if kind := string(h.Kind); s.shown != nil && !slices.Contains(s.shown, kind) && !slices.Contains(s.shown, kind+":"+h.Name) {
		return
	}
	line := h.Sentence(s.session.Movement.Label)
	if s.timed {
		line = fmt.Sprintf("%.3f %s", h.At.Seconds(), line)
	}
	s.lines = append(s.lines, line)
}

func (s *stage) advance(ctx context.Context, text string) error {
	length, err := input.ParseDuration(text)
	if err != nil {
		return err
	}
	if left := s.session.Scenario.End() - s.session.World.Now(); length <= 0 || length > left {
		return fmt.Errorf("the time must be above 0 and at most %s, which is left of duration", input.FormatDuration(left))
	}
	return s.session.AdvanceTo(ctx, s.session.World.Now()+length)
}

func (s *stage) want(label string, args []string) error {
	node, err := s.node(label)
	if err != nil {
		return err
	}
	item, err := s.item(args)
	if err == nil {
		s.session.World.Want(node, item)
	}
	return err
}

func (s *stage) listHolders(args []string) error {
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

func (s *stage) node(label string) (int32, error) {
	for node := range s.session.Movement.Nodes() {
		if s.session.Movement.Label(node) == label {
			return int32(node), nil
		}
	}
	return 0, fmt.Errorf("there is no node %s", input.Quote(label))
}

func (s *stage) item(args []string) (int, error) {
	if len(args) == 0 {
		return 0, nil
	}
	item, err := strconv.Atoi(args[0])
	if items := s.session.Catalogue.Items(); err != nil || item < 1 || item > items {
		return 0, fmt.Errorf("there is no item %s: items run from 1 to content.items, which is %d", input.Quote(args[0]), items)
	}
	return item - 1, nil
}
