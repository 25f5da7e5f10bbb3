package scenario

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/spatial"
)

const layoutKey = "network.layout"

// givenAny tells whether a setting gave a key that begins with one of some prefixes.
func (s *Scenario) givenAny(prefixes ...string) bool {
	return slices.ContainsFunc(s.givenSettings, func(setting Setting) bool {
		return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(setting.Key, prefix) })
	})
}

// HasLayout tells whether network.layout gives the links.
func (s *Scenario) HasLayout() bool { return s.layout != nil }

// hasEdgeFile tells whether network.layout names a file, which then gives the nodes too.
func (s *Scenario) hasEdgeFile() bool { return len(find(s.keys, layoutKey).Files()) > 0 }

// chooseLayout settles whether there is one. A layout that only the protocol asks for gives way to
// any movement that the user does.
func (d draft) chooseLayout() error {
	n, m := &d.Network, &d.Mobility
	if !d.given(layoutKey) && (d.Supplied != nil || d.givenAny("mobility.")) {
		n.Layout = ""
	}
	switch {
	case n.Layout == "":
		return nil
	case d.Supplied != nil || m.File != "" || len(m.Map) > 0:
		return d.errorf(layoutKey, "fixes the links, and so does the movement that is given; remove that, or set this to none")
	}
	m.Model = "static"
	if !d.hasEdgeFile() {
		return nil
	}
	if _, err := os.Stat(string(n.Layout)); err != nil && filepath.Ext(string(n.Layout)) == "" {
		word, shapes := filepath.Base(string(n.Layout)), find(d.keys, layoutKey).Words()
		return d.errorf(layoutKey, "%q is neither a file of edges nor one of %s%s",
			word, strings.Join(shapes, ", "), keys.Suggestion(word, shapes))
	}
	if err := d.makeLayout(); err != nil {
		return err
	}
	if err := find(d.keys, "network.nodes").Set(strconv.Itoa(d.layout.Nodes()), ""); err != nil {
		return d.errorf(layoutKey, "its number of nodes: %v", err)
	}
	return nil
}

// makeLayout makes the links, unless it has already. A shape must wait until the groups have counted the nodes.
func (d draft) makeLayout() error {
	n := &d.Network
	if n.Layout == "" || d.layout != nil {
		return nil
	}
	layout, notes, err := spatial.Layout(sealed.Key{}, string(n.Layout), n.Columns, n.Nodes)
	switch {
	case err != nil && d.hasEdgeFile():
		return err
	case err != nil:
		return d.errorf(layoutKey, "%v", err)
	}
	d.layout, d.Warnings = layout, append(d.Warnings, notes...)
	area := layout.Area()
	n.Width, n.Height = max(1, area.Max.X-area.Min.X), max(1, area.Max.Y-area.Min.Y)
	return nil
}
