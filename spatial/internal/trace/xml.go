package trace

import (
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
	"github.com/driftsim/driftsim/spatial/internal/motion"
	"github.com/driftsim/driftsim/spatial/internal/xmlfile"
)

// xmlReader reads a trace from XML, whose nodes exist from their first sample to their last.
type xmlReader struct {
	*source
	*builder
	*xmlfile.Reader
}

// walk is xmlfile's Walk for the elements below a root, which must have a name.
func (x xmlReader) walk(root string, opened func() error, closed func(string) error) error {
	x.transient = true
	return x.Walk(func() error {
		switch found := x.Name(); {
		case x.Parent() != "":
			return opened()
		case found == root:
			return nil
		case found == "osm":
			return x.Errorf(isStreetMap)
		case x.options.Format != "":
			return x.Errorf("the file holds <%s>, but mobility.format is %s; remove that key", found, x.options.Format)
		}
		return x.Errorf("XML with the root %s is no trace; give GPX, or the file that SUMO writes with --fcd-output",
			input.Quote(x.Name()))
	}, closed)
}

// position reads two attributes. It counts the fix as missing if one of them is NaN or the like.
func (x xmlReader) position(xName, yName string) (at motion.Point, known bool, err error) {
	var values [2]float64
	for i, name := range [2]string{xName, yName} {
		text := x.Attribute(name)
		if tabular.IsMissing(text) {
			x.skipped.missing++
			return at, false, nil
		}
		if values[i], err = x.numbers.Parse(text); err != nil {
			return at, false, x.Errorf("attribute %s of <%s>: %v", name, x.Name(), err)
		}
	}
	return motion.Point{X: values[0], Y: values[1]}, true, nil
}
