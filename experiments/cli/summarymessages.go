package cli

import (
	"fmt"

	"github.com/driftsim/driftsim/internal/input"
)

func (w summary) messages() {
	m := w.Messages
	if m == nil {
		return
	}
	w.line("Messages\t%d created, %d delivered (%s); %d transfers, overhead %s",
		m.Created, m.Delivered, percent(m.Delivered, m.Created), m.Relayed, figure(m.Overhead))
	if m.Unsent > 0 {
		w.line("\t%d more were due at nodes that were out of the network", m.Unsent)
	}
	if m.Delivered > 0 {
		w.line("Latency (s)\t%s", spread(m.Latency, 1))
		w.line("Hops of messages\t%s", spread(m.Hops, 1))
	}
	if c := m.Copies; c != nil {
		w.line("Copies\t%d transfers started, %d aborted; %d copies dropped, %d removed",
			c.Started, c.Aborted, c.Dropped, c.Removed)
		if c.BufferTime.Count > 0 {
			w.line("Buffer time (s)\t%s", spread(c.BufferTime, 1))
		}
	}
	w.line("At best\t%d could have arrived (%s)", m.Reachable, percent(m.Reachable, m.Created))
	if m.Reachable > 0 {
		w.line("Least latency (s)\t%s", spread(m.EarliestLatency, 1))
	}
}

func (w summary) faults() {
	if f := w.Faults; f != nil {
		text := fmt.Sprintf("%d lost at random, %s, %s", f.Lost, input.Count(int(f.Crashes), "crash"), input.Count(int(f.Partitions), "partition"))
		if f.Duplicated > 0 {
			text += ", " + input.Count(int(f.Duplicated), "duplicate")
		}
		if f.Pauses > 0 {
			text += ", " + input.Count(int(f.Pauses), "pause")
		}
		w.line("Faults\t%s", text)
	}
}
