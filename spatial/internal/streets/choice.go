package streets

import (
	"slices"

	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// Choice picks some streets of a map. The zero value picks all.
type Choice struct {
	// Mode is "walk" or "drive" to keep to the streets that are open to that, else empty.
	Mode string
	// Files, if any, are the only files to use, counted from 0.
	Files []int
	// ByPoints allows any segment whose two ends are points of those files, as The ONE's okMaps does.
	ByPoints bool
	// OneWay makes nodes obey one-way streets.
	OneWay bool
	// Area, unless it is zero, is the only part of the map to use.
	Area motion.Area
}

func (c Choice) pick(all []street) []street {
	needed := map[string]access{"walk": walkers, "drive": cars}[c.Mode]
	elsewhere := func(s street) bool { return len(c.Files) > 0 && !slices.Contains(c.Files, s.file) }
	open := slices.DeleteFunc(slices.Clone(all), func(s street) bool { return s.access&needed != needed })
	chosen := slices.DeleteFunc(slices.Clone(open), elsewhere)
	if c.ByPoints {
		allowed := map[motion.Point]bool{}
		for p := range allPoints(chosen) {
			allowed[p] = true
		}
		chosen = within(open, func(p motion.Point) bool { return allowed[p] })
	}
	if c.Area != (motion.Area{}) {
		chosen = within(chosen, c.Area.Contains)
	}
	return chosen
}

// within cuts streets down to the stretches whose points are all allowed.
func within(streets []street, allowed func(motion.Point) bool) (stretches []street) {
	for _, s := range streets {
		for rest := s.points; len(rest) > 1; {
			end := slices.IndexFunc(rest, func(p motion.Point) bool { return !allowed(p) })
			if end < 0 {
				end = len(rest)
			}
			if end > 1 {
				stretches = append(stretches, street{rest[:end], s.file, s.rules})
			}
			rest = rest[min(end+1, len(rest)):]
		}
	}
	return stretches
}

func (c Choice) describe() string {
	switch {
	case c.Mode != "":
		return "the streets to " + c.Mode + " on"
	case len(c.Files) > 0:
		return "their group's maps"
	case c.Area != (motion.Area{}):
		return "their group's area"
	}
	return "the map"
}
