package tabular

var (
	// LengthUnits may follow the heading of a coordinate in metres.
	LengthUnits = map[string]float64{"m": 1, "metres": 1, "meters": 1, "km": 1000, "cm": 0.01, "mm": 0.001,
		"ft": 0.3048, "feet": 0.3048}
	angleUnits = map[string]float64{"deg": 1, "degrees": 1, "dd": 1, "wgs84": 1, "e7": 1e-7}
)

// The columns that hold a position, in traces and in tables of places.
var (
	XColumn = NewColumn(`x posx xpos positionx xposition xcoord xcoordinate coordx locx vehiclex personx
		easting utmx`, LengthUnits)
	YColumn = NewColumn(`y posy ypos positiony yposition ycoord ycoordinate coordy locy vehicley persony
		northing utmy`, LengthUnits)
	LongitudeColumn = NewColumn(`longitude lon lng long locationlong locationlongitude gpslongitude gpslon
		positionlongitude stoplon shapeptlon`, angleUnits)
	LatitudeColumn = NewColumn(`latitude lat locationlat locationlatitude gpslatitude gpslat
		positionlatitude stoplat shapeptlat`, angleUnits)
)
