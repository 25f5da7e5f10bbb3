package scenario

import (
	"strconv"

	"github.com/driftsim/driftsim/spatial"
)

// This file ties content to places: origins that stand still, and tastes by the cells of a grid.

// Place is an entry of content.origin_places, in metres.
type Place struct {
	X *float64 `key:"x" range:"-1e8..1e8"`
	Y *float64 `key:"y" range:"-1e8..1e8"`
}

// fitOriginPlaces makes one origin of each place.
func (d draft) fitOriginPlaces() error {
	const key = "content.origin_places"
	places := d.Content.OriginPlaces
	switch {
	case len(places) == 0:
		return nil
	case d.Trace != nil || d.Supplied != nil:
		return d.errorf(key, "the nodes' places are given already; make the origins the first nodes there, "+
			"and set content.origins to their number")
	case len(places) > d.Network.Nodes:
		return d.errorf(key, "has %d places, but the network has %d nodes", len(places), d.Network.Nodes)
	}
	area := d.generatedMovement().Area()
	for i, place := range places {
		if place.X == nil || place.Y == nil {
			return d.errorf(key, "entry %d needs x and y", i+1)
		}
		if area.Extend(spatial.Point{X: *place.X, Y: *place.Y}) != area {
			return d.errorf(key, "entry %d lies outside the area, which runs from (%g, %g) to (%g, %g)", i+1,
				area.Min.X, area.Min.Y, area.Max.X, area.Max.Y)
		}
	}
	d.Content.Origins = strconv.Itoa(len(places))
	return nil
}

// withStillOrigins is a movement whose first nodes stand at given places. The others move as they would have.
type withStillOrigins struct {
	spatial.Movement
	places []Place
}

func (w withStillOrigins) Track(node int) spatial.Track {
	if node >= len(w.places) {
		return w.Movement.Track(node)
	}
	return standing{X: *w.places[node].X, Y: *w.places[node].Y}
}

type standing spatial.Point

func (s standing) Next() spatial.Leg {
	return spatial.Leg{End: spatial.Forever, From: spatial.Point(s), To: spatial.Point(s)}
}

// tasteGroups is how many different rankings of the items there are.
func (c *Content) tasteGroups() int {
	if len(c.TasteGrid) == 2 {
		return c.TasteGrid[0] * c.TasteGrid[1]
	}
	return c.Tastes
}

func (d draft) checkTasteGrid() error {
	const key = "content.taste_grid"
	switch c := &d.Content; {
	case len(c.TasteGrid) == 0:
	case len(c.TasteGrid) != 2:
		return d.errorf(key, "give the columns and the rows, such as [10, 2]")
	case c.Tastes > 1:
		return d.errorf(key, "gives each cell a taste, and content.tastes each group of nodes; remove one of the two")
	case d.OnContacts():
		return d.errorf(key, "needs positions, and these nodes have only links; use content.tastes")
	}
	return nil
}
