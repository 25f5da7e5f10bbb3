package streets

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
)

// formats lists every format of maps. The first that recognises a file reads it.
var formats = []*format{&pbfFormat, &graphMLFormat, &sumoFormat, &osmFormat, &overpassFormat, &geoJSONFormat, &wktFormat}

// format describes one file format.
type format struct {
	name string
	// evidence judges the start of a file, without the white space before it.
	evidence func(head string) bool
	// A format has read if it is text, and readBytes if it is not.
	read      func(*input.Text, *builder) error
	readBytes func(*os.File, *builder) error
}

func formatNames() string {
	var names []string
	for _, f := range formats {
		names = append(names, f.name)
	}
	return strings.Join(names, ", ")
}

// readFile reads a file, or the one that an archive holds.
func readFile(path string, r request) (b *builder, err error) {
	b = &builder{request: r, path: path}
	if extension := strings.ToLower(filepath.Ext(path)); extension == ".shp" || extension == ".gpkg" {
		return nil, b.errorAt(0, "this format is not read; convert it, as with: ogr2ogr map.geojson FILE")
	}
	err = input.Unpacked(path, func(local string) error {
		if isBinary, err := b.readBinary(local); isBinary {
			return err
		}
		text, err := input.Open(local, r.encoding)
		if err != nil {
			return err
		}
		defer text.Close()
		head := strings.TrimSpace(text.Head())
		fits := func(f *format) bool { return f.read != nil && f.evidence(head) }
		return formats[slices.IndexFunc(formats, fits)].read(text, b)
	})
	if r.names.Given() && !b.named {
		b.notef("the file is no table, so it has no use for %s", r.names.Key)
	}
	return b, err
}

// readBinary leaves a file that it cannot open to the readers of text, which say why.
func (b *builder) readBinary(path string) (isBinary bool, _ error) {
	if !input.IsRegular(path) {
		return false, nil
	}
	file, _ := os.Open(path)
	defer func() { _ = file.Close() }()
	head := make([]byte, 64)
	length, _ := file.ReadAt(head, 0)
	for _, f := range formats {
		if f.readBytes != nil && f.evidence(string(head[:length])) {
			return true, f.readBytes(file, b)
		}
	}
	return false, nil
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
