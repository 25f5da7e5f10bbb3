package theone

import (
	"slices"
	"strconv"
	"strings"
)

// models has driftsim's name for each of The ONE's movement models that it has.
var models = map[string]string{
	"ShortestPathMapBasedMovement": "map", "MapRouteMovement": "route", "MapBasedMovement": "random-turns",
	"RandomWaypoint": "waypoint", "ClusterMovement": "waypoint", "RandomWalk": "random-walk",
	"StationaryMovement": "static", "ExternalMovement": "trace",
}

// nearestModels has the stand-ins for models on maps that driftsim lacks and whose names do not say so.
var nearestModels = map[string]string{
	"BusMovement": "MapRouteMovement", "CarMovement": "ShortestPathMapBasedMovement",
	"BusTravellerMovement": "ShortestPathMapBasedMovement", "WorkingDayMovement": "ShortestPathMapBasedMovement",
}

func isOnMap(class string) bool { return strings.Contains(class, "Map") }

func (t *translator) readMovement() {
	if t.onTrace {
		t.ignoreMovement()
		return
	}
	classes := make([]string, len(t.groups))
	for i := range t.groups {
		classes[i] = t.movementOf(i, classes[:i])
	}
	mapped, general := slices.ContainsFunc(classes, isOnMap), "waypoint"
	switch {
	case classes[0] == "ExternalMovement":
		t.readTrace(classes)
		general = "trace"
	case mapped:
		t.readMap()
		general = "map"
	default:
		width, height := t.require(inMovement, "worldSize").pair()
		t.keys.set("network.width", decimal(width))
		t.keys.set("network.height", decimal(height))
	}
	for i, g := range t.groups {
		if model := models[classes[i]]; model != general && model != "route" && model != "static" {
			g.keys.set("model", quoted(model))
		}
		t.readGroupMovement(g, classes[i], general)
	}
}

// ignoreMovement accounts for the keys of movement where a file of events gives the links.
func (t *translator) ignoreMovement() {
	prefixes := append(mapKeys(), "MovementModel.")
	for _, g := range t.groups {
		prefixes = append(prefixes, g.keysNamed("movementModel", "speed", "waitTime", "nodeLocation", "okMaps", "route", "pois")...)
	}
	for _, prefix := range prefixes {
		if t.lostRange == nil {
			t.account.inert[prefix] = "a file of events gives the links"
		} else {
			t.account.owners[prefix] = value{Setting: t.lostRange.Setting, text: "the movement, which is left out,"}
		}
	}
}

// mapKeys lists the prefixes of the keys that only movement on a map reads, groups' keys apart.
func mapKeys() []string { return []string{"MapBasedMovement.", "PointsOfInterest."} }

// movementOf is the class that a group moves by, or its stand-in. earlier has those of the groups before it.
func (t *translator) movementOf(index int, earlier []string) string {
	class := t.require(t.groups[index].scope, "movementModel")
	besideTrace := index > 0 && earlier[0] == "ExternalMovement"
	standIn := "RandomWaypoint"
	switch {
	case class.text == "ExternalMovement" && index > 0 && earlier[index-1] != class.text:
		class.unsupported("the groups that follow a trace must come first, so this one moves by %s", standIn)
	case besideTrace && (isOnMap(class.text) || nearestModels[class.text] != ""):
		class.unsupported("a trace and a map cannot be combined, so the group moves by %s", standIn)
	case models[class.text] == "":
		if nearest := nearestModels[class.text]; nearest != "" {
			standIn = nearest
		} else if _, mapped := t.peek(scope{"MapBasedMovement"}, "nrofMapFiles"); mapped && isOnMap(class.text) {
			standIn = "ShortestPathMapBasedMovement"
		}
		class.unsupported("driftsim has no such movement, so the group moves by %s", standIn)
		class.owns(slices.Concat([]string{""}, mapKeys(), t.groups[index].keysNamed("okMaps", "pois", "route", "nodeLocation"))...)
	default:
		return class.text
	}
	return standIn
}

// readTrace keeps as many of the trace's nodes as there are hosts to follow them.
func (t *translator) readTrace(classes []string) {
	hosts := 0
	for i, g := range t.groups {
		if classes[i] == "ExternalMovement" {
			hosts += g.hosts
		}
	}
	file := t.require(scope{"ExternalMovement"}, "file")
	file.differs("if it has more than %d nodes, those present longest are kept, where The ONE keeps the first", hosts)
	t.keys.set("mobility.file", t.files.locate(file))
	t.keys.set("mobility.format", quoted("one"))
	t.keys.set("mobility.max_nodes", strconv.Itoa(hosts))
}

func (t *translator) readMap() {
	in := scope{"MapBasedMovement"}
	declared := t.require(in, "nrofMapFiles")
	var files []string
	for number := range declared.count(mostEntries) {
		files = append(files, t.files.locate(t.require(in, "mapFile"+strconv.Itoa(number+1))))
	}
	if len(files) == 0 {
		declared.failf("a group moves on a map, so this must be at least 1")
	}
	t.keys.set("mobility.map", lines(files...))
	t.keys.set("mobility.coordinates", quoted("metres"))
	// The ONE only checks that the map fits into its world.
	t.find(inMovement, "worldSize")
}

// readGroupMovement reads the keys of a class. general is the model of the scenario as a whole.
func (t *translator) readGroupMovement(g *group, class, general string) {
	place := func(key, text string) {
		g.keys.set(key, quoted(text))
		if general == "map" {
			g.keys.set("corner", quoted("north-west"))
		}
	}
	point := func(v value) string {
		x, y := v.pair()
		return decimal(x) + "," + decimal(y)
	}
	steady := false
	switch class {
	case "ExternalMovement":
		t.account.inert["ExternalMovement.nrofPreload"] = "it concerns only The ONE's speed"
		if warmup, found := t.find(inMovement, "warmup"); found && warmup.number() > 0 {
			warmup.differs("the trace starts at time 0")
		}
		return
	case "StationaryMovement":
		place("places", point(t.require(g.scope, "nodeLocation")))
		return
	case "ClusterMovement":
		radius := t.or(g.scope, "clusterRange", "100").number()
		place("area", point(t.or(g.scope, "clusterCenter", "100, 100"))+","+decimal(radius))
	case "RandomWaypoint", "RandomWalk":
		if general != "waypoint" {
			place("area", "0,0,"+point(t.require(inMovement, "worldSize")))
		}
		steady = class == "RandomWaypoint"
	case "ShortestPathMapBasedMovement":
		steady = !t.readPOIs(g)
	case "MapRouteMovement":
		t.readRoute(g)
	}
	// The ONE never comes near the steady state of nodes that may be very slow, in which most stand nearly still.
	if crawls := t.readPace(g); crawls {
		steady = false
	}
	if isOnMap(class) {
		t.readAllowedMaps(g)
	}
	warmup := t.or(inMovement, "warmup", "0")
	if steady {
		warmup.differs("nodes on shortest paths or random waypoints start in their steady state instead")
	} else {
		g.keys.set("discard", duration(warmup.number()))
	}
}

// widestSpread is the limit of mobility.speed_spread.
const widestSpread = 0.999

// readPace tells whether the least speed is 0, or nearly so.
func (t *translator) readPace(g *group) (crawls bool) {
	speed := t.or(g.scope, "speed", "1, 1")
	mean, spread := meanAndSpread(speed.bounds())
	if crawls = spread > widestSpread; crawls {
		spread = widestSpread
		speed.differs("the least speed is raised to a thousandth of the mean")
	}
	g.keys.set("speed", decimal(mean))
	if mean == 0 {
		t.find(g.scope, "waitTime")
		return false
	}
	g.keys.set("speed_spread", decimal(spread))
	mean, spread = meanAndSpread(t.or(g.scope, "waitTime", "0, 0").bounds())
	g.keys.set("pause", duration(mean))
	if mean > 0 {
		g.keys.set("pause_spread", decimal(spread))
	}
	return crawls
}

func meanAndSpread(least, greatest float64) (mean, spread float64) {
	if greatest == 0 {
		return 0, 0
	}
	return (least + greatest) / 2, (greatest - least) / (greatest + least)
}

func (t *translator) readAllowedMaps(g *group) {
	allowed, found := t.find(g.scope, "okMaps")
	if !found {
		return
	}
	files := t.require(scope{"MapBasedMovement"}, "nrofMapFiles").number()
	var numbers []string
	for _, number := range allowed.numbers() {
		if number < 1 || number > files {
			allowed.failf("there is no map %g; set this key to nothing if it comes from another scenario", number)
		}
		numbers = append(numbers, decimal(number))
	}
	g.keys.set("maps", list(numbers...))
	g.keys.set("maps_by", quoted("points"))
}

func (t *translator) readPOIs(g *group) (has bool) {
	pois, found := t.find(g.scope, "pois")
	if !found {
		return false
	}
	numbers := pois.numbers()
	if len(numbers)%2 == 1 {
		pois.failf("takes pairs of a file's number and a probability")
		return false
	}
	var files, shares []string
	for both := range slices.Chunk(numbers, 2) {
		files = append(files, t.files.locate(t.require(scope{"PointsOfInterest"}, "poiFile"+decimal(both[0]))))
		shares = append(shares, decimal(both[1]))
	}
	g.keys.set("pois", list(files...))
	g.keys.set("poi_shares", list(shares...))
	return true
}

func (t *translator) readRoute(g *group) {
	g.keys.set("route", t.files.locate(t.require(g.scope, "routeFile")))
	switch kind := t.require(g.scope, "routeType"); kind.number() {
	case 1:
	case 2:
		g.keys.set("route_type", quoted("shuttle"))
	default:
		kind.failf("must be 1, for a circuit, or 2, for to and fro")
	}
	// A negative stop stands for any.
	if first := t.or(g.scope, "routeFirstStop", "-1").signed(); first >= 0 {
		g.keys.set("first_stop", decimal(first+1))
	}
}
