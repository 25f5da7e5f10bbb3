package theone

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/testenv"
)

const base = "testdata/base.txt"

// dataFiles lie beside the settings of every test.
var dataFiles = map[string]string{
	"map.wkt":      "LINESTRING (0 0, 400 0, 400 300, 0 300, 0 0)\n",
	"route.wkt":    "LINESTRING (0 0, 400 300)\n",
	"poi.wkt":      "POINT (400 0)\n",
	"contacts.txt": "5 CONN 0 7 up\n1000 CONN 0 7 down\n",
	"messages.txt": "1 C M1 0 9 1000\n",
	"backbone.txt": "5 CONN 0 7 up wire\n",
	"moves.txt":    "0 1000 0 9 0 9\n0 a 1 1\n0 b 2 2\n0 c 3 3\n1000 a 9 9\n1000 b 2 2\n1000 c 1 1\n",
	"asking.txt":   "1 C M1 0 9 1000 50\n",
}

// onBase imports some lines, written with "|" between them, on top of the base.
func onBase(t testing.TB, lines string, options Options) (*Import, error) {
	t.Helper()
	folder := t.TempDir()
	write := func(name, text string) {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for name, text := range dataFiles {
		write(name, text)
	}
	write("top.txt", strings.ReplaceAll(lines, "|", "\n"))
	options.Files, options.Base = []string{base, filepath.Join(folder, "top.txt")}, folder
	return Read(options)
}

func mustImport(t *testing.T, lines string) *Import {
	t.Helper()
	im, err := onBase(t, lines, Options{})
	if err != nil {
		t.Fatalf("%s: %v", lines, err)
	}
	return im
}

// resolve checks that driftsim takes a set-up. Its paths start from the folder of the last file.
func resolve(t *testing.T, im *Import, text string) *scenario.Scenario {
	t.Helper()
	resolver, err := scenario.NewResolver()
	if err != nil {
		t.Fatal(err)
	}
	settings, err := scenario.Parse(im.Files[len(im.Files)-1], []byte(text))
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	s, err := resolver.Resolve(settings)
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return s
}

func TestPropertiesAreReadAsJavaReadsThem(t *testing.T) {
	const text = "# a\n  ! b \\\na = 1 # no comment\nb:2\nc 3\n\td  =  = 4 \ne\\ f = x\\\n    y\\\\\ng=\\u0041\\t\\q\nh\n"
	want := []Setting{
		{"a", "1 # no comment", "", 3}, {"b", "2", "", 4}, {"c", "3", "", 5}, {"d", "= 4", "", 6},
		{"e f", `xy\`, "", 7}, {"g", "A\tq", "", 9}, {"h", "", "", 10},
	}
	if got := parseProperties("", text); !slices.Equal(got, want) {
		t.Errorf("got %+v", got)
	}
}

const onMap = "MapBasedMovement.nrofMapFiles = 1|MapBasedMovement.mapFile1 = map.wkt|" +
	"Group.movementModel = ShortestPathMapBasedMovement|"

func TestSettingsAreTranslatedAndRunWithoutAWarning(t *testing.T) {
	for lines, want := range map[string]string{
		"": `duration = "1000s"|range = 30|width = 200|data_rate = 2|speed = 2|speed_spread = 0.5|pause = "0s"|` +
			`gap = ["25s", "35s"]|size = "100kB"|{ name = "c", nodes = 4 }|seed = 0`,
		"Scenario.endTime = 1.2k|Report.warmup = 200":    `duration = "1000s"|warmup = "200s"`,
		"Group.bufferSize = 2MiB|Group2.bufferSize = 1G": `capacity = "2MiB"|nodes = 4, capacity = "1GB" }`,
		"Group2.bufferSize = 5M":                         `nodes = 4, capacity = "5MB" }`,
		"Group1.bufferSize = 5M":                         `nodes = 4, capacity = "unlimited" }`,
		"Group.nrofHosts = 50|Events1.hosts = 0, 54":     `"n", nodes = 50 }|"c", nodes = 4 }`,
		"Group2.nrofHosts =|Events1.hosts = 0, 12":       `"c", nodes = 6 }`,
		"Group.msgTtl = 300|Group2.msgTtl = 11":          `ttl = "299m"|nodes = 4, ttl = "10m" }`,
		"Group.msgTtl = 300|Scenario.ttlSeconds = TRUE":  `ttl = "299s"`,
		"Group.waitTime = 10, 30":                        `pause = "20s"|pause_spread = 0.5`,
		"Events1.hosts = 6, 10|Events1.tohosts = 2, 2":   `from = "c"|to = "2"`,
		"Events1.hosts = 0, 9|Events1.time = 100, 500":   `from = "0..8"|to = "0..8"|start = "100s"|until = "500s"`,
		"Events1.interval = 30|Events1.time = 100, 100":  `start = "100s"|until = "130s"`,
		"Group1.groupID = 7|Events1.tohosts = 7, 7":      `to = "7..7"`,
		"Events.nrof = 0|Group.router = PassiveRouter":   `name = "direct"`,
		"Group.speed = 0, 2|MovementModel.warmup = 60":   `nodes = 4, discard = "1m" }`,
		"Group.movementModel = ExternalMovement|ExternalMovement.file = moves.txt|Group.nrofHosts = 1|" +
			"Group2.nrofHosts = 1|Events1.hosts = 0, 2": `max_nodes = 2`,
		"Events.nrof = 2": `prefix = "M"|Events2 has neither filePath nor class`,
		"Events.nrof = 0": `interval = "never"`,
		"Group.sendQueue = FIFO|Group.deleteDelivered = 1":   `send_order = "fifo"|delete_delivered = true`,
		"Group2.sendQueue = 2":                               `protocol = { send_order = "fifo" }`,
		"Group.router = MaxPropRouter|MaxPropRouter.alpha 2": `name = "maxprop"|alpha = 2`,
		"Group.router = ProphetV2Router|ProphetV2Router.secondsInTimeUnit = 10|ProphetV2Router.beta = 0.5": `` +
			`name = "prophet-v2"|time_unit = "10s"|transitivity = 0.5`,
		"Events.nrof = 2|Events2.class = MessageEventGenerator|Events2.interval = 60|Events2.size = 1, 11|" +
			"Events2.hosts = 0, 6|Events2.prefix = X": `{ gap = "1m", size = ["1B", "10B"], from = "n", to = "n", prefix = "X" }`,
		"Group2.movementModel = StationaryMovement|Group2.nodeLocation = 50, 60": `nodes = 4, places = "50,60" }`,
		"Group2.movementModel = ClusterMovement|Group2.clusterCenter = 50, 50|Group2.clusterRange = 20": `` +
			`area = "50,50,20", discard = "0s"`,
		"Group2.movementModel = RandomWalk|MovementModel.warmup = 60": `model = "random-walk", discard = "1m"`,
		"fast.type = SimpleBroadcastInterface|fast.transmitSpeed = 10M|fast.transmitRange = 90|" +
			"Group2.nrofInterfaces = 2|Group2.interface2 = fast": `{ name = "fast", range = 90, data_rate = 80 }|radios = ["bt", "fast"]`,
		onMap + "Group2.okMaps = 1|Group1.pois = 1, 0.3|PointsOfInterest.poiFile1 = poi.wkt": `` +
			`maps = [1], maps_by = "points"|pois = ["poi.wkt"], poi_shares = [0.3]`,
		onMap + "Group2.movementModel = MapRouteMovement|Group2.routeFile = route.wkt|Group2.routeType = 2|" +
			"Group2.routeFirstStop = 0": `route = "route.wkt", route_type = "shuttle", first_stop = 1`,
		onMap + "Group2.movementModel = RandomWaypoint":   `model = "waypoint", area = "0,0,200,100", corner = "north-west"`,
		onMap + "Group2.movementModel = MapBasedMovement": `model = "random-turns"`,
		"Scenario.simulateConnections = false|Events.nrof = 2|Events1.filePath = contacts.txt|" +
			"Events2.filePath = messages.txt": `file = "contacts.txt"|min_nodes = 10|file = "messages.txt"`,
	} {
		im := mustImport(t, lines)
		text := im.TOML()
		for part := range strings.SplitSeq(want, "|") {
			if !strings.Contains(text, part) {
				t.Errorf("%s lacks %s in\n%s", lines, part, text)
			}
		}
		if s := resolve(t, im, text); len(s.Warnings)+len(im.Unaccepted(nil)) > 0 || im.IsSweep() {
			t.Errorf("%s: the warnings %q, and unsupported %v", lines, s.Warnings, im.Unaccepted(nil))
		}
	}
}

func TestEveryKeyHasAFate(t *testing.T) {
	for _, c := range []struct{ lines, unsupported, noEffect string }{
		{"Events1.ttl = 5|Group.transmitRange = 9|Group3.speed = 1, 2|GUI.x = 1|Group.okMaps = 1|Group.msgTtl =", "",
			"Events1.ttl Group.transmitRange Group3.speed GUI.x Group.okMaps Group.msgTtl"},
		{"Group1.speed = 1, 1|Group2.speed = 2, 2", "", "Group.speed"},
		{"Group.router = MyRouter|MyRouter.k = 1|Group.engine = X|GUI.x = 1|Group.okMaps = 1",
			"Group.router MyRouter.k Group.engine", "GUI.x Group.okMaps"},
		{"Group2.router = FirstContactRouter|Other.k = 1", "Group2.router", "Other.k"},
		{"Group2.movementModel = GridLocation|GridLocation.rows = 2", "Group2.movementModel GridLocation.rows", ""},
		{"Group.initialEnergy = 9|Group.scanEnergy = 1", "Group.initialEnergy Group.scanEnergy", ""},
		{"Group.scanEnergy = 1|Group.net.scanInterval = 0", "", "Group.scanEnergy"},
		{"Group2.net.scanInterval = 30|Group1.activeTimes = 0, 5", "Group2.net.scanInterval Group1.activeTimes", ""},
		{"Group.nrofApplications = 1|Group.application1 = ping|ping.interval = 5", "Group.application1 ping.interval", ""},
		{"bt.type = InterferenceLimitedInterface", "bt.type", ""},
		{"Report.nrofReports = 1|Report.report1 = MyReport|MyReport.k = 1|Report.report2 = X", "Report.report1 MyReport.k",
			"Report.report2"},
		{"Events.nrof = 2|Events2.class = MessageBurstGenerator|Events2.size = 5", "Events2.class Events2.size", ""},
		{"Events.nrof = 2|Events2.filePath = asking.txt", "Events2.filePath", ""},
		{"Events.nrof = 2|Events2.filePath = contacts.txt",
			"bt.transmitRange Group.movementModel Group.speed MovementModel.worldSize", ""},
		{"Scenario.simulateConnections = false|Events.nrof = 2|Events2.filePath = backbone.txt|Group.nrofInterfaces = 3|" +
			"Group.interface2 = wire|wire.transmitSpeed = 1M|Group.interface3 = spare", "Group.interface2 wire.transmitSpeed",
			"bt.transmitRange Group.movementModel Group.speed MovementModel.worldSize Group.interface3"},
		{"Group.router = MyRouter|Report.cooldown = 5|ProphetRouter.dropPolicy = 1|ProphetRouter.beta = 1",
			"Group.router Report.cooldown ProphetRouter.dropPolicy", "ProphetRouter.beta"},
		{"Group.movementModel = Campus|Group.okMaps = 1|MapBasedMovement.mapFile1 = map.wkt",
			"Group.movementModel Group.okMaps MapBasedMovement.mapFile1", ""},
	} {
		im := mustImport(t, c.lines)
		got := map[Fate][]string{}
		for _, e := range im.Entries {
			got[e.Fate] = append(got[e.Fate], e.Key)
		}
		if strings.Join(got[Unsupported], " ") != c.unsupported || strings.Join(got[NoEffect], " ") != c.noEffect {
			t.Errorf("%s: unsupported %v, without effect %v", c.lines, got[Unsupported], got[NoEffect])
		}
		// What is accepted must run.
		resolve(t, im, im.TOML())
	}
}

func TestAcceptingAClassAcceptsItsKeys(t *testing.T) {
	im := mustImport(t, "Group.router = BubbleRapRouter|BubbleRapRouter.k = 3|Group.initialEnergy = 5")
	if left := im.Unaccepted([]string{"Group.router"}); len(left) != 1 || left[0].Key != "Group.initialEnergy" ||
		len(im.Unaccepted([]string{"all"})) > 0 || !strings.Contains(im.TOML(), `name = "bubble-rap"`) {
		t.Errorf("%v is left of\n%s", left, im.TOML())
	}
}

func TestAStandInIsTheNearestThatDriftsimHas(t *testing.T) {
	for lines, want := range map[string]string{
		"Group.router = DecisionEngineRouter|DecisionEngineRouter.decisionEngine = community.BubbleRap": `name = "bubble-rap"`,
		"Group.router = SprayAndFocusRouter|SprayAndFocusRouter.nrofCopies = 12":                        "name = \"spray-and-focus\"\ncopies = 12",
		"Group.router = MyProphet|ProphetRouter.secondsInTimeUnit = 7":                                  `time_unit = "7s"`,
		"Group.router = E_FirstContactRouter":                                                           `name = "first-contact"`,
		"Group1.router = PassiveRouter|Group2.nrofHosts = 7":                                            `name = "epidemic"`,
		onMap + "Group.movementModel = MyMapMovement":                                                   `"map.wkt"`,
	} {
		im := mustImport(t, lines)
		if resolve(t, im, im.TOML()); !strings.Contains(im.TOML(), want) || len(im.Unaccepted(nil)) == 0 {
			t.Errorf("%s lacks %s, or an unsupported key, in\n%s", lines, want, im.TOML())
		}
	}
}

func TestKeysThatOnlyAForkCouldReadArePointedOut(t *testing.T) {
	im := mustImport(t, "Group.rechargeEnergy = 1|Group.okMaps = 1|Events1.toHosts = 1, 2|[ Groups ]|Report.cooldown = 5")
	if len(im.Notes) != 1 || !strings.HasSuffix(im.Notes[0], "will differ: Group.rechargeEnergy, Report.cooldown") ||
		!strings.Contains(im.TOML(), "Events1.toHosts = 1, 2: The ONE has this key only with other capitals") {
		t.Error(im.TOML())
	}
}

func TestListsAdvanceTogether(t *testing.T) {
	const two = "Group.bufferSize = [1M; 2M;]|"
	for _, c := range []struct {
		lines       string
		first, last int
		want        string
	}{
		{two + "bt.transmitRange = [10; 20]", 0, 0, `runs = 1|"network.range, storage.capacity" = [ [10, "1MB"], [20, "2MB"], ]`},
		{two + "bt.transmitRange = [10; 20; 30]", 0, 0, `[ [10, "1MB"], [20, "2MB"], [30, "1MB"], [10, "2MB"], [20, "1MB"], [30, "2MB"], ]`},
		{two + "bt.transmitRange = [10; 20; 30]", 3, 4, `[ [30, "1MB"], [10, "2MB"], ]`},
		{two + "MovementModel.rngSeed = [4; 5; 6]", 0, 0, `seed = 4 runs = 3|"storage.capacity" = ["1MB", "2MB"]`},
		{two + "MovementModel.rngSeed = [4; 5]", 0, 0, "runs = 1|so each has 1 seed from 4 on"},
		{two + "Unread.key = [1; 2; 3; 4; 5]", 0, 0, `"storage.capacity" = ["1MB", "2MB"]`},
		{two, 2, 2, `capacity = "2MB"`},
		{"Group.waitTime = [0,10; 0,20]", 0, 0, `"mobility.pause" = ["5s", "10s"]`},
		{"Group.router = [EpidemicRouter; ProphetRouter]|ProphetRouter.secondsInTimeUnit = [10; 20; 30]|" +
			"Scenario.name = %%Group.router%%-%%ProphetRouter.secondsInTimeUnit%%", 0, 0,
			`{ label = "EpidemicRouter-10", protocol.name = "epidemic" }, { label = "ProphetRouter-20", |"ProphetRouter-30"`},
		{"Group2.nrofHosts = [4; 8]", 0, 0, `{ label = "run 2", |{ name = "c", nodes = 8 }`},
	} {
		im, err := onBase(t, c.lines, Options{First: c.first, Last: c.last})
		if err != nil {
			t.Fatal(err)
		}
		text := im.TOML()
		for part := range strings.SplitSeq(c.want, "|") {
			if !strings.Contains(strings.Join(strings.Fields(text), " "), part) {
				t.Errorf("%s lacks %s in\n%s", c.lines, part, text)
			}
		}
		if _, err := scenario.Parse("", []byte(text)); err != nil {
			t.Errorf("%v in\n%s", err, text)
		}
	}
}

func TestErrorsNameTheLineAndTheRemedy(t *testing.T) {
	for lines, want := range map[string]string{
		"|Group.bufferSize = 5MB":                   `top.txt:2: Group.bufferSize: "5MB" is not a number; write one such as`,
		"Group.msgTtl = 300 # minutes":              "a comment needs a line of its own",
		"Group.speed = 3, 1":                        "Group.speed: takes the least and the greatest",
		"Scenario.endTime = 1,5":                    "write a decimal point",
		"Scenario.nrofHostGroups = 1":               "base.txt:23: Events1.hosts: reaches host 9, but there are only the hosts 0 to 5",
		"Scenario.nrofHostGroups = 2.5":             "must be a whole number",
		"Group.router = ProphetRouter":              "needs ProphetRouter.secondsInTimeUnit, which no file sets; most files build on",
		"Scenario.simulateConnections = no":         "neither true nor false",
		"Scenario.simulateConnections = false":      "no two hosts ever meet",
		"Group.bufferSize = [1M; 2M; x]":            "(in run 3)",
		"Events1.interval = 0, 1":                   "only gaps of 0",
		onMap + "Group.okMaps = 2":                  "there is no map 2",
		"Group.nrofInterfaces = 0":                  "no two hosts ever meet; give the groups one",
		"Report.warmup = 1000":                      "which it includes; raise it, or lower Report.warmup from 1000",
		"Group.nrofHosts = 0|Group2.nrofHosts = 0k": "the groups have 0 hosts",
	} {
		if _, err := onBase(t, lines, Options{}); !input.IsError(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", lines, err, want)
		}
	}
}

func TestTheWorkingFoldersDefaultFileIsTheBottomLayer(t *testing.T) {
	text, err := os.ReadFile(base)
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{DefaultFile: string(text), "a.txt": "bt.transmitRange = 7", "b.txt": "bt.transmitRange = 8"} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for files, want := range map[string]string{"a.txt": "7", "a.txt b.txt": "8", "./" + DefaultFile: "30", "a.txt " + DefaultFile: "30"} {
		im, err := Read(Options{Files: strings.Fields(files)})
		if err != nil || !strings.Contains(im.TOML(), "range = "+want+"\n") {
			t.Errorf("%s: %v", files, err)
		}
	}
	if err := os.WriteFile("a.txt", []byte("Scenario.endTime ="), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := Read(Options{Files: []string{"a.txt"}}); err == nil || !strings.HasSuffix(err.Error(), "the file that does") {
		t.Errorf("the advice must not be to give the default file, which has been read: %v", err)
	}
}

// Whatever the settings, an import is refused as bad input or is valid TOML.
func FuzzImport(f *testing.F) {
	samples := []string{
		onMap + "Group2.movementModel = MapRouteMovement|Group2.routeFile = route.wkt|Group2.routeType = 2|Group.pois = 1, 0.5",
		"Group.bufferSize = [1M; 2M]|Group.msgTtl = 60|Scenario.name = a%%Group.msgTtl%%|Group2.groupID = \\u0022\\n",
		"Events.nrof = 2|Events2.filePath = contacts.txt|Events1.time = 1, 2|Scenario.simulateConnections = false",
		"Group.router = X|Group.nrofApplications = 1|Group.application1 = p|p.k = v\\|w|Group.speed = 0, 5",
	}
	for _, text := range testenv.Mutants(samples, 150) {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, lines string) {
		im, err := onBase(t, lines, Options{})
		if err != nil {
			if !input.IsError(err) {
				t.Fatal(err)
			}
			return
		}
		if _, err := scenario.Parse("", []byte(im.TOML())); err != nil {
			t.Fatalf("%v in\n%s", err, im.TOML())
		}
	})
}
