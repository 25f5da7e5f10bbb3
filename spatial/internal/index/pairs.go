package index

import (
	"math"
	"slices"

	"github.com/dhconnelly/rtreego"

	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// sweep is the box that a node stays in during an epoch.
type sweep struct {
	box  motion.Box
	node int32
}

// tile is some sweeps that lie close together, as one entry of the R-tree. A search of the tree costs as
// much as testing a thousand pairs of boxes, so one search serves a whole tile.
type tile struct {
	number int
	sweeps []sweep
	box    motion.Box // holds the sweeps
	rect   rtreego.Rect
}

func (t *tile) Bounds() rtreego.Rect { return t.rect }

// tileSweeps is the most sweeps in a tile.
const tileSweeps = 24

// eachNearPair visits once every two nodes whose sweeps come within a radius of each other. Pairs that
// lie close together are visited close together in time, which keeps their nodes in the cache.
func eachNearPair(sweeps []sweep, radius float64, visit func(a, b int32)) {
	// rtreego does not count boxes that merely touch as intersecting, hence the slack.
	reach := radius * 1.0001
	tiles := tilesOf(sweeps, reach/2)
	tree := rtreego.NewTree(2, 4, 12, slices.Clone(tiles)...)

	var own *tile
	var near []sweep // own's sweeps, and then those of later tiles that are within reach of its box
	// The filter takes what it wants and refuses everything, so the tree allocates no result.
	collect := []rtreego.Filter{func(_ []rtreego.Spatial, entry rtreego.Spatial) (refuse, abort bool) {
		if other := entry.(*tile); other.number > own.number {
			for _, s := range other.sweeps {
				if within(&own.box, &s.box, reach) == 1 {
					near = append(near, s)
				}
			}
		}
		return true, false
	}}
	var peers []int32
	for _, entry := range tiles {
		own = entry.(*tile)
		near = append(near[:0], own.sweeps...)
		tree.SearchIntersect(own.rect, collect...)
		for i := range own.sweeps {
			peers = peersOf(peers, &near[i].box, near[i+1:], reach)
			for _, peer := range peers {
				visit(near[i].node, peer)
			}
		}
	}
}

// peersOf lists in some spare space the nodes of those sweeps that come within reach of a box.
func peersOf(spare []int32, box *motion.Box, others []sweep, reach float64) []int32 {
	peers, count := slices.Grow(spare[:0], len(others))[:len(others)], 0
	for i := range others {
		// Every node is written and only some are kept, since a branch here could not be predicted.
		peers[count] = others[i].node
		count += within(box, &others[i].box, reach)
	}
	return peers[:count]
}

// within is 1 if two boxes are less than reach apart, and 0 otherwise.
func within(a, b *motion.Box, reach float64) int {
	// x + |x| is twice the positive part of x, and at most one of an axis's two gaps is positive.
	positive := func(x float64) float64 { return x + math.Abs(x) }
	dx := positive(a.Min.X-b.Max.X) + positive(b.Min.X-a.Max.X)
	dy := positive(a.Min.Y-b.Max.Y) + positive(b.Min.Y-a.Max.Y)
	return int(math.Float64bits(dx*dx+dy*dy-4*reach*reach) >> 63)
}

// tilesOf packs sweeps by sort-tile-recursive: into columns by x, and each column into tiles by y.
// A tile's rectangle is its box with a margin.
func tilesOf(sweeps []sweep, margin float64) (tiles []rtreego.Spatial) {
	perColumn := tileSweeps * int(math.Ceil(math.Sqrt(float64(len(sweeps)+1)/tileSweeps)))
	for column := range slices.Chunk(sortedBy(sweeps, func(b *motion.Box) float64 { return b.Min.X + b.Max.X }), perColumn) {
		copy(column, sortedBy(column, func(b *motion.Box) float64 { return b.Min.Y + b.Max.Y }))
		for own := range slices.Chunk(column, tileSweeps) {
			box := own[0].box
			for i := range own {
				box = box.Extend(own[i].box.Min).Extend(own[i].box.Max)
			}
			// The only error is for corners of unequal dimension.
			rect, _ := rtreego.NewRectFromPoints(
				rtreego.Point{box.Min.X - margin, box.Min.Y - margin}, rtreego.Point{box.Max.X + margin, box.Max.Y + margin})
			tiles = append(tiles, &tile{len(tiles), own, box, rect})
		}
	}
	return tiles
}

// sortedBy returns sweeps in the order of a coordinate. It sorts words that hold the coordinate above
// the sweep's index, which is several times quicker than sorting the sweeps.
func sortedBy(sweeps []sweep, coordinate func(*motion.Box) float64) []sweep {
	words := make([]int64, len(sweeps))
	for i := range sweeps {
		// The bits of a float order as an integer does, once those of a negative one are turned round.
		bits := int32(math.Float32bits(float32(coordinate(&sweeps[i].box) - coordinate(&sweeps[0].box))))
		words[i] = int64(bits^(bits>>31&math.MaxInt32))<<32 | int64(i)
	}
	slices.Sort(words)
	sorted := make([]sweep, len(sweeps))
	for i, word := range words {
		sorted[i] = sweeps[uint32(word)]
	}
	return sorted
}
