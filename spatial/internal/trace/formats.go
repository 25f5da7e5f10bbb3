package trace

import "slices"

// formats lists every format of traces. Of two with equal evidence, the earlier one is chosen.
var formats = []*format{
	&ns2Format, &ns3Format, &bonnMotionFormat, &bonnMotion3DFormat, &oneFormat, &sumoFormat, &gpxFormat,
	&csvFormat, &tableFormat, &cabspottingFormat, &walkerFormat, &geoLifeFormat, &tDriveFormat, &romeFormat,
	&portoFormat, &contactsFormat, &connectionsFormat, &haggleFormat, &socioPatternsFormat, &imoteFormat,
	&planFormat, &jsonPlanFormat,
}

// format describes one file format. The keys, the detection and the export know formats only by the list above.
type format struct {
	// name is the value of mobility.format and of --format, and alias is another spelling of it.
	name, alias string
	// evidence judges the start of a file. It is nil if the format is only read by name, or by way of a related one.
	evidence func(*head) strength
	read     func(*source, *builder) error
	// write is nil if movement cannot be exported in the format.
	write func(*exporter) error
	// layout is nil unless the format is a table without a header.
	layout *layout
	traits
}

// traits are what the steps after reading need to know of a format.
type traits struct {
	links        bool // it lists contacts, not positions
	wholeNetwork bool // one file holds all nodes, so a folder cannot hold several
	notTable     bool // mobility.columns does not apply
	hasAbsence   bool // an export can say that a node is absent
	fixes        bool // positions may be a receiver's fixes, though nodes stay after their last
	sightings    bool // each of two nodes reports their contact on its own
}

// strength is how firmly the start of a file points to a format. The strongest evidence wins.
type strength int

const (
	noEvidence strength = iota
	possible            // nothing speaks against it, and its reader will look for more
	fitting             // the rows have its shape; two such formats are a doubt that the user must settle
	hinted              // a comment or a file beside it suggests it
	likely              // its header or the file's name shows it
	certain             // the file has its syntax
)

// when is the strength if a test holds.
func (s strength) when(holds bool) strength {
	if holds {
		return s
	}
	return noEvidence
}

// formatNamed finds a format. For an unknown name, it is nil.
func formatNamed(name string) *format {
	if i := slices.IndexFunc(formats, func(f *format) bool { return f.name == name }); i >= 0 {
		return formats[i]
	}
	return nil
}

// Formats lists the names of the formats that can be read, and of those that can be written.
func Formats() (read, written []string) {
	for _, f := range formats {
		read = append(read, f.name)
		if f.write != nil {
			written = append(written, f.name)
		}
	}
	return read, written
}
