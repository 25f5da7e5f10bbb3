package schemes

import "github.com/driftsim/driftsim/internal/demand"

// SimpleCache is our reading of the baseline of Yin and Cao (IEEE TMC 2006): caches that do not cooperate.
var SimpleCache = Define("simple-cache", "the requester keeps a copy for itself alone, and every miss goes to the origin",
	func(*simpleConfig) Policy { return simplePolicy{} })

type simpleConfig struct{}

func (*simpleConfig) describe(t *Traits) { t.Check = needsOrigins }

// needsOrigins is the check of a scheme in which everything starts from an item's origin.
func needsOrigins(s demand.Setup) *demand.Objection {
	if s.Origins > 0 {
		return nil
	}
	return &demand.Objection{Text: "there are no originals, so " + s.Scheme + " has nothing to start from; set content.origins"}
}

type simplePolicy struct{}

func (simplePolicy) Handle(c *Cache, e Event) {
	if e.Kind == Start {
		c.KeepPrivate()
	}
	if e.Kind == Obtained {
		c.Keep(e.Item)
	}
}
