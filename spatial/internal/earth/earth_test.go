package earth

import (
	"testing"

	"github.com/driftsim/driftsim/spatial/internal/motion"
)

func TestSystemsByName(t *testing.T) {
	for name, want := range map[string]System{
		"epsg:4326": Degrees, "urn:ogc:def:crs:OGC:1.3:CRS84": Degrees, "{'init': 'epsg:4326'}": Degrees,
		"+init=epsg:4326 +no_defs": Degrees, "+proj=longlat +ellps=WGS84": Degrees,
		"urn:ogc:def:crs:EPSG::3857": WebMercator, "urn:ogc:def:crs:EPSG:6.18.3:3857": WebMercator, "SRID=900913": WebMercator,
		"http://www.opengis.net/def/crs/EPSG/0/3395": WorldMercator, "EPSG:32633": Metres, "27700": Metres,
		"+proj=utm +zone=33 +ellps=WGS84 +units=m +no_defs":                         Metres,
		`PROJCRS["UTM 35N",BASEGEOGCRS["WGS 84",ID["EPSG",4326]],ID["EPSG",32635]]`: Metres,
		"EPSG:2263": Unknown, "+proj=lcc +units=us-ft": Unknown, "+proj=robin": Unknown, "mine": Unknown,
	} {
		if got := SystemNamed(name); got != want {
			t.Errorf("%s is system %d, want %d", name, got, want)
		}
	}
}

// The points are PROJ's for 10° E, 60° N.
func TestMercatorsLeadBackToDegrees(t *testing.T) {
	for system, at := range map[System]motion.Point{
		WebMercator: {X: 1113194.908, Y: 8399737.890}, WorldMercator: {X: 1113194.908, Y: 8362698.549},
	} {
		if got := system.Unproject(at); got.Distance(motion.Point{X: 10, Y: 60}) > 1e-7 {
			t.Errorf("system %d gives %v", system, got)
		}
	}
}
