package earth

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// System is what the x and y of a file are.
type System int

// The systems that can be read. In Metres, a unit is a metre on the ground.
const (
	Unknown System = iota
	Metres
	Degrees
	WebMercator
	WorldMercator
)

// byCode lists ranges of EPSG codes. Those in metres are UTM zones and national grids.
var byCode = []struct {
	system System
	codes  string
}{
	{Degrees, "4019 4148 4150-4152 4167 4171 4230 4258 4267 4269 4277 4283 4301 4314 4326 4490 4612 4617 4619 4674 " +
		"4737 4759 4937 4979 6318 6668 7844"},
	{WebMercator, "3785 3857 102100 102113 900913"},
	{WorldMercator, "3395"},
	{Metres, "2056 2100 2154 2157 2176-2180 2193 2326 2391-2394 2443-2461 3003-3004 3006-3018 3035 3067 3301 3414 " +
		"3763 3812 3826 3873-3885 3942-3950 4491-4554 5179 5186 5514 6669-6692 7846-7859 21781 23028-23038 23700 " +
		"25828-25838 26703-26722 26901-26923 27700 28348-28358 28992 29902-29903 31254-31259 31370 31466-31469 " +
		"31965-31985 32601-32660 32701-32760"},
}

var (
	// The last code in a well-known text is that of the whole system.
	epsgCode   = input.Pattern(`(?is)^(?:.*(?:epsg|esri|srid)(?::[\d.]*:|/[\d.]+/|\W+))?(\d+)\W*(?:\+\w+.*)?$`)
	projection = input.Pattern(`\+proj=(\w+)`)
	projUnit   = input.Pattern(`\+units=([\w-]+)|\+to_meter=`)
)

// SystemNamed finds a coordinate system by a name such as EPSG:3857, an OGC URN, a PROJ string, or "metres".
func SystemNamed(name string) System {
	name = strings.TrimSpace(name)
	if name == "metres" {
		return Metres
	}
	if strings.HasSuffix(strings.ToUpper(name), "CRS84") {
		return Degrees
	}
	if match := epsgCode().FindStringSubmatch(name); match != nil {
		return systemOfCode(match[1])
	}
	kind, unit := projection().FindStringSubmatch(name), projUnit().FindStringSubmatch(name)
	switch {
	case kind == nil || unit != nil && unit[1] != "m":
	case kind[1] == "longlat" || kind[1] == "latlong":
		return Degrees
	case kind[1] == "webmerc" || kind[1] == "merc" && strings.Contains(name, "+b=6378137"):
		return WebMercator
	case slices.Contains([]string{"utm", "tmerc", "lcc", "sterea", "somerc", "aeqd", "laea"}, kind[1]):
		return Metres
	}
	return Unknown
}

func systemOfCode(text string) System {
	number := func(digits string) int {
		value, _ := strconv.Atoi(digits) // Too many digits match no range.
		return value
	}
	for _, known := range byCode {
		for codes := range strings.FieldsSeq(known.codes) {
			first, last, _ := strings.Cut(codes, "-")
			if number(first) <= number(text) && number(text) <= number(cmp.Or(last, first)) {
				return known.system
			}
		}
	}
	return Unknown
}

// IsGlobal tells whether Unproject gives degrees.
func (s System) IsGlobal() bool { return s >= Degrees }

// Unproject turns a Mercator point into degrees, and leaves any other as it is.
func (s System) Unproject(at motion.Point) motion.Point {
	const equatorialRadius, eccentricity = 6_378_137, 0.0818191908426 // of WGS 84
	if s != WebMercator && s != WorldMercator {
		return at
	}
	height := at.Y / equatorialRadius
	latitude := math.Atan(math.Sinh(height))
	// On the ellipsoid the latitude is a fixed point, which each round nears by a factor of 150.
	for round := 0; s == WorldMercator && round < 6; round++ {
		latitude = math.Atan(math.Sinh(height + eccentricity*math.Atanh(eccentricity*math.Sin(latitude))))
	}
	return motion.Point{X: at.X / equatorialRadius * 180 / math.Pi, Y: latitude * 180 / math.Pi}
}
