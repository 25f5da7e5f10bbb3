package streets

import (
	"cmp"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// This file reads tables: those with a geometry in WKT on each row, and those with a place.

// columnTags are the tags that mobility.columns can give to a column.
var columnTags = []string{"highway", "oneway", "access", "foot", "motor_vehicle"}

var (
	geometryColumn = tabular.NewColumn("wkt", nil)
	tagColumn      = tabular.NewColumn("highway oneway access foot motorvehicle", nil)
	lineColumn     = tabular.NewColumn("line shapeid", nil)
	orderColumn    = tabular.NewColumn("order sequence shapeptsequence stopsequence", map[string]float64{})

	mapVocabulary = tabular.Vocabulary{
		Key: "mobility.columns", Roles: "wkt, " + strings.Join(columnTags, ", "), Unused: "- ignore skip",
		Columns: []tabular.Column{geometryColumn, tagColumn}, FromLeft: "_,wkt,highway", ByHeading: "highway=kind",
	}
	placeVocabulary = tabular.Vocabulary{
		Key: "the group's columns", Roles: "x, y, lon, lat, wkt, line, order", Unused: "- ignore skip z name id",
		Columns: []tabular.Column{
			tabular.XColumn, tabular.YColumn, tabular.LongitudeColumn, tabular.LatitudeColumn, geometryColumn, lineColumn, orderColumn,
		},
		FromLeft: "_,x,y", ByHeading: "lon=east,lat=north",
	}
)

// geometryHeader is nil unless the text is a table whose columns say more than its geometries do.
func (b *builder) geometryHeader(text *input.Text) (*tabular.Header, error) {
	head := text.Head()
	if b.names.InFull() || b.names.Given() && !geometryCell().MatchString(strings.TrimSpace(head)) {
		b.named = true
		return b.names.Header(text, false)
	}
	header, _ := tabular.FindHeader(head, func(h *tabular.Header) bool {
		mayMatter := h.Index("fclass") >= 0 || h.Index("oneway") >= 0 || slices.ContainsFunc(h.Headings(), tabular.IsTelltale)
		return !h.HasValues() && (h.Index("highway") >= 0 || mayMatter && hasWholeGeometries(head))
	})
	return header, nil
}

// hasWholeGeometries is false where the commas of a geometry, for want of quotes, would split it into cells.
func hasWholeGeometries(head string) bool {
	rows := tabular.SampleTable(head).Rows
	return rows != nil && slices.ContainsFunc(rows[0], func(cell string) bool {
		return geometryCell().MatchString(cell) && strings.HasSuffix(cell, ")")
	})
}

// readGeometryTable reads a table with OpenStreetMap's tags as its columns, as QGIS and GDAL export it.
func readGeometryTable(text *input.Text, header *tabular.Header, b *builder) error {
	table, geometry := tabular.NewTable(text, header, b.names), header.Find(geometryColumn)
	used, byTag := []*tabular.Field{&geometry}, map[string]*tabular.Field{}
	for _, tag := range columnTags {
		if field := header.Find(tabular.NewColumn(input.Fold(tag), nil)); field.Found() {
			used, byTag[tag] = append(used, &field), &field
		}
	}
	// The tags of OpenStreetMap have many a type and a state, which make no line less of a street.
	if byTag["highway"] == nil {
		if err := table.Use(used...); err != nil {
			return err
		}
	}
	for _, other := range table.Unused(used...) {
		byTag[strings.ToLower(other.Heading)] = &other.Field
	}
	var features []feature
	for width := len(header.Headings()); table.Next(); {
		f, damaged := feature{tags: tags{}}, false
		for tag, field := range byTag {
			f.tags[tag] = table.Cell(*field)
		}
		for i := range width {
			cell := strings.ReplaceAll(table.Cell(tabular.Field{Index: i}), "\u00a0", " ")
			if !geometryCell().MatchString(cell) || geometry.Found() && i != geometry.Index {
				damaged = damaged || byTag["highway"] == nil && geometryStart().MatchString(cell)
				continue
			}
			geometries, _, problem := scanWKT([]byte(cell))
			if f.geometry = geometries; problem != "" {
				return table.Errorf("%s", problem)
			}
		}
		if f.tags.unfold(); f.geometry == nil && (damaged || f.tags.isStreet()) {
			return table.Errorf("the street has no geometry; write LINESTRING (x y, x y, ...), or remove the row")
		}
		features = append(features, f)
	}
	b.noteAll(table.Overlooked(func(s tabular.Spare) string {
		if s.Looks == tabular.LikeAKind && !b.ofPlaces {
			return "highway"
		}
		return ""
	}))
	return cmp.Or(table.Err(), b.addFeatures(features))
}

// placeFields is the columns of a table of places.
type placeFields struct {
	x, y, line, order tabular.Field
	geographic        bool
}

// findPlaceFields chooses between two pairs of coordinates by what the user has named, or else by the frame.
func (b *builder) findPlaceFields(h *tabular.Header) placeFields {
	f := placeFields{x: h.Find(tabular.XColumn), y: h.Find(tabular.YColumn), line: h.Find(lineColumn), order: h.Find(orderColumn)}
	longitude, latitude := h.Find(tabular.LongitudeColumn), h.Find(tabular.LatitudeColumn)
	wanted := b.names.Has(tabular.LongitudeColumn) || b.global && !b.names.Has(tabular.XColumn)
	if longitude.Found() && latitude.Found() && (wanted || !f.placed()) {
		f.x, f.y, f.geographic = longitude, latitude, true
	}
	return f
}

func (f placeFields) placed() bool { return f.x.Found() && f.y.Found() }

func (b *builder) placeHeader(text *input.Text) (header *tabular.Header, err error) {
	placed := func(h *tabular.Header) bool { return b.findPlaceFields(h).placed() }
	if b.named = b.names.Given(); b.named {
		header, err = b.names.Header(text, false)
	} else {
		header, _ = tabular.FindHeader(text.Head(), placed)
	}
	if err != nil || header != nil && placed(header) {
		return header, err
	}
	x, y := "x", "y"
	if b.global {
		x, y = "lon", "lat"
	}
	remedy := b.names.ToAdd(tabular.Naming{Name: x, Heading: "HEADING"}, tabular.Naming{Name: y, Heading: "HEADING"})
	if b.names.InFull() || !tabular.SampleTable(text.Head()).Headed() {
		remedy = "name them from the left, as in " + b.names.Key + ` = "` + x + "," + y + `"`
	}
	return nil, text.ErrorAt(0, "found no points in WKT, and no columns %s and %s; if a table has them, %s", x, y, remedy)
}

// placeRow is a point, perhaps of a named line.
type placeRow struct {
	at    motion.Point
	line  string
	order float64
}

// readPlaceTable reads a point from each row. Rows that name a line also make up that, as in GTFS's shapes.txt.
func readPlaceTable(text *input.Text, b *builder) error {
	header, err := b.placeHeader(text)
	if err != nil {
		return err
	}
	table, f := tabular.NewTable(text, header, b.names), b.findPlaceFields(header)
	if f.geographic {
		b.declared = "EPSG:4326"
	}
	if err := table.Use(&f.x, &f.y, &f.line, &f.order); err != nil {
		return err
	}
	var rows []placeRow
	missing := 0
	for table.Next() {
		if tabular.IsMissing(table.Cell(f.x)) && tabular.IsMissing(table.Cell(f.y)) {
			missing++
			continue
		}
		row, err := f.read(table)
		if err != nil {
			return err
		}
		rows = append(rows, row)
	}
	if b.noteAll(table.Overlooked(nil)); missing > 0 {
		b.notef("left out %s with no position", input.Count(missing, "row"))
	}
	b.addPlaces(rows)
	return table.Err()
}

func (f placeFields) read(table *tabular.Table) (row placeRow, err error) {
	row.line = table.Cell(f.line)
	if row.at.X, err = table.Number(f.x); err != nil {
		return row, err
	}
	if row.at.Y, err = table.Number(f.y); err != nil || !f.order.Found() {
		return row, err
	}
	row.order, err = table.Number(f.order)
	return row, err
}

// addPlaces keeps the lines in the order in which the file first names them.
func (b *builder) addPlaces(rows []placeRow) {
	numbers := map[string]int{}
	for _, row := range rows {
		if _, known := numbers[row.line]; !known && row.line != "" {
			numbers[row.line], b.streets = len(b.streets), append(b.streets, street{})
		}
	}
	slices.SortStableFunc(rows, func(p, q placeRow) int { return cmp.Compare(p.order, q.order) })
	for _, row := range rows {
		b.points = append(b.points, row.at)
		if number, inLine := numbers[row.line]; inLine {
			b.streets[number].points = append(b.streets[number].points, row.at)
		}
	}
}
