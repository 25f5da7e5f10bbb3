package scenario

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/protocol"
)

// GroupMovement is the keys by which a group moves in a way of its own.
type GroupMovement struct {
	Model      string        `key:"model" zero:"auto" choices:"waypoint,slaw,static,map,route,random-walk,random-turns" needs:"always"`
	Places     []string      `key:"places" needs:"movement"`
	PlacesFile protocol.File `key:"places_file" needs:"movement"`
	Columns    string        `key:"columns" zero:"auto" needs:"movement"`
	Area       string        `key:"area" zero:"all" needs:"movement"`
	Corner     string        `key:"corner" zero:"none" choices:"north-west" needs:"mobility.map movement"`

	MapsBy string `key:"maps_by" zero:"streets" choices:"points" needs:"movement"`
	OneWay bool   `key:"one_way" needs:"movement"`

	Route     protocol.File   `key:"route" needs:"movement"`
	RouteType string          `key:"route_type" zero:"circuit" choices:"shuttle" needs:"movement"`
	FirstStop int             `key:"first_stop" zero:"any" range:"1.." needs:"movement"`
	POIs      []protocol.File `key:"pois" needs:"movement"`
	POIShares []float64       `key:"poi_shares" range:"0..1" needs:"movement"`
	Step      []float64       `key:"step" range:"0..1e8" needs:"movement"`
	Discard   *time.Duration  `key:"discard" range:"0..1000h" needs:"movement"`
}

const (
	paceKeys   = "speed speed_spread pause pause_spread "
	streetKeys = "map streets maps maps_by one_way "
)

// modelKeys lists for each model of movement the keys that it reads, of a group or of [mobility].
var modelKeys = map[string]string{
	"static":       "places places_file columns area corner",
	"waypoint":     paceKeys + "area corner discard",
	"slaw":         "speed slaw area corner",
	"map":          paceKeys + streetKeys + "area corner pois poi_shares columns discard",
	"route":        paceKeys + streetKeys + "route columns route_type first_stop discard",
	"random-walk":  paceKeys + "area corner step discard",
	"random-turns": paceKeys + streetKeys + "area corner discard",
}

// ownModel is the one that the group names or that its keys imply. It is empty if the group follows [mobility].
func (g *GroupMovement) ownModel() string {
	switch {
	case g.Model != "":
		return g.Model
	case g.Route != "":
		return "route"
	case len(g.Places) > 0 || g.PlacesFile != "":
		return "static"
	}
	return ""
}

func (s *Scenario) modelOf(g *Group) string { return cmp.Or(g.ownModel(), s.Mobility.Model) }

func modelReads(model, key string) bool {
	return slices.Contains(strings.Fields(modelKeys[model]), key)
}

// reads tells whether a group's movement depends on a key.
func (s *Scenario) reads(g *group, key string) bool {
	model := s.modelOf(&g.Group)
	if key == "columns" && g.PlacesFile == "" && g.Route == "" && len(g.POIs) == 0 {
		return false
	}
	return modelReads(model, key) && (len(s.Mobility.Map) > 0 || !slices.Contains(strings.Fields(streetKeys), key))
}

// movementReads holds for a key of [mobility] if some group reads it, and for a group's key if all that set it do.
func (v review) movementReads(key string) cause {
	name, general := strings.CutPrefix(key, "mobility.")
	name, _, _ = strings.Cut(name, ".")
	tables := find(v.keys, "network.groups").Tables()
	var unread *group
	for i := range v.groups {
		switch g := &v.groups[i]; {
		case general && (v.reads(g, name) || name == "map" && len(v.Mobility.Map) > 0):
			return cause{}
		case unread == nil && !v.reads(g, name) && (general || !find(tables[i], name).AtDefault()):
			unread = g
		}
	}
	switch {
	case unread == nil:
		return cause{}
	case name == "columns":
		return because("%s reads no file of places", unread.name)
	case unread.ownModel() != "" && modelReads(unread.ownModel(), name):
		return because("mobility.map is not set")
	case unread.ownModel() != "":
		return because("the model of %s is %s", unread.name, unread.ownModel())
	case v.Trace != nil:
		return because("mobility.file is set")
	}
	c := because("mobility.model is %s", v.Mobility.Model)
	models := slices.DeleteFunc(find(v.keys, "mobility.model").Choices(), func(model string) bool {
		return !modelReads(model, name)
	})
	if len(models) > 0 {
		c.remedy = "set mobility.model to " + inWords(models, "or")
	}
	return c
}

// addOwnNodes refuses movement that cannot be added to what is given. Beside a trace, the groups
// that move on their own are further nodes.
func (d draft) addOwnNodes() error {
	const key = "network.groups"
	own := 0
	for i := range d.Network.Groups {
		switch g := &d.Network.Groups[i]; {
		case g.ownModel() == "":
			continue
		case d.Supplied != nil || d.Network.Layout != "" || d.OnContacts():
			return d.errorf(key, "%s cannot move on its own, since a layout, a contact trace or the program "+
				"gives the whole network; remove its model, places or route", g.label(i))
		case d.Trace != nil && g.Nodes == 0:
			return d.errorf(key, "%s adds nodes to those of mobility.file; say how many, with nodes", g.label(i))
		case d.Trace != nil:
			d.Network.Nodes += g.Nodes
		}
		own++
	}
	switch {
	case d.Trace != nil && own > 0 && own == len(d.Network.Groups):
		return d.errorf(key, `no group has the nodes of mobility.file; add one, such as { name = "traced" }`)
	case d.Network.Nodes > input.MaxNodes:
		return d.errorf(key, "with the trace there are more than the limit of %d nodes; add fewer", input.MaxNodes)
	}
	return nil
}
