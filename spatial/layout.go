package spatial

import (
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/spatial/internal/layout"
)

// Layout returns still nodes with fixed links: a shape on some nodes, or else the edges of a file. The
// notes say how the file was read. Only the simulator can call it.
func Layout(_ sealed.Key, shapeOrPath, columns string, nodes int) (_ Movement, notes []string, err error) {
	if !layout.IsShape(shapeOrPath) {
		return layout.Read(shapeOrPath, columns)
	}
	shape, err := layout.Shape(shapeOrPath, nodes)
	return shape, nil, err
}
