package trace

import (
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
)

// Names of a node for certain, and names that may as well number a table's rows or a node's trips.
const (
	nodeNames = `node nodeid nodename nodelabel vehicleid vehicle vehid vehicleref vehicleno vehiclenumber deviceid
		device taxiid taxi cabid cab busid bus carid car userid user uid personid person pedestrianid pedid agentid
		agent hostid host driverid driver individuallocalidentifier individual animalid tagid mmsi icao24 droneid
		uavid sensorid stationid stopid `
	vagueNodeNames = `trackid trackfid trajectoryid trajid objectid tripid id name label identifier track
		trajectory trip`
)

var (
	nodeColumn        = tabular.NewColumn(nodeNames+vagueNodeNames, nil)
	certainNodeColumn = tabular.NewColumn(nodeNames, nil)

	xColumn, yColumn                = tabular.XColumn, tabular.YColumn
	longitudeColumn, latitudeColumn = tabular.LongitudeColumn, tabular.LatitudeColumn

	latLonColumn   = tabular.NewColumn("latlon latlng latlong", nil)
	lonLatColumn   = tabular.NewColumn("lonlat lnglat", nil)
	polylineColumn = tabular.NewColumn("polyline", nil)
	presentColumn  = tabular.NewColumn("present", nil)

	startColumn = tabular.NewColumn(`start starttime begin begintime tstart timestart startts uptime up t1 onset
		firstseen contactstart `+tabular.TimeNames, input.TimeUnits())
	endColumn = tabular.NewColumn(`end endtime stop stoptime tend timeend endts finish downtime down t2 until terminus
		lastseen contactend`, input.TimeUnits())
	durationColumn = tabular.NewColumn("duration length contactduration dur", input.TimeUnits())
	stateColumn    = tabular.NewColumn("state status event action updown", nil)

	// peerColumn is the only node of a file that is named after the other.
	peerColumn = tabular.NewColumn("peer b", nil)

	flowRateColumn  = tabular.NewColumn("rate ratembps", nil)
	flowBytesColumn = tabular.NewColumn("bytes", nil)
)

// pairColumns are the headings that a contact's two nodes may have.
var pairColumns = func() (pairs [][]tabular.Column) {
	words := strings.Fields(`a b  i j  u v  node peer  src dst  src dest  source target  source destination  from to
		tail head  ego alter  sender receiver  observer observed  nodeid peerid  sourceid targetid  fromid toid`)
	for _, stem := range strings.Fields("node nodeid id user userid device deviceid host person tag n") {
		words = append(words, stem+"1", stem+"2", stem+"a", stem+"b", stem+"i", stem+"j")
	}
	for pair := range slices.Chunk(words, 2) {
		pairs = append(pairs, []tabular.Column{{Names: pair[:1]}, {Names: pair[1:]}})
	}
	return pairs
}()

// vocabulary is what mobility.columns may say.
var vocabulary = tabular.Vocabulary{
	Key: "mobility.columns", FromLeft: "time,node,x,y", ByHeading: "node=plate,time=seen",
	Roles:  "time, node, x, y, lat, lon, date, hhmmss, latlon, lonlat, present, a, b, start, end, duration, state",
	Unused: "- ignore skip z alt altitude speed vx vy angle heading bearing accuracy fare occupancy count gap rssi",
	Columns: append([]tabular.Column{
		nodeColumn, tabular.TimeColumn, tabular.DateColumn, xColumn, yColumn, longitudeColumn, latitudeColumn,
		latLonColumn, lonLatColumn, polylineColumn, presentColumn, startColumn, endColumn, durationColumn, stateColumn,
	}, slices.Concat(pairColumns...)...),
}

type positionFields struct {
	who, when, date, x, y, present tabular.Field
	// point holds both degrees in one cell, in place of x and y.
	point                     tabular.Field
	latitudeFirst, geographic bool
}

// findPositionFields prefers latitude and longitude to x and y, whose unit is less certain.
func findPositionFields(h *tabular.Header, preferXY bool) positionFields {
	f := positionFields{
		who: h.Find(nodeColumn), when: h.Find(tabular.TimeColumn), date: h.Find(tabular.DateColumn),
		x: h.Find(xColumn), y: h.Find(yColumn), present: h.Find(presentColumn), point: tabular.NotFound,
	}
	if !preferXY || !f.placed() {
		longitude, latitude := h.Find(longitudeColumn), h.Find(latitudeColumn)
		switch {
		case longitude.Found() && latitude.Found():
			f.x, f.y, f.geographic = longitude, latitude, true
		case f.placed():
		case h.Find(latLonColumn).Found():
			f.point, f.latitudeFirst, f.geographic = h.Find(latLonColumn), true, true
		case h.Find(lonLatColumn).Found():
			f.point, f.geographic = h.Find(lonLatColumn), true
		}
	}
	if !f.when.Found() {
		f.when, f.date = f.date, f.when
	}
	return f
}

func (f positionFields) placed() bool { return f.x.Found() && f.y.Found() || f.point.Found() }

type contactFields struct{ a, b, start, end, length, state, date tabular.Field }

// findContactFields finds at most one of end, length and state. It may find b without a.
func findContactFields(h *tabular.Header) contactFields {
	f := contactFields{
		start: h.Find(startColumn), end: h.Find(endColumn), date: h.Find(tabular.DateColumn),
		a: tabular.NotFound, b: tabular.NotFound, length: tabular.NotFound, state: tabular.NotFound,
	}
	if !f.start.Found() {
		return f
	}
	for _, pair := range pairColumns {
		a, b := h.Find(pair[0]), h.Find(pair[1])
		if a.Found() && b.Found() {
			f.a, f.b = a, b
			break
		}
	}
	if peer := h.Find(peerColumn); !f.a.Found() && f.end.Found() && h.Named() == 3 {
		f.b = peer
	}
	if !f.end.Found() {
		f.length = h.Find(durationColumn)
	}
	if !f.end.Found() && !f.length.Found() {
		f.state = h.Find(stateColumn)
	}
	return f
}

func isPositionHeader(h *tabular.Header) bool { return findPositionFields(h, false).placed() }
func isContactHeader(h *tabular.Header) bool  { return findContactFields(h).b.Found() }
func isTripHeader(h *tabular.Header) bool {
	return h.Find(polylineColumn).Found() && h.Find(tabular.TimeColumn).Found()
}

// findHeader prefers positions, but does not take a contact of the nodes x and y for their header.
func findHeader(head string) (*tabular.Header, bool) {
	header, found := tabular.FindHeader(head, func(h *tabular.Header) bool {
		return isPositionHeader(h) || isTripHeader(h)
	})
	if found && !header.HasValues() {
		return header, true
	}
	if contacts, found := tabular.FindHeader(head, isContactHeader); found {
		return contacts, true
	}
	return header, found
}

// missingColumn says which column a table's header lacks. It is nil if there is no sign of a header.
func missingColumn(in *source) error {
	for _, pair := range []struct {
		has     tabular.Column
		missing string
	}{{xColumn, "y"}, {yColumn, "x"}, {latitudeColumn, "lon"}, {longitudeColumn, "lat"}} {
		has := func(h *tabular.Header) bool { return h.Find(pair.has).Found() }
		if header, found := tabular.FindHeader(in.text.Head(), has); found {
			return in.text.ErrorAt(header.LineNumber(), "the header has no column for %s; "+
				`say which it is, as in mobility.columns = "%[1]s=HEADING"`, pair.missing)
		}
	}
	return nil
}
