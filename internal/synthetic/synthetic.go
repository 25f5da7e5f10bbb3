// Package synthetic holds the parameters of the built-in mobility models, which package spatial implements.
package synthetic

import "time"

// Model is the nodes, with the parameters of at most one model. With none, nodes stand still.
type Model struct {
	Seed     int64
	Nodes    int
	Waypoint *WaypointParams
	SLAW     *SLAWParams
}

// WaypointParams bounds the uniform laws of speed, in metres per second, and of pauses.
type WaypointParams struct {
	MinSpeed, MaxSpeed float64
	MinPause, MaxPause time.Duration
}

// SLAWParams are the settings of the self-similar least-action walk.
type SLAWParams struct {
	Waypoints      int
	Hurst          float64 // 0.5 scatters waypoints evenly, towards 1 they clump
	DistanceWeight float64 // the next stop is chosen in proportion to distance^-DistanceWeight
	ClusterRange   float64 // metres within which waypoints join one cluster
	Speed          float64 // metres per second
	PauseExponent  float64 // index of the stable law of pauses, in (0, 2]
	ClusterRatio   int     // a walker frequents one in this many clusters
	WaypointRatio  int     // and one in this many of their waypoints

	MinPause, MaxPause time.Duration
	Discard            time.Duration // walked before time 0, since SLAW does not start in its steady state
}

// Course is where the nodes of one group go, in the coordinates of the run. Its Point is that of package spatial.
type Course[Point any] struct {
	// Kind is the group's model, as network.groups names it.
	Kind string
	// FirstNode is the group's first. Its nodes take the places, or the routes, in turn.
	FirstNode int
	// Min and Max are the corners of the area. If it is Round, it is the disc that fits between them.
	Min, Max Point
	Round    bool
	// Places, if any, are where static nodes stand.
	Places []Point

	// Points are those of the streets; for routes without a map, the stops. Routes and Sights index them.
	Points []Point
	// Routes are lists of stops. A node goes round one, or with Shuttle to and fro.
	Routes  [][]int32
	Shuttle bool
	// FirstStop counts from 1. If it is 0, each node draws its own.
	FirstStop int
	// Sights are sets of points of interest, and Shares the chance that a trip leads to each set.
	Sights [][]int32
	Shares []float64
	// MinStep and MaxStep bound the metres of a random walk's steps.
	MinStep, MaxStep float64
	// Discard is travelled before time 0, by the models that do not start in their steady state.
	Discard time.Duration
	// Unsteady makes waypoints and shortest paths begin at a uniform place too, and not in their steady state.
	Unsteady bool
}

// Streets picks the streets of a map that a group keeps to. The zero value picks all.
type Streets struct {
	Mode     string // "walk", "drive" or empty
	Files    []int  // counted from 0
	ByPoints bool   // any street counts whose ends are points of those files
	OneWay   bool
}
