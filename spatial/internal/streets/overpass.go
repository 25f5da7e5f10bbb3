package streets

import (
	"bytes"
	"cmp"
	"encoding/json"
	"math"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

var overpassFormat = format{
	name: "Overpass JSON", read: readOverpass,
	evidence: func(head string) bool { return strings.HasPrefix(head, "{") && overpassElements().MatchString(head) },
}

var overpassElements = input.Pattern(`^[^\[]*"elements"\s*:\s*\[`)

type overpassPlace struct{ Lat, Lon *float64 }

type overpassAnswer struct {
	Remark   string
	Elements []struct {
		Type string
		ID   int64
		overpassPlace
		Nodes []int64
		Tags  tags
		// Geometry has a way's positions after "out geom". One outside the area that was asked for is null.
		Geometry []overpassPlace
		// Center stands for a way or a relation after "out center".
		Center overpassPlace
	}
}

func readOverpass(text *input.Text, b *builder) error {
	content, err := readWhole(text)
	if err != nil {
		return err
	}
	var answer overpassAnswer
	if err := json.NewDecoder(bytes.NewReader(content)).Decode(&answer); err != nil {
		return b.explainJSON(content, err)
	}
	o := newOSMData(b)
	if err := o.checkRemark(answer.Remark, 0); err != nil {
		return err
	}
	place := func(id int64, p overpassPlace) {
		if p.Lat != nil && p.Lon != nil {
			o.nodes[id] = motion.Point{X: *p.Lon, Y: *p.Lat}
		}
	}
	unnamed := int64(math.MinInt64)
	for _, element := range answer.Elements {
		if at := cmp.Or(element.overpassPlace, element.Center); element.Tags != nil && at.Lat != nil && at.Lon != nil {
			b.points = append(b.points, motion.Point{X: *at.Lon, Y: *at.Lat})
		}
		switch element.Type {
		case "node":
			place(element.ID, element.overpassPlace)
		case "way":
			for i, p := range element.Geometry {
				if i == len(element.Nodes) { // "out tags geom" leaves the nodes' numbers out.
					element.Nodes, unnamed = append(element.Nodes, unnamed), unnamed+1
				}
				place(element.Nodes[i], p)
			}
			o.keepWay(element.Nodes, element.Tags)
		}
	}
	return o.addWays()
}
