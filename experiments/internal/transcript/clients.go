package transcript

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/protocol"
)

// call makes a node's client call an operation now.
func (s *player) call(label string, op protocol.Op, args []string) error {
	clients := s.session.Clients
	if clients == nil {
		return errors.New("there are no clients; begin with a line such as > set clients.workload=mutex")
	}
	nodes, err := s.nodes([]string{label})
	if err != nil {
		return err
	}
	node := nodes[0]
	if !slices.Contains(clients.Ops(), op) {
		return fmt.Errorf("%s is not one of this workload's operations, %v", input.Quote(string(op)), clients.Ops())
	}
	key := 0
	if len(args) > 0 {
		if key, err = strconv.Atoi(args[0]); err != nil || key < 0 {
			return fmt.Errorf("%s is no key: keys are numbers from 0", input.Quote(args[0]))
		}
	}
	if !clients.Plan(node, op, key) || !s.session.World.PromptClient(node) {
		return fmt.Errorf("the client on %s cannot call now: its node is down, it awaits a reply, or it has the lock", label)
	}
	return nil
}
