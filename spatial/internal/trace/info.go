package trace

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// Info is what `trace info` prints. Times are in seconds, lengths in metres.
type Info struct {
	Format   string  `json:"format"`
	Nodes    int     `json:"nodes"`
	Duration float64 `json:"duration"`
	Start    float64 `json:"start"` // on the file's clock; Unix time if it has dates
	*Extent          // nil for a contact trace
	Connectivity
	Warnings  []string `json:"warnings"`
	Files     int      `json:"files"`
	Columns   []Column `json:"columns,omitempty"`
	*Meetings          // nil unless it is one

	// Doubts are the last of the warnings: those about the connectivity.
	Doubts []string `json:"-"`
	// The times of a contact trace, in ascending order.
	ContactTimes, InterContactTimes []float64 `json:"-"`
	trace                           *Trace
}

// Extent is where a trace's nodes are.
type Extent struct {
	Coordinates string `json:"coordinates"`
	// Box is in the file's own coordinates.
	Box struct {
		MinX float64 `json:"min_x"`
		MaxX float64 `json:"max_x"`
		MinY float64 `json:"min_y"`
		MaxY float64 `json:"max_y"`
	} `json:"box"`
	Width  float64 `json:"width"`
	Height float64 `json:"height"`
	Range  float64 `json:"range"`
}

// Meetings describes a contact trace. A spread is nil if there is nothing to measure.
type Meetings struct {
	Contacts     int     `json:"contacts"`
	Pairs        int     `json:"pairs"`
	Contact      *Spread `json:"contact_time"`
	InterContact *Spread `json:"inter_contact_time"`
}

// Spread sums up some times.
type Spread struct {
	Mean   float64 `json:"mean"`
	Median float64 `json:"median"`
	P90    float64 `json:"p90"`
	Max    float64 `json:"max"`
}

// Describe measures a trace. The radio range matters only if it has positions.
func Describe(ctx context.Context, t *Trace, radioRange float64) (info *Info, err error) {
	info = &Info{
		Format: t.format, Nodes: t.Nodes(), Duration: t.duration.Seconds(), Start: t.start.Seconds(),
		Files: len(t.files), Columns: t.columns, trace: t,
	}
	if info.Connectivity, err = survey(ctx, t, radioRange); err != nil {
		return nil, err
	}
	if t.contactList != nil {
		info.describeMeetings(t)
	} else {
		info.Extent = describeExtent(t, radioRange)
		info.Doubts = info.doubts()
	}
	info.Warnings = append(append([]string{}, t.notes...), info.Doubts...)
	return info, nil
}

func describeExtent(t *Trace, radioRange float64) *Extent {
	e := &Extent{Coordinates: metres, Width: t.area.Max.X - t.area.Min.X, Height: t.area.Max.Y - t.area.Min.Y,
		Range: radioRange}
	if t.InDegrees() {
		e.Coordinates = degrees
	}
	low, high := t.Original(t.area.Min), t.Original(t.area.Max)
	e.Box.MinX, e.Box.MaxX, e.Box.MinY, e.Box.MaxY = low.X, high.X, low.Y, high.Y
	return e
}

// describeMeetings takes an inter-contact time from the end of a pair's contact to the start of its next.
func (i *Info) describeMeetings(t *Trace) {
	var lengths, gaps []float64
	ended := map[[2]int32]time.Duration{}
	for _, c := range t.contactList {
		pair := [2]int32{c.A, c.B}
		if before, met := ended[pair]; met {
			gaps = append(gaps, (c.Start - before).Seconds())
		}
		ended[pair] = min(c.End, t.duration)
		lengths = append(lengths, (ended[pair] - c.Start).Seconds())
	}
	slices.Sort(lengths)
	slices.Sort(gaps)
	i.ContactTimes, i.InterContactTimes = lengths, gaps
	i.Meetings = &Meetings{len(t.contactList), len(ended), spreadOf(lengths), spreadOf(gaps)}
}

// spreadOf takes values in ascending order.
func spreadOf(values []float64) *Spread {
	if values == nil {
		return nil
	}
	sum, last := 0.0, len(values)-1
	for _, value := range values {
		sum += value
	}
	return &Spread{
		Mean: sum / float64(len(values)), Median: (values[last/2] + values[(last+1)/2]) / 2,
		P90: values[(9*len(values)-1)/10], Max: values[last],
	}
}

func (s *Spread) String() string {
	if s == nil {
		return "-"
	}
	return fmt.Sprintf("mean %s s, median %s s, 90%% within %s s, longest %s s",
		decimals(s.Mean, 1), decimals(s.Median, 1), decimals(s.P90, 1), decimals(s.Max, 1))
}

func (i *Info) doubts() []string {
	switch {
	case i.MeanPresent == 0:
		return []string{"no node is present at any of the instants that were sampled; choose a busy part with " +
			"mobility.from and mobility.until" + i.trace.exampleSpan()}
	case i.Isolated > 0.5:
		return []string{fmt.Sprintf("at a range of %g m most nodes have no neighbour, so they can share little; "+
			"raise network.range, or use a denser trace", i.Range)}
	case i.Largest < 0.5:
		return []string{fmt.Sprintf("at a range of %g m the network falls into small parts, "+
			"so most nodes cannot reach each other; raise network.range, or use a denser trace", i.Range)}
	}
	return nil
}

// exampleSpan suggests the first time for which a node is present, if that is more than an instant.
func (t *Trace) exampleSpan() string {
	for _, n := range t.nodes {
		for _, stay := range stays(n.track(), t.duration) {
			if from, until := t.start+stay[0], t.start+stay[1].Truncate(time.Microsecond); until > from {
				return fmt.Sprintf(", such as %q and %q", input.ShowClock(from, t.dated), input.ShowClock(until, t.dated))
			}
		}
	}
	return ""
}

// Print writes the description for a person.
func (i *Info) Print(w io.Writer) error {
	out := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(out, "format\t%s", i.Format)
	if i.Files > 1 {
		fmt.Fprintf(out, " (%d files)", i.Files)
	}
	for number, c := range i.Columns {
		fmt.Fprintf(out, "\ncolumn %d", number+1)
		if c.Heading != "" {
			fmt.Fprintf(out, " %s", input.Quote(c.Heading))
		}
		fmt.Fprintf(out, "\t%s", c.Meaning)
	}
	fmt.Fprintf(out, "\nnodes\t%d", i.Nodes)
	if i.MeanPresent < float64(i.Nodes) {
		fmt.Fprintf(out, " (%.1f present on average)", i.MeanPresent)
	}
	fmt.Fprintf(out, "\nduration\t%s s", decimals(i.Duration, 3))
	if i.Duration >= 60 {
		fmt.Fprintf(out, " (%s)", input.DescribeDuration(i.trace.duration))
	}
	if i.Start != 0 {
		fmt.Fprintf(out, ", from %s", input.ShowClock(i.trace.start, i.trace.dated))
	}
	if i.Meetings != nil {
		fmt.Fprintf(out, "\ncontacts\t%d, of %s\n", i.Contacts, input.Count(i.Pairs, "pair"))
		fmt.Fprintf(out, "contact time\t%s\ninter-contact time\t%s\n", i.Contact, i.InterContact)
	} else {
		i.printExtent(out)
	}
	if i.MeanPresent == 0 {
		return out.Flush()
	}
	fmt.Fprintf(out, "mean degree\t%.2f\n", i.MeanDegree)
	fmt.Fprintf(out, "isolated\t%.0f%% of nodes\n", 100*i.Isolated)
	fmt.Fprintf(out, "largest component\t%.0f%% of nodes\n", 100*i.Largest)
	fmt.Fprintf(out, "connected\t%.0f%% of the time\n", 100*i.Connected)
	return out.Flush()
}

func (e *Extent) printExtent(out io.Writer) {
	x, y, digits := "x", "y", 3
	if e.Coordinates == degrees {
		x, y, digits = "longitude", "latitude", 6
	}
	short := func(value float64) string { return decimals(value, digits) }
	fmt.Fprintf(out, "\narea\t%.0f x %.0f m (%s %s to %s, %s %s to %s)\n", e.Width, e.Height,
		x, short(e.Box.MinX), short(e.Box.MaxX), y, short(e.Box.MinY), short(e.Box.MaxY))
	fmt.Fprintf(out, "range\t%g m\n", e.Range)
}

// WriteInstant writes as CSV where the nodes are at a time that a user typed, or which are in contact.
func WriteInstant(w io.Writer, t *Trace, text string) (notes []string, err error) {
	clock, err := input.ParseInstant("SECONDS", text, t.start, t.dated)
	if err != nil {
		return nil, err
	}
	if clock < t.start {
		return nil, input.Errorf("SECONDS: %s is before the trace starts, at %s; give a later time",
			strings.TrimSpace(text), input.ShowClock(t.start, t.dated))
	}
	now := min(clock-t.start, 2*input.MaxTime)
	if now > t.duration && t.duration > 0 {
		notes = []string{fmt.Sprintf("the trace ends %s s earlier; nodes stay as it leaves them",
			seconds(now-t.duration))}
	}
	out := bufio.NewWriter(w)
	if t.contactList != nil {
		writeLinksAt(out, t, now)
		return notes, out.Flush()
	}
	fmt.Fprintln(out, "node,x,y")
	for node, c := range follow(t) {
		if at, present := c.At(now); present {
			at = t.Original(at)
			fmt.Fprintf(out, "%s,%s,%s\n", csvCell(t.Label(node)), decimals(at.X, 9), decimals(at.Y, 9))
		}
	}
	return notes, out.Flush()
}

func writeLinksAt(out io.Writer, t *Trace, now time.Duration) {
	var links []motion.Contact
	for _, c := range t.contactList {
		if c.Start <= now && now < c.End {
			links = append(links, motion.Contact{A: c.A, B: c.B})
		}
	}
	slices.SortFunc(links, motion.ByStart)
	fmt.Fprintln(out, "a,b")
	for _, c := range links {
		fmt.Fprintf(out, "%s,%s\n", csvCell(t.Label(int(c.A))), csvCell(t.Label(int(c.B))))
	}
}
