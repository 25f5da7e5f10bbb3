package streets

import (
	"bytes"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
)

// formats lists every format of maps. The first that recognises a file reads it.
var formats = []*format{&osmFormat, &geoJSONFormat, &wktFormat}

// format describes one file format.
type format struct {
	// name says what a file must hold, for the message about one that has no streets.
	name string
	// evidence judges the start of a file, without the white space before it.
	evidence func(head string) bool
	read     func(*input.Text, *builder) error
}

func formatNames() string {
	var names []string
	for _, f := range formats {
		names = append(names, f.name)
	}
	return strings.Join(names, ", or ")
}

func (b *builder) readFile(encoding string) error {
	switch strings.ToLower(filepath.Ext(b.path)) {
	case ".pbf":
		return b.errorAt(0, "PBF is not read; convert it to XML, as with: osmium cat map.osm.pbf -o map.osm")
	case ".shp", ".gpkg":
		return b.errorAt(0, "this format is not read; convert it, as with: ogr2ogr map.geojson FILE")
	}
	text, err := input.Open(b.path, encoding)
	if err != nil {
		return err
	}
	defer text.Close()
	head := strings.TrimSpace(text.Head())
	return formats[slices.IndexFunc(formats, func(f *format) bool { return f.evidence(head) })].read(text, b)
}

// readWhole is for the formats that are not streamed.
func readWhole(text *input.Text) ([]byte, error) {
	const largest = 1_000_000_000
	content, err := io.ReadAll(io.LimitReader(text, largest+1))
	if len(content) > largest {
		return nil, text.ErrorAt(0, "the map is larger than the limit of %s; cut out a part",
			input.FormatBytes(largest))
	}
	return content, err
}

func lineAt(content []byte, offset int) int {
	return 1 + bytes.Count(content[:min(offset, len(content))], []byte("\n"))
}
