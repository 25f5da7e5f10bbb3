package transcript

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

var errUnknownCommand = errors.New("the commands are nodes NAME=X,Y ..., set KEY=VALUE ..., show WORD ..., " +
	"want NODE [ITEM], message FROM TO [SIZE], call NODE OP [KEY], off NODE, on NODE, crash NODE ..., recover NODE ..., " +
	"partition NODE ..., heal, loss CHANCE, move NODE=X,Y, run TIME and holders [ITEM]")

// disturb carries out the commands for messages, faults and movement.
func (s *player) disturb(verb string, args []string) error {
	faults := &s.session.Faults
	switch {
	case verb == "message" && (len(args) == 2 || len(args) == 3):
		return s.message(args[:2], args[2:])
	case verb == "call" && (len(args) == 2 || len(args) == 3):
		return s.call(args[0], protocol.Op(args[1]), args[2:])
	case verb == "move" && len(args) == 1:
		return s.move(args[0])
	case verb == "heal" && len(args) == 0:
		faults.Heal()
		return nil
	case verb == "loss" && len(args) == 1:
		chance, err := input.ParseNumber(args[0])
		if err != nil || chance < 0 || chance > 1 {
			return fmt.Errorf("%s is no chance from 0 to 1", input.Quote(args[0]))
		}
		faults.SetLoss(chance)
		return nil
	case verb != "crash" && verb != "recover" && verb != "partition" || len(args) == 0:
		return errUnknownCommand
	}
	nodes, err := s.nodes(args)
	if err != nil {
		return err
	}
	switch verb {
	case "partition":
		faults.Partition(nodes)
	case "crash":
		for _, node := range nodes {
			faults.Crash(node)
		}
	default:
		for _, node := range nodes {
			faults.Recover(node)
		}
	}
	return nil
}

func (s *player) nodes(labels []string) (nodes []int32, err error) {
	nodes = make([]int32, len(labels))
	for i, label := range labels {
		if nodes[i], err = scenario.FindNode(s.session.Movement, label); err != nil {
			return nil, err
		}
	}
	return nodes, nil
}

func (s *player) message(labels, size []string) error {
	pair, err := s.nodes(labels)
	if err != nil {
		return err
	}
	if pair[0] == pair[1] {
		return errors.New("a message goes to another node")
	}
	message := scenario.ListedMessage{From: pair[0], To: pair[1]}
	if len(size) > 0 {
		bytes, err := input.ParseBytes(size[0])
		if err != nil {
			return err
		}
		message.Size = protocol.Bytes(bytes)
	}
	s.session.Messages.Send(message)
	return nil
}

func (s *player) move(arg string) error {
	parts := placement.FindStringSubmatch(arg)
	if parts == nil {
		return fmt.Errorf("%s is not NAME=X,Y, such as a=80,0", input.Quote(arg))
	}
	node, err := scenario.FindNode(s.session.Movement, parts[1])
	if err != nil {
		return err
	}
	// The pattern has checked both numbers.
	x, y, _ := strings.Cut(parts[2], ",")
	var to spatial.Point
	to.X, _ = strconv.ParseFloat(x, 64)
	to.Y, _ = strconv.ParseFloat(y, 64)
	s.session.World.Move(node, to)
	return nil
}
