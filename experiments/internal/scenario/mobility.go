package scenario

import (
	"time"

	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

// Mobility is how the nodes move.
type Mobility struct {
	Model       string        `key:"model" default:"waypoint" choices:"waypoint,slaw,static,trace,map" needs:"!mobility.file" doc:"giving a file selects trace, and giving a map selects map"`
	Speed       float64       `key:"speed" default:"1" range:"0..1000" needs:"movement not-in-every-group" doc:"mean speed in m/s"`
	SpeedSpread float64       `key:"speed_spread" default:"0" range:"0..0.999" needs:"movement moving not-in-every-group" doc:"waypoint and map: speeds are uniform within this share of the mean"`
	Pause       time.Duration `key:"pause" default:"100s" range:"0.." needs:"movement moving not-in-every-group" doc:"waypoint and map: mean pause"`
	PauseSpread float64       `key:"pause_spread" default:"0" range:"0..1" needs:"movement moving pausing not-in-every-group" doc:"waypoint and map: pauses are uniform within this share of the mean"`

	Map []protocol.File `key:"map" needs:"movement" doc:"streets from OpenStreetMap, SUMO, OSMnx, or in WKT or GeoJSON; several files are overlaid"`

	File        protocol.File `key:"file" needs:"always" doc:"a mobility or contact trace, a node,x,y table, or a folder or glob with a file for each node"`
	Format      string        `key:"format" zero:"auto" needs:"mobility.file" doc:"format of the file"`
	Columns     string        `key:"columns" zero:"auto" needs:"mobility.file|mobility.map" doc:"names the columns of a trace's or a map's table from the left, as in time,node,x,y,_ or by heading, as in node=plate"`
	DateOrder   string        `key:"date_order" zero:"auto" choices:"dmy,mdy" needs:"timed" doc:"settles dates such as 01/02/2026"`
	Coordinates string        `key:"coordinates" zero:"auto" choices:"metres,degrees" needs:"mobility.file|mobility.map distances" doc:"settles what x and y hold"`
	Encoding    string        `key:"encoding" zero:"auto" needs:"mobility.file|mobility.map" doc:"character set of the file, such as windows-1252"`
	Decimal     string        `key:"decimal" zero:"auto" choices:"point,comma" needs:"mobility.file" doc:"settles numbers such as 1,234"`
	MaxGap      time.Duration `key:"max_gap" zero:"never" range:"1ms.." needs:"mobility.file distances" doc:"a node is absent during a longer gap between its samples"`

	From        string        `key:"from" zero:"start" needs:"timed" doc:"where to start in the trace and the other timed files: a time on their clock, a date, or, if they have dates, a time since their start"`
	Until       string        `key:"until" zero:"end" needs:"timed" doc:"where to end in them, written likewise"`
	Clock       string        `key:"clock" default:"shared" choices:"shared,separate" needs:"content.requests|messages.file|flows" doc:"requests, messages and flows are on the clock of the trace and cut with it, or each starts with the run"`
	Box         string        `key:"box" zero:"all" needs:"mobility.file distances" doc:"west,south,east,north in the file's coordinates; outside it a node is absent"`
	MaxNodes    int           `key:"max_nodes" zero:"all" range:"1..1000000" needs:"mobility.file" doc:"keeps the trace's nodes that are present longest, or have most contacts"`
	MaxSpeed    float64       `key:"max_speed" zero:"unlimited" range:"0.001..1e9" needs:"mobility.file distances" doc:"m/s; fixes that would take more are left out"`
	MinNodes    int           `key:"min_nodes" zero:"none" range:"1..1000000" needs:"mobility.file contacts" doc:"contact traces: the nodes 0 to N-1 exist even if they meet nobody"`
	MinContact  time.Duration `key:"min_contact" default:"0s" range:"0.." needs:"mobility.file contacts" doc:"contact traces: shorter contacts are lengthened to this"`
	ContactStep time.Duration `key:"contact_step" zero:"auto" range:"1us.." needs:"mobility.file contacts" doc:"contact traces: how long a row lasts that has only one time"`

	SLAW SLAW `key:"slaw" needs:"movement"`
}

// CompleteKeys implements keys.Open.
func (*Mobility) CompleteKeys(prefix string, all []keys.Key) ([]keys.Key, error) {
	formats, _ := spatial.TraceFormats(sealed.Key{})
	find(all, prefix+"format").Offer(formats)
	return all, nil
}

// SLAW is the self-similar least-action walk.
type SLAW struct {
	Waypoints      int           `key:"waypoints" default:"600" range:"2..1000000" doc:"places that walkers visit"`
	Hurst          float64       `key:"hurst" default:"0.75" range:"0.5..1" doc:"how strongly they clump"`
	DistanceWeight float64       `key:"distance_weight" default:"3" range:"0..20" doc:"preference for a near next stop"`
	ClusterRange   float64       `key:"cluster_range" default:"50" range:"0.001..1e8" doc:"metres within which waypoints form one cluster"`
	ClusterRatio   int           `key:"cluster_ratio" default:"5" range:"1.." doc:"a walker frequents one in this many clusters"`
	WaypointRatio  int           `key:"waypoint_ratio" default:"5" range:"1.." doc:"and one in this many of their waypoints"`
	PauseExponent  float64       `key:"pause_exponent" default:"1" range:"0.1..2" doc:"index of the Lévy law of pauses"`
	MinPause       time.Duration `key:"min_pause" default:"100s" range:"1ms.." doc:"shortest pause"`
	MaxPause       time.Duration `key:"max_pause" default:"1000s" range:"1ms.." doc:"longest pause"`
	Discard        time.Duration `key:"discard" default:"1h" range:"0..1000h" doc:"walked before time 0, to reach the steady state"`
}
