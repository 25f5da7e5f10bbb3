package report

import (
	"math"

	"github.com/driftsim/driftsim/experiments/internal/figure"
)

// withStreets puts the lines of the run's map, if it has one, under the layers of a figure.
func (r runReport) withStreets(layers []figure.Series) []figure.Series {
	if len(r.Streets) == 0 {
		return layers
	}
	streets := figure.Series{Label: "Street", Kind: figure.Line, Colour: figure.Grey, Dash: 1}
	for _, street := range r.Streets {
		streets.X = append(append(streets.X, street.X...), math.NaN())
		streets.Y = append(append(streets.Y, street.Y...), math.NaN())
	}
	for i := range layers {
		if layers[i].Colour == figure.Grey {
			layers[i].Colour = figure.Black
		}
	}
	return append([]figure.Series{streets}, layers...)
}
