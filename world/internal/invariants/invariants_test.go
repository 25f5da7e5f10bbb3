package invariants

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/scripted"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

func checker(check protocol.Check[bool]) *Checker {
	holds := protocol.NewInvariant("holds", func() protocol.Check[bool] {
		return func(protocol.NodeID, []*bool) *protocol.Violation { return nil }
	})
	tried := protocol.NewInvariant("tried", func() protocol.Check[bool] { return check })
	return New([]protocol.Invariant{holds, tried}, 7, scripted.Placed(make([]spatial.Point, 3)...))
}

func TestAViolationNamesItsNodesAndALeaverHasNoState(t *testing.T) {
	c := checker(func(changed protocol.NodeID, leads []*bool) *protocol.Violation {
		if changed != 0 && leads[0] != nil {
			return protocol.Violated([]protocol.NodeID{0, changed, 0, protocol.Nobody, 3}, "both lead")
		}
		return nil
	})
	if err := errors.Join(c.Check(1, 0, true), c.Check(2, 0, nil), c.Check(3, 1, true), c.Check(4, 0, true)); err != nil {
		t.Fatal(err)
	}
	const want = `"tried" is violated at 5 s with seed 7: nodes 0 and 2 both lead`
	if err := c.Check(5*time.Second, 2, true); err == nil || err.Error() != want {
		t.Errorf("got %v", err)
	}
}

func TestAViolationWithoutNodesBlamesTheOneThatChanged(t *testing.T) {
	c := checker(func(protocol.NodeID, []*bool) *protocol.Violation { return protocol.Violated(nil, "is wrong") })
	if err := c.Check(0, 1, true); err == nil || !strings.HasSuffix(err.Error(), "node 1 is wrong") {
		t.Errorf("got %v", err)
	}
}

func TestAPanicNamesTheInvariantAndKeepsOnlyItsFrames(t *testing.T) {
	err := checker(func(protocol.NodeID, []*bool) *protocol.Violation { panic("boom") }).Check(0, 1, true)
	var p *dispatch.Panic
	if !errors.As(err, &p) || p.Node != "1" || p.Value != `in the invariant "tried": boom` {
		t.Fatalf("got %v", err)
	}
	if stack := string(p.Stack); !strings.Contains(stack, "invariants_test.go") || strings.Contains(stack, "tRunner") {
		t.Errorf("the stack is\n%s", stack)
	}
}
