// Package earth turns longitude and latitude into metres, in the same way for traces and maps.
package earth

import (
	"iter"
	"math"

	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// MetresPerDegree is the length of a degree of latitude, on a sphere of 6371 km.
const MetresPerDegree = 6_371_000 * math.Pi / 180

// Projection is equirectangular about the middle of some points, whose south-west corner becomes (0, 0).
// It is linear, so moving evenly in metres is moving evenly in degrees. X is the longitude.
type Projection struct {
	// Box holds the points, in degrees.
	Box       motion.Box
	eastScale float64
	wrapped   bool // western longitudes count on from 180, since the points lie on both sides of that meridian
}

// Fit makes the projection for some points, of which there must be at least one.
func Fit(points iter.Seq[motion.Point]) *Projection {
	p := &Projection{}
	p.bound(points)
	if p.wrapped = p.Box.Max.X-p.Box.Min.X > 180 && p.Box.Min.X < 0; p.wrapped {
		p.bound(points)
	}
	p.eastScale = MetresPerDegree * cos((p.Box.Min.Y+p.Box.Max.Y)/2)
	return p
}

func (p *Projection) bound(points iter.Seq[motion.Point]) {
	far := math.Inf(1)
	p.Box = motion.Box{Min: motion.Point{X: far, Y: far}, Max: motion.Point{X: -far, Y: -far}}
	for at := range points {
		p.Box = p.Box.Extend(p.unwrap(at))
	}
}

func (p *Projection) unwrap(at motion.Point) motion.Point {
	if p.wrapped && at.X < 0 {
		at.X += 360
	}
	return at
}

func cos(latitude float64) float64 { return max(math.Cos(latitude*math.Pi/180), 1e-6) }

// Metres projects a point.
func (p *Projection) Metres(at motion.Point) motion.Point {
	at = p.unwrap(at)
	return motion.Point{X: (at.X - p.Box.Min.X) * p.eastScale, Y: (at.Y - p.Box.Min.Y) * MetresPerDegree}
}

// Degrees undoes Metres.
func (p *Projection) Degrees(at motion.Point) motion.Point {
	at = motion.Point{X: p.Box.Min.X + at.X/p.eastScale, Y: p.Box.Min.Y + at.Y/MetresPerDegree}
	if p.wrapped && at.X > 180 {
		at.X -= 360
	}
	return at
}

// Distortion is the greatest share by which distances from east to west are off within the box.
func (p *Projection) Distortion() float64 {
	middle := p.eastScale / MetresPerDegree
	return max(math.Abs(middle/cos(p.Box.Min.Y)-1), math.Abs(middle/cos(p.Box.Max.Y)-1))
}

// OnGlobe tells whether a point can be a longitude and a latitude.
func OnGlobe(at motion.Point) bool { return math.Abs(at.X) <= 180 && math.Abs(at.Y) <= 90 }
