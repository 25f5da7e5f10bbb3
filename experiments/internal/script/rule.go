package script

import (
	"fmt"

	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/replication"
)

// rule takes the place of the paper's rule for what becomes of a copy after its storage time.
type rule struct {
	noQuestions
	session *Session
	config  *Config
}

func defineRule(d *description, s *Session) protocol.Definition {
	return replication.DefineRule(sealed.Key{}, d.Name, d.Summary, func(config *Config) demand.Rule {
		return &rule{session: s, config: config}
	})
}

func (*rule) perform(protocol.Node, *action) bool { return false }

func (r *rule) Start(n protocol.Node) {
	r.config.appendKeys(r.session.event(n, "start"))
	r.session.deliver(n, r)
}

func (r *rule) Successors(n protocol.Node, load demand.Load) int {
	l := r.session.event(n, "successors")
	if l == nil {
		return 1
	}
	l.open("load", '{').int("item", load.Item).int64("served", int64(load.OfItem)).int64("served_in_all", int64(load.OfAll))
	l.float("load", load.Load).float("budget", load.Budget).int("copies", load.Copies).close('}')
	result := r.session.deliver(n, r)
	if result != "0" && result != "1" && result != "2" {
		r.session.fail(n, fmt.Sprintf("a copy has 0, 1 or 2 successors, not %s", result))
		r.session.abortIfFailed()
	}
	return int(result[0] - '0')
}

func (r *rule) Answered(n protocol.Node, server protocol.NodeID, hops int) {
	if l := r.session.event(n, "answered"); l != nil {
		l.node("server", server).int("hops", hops)
		r.session.deliver(n, r)
	}
}
