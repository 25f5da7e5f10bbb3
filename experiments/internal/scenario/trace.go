package scenario

import (
	"strings"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/spatial"
)

// TraceOptions is how the keys say a trace is to be read.
func (m Mobility) TraceOptions() spatial.TraceOptions {
	return spatial.TraceOptions{
		Format: m.Format, Columns: m.Columns, DateOrder: m.DateOrder, Coordinates: m.Coordinates,
		Encoding: m.Encoding, Decimal: m.Decimal,
		MaxGap: m.MaxGap, From: m.From, Until: m.Until, Box: m.Box, MaxNodes: m.MaxNodes, MaxSpeed: m.MaxSpeed,
		MinNodes: m.MinNodes, MinContact: m.MinContact, ContactStep: m.ContactStep,
	}
}

type traceSource struct {
	path    string
	options spatial.TraceOptions
}

func (r *Resolver) trace(source traceSource) (*spatial.Trace, error) {
	r.lock.Lock()
	defer r.lock.Unlock()
	if r.traces[source] == nil {
		read, err := spatial.ReadTrace(source.path, source.options)
		if err != nil {
			return nil, err
		}
		r.traces[source] = read
	}
	return r.traces[source], nil
}

// readTrace takes the nodes and the area from mobility.file.
func (d draft) readTrace(r *Resolver) (err error) {
	m, n := &d.Mobility, &d.Network
	switch {
	case m.File == "" && m.Model == "trace":
		return d.errorf("mobility.model", "a trace needs mobility.file")
	case m.File == "":
		return nil
	case m.Model == "slaw":
		return d.errorf("mobility.model", "slaw makes its own movement; remove this key or mobility.file")
	}
	if err := input.CheckEncoding(m.Encoding); m.Encoding != "" && err != nil {
		return d.errorf("mobility.encoding", "%v", err)
	}
	if d.Trace, err = r.trace(traceSource{string(m.File), m.TraceOptions()}); err != nil {
		return err
	}
	for _, note := range d.Trace.Notes() {
		// A file of The ONE's events may be the messages too, and then none is skipped.
		if d.Messages.File != m.File || !strings.Contains(note, "messages.file") {
			d.Warnings = append(d.Warnings, note)
		}
	}
	if m.Model == "static" && d.Trace.Duration() > 0 {
		return d.errorf("mobility.model", "is static, but the nodes of mobility.file move; remove this key")
	}
	// Nodes in one row span no area, but a density needs one.
	area := d.Trace.Area()
	m.Model, n.Nodes = "trace", d.Trace.Nodes()
	n.Width, n.Height = max(1, area.Max.X-area.Min.X), max(1, area.Max.Y-area.Min.Y)
	return nil
}
