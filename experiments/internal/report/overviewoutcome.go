package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/stats"
)

// Outcome has a short paragraph on each thing that the run measured.
func (o Overview) Outcome() []string {
	all := []string{o.copies(), o.requests(), o.messages(), o.flows(), o.clients(), paragraph(o.traffic(), o.faults()), o.energy()}
	return slices.DeleteFunc(all, func(text string) bool { return text == "" })
}

func count(n int64, noun string) string { return input.Count(int(n), noun) }

func share[Count int64 | float64](part, whole Count) string {
	return Number(100*float64(part)/float64(whole)) + " %"
}

func shortTime[Float ~float64](seconds Float) string {
	if seconds > 0 && seconds < 1 {
		return Number(1000*seconds) + " ms"
	}
	return Number(seconds) + " s"
}

// finalOptimum is the optimum's copies per item at the end of the run, or NaN if it was not solved.
func (o Overview) finalOptimum() float64 {
	return float64(len(slices.Concat(o.Notes.Optimal...))) / float64(len(o.Notes.Optimal))
}

// steady tells whether the optimum at the end can stand for that of the whole run.
func (o Overview) steady() bool {
	return o.settings["content.schedule"] == "[]" && o.settings.text("mobility.model") != "trace"
}

func (o Overview) copies() string {
	kept := o.values.Get("replicas")
	if !(kept > 0) {
		return ""
	}
	noun := "copies"
	if Number(kept) == "1" {
		noun = "copy"
	}
	text := fmt.Sprintf("On average the network kept %s %s of each item.", Number(kept), noun)
	const optimum = "The optimum, which a planner who sees the whole network would choose,"
	final, counts := o.finalOptimum(), MeanReplicas(&o.Series)
	switch best := o.values.Get("optimal_replicas"); {
	case best > 0:
		return fmt.Sprintf("%s %s is %s on average. %s", text, optimum, Number(best), against(kept, best))
	case final > 0 && o.steady():
		return fmt.Sprintf("%s %s is %s for the network as it ended. %s", text, optimum, Number(final), against(kept, final))
	case final > 0 && len(counts) > 0:
		return fmt.Sprintf("%s At the end it had %s. %s was then %s.", text, Number(counts[len(counts)-1]), optimum, Number(final))
	}
	return text
}

func against(kept, best float64) string {
	switch ratio := kept / best; {
	case ratio >= 1.1:
		return fmt.Sprintf("So the protocol kept %.1f times as many.", ratio)
	case ratio <= 0.9:
		return fmt.Sprintf("So the protocol kept %.0f %% fewer.", 100*(1-ratio))
	}
	return "So the protocol was within 10 % of it."
}

func (o Overview) requests() string {
	m := &o.Metrics
	answered := m.LocalHits + m.Outcomes.Peer + m.Outcomes.Cellular
	var sources, delay, failed string
	if answered > 0 {
		var parts []string
		for _, source := range []struct {
			answers int64
			name    string
		}{{m.Outcomes.Peer, "from other nodes"}, {m.LocalHits, "from the node's own copy"}, {m.Outcomes.Cellular, "over the cellular link"}} {
			if source.answers > 0 {
				parts = append(parts, share(source.answers, answered)+" "+source.name)
			}
		}
		sources = fmt.Sprintf("Users got %s: %s.", count(answered, "answer"), listed(parts))
	} else if m.Queries > 0 {
		sources = fmt.Sprintf("Users made %s, and got no answer.", count(m.Queries, "request"))
	}
	if m.Delay.Count > 0 {
		delay = fmt.Sprintf("Half of those that had to be fetched came within %s.", shortTime(m.Delay.P50))
	}
	if m.Outcomes.Failed > 0 {
		failed = count(m.Outcomes.Failed, "request") + " failed."
	}
	return paragraph(sources, delay, failed)
}

func (o Overview) messages() string {
	m := o.Metrics.Messages
	if m == nil {
		return ""
	} else if m.Created == 0 {
		return "No message between two nodes was created."
	}
	text := fmt.Sprintf("Of %s between two nodes, %d arrived (%s). A perfect router with unlimited links would deliver %s.",
		count(m.Created, "message"), m.Delivered, share(m.Delivered, m.Created), share(m.Reachable, m.Created))
	if m.Delivered > 0 {
		text += fmt.Sprintf(" Half of the arrivals took at most %s, and there were %s transfers for each.",
			shortTime(m.Latency.P50), Number(float64(m.Relayed)/float64(m.Delivered)))
	}
	return text
}

func (o Overview) flows() string {
	goodput := o.Metrics.GoodputMbps
	if len(goodput) == 0 {
		return ""
	}
	return fmt.Sprintf("%s delivered %s Mb/s in all.", input.Count(len(goodput), "flow"), Number(stats.Total(goodput)))
}

func (o Overview) clients() string {
	c := o.Metrics.Clients
	if c == nil {
		return ""
	}
	text := fmt.Sprintf("The clients made %s. Of those that need a reply, %d got one and %d still awaited it at the end.",
		count(c.Calls, "call"), c.Answered, c.Open)
	arrivals := "replies"
	if o.settings.text("clients.workload") == "broadcast" {
		text = fmt.Sprintf("The clients made %s, and the nodes delivered them %s.", count(c.Calls, "broadcast"), count(c.Deliveries, "time"))
		arrivals = "deliveries"
	}
	if c.Latency.Count > 0 {
		text += fmt.Sprintf(" Half of the %s came within %s.", arrivals, shortTime(c.Latency.P50))
	}
	return text
}

// traffic is for the protocols whose cost is counted in messages of their own.
func (o Overview) traffic() string {
	m := &o.Metrics
	if m.Air == nil || len(m.Replicas)+len(m.GoodputMbps) > 0 || m.Messages != nil {
		return ""
	}
	var sent int64
	for _, kind := range m.Air {
		sent += kind.Count
	}
	return "The nodes sent " + count(sent, "message") + "."
}

func (o Overview) faults() string {
	f := o.Metrics.Faults
	if f == nil {
		return ""
	}
	var parts []string
	for _, fault := range []struct {
		times int64
		noun  string
	}{{f.Crashes, "crash"}, {f.Pauses, "pause"}, {f.Partitions, "partition"}, {f.Lost, "lost message"}, {f.Duplicated, "duplicate"}} {
		if fault.times > 0 {
			parts = append(parts, count(fault.times, fault.noun))
		}
	}
	if len(parts) == 0 {
		return ""
	}
	return "The run had " + listed(parts) + "."
}

func (o Overview) energy() string {
	e := o.Metrics.Energy
	if e == nil || math.IsNaN(e.AboveIdle) {
		return ""
	}
	text := fmt.Sprintf("Communication took %s J, on top of the %s J that idle radios use.", Number(e.AboveIdle), Number(e.IdleFloor))
	if l := e.Lifetime; l != nil && l.Empty > 0 {
		text += fmt.Sprintf(" %s ran out of energy, the first at %s s.", input.Count(int(l.Empty), "node"), Number(l.First))
	}
	return text
}

// Verdicts lists the findings and the properties, each after its heading. A violation ends a run, so none is among them.
func (o Overview) Verdicts() (rows [][2]string) {
	for _, finding := range o.Findings {
		rows = append(rows, [2]string{finding.Name, finding.Text})
	}
	groups := map[string][]string{}
	for _, p := range o.Properties {
		switch {
		case p.Unchecked != "":
			groups["Not checked"] = append(groups["Not checked"], p.Name+": "+p.Unchecked)
		case p.Liveness:
			groups["Liveness held"] = append(groups["Liveness held"], p.Name)
		default:
			groups["Invariants held"] = append(groups["Invariants held"], p.Name)
		}
	}
	for _, heading := range []string{"Invariants held", "Liveness held", "Not checked"} {
		for _, name := range groups[heading] {
			rows = append(rows, [2]string{heading, name})
			heading = ""
		}
	}
	return rows
}
