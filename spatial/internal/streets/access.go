package streets

import (
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
)

// access is who may use a street. It is 0 for what is no street.
type access uint8

const (
	walkers access = 1 << iota
	cars
	others   // cyclists, buses and the like, which only a group without a choice of streets stands for
	everyone = walkers | cars | others
)

// direction is the way in which vehicles may go along a line.
type direction int8

const (
	bothWays direction = iota
	forwards
	backwards
)

// rules are what a file says about the use of one street.
type rules struct {
	access    access
	direction direction
}

var openToAll = rules{access: everyone}

// tags are OpenStreetMap's keys and values for one way.
type tags map[string]string

// values splits a value into its parts. OSMnx writes a list such as ['footway', 'steps'] where it has joined ways.
func (t tags) values(key string) []string {
	return strings.FieldsFunc(strings.ToLower(t[key]), func(c rune) bool { return strings.ContainsRune(`[]'",; `, c) })
}

func (t tags) is(key string, some ...string) bool {
	return slices.ContainsFunc(t.values(key), func(value string) bool { return slices.Contains(some, value) })
}

// isStreet tells whether the tag highway has a value. Data frames write nan for none.
func (t tags) isStreet() bool { return len(t.values("highway")) > 0 && !t.is("highway", "nan") }

// lifecycle has the words for a way that is not there yet, or no longer.
var lifecycle = strings.Fields("proposed planned construction disused abandoned razed demolished removed " +
	"dismantled destroyed")

// usualAccess goes by the value of the tag highway alone.
func usualAccess(highway string) access {
	switch highway {
	case "motorway", "motorway_link":
		return cars
	case "busway", "bus_guideway":
		return others
	case "footway", "pedestrian", "path", "steps", "cycleway", "bridleway", "corridor", "platform", "elevator":
		return walkers | others
	case "no", "none", "raceway", "escape", "via_ferrata", "bus_stop", "rest_area", "services", "emergency_bay":
		return 0
	case "river", "stream", "canal", "drain", "ditch", "ferry", "rail", "railway", "tram", "subway", "light_rail":
		return 0 // A column of kinds that the user has named highway may have these.
	}
	if slices.Contains(lifecycle, highway) {
		return 0
	}
	return everyone
}

// modes lists the keys of each kind of user, from the general to the particular, which overrides it.
var modes = []struct {
	who  access
	keys []string
}{
	{walkers, []string{"access", "foot"}},
	{cars, []string{"access", "vehicle", "motor_vehicle", "motorcar"}},
	{others, []string{"access", "vehicle", "bicycle"}},
	{others, []string{"access", "vehicle", "motor_vehicle", "psv", "bus"}},
}

var (
	closing = strings.Fields("no private permit agricultural forestry emergency military use_sidepath")
	opening = strings.Fields("yes designated permissive official destination customers delivery")
)

func (t tags) rules() rules { return rules{t.access(), t.direction()} }

// access is who may use all of a way.
func (t tags) access() (allowed access) {
	usual := everyone
	for _, highway := range t.values("highway") {
		usual &= usualAccess(highway)
	}
	gone := slices.ContainsFunc(lifecycle, func(key string) bool { return t.is(key, "yes") })
	if !t.isStreet() || usual == 0 || gone || t.is("impassable", "yes") {
		return 0
	}
	if t.is("motorroad", "yes") {
		usual &^= walkers
	}
	for _, mode := range modes {
		open := usual&mode.who != 0
		for _, key := range mode.keys {
			switch {
			case t.is(key, closing...):
				open = false
			case key != "access" && t.is(key, opening...): // access=yes does not open a footway to cars.
				open = true
			}
		}
		if open {
			allowed |= mode.who
		}
	}
	return allowed
}

func (t tags) direction() direction {
	switch {
	case t.is("oneway", "-1", "reverse"):
		return backwards
	case t.is("oneway", "yes", "true", "1"):
		return forwards
	case t.is("oneway", "no", "false", "0", "reversible", "alternating"):
	case t.is("highway", "motorway"), t.is("junction", "roundabout", "circular"):
		return forwards
	}
	return bothWays
}

var hstorePair = input.Pattern(`"([^"]+)"=>"([^"]*)"`)

// unfold adds the tags that GDAL packs into other_tags.
func (t tags) unfold() tags {
	for _, pair := range hstorePair().FindAllStringSubmatch(t["other_tags"], -1) {
		t[pair[1]] = pair[2]
	}
	return t
}

// isGeofabrikRoad tells the roads of Geofabrik's shapefiles from their other layers, which have an fclass too.
func (t tags) isGeofabrikRoad() bool {
	return t.is("fclass", "motorway", "primary", "secondary", "tertiary", "residential", "service", "footway")
}

// fromGeofabrik restores OpenStreetMap's tags. Traffic goes forwards with F, and backwards with T.
func (t tags) fromGeofabrik() {
	t["highway"], t["oneway"] = t["fclass"], map[string]string{"F": "yes", "T": "-1", "B": "no"}[t["oneway"]]
}
