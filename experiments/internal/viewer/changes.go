package viewer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/spatial"
)

// This file is what the user does to a run. Every change is kept with its time, for a replay.

const (
	// offShare is the share of nodes that "some" switches off.
	offShare = 0.25
	// maxChanges bounds what a tab keeps, and maxAnnotations the marks on a chart.
	maxChanges     = 1000
	maxAnnotations = 60
)

type change struct {
	request
	at   time.Duration
	text string
}

// intervene carries out a request that changes the run.
func (s *simulation) intervene(ctx context.Context, r request) error {
	if isTampering(r.Do) && !s.ended() && s.applied < maxChanges {
		return s.tamper(ctx, r)
	}
	if err := s.release(); err != nil {
		return err
	}
	switch {
	case s.ended():
		return errors.New("the run is over; go back or restart it first")
	case s.applied == maxChanges:
		return errors.New("this run has been changed too often; restart it")
	}
	switch {
	case r.Do == "ask" || r.Value == "selected":
		r.Node = s.selected
	case r.Do != "move":
		r.Node = nobody
	}
	text, err := s.apply(r)
	if err != nil {
		return err
	}
	// Changes that were made later, before a step back, are dropped.
	s.changes = append(s.changes[:s.applied], change{r, s.now(), text})
	s.applied++
	if r.Do == "ask" {
		return s.seek(ctx, s.nextToFollow(r.Node))
	}
	// One nanosecond makes the change visible in a run that is paused.
	return s.moveTo(ctx, s.now()+1)
}

// replayChanges fails only for the changes of a link that was edited, or made for another lesson.
func (s *simulation) replayChanges() (err error) {
	for ; s.nextChange() <= s.now(); s.applied++ {
		c := &s.changes[s.applied]
		if c.text, err = s.apply(c.request); err != nil {
			s.changes = s.changes[:s.applied]
			return fmt.Errorf("the change at %s s does not fit this run, which stops there: %w", input.FormatSeconds(c.at), err)
		}
	}
	return nil
}

func (s *simulation) nextChange() time.Duration {
	if s.applied == len(s.changes) {
		return spatial.Forever
	}
	return s.changes[s.applied].at
}

// apply changes every pane, or none, and says what it did.
func (s *simulation) apply(r request) (text string, err error) {
	switch r.Do {
	case "set":
		return s.set(r.Key, r.Value)
	case "raise", "lower":
		return s.nudge(r.Key, r.Do == "raise")
	case "crowd":
		return s.toggleCrowd()
	case "switch":
		return s.switchNodes(r.Value, r.Node)
	case "partition":
		return s.partition(r.Value, r.Node)
	case "move":
		return s.move(r.Node, r.X, r.Y)
	case "drop", "delay", "duplicate":
		return s.applyTampering(r)
	case "ask":
		return "", s.ask(r.Node)
	}
	return "", input.Errorf("there is no request %s", input.Quote(r.Do))
}

// annotations lists the latest changes so far: the user's, and those of the scenario's schedules.
func (s *simulation) annotations() []annotation {
	var list []annotation
	add := func(at time.Duration, text string) {
		if text != "" && at < s.now() {
			list = append(list, annotation{at.Seconds(), text})
		}
	}
	for _, c := range s.changes[max(0, s.applied-maxAnnotations):s.applied] {
		add(c.at, c.text)
	}
	one := s.panes[0].Scenario
	for _, c := range one.Content.Schedule {
		add(*c.At, describeDemand(c))
	}
	for _, fault := range one.Faults.Schedule {
		add(*fault.At, describeFault(fault))
	}
	slices.SortStableFunc(list, func(a, b annotation) int { return cmp.Compare(a.Time, b.Time) })
	return list[max(0, len(list)-maxAnnotations):]
}

func describeDemand(c scenario.Change) string {
	switch {
	case c.Rate != nil:
		return fmt.Sprintf("rate %g", *c.Rate)
	case c.TotalRate != nil:
		return fmt.Sprintf("total rate %g", *c.TotalRate)
	}
	return fmt.Sprintf("popularity %g", *c.Popularity)
}

func describeFault(f scenario.Fault) string {
	var parts []string
	add := func(given bool, text string) {
		if given {
			parts = append(parts, text)
		}
	}
	add(len(f.Crash) > 0, "crash")
	add(len(f.Recover) > 0, "recovery")
	add(len(f.Partition) > 0, "partition")
	add(f.Heal, "healed")
	add(len(f.Pause) > 0, "pause")
	add(len(f.Resume) > 0, "resume")
	add(len(f.Clock) > 0, "clock")
	if f.Loss != nil {
		parts = append(parts, fmt.Sprintf("loss %g", *f.Loss))
	}
	if f.Duplicate != nil {
		parts = append(parts, fmt.Sprintf("duplicates %g", *f.Duplicate))
	}
	return strings.Join(parts, ", ")
}

var errNoneSelected = errors.New("select a node first")

// switchNodes toggles one node, switches off some nodes or the first pane's replicas, or leaves none off.
func (s *simulation) switchNodes(which string, chosen int32) (text string, err error) {
	first := s.panes[0]
	var picks func(node int32) bool
	off := true
	switch which {
	case "selected":
		if chosen == nobody {
			return "", errNoneSelected
		}
		off, text = !first.isDown(chosen), first.name(int(chosen))
		picks = func(node int32) bool { return node == chosen }
	case "some":
		draws := random.NewStream(int64(s.now()), random.Protocol, 0)
		text, picks = "a quarter", func(int32) bool { return draws.Float64() < offShare }
	case "replicas":
		text, picks = "replicas", func(node int32) bool { return len(first.nodes[node].held) > 0 }
	case "none":
		off, text, picks = false, "all", first.isDown
	default:
		return "", input.Errorf("there are no nodes called %s", input.Quote(which))
	}
	for node := range int32(len(first.nodes)) {
		if !picks(node) {
			continue
		}
		for _, p := range s.panes {
			if off {
				p.Faults.Crash(node)
			} else {
				p.Faults.Recover(node)
			}
		}
	}
	if off {
		return text + " off", nil
	}
	return text + " on", nil
}

// partition moves one node across the partition, or splits the network in halves, or heals it.
func (s *simulation) partition(which string, chosen int32) (text string, err error) {
	first := s.panes[0]
	apart := first.apart()
	switch i := slices.Index(apart, chosen); {
	case which == "halves" && apart == nil:
		apart = first.easternHalf()
	case which == "halves":
		apart = nil
	case chosen == nobody:
		return "", errNoneSelected
	case i >= 0:
		apart = slices.Delete(apart, i, i+1)
	default:
		apart = append(apart, chosen)
	}
	for _, p := range s.panes {
		p.Faults.Heal()
		if len(apart) > 0 {
			p.Faults.Partition(apart)
		}
	}
	if len(apart) == 0 {
		return "healed", nil
	}
	return "partition", nil
}

func (p *pane) apart() (nodes []int32) {
	for node := range int32(len(p.nodes)) {
		if p.World.Side(node) != 0 {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

// easternHalf is the smaller half, if the number of nodes is odd.
func (p *pane) easternHalf() []int32 {
	epoch, now := p.World.Epoch(), p.World.Now()
	nodes := make([]int32, len(p.nodes))
	for node := range nodes {
		nodes[node] = int32(node)
	}
	slices.SortStableFunc(nodes, func(a, b int32) int {
		return cmp.Compare(epoch.Position(b, now).X, epoch.Position(a, now).X)
	})
	return nodes[:len(nodes)/2]
}

// move puts a node at a point given in the units of the map.
func (s *simulation) move(node int32, x, y float64) (text string, err error) {
	first := s.panes[0]
	switch {
	case !s.isNode(node):
		return "", errNoneSelected
	case slices.ContainsFunc(s.panes, func(p *pane) bool { return p.Scenario.OnContacts() }):
		return "", errors.New("a contact trace has no positions, so its nodes cannot be moved")
	case !(max(x, -x, y, -y) <= 10*mapUnits):
		return "", errors.New("that point is too far from the map")
	}
	corner, unit := first.Movement.Area().Min, first.unit()
	for _, p := range s.panes {
		p.World.Move(node, spatial.Point{X: corner.X + x*unit, Y: corner.Y + y*unit})
	}
	return first.name(int(node)) + " moved", nil
}

// ask makes a node want an item that it lacks, or gives it a message for the node farthest from it.
func (s *simulation) ask(node int32) error {
	first := s.panes[0]
	switch {
	case node == nobody || !first.World.Running(node):
		return errors.New("select a node that is in the network")
	case first.follows() == "message":
		to := first.farthest(node)
		if to == nobody {
			return errors.New("there is no other node to send to")
		}
		for _, p := range s.panes {
			p.Messages.Send(scenario.ListedMessage{From: node, To: to})
		}
		return nil
	case !first.hasContent():
		return errors.New("this scenario has no content")
	}
	for item := range first.Catalogue.Items() {
		if !first.World.Holds(node, item) {
			for _, p := range s.panes {
				p.World.Want(node, item)
			}
			return nil
		}
	}
	return errors.New("this node holds every item, so it has nothing to ask for")
}

func (p *pane) farthest(from int32) int32 {
	epoch, now := p.World.Epoch(), p.World.Now()
	found, longest := nobody, -1.0
	for node := range int32(len(p.nodes)) {
		distance := epoch.Position(node, now).Distance(epoch.Position(from, now))
		if node != from && p.World.Running(node) && distance > longest {
			found, longest = node, distance
		}
	}
	return found
}
