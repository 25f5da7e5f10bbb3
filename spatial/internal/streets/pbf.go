package streets

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strings"

	"google.golang.org/protobuf/encoding/protowire"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// PBF is decoded here, since the package paulmach/osm/osmpbf needs cgo and the headers of zlib wherever
// a C compiler is installed, and parses tables at every program's start.
var pbfFormat = format{
	name: "OpenStreetMap PBF", readBytes: readPBF,
	evidence: func(head string) bool {
		return strings.HasPrefix(head, "\x00\x00") && strings.Contains(head, "OSMHeader")
	},
}

// largestBlob is the format's own limit.
const largestBlob = 32 << 20

var errDamaged = errors.New("the PBF file is damaged or truncated; copy or export it again")

// readPBF reads the ways first, so that of a whole region's nodes only those of streets are kept.
func readPBF(file *os.File, b *builder) error {
	p := &pbfReader{osmData: newOSMData(b), wanted: map[int64]bool{}}
	for _, readGroup := range []func(message){p.readWays, p.readNodes} {
		blobs := bufio.NewReader(io.NewSectionReader(file, 0, math.MaxInt64))
		for more := true; more && p.err == nil; {
			more = p.readBlock(blobs, readGroup)
		}
	}
	if p.err != nil {
		return b.errorAt(0, "%v", p.err)
	}
	return p.addWays()
}

type pbfReader struct {
	*osmData
	wanted map[int64]bool // the nodes of streets
	block  message        // being read
	err    error          // the first fault, after which nothing more is read
}

// field is one of a protocol buffer: a number, or bytes.
type field struct {
	value uint64
	bytes []byte
}

// message has a protocol buffer's fields by their numbers.
type message map[protowire.Number][]field

// one is a field that stands once, and zero if it is missing.
func (m message) one(number protowire.Number) field {
	if all := m[number]; all != nil {
		return all[0]
	}
	return field{}
}

func (p *pbfReader) check(sound bool) bool {
	if !sound && p.err == nil {
		p.err = errDamaged
	}
	return p.err == nil
}

func (p *pbfReader) parse(data []byte) message {
	m := message{}
	for len(data) > 0 {
		number, kind, length := protowire.ConsumeField(data)
		if !p.check(length > 0) {
			break
		}
		_, _, tagLength := protowire.ConsumeTag(data)
		var f field
		if kind == protowire.BytesType {
			f.bytes, _ = protowire.ConsumeBytes(data[tagLength:])
		} else {
			f.value, _ = protowire.ConsumeVarint(data[tagLength:])
		}
		m[number], data = append(m[number], f), data[length:]
	}
	return m
}

// numbers unpacks a list of whole numbers.
func (p *pbfReader) numbers(f field) (all []uint64) {
	for data := f.bytes; len(data) > 0; {
		value, length := protowire.ConsumeVarint(data)
		if !p.check(length > 0) {
			break
		}
		all, data = append(all, value), data[length:]
	}
	return all
}

// sums unpacks a list in which each signed number is the difference from the one before.
func (p *pbfReader) sums(f field) []int64 {
	steps, sum := p.numbers(f), int64(0)
	all := make([]int64, len(steps))
	for i, step := range steps {
		sum += protowire.DecodeZigZag(step)
		all[i] = sum
	}
	return all
}

func (p *pbfReader) take(from io.Reader, length uint64) []byte {
	if !p.check(length <= largestBlob) {
		return nil
	}
	data := make([]byte, length)
	_, err := io.ReadFull(from, data)
	p.check(err == nil)
	return data
}

// unpack gives the content of a Blob.
func (p *pbfReader) unpack(blob message) []byte {
	const raw, rawSize, zlibData = 1, 2, 3
	if blob[raw] != nil || p.err != nil {
		return blob.one(raw).bytes
	}
	if blob[zlibData] == nil {
		p.err = errors.New("the PBF file is not packed with zlib; convert it, as with: osmium cat FILE -o map.osm.pbf")
		return nil
	}
	unpacked, err := zlib.NewReader(bytes.NewReader(blob.one(zlibData).bytes))
	if !p.check(err == nil) {
		return nil
	}
	data := p.take(unpacked, blob.one(rawSize).value)
	_, err = unpacked.Read(make([]byte, 1)) // Reaching the end checks the checksum.
	p.check(errors.Is(err, io.EOF))
	return data
}

// readBlock passes the groups of the next block to a function. It is false at the end of the file.
func (p *pbfReader) readBlock(blobs *bufio.Reader, readGroup func(message)) bool {
	const kind, dataSize = 1, 3 // of a BlobHeader
	const groups, requiredFeatures = 2, 4
	if _, err := blobs.Peek(1); errors.Is(err, io.EOF) {
		return false
	}
	headerSize := binary.BigEndian.Uint32(p.take(blobs, 4))
	header := p.parse(p.take(blobs, uint64(headerSize)))
	blob := p.parse(p.take(blobs, header.one(dataSize).value))
	p.block = p.parse(p.unpack(blob))
	switch string(header.one(kind).bytes) {
	case "OSMHeader":
		for _, feature := range p.block[requiredFeatures] {
			if name := string(feature.bytes); name != "OsmSchema-V0.6" && name != "DenseNodes" {
				p.err = fmt.Errorf("the PBF file needs the feature %s; give a plain extract", input.Quote(name))
			}
		}
	case "OSMData":
		for _, group := range p.block[groups] {
			readGroup(p.parse(group.bytes))
		}
	}
	return true
}

func (p *pbfReader) readWays(group message) {
	const stringTable, ways = 1, 3
	const keys, values, refs, latitudes, longitudes = 2, 3, 8, 9, 10 // of a Way
	if group[ways] == nil {
		return
	}
	words := p.parse(p.block.one(stringTable).bytes)[1]
	for _, encoded := range group[ways] {
		w, t := p.parse(encoded.bytes), tags{}
		k, v := p.numbers(w.one(keys)), p.numbers(w.one(values))
		for i := range k {
			if !p.check(i < len(v) && max(k[i], v[i]) < uint64(len(words))) {
				return
			}
			t[string(words[k[i]].bytes)] = string(words[v[i]].bytes)
		}
		if !t.isStreet() {
			continue
		}
		nodes := p.sums(w.one(refs))
		for _, id := range nodes {
			p.wanted[id] = true
		}
		if w[latitudes] != nil { // The way carries its nodes' positions.
			p.place(nodes, p.sums(w.one(latitudes)), p.sums(w.one(longitudes)))
		}
		p.keepWay(nodes, t)
	}
}

func (p *pbfReader) readNodes(group message) {
	const nodes, denseNodes = 1, 2
	const id, latitude, longitude = 1, 8, 9
	for _, encoded := range group[nodes] {
		n := p.parse(encoded.bytes)
		signed := func(number protowire.Number) []int64 { return []int64{protowire.DecodeZigZag(n.one(number).value)} }
		p.place(signed(id), signed(latitude), signed(longitude))
	}
	dense := p.parse(group.one(denseNodes).bytes)
	p.place(p.sums(dense.one(id)), p.sums(dense.one(latitude)), p.sums(dense.one(longitude)))
}

// place keeps the positions of some nodes, which are in the units of the block.
func (p *pbfReader) place(ids, latitudes, longitudes []int64) {
	const granularity, latitudeOffset, longitudeOffset = 17, 19, 20
	if !p.check(len(latitudes) == len(ids) && len(longitudes) == len(ids)) {
		return
	}
	degrees := func(units int64, offset protowire.Number) float64 {
		return float64(int64(p.block.one(offset).value)+units*int64(cmp.Or(p.block.one(granularity).value, 100))) / 1e9
	}
	for i, id := range ids {
		if p.wanted[id] {
			p.nodes[id] = motion.Point{X: degrees(longitudes[i], longitudeOffset), Y: degrees(latitudes[i], latitudeOffset)}
		}
	}
}
