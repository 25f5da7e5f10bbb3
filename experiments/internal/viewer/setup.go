package viewer

import (
	"cmp"
	"slices"
	"strconv"
	"time"
)

// buttons are the groups of buttons that a lesson can ask for among its controls.
var buttons = []string{"crowd", "replicas", "quarter", "partition"}

// plainRunTime is about how long a scenario without content plays, at the speed that it opens with.
const plainRunTime = 5 * time.Minute

func (s *simulation) setup() *setup {
	first := s.panes[0]
	area, unit := first.Movement.Area(), first.unit()
	described := &setup{
		Lesson: s.completeLesson(), Lessons: s.library.lessons, Beside: s.choice.beside, Panes: s.titles,
		Address: s.choice.String(), Seed: strconv.FormatInt(first.Scenario.Seed, 10),
		Follows: first.follows(), End: s.end.Seconds(),
		Width: (area.Max.X - area.Min.X) / unit, Height: (area.Max.Y - area.Min.Y) / unit,
		Nominal: first.Scenario.Channel.Chosen().SoftRange, Streets: first.streets(),
		MixedRanges: first.Scenario.HasMixedRanges(),
	}
	if !first.Scenario.OnContacts() {
		described.Range, described.Metres = first.Scenario.Network.Range/unit, unit
	}
	if first.hasContent() {
		described.Items = first.Catalogue.Items()
	}
	if s.lesson.Sides == nil && first.flows == nil {
		described.Protocols = s.library.alternatives(first.Scenario)
	}
	described.Controls = slices.DeleteFunc(slices.Clone(buttons), func(name string) bool {
		lacksUse := name == "crowd" && first.key(rateKey) == nil || name == "replicas" && !first.hasContent()
		return lacksUse || !s.lesson.offers(name)
	})
	for node := range first.nodes {
		described.Labels = append(described.Labels, first.Movement.Label(node))
	}
	for _, flow := range first.flows {
		described.Flows = append(described.Flows, [2]int{int(flow.From), int(flow.To)})
	}
	return described
}

// completeLesson gives a scenario that lacks a lesson's text or speed those that suit its protocol.
func (s *simulation) completeLesson() lesson {
	first, completed := s.panes[0], *s.lesson
	definition := first.Scenario.Protocol.Definition
	watch := "Every dot is a node. The protocol is " + definition.Name() + ": " + definition.Summary() + "."
	try := []string{"Click a node to read its state, and add it to the diagram.", "Step from event to event, and back."}
	speed := s.end.Seconds() / plainRunTime.Seconds()
	switch {
	case first.flows != nil:
		watch, speed = "Each arrow is a flow of frames. Slow down or step to see single frames.", 0.03
	case first.hasContent():
		watch = "Every dot is a node, and every coloured disc a copy of an item. " +
			"Slow down to see single messages, and speed up to see the charts grow."
		try[1], speed = "Follow a query, and step through its hops.", 10
	}
	if completed.Watch == "" && completed.Try == nil {
		completed.Watch, completed.Try = watch, try
	}
	completed.Speed = cmp.Or(completed.Speed, min(speed, 1000))
	return completed
}
