package trace

import (
	"math"

	"github.com/driftsim/driftsim/spatial/internal/motion"
)

const metresPerDegree = 6_371_000 * math.Pi / 180

// projection is equirectangular about the middle of the trace. It is linear, so moving evenly in
// metres is moving evenly in degrees.
type projection struct {
	corner    motion.Point // in degrees; it becomes (0, 0)
	eastScale float64
	wrapped   bool // western longitudes count on from 180, since the trace crosses that meridian
}

func (p *projection) metres(at motion.Point) motion.Point {
	return motion.Point{X: (at.X - p.corner.X) * p.eastScale, Y: (at.Y - p.corner.Y) * metresPerDegree}
}

func (p *projection) degrees(at motion.Point) motion.Point {
	at = motion.Point{X: p.corner.X + at.X/p.eastScale, Y: p.corner.Y + at.Y/metresPerDegree}
	if p.wrapped && at.X > 180 {
		at.X -= 360
	}
	return at
}

// project turns degrees into metres.
func project(b *builder) *projection {
	box := b.bounds()
	globe := &projection{wrapped: box.Max.X-box.Min.X > 180 && box.Min.X < 0}
	if globe.wrapped {
		b.movePositions(func(at motion.Point) motion.Point {
			if at.X < 0 {
				at.X += 360
			}
			return at
		})
		box = b.bounds()
	}
	cos := func(latitude float64) float64 { return max(math.Cos(latitude*math.Pi/180), 1e-6) }
	middle := cos((box.Min.Y + box.Max.Y) / 2)
	globe.corner, globe.eastScale = box.Min, metresPerDegree*middle
	b.movePositions(globe.metres)
	if distortion := max(math.Abs(middle/cos(box.Min.Y)-1), math.Abs(middle/cos(box.Max.Y)-1)); distortion > 0.02 {
		b.notef("latitudes run from %g to %g, so east-west distances on the flat map are off by up to %.0f%%; "+
			"cut stray samples away with mobility.box or mobility.max_speed", box.Min.Y, box.Max.Y, 100*distortion)
	}
	return globe
}
