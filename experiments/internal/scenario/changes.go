package scenario

import (
	"slices"

	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/replication"
	"github.com/driftsim/driftsim/spatial"
)

// ModelChange is a change to the simulator that alters the results of some scenarios. A sweep makes
// again just the stored runs that a change touches, and gives its reason.
type ModelChange struct {
	// Model is the value of build.Model that first had the change.
	Model int
	// Name goes into the hash of every run that the change touches, so it is never edited.
	Name string
	// Reason completes the sentence "12 stored runs are made again, because ...".
	Reason string
	// Touches is given a resolved scenario. It must hold for every scenario whose result may differ.
	Touches func(s *Scenario) bool
}

// modelChanges lists every change since model 2, the oldest first. A new key needs no row, as long as
// its default leaves all results as they were.
var modelChanges = []ModelChange{
	{
		Model: 3, Name: "message-back-off",
		Reason:  "on dcf and sinr a message now pauses after its frame has used up its attempts",
		Touches: func(s *Scenario) bool { return s.Channel.Model == "dcf" || s.Channel.Model == "sinr" },
	},
	{
		Model: 3, Name: "instant-contacts",
		Reason: "protocols that watch their links now hear of contacts that last no time",
		Touches: func(s *Scenario) bool {
			return (s.Search() == nil || !s.Protocol.Builtin) && s.hasInstantContacts()
		},
	},
	{
		Model: 3, Name: "true-earliest-arrivals",
		Reason: "the earliest arrivals now allow for the gray zone, and for messages that arrive after their time to live",
		Touches: func(s *Scenario) bool {
			physical, m := s.Channel.Radio().Physical, s.Messages
			mayBeLate := (m.TTL > 0 || m.File != "") && (!s.Protocol.Builtin || s.Protocol.Name == "aodv")
			return m.InUse() && (physical != nil && physical.GrayZone || mayBeLate)
		},
	},
	{
		Model: 3, Name: "first-copies-with-room",
		Reason: "first copies now go to nodes that are present and can keep them",
		Touches: func(s *Scenario) bool {
			traits := replication.TraitsOf(sealed.Key{}, s.Protocol.Config)
			if traits.Copies == nil || traits.Copies([]float64{1})[0] == 0 || s.Optimum.Pin {
				return false
			}
			// Until then only steered got no copies for the nodes that a trace brings in late.
			late := s.MayStartWithoutNodes() && (s.Protocol.Name == "steered" || len(s.Faults.Schedule) > 0)
			return s.BoundedNodes() > 0 || s.origins > 0 || late
		},
	},
	{
		Model: 3, Name: "empty-cost-ratio",
		Reason:  "the optimum's cost ratio is now empty where it would reward having too few copies",
		Touches: func(s *Scenario) bool { return s.Optimum.Enabled },
	},
	{
		Model: 3, Name: "severed-links",
		Reason: "a partition, or a node that leaves the network, now ends the same messages on every channel",
		Touches: func(s *Scenario) bool {
			f := s.Faults
			return f.Uptime > 0 || f.PartitionInterval > 0 || len(f.Schedule) > 0 || s.Energy.Battery > 0 || s.hasDepartures()
		},
	},
	{
		Model: 3, Name: "energy-over-time",
		Reason: "ideal and airtime now book a message's energy as it is spent, and not when the message starts",
		Touches: func(s *Scenario) bool {
			return s.Energy.Enabled && (s.Channel.Model == "ideal" || s.Channel.Model == "airtime")
		},
	},
	{
		Model: 3, Name: "true-maps",
		Reason:  "maps are now at their true scale, on the same Earth as traces, and without closed ways",
		Touches: func(s *Scenario) bool { return s.realMap },
	},
	{
		Model: 3, Name: "one-clock",
		Reason:  "requests, messages and flows are now on the clock of the trace, and are cut with it",
		Touches: func(s *Scenario) bool { return s.clockMoved },
	},
	{
		Model: 3, Name: "contact-states",
		Reason:  "a contact table's column of ups and downs, or of kinds, is now read whatever its heading",
		Touches: func(s *Scenario) bool { return s.Trace != nil && spatial.HasGuessedColumn(sealed.Key{}, s.Trace) },
	},
	{
		Model: 3, Name: "hara-on-equal-terms",
		Reason:  "saf, dafn and dcg now go to the nearest copy only with protocol.discovery = nearest",
		Touches: func(s *Scenario) bool { return s.runsHara() && s.Search().Discovery != "nearest" },
	},
	{
		Model: 3, Name: "steered-drops-when-routed",
		Reason: "steered now drops spare copies where requests are routed",
		Touches: func(s *Scenario) bool {
			return s.Protocol.Builtin && s.Protocol.Name == "steered" && s.Search().Discovery == "origin"
		},
	},
}

// hasDepartures tells whether the movement may take a node out of the network during the run.
func (s *Scenario) hasDepartures() bool {
	if s.Trace == nil {
		return s.Supplied != nil
	}
	for node := range s.Trace.Nodes() {
		track := s.Trace.Track(node)
		for leg := track.Next(); leg.End < s.End(); {
			if leg = track.Next(); leg.Absent {
				return true
			}
		}
	}
	return false
}

func (s *Scenario) hasInstantContacts() bool {
	if s.Trace != nil {
		for _, contact := range s.Trace.Contacts() {
			if contact.Start == contact.End {
				return true
			}
		}
	}
	return false
}

// ModelChanges lists the changes that touch the scenario, the oldest first.
func (s *Scenario) ModelChanges() []ModelChange {
	var touching []ModelChange
	for _, change := range modelChanges {
		if change.Touches(s) {
			touching = append(touching, change)
		}
	}
	return touching
}

func (s *Scenario) runsHara() bool {
	return s.Protocol.Builtin && slices.Contains([]string{"saf", "dafn", "dcg"}, s.Protocol.Name)
}

// FormerValues has the values under which an earlier release ran this very scenario, for the keys where
// those differ. Its stored runs are found by them.
func (s *Scenario) FormerValues() map[string]keys.Value {
	if s.runsHara() && s.Search().Discovery == "nearest" {
		return map[string]keys.Value{"protocol.discovery": "origin"}
	}
	return nil
}
