package run

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/driftsim/driftsim/internal/testenv"
)

var peersFolder = filepath.Join("..", "..", "..", "validation", "peers")

// goodput is each flow's mean over some seeds.
func goodput(t *testing.T, folder string, rts bool, seeds int, settings string) (flows []float64) {
	for seed := 1; seed <= seeds; seed++ {
		m := metrics(t, fmt.Sprintf("protocol.name=cbr protocol.flows=%s/flows.csv mobility.file=%[1]s/nodes.csv channel.rts=%t seed=%d ", folder, rts, seed)+settings)
		if flows == nil {
			flows = make([]float64, len(m.GoodputMbps))
		}
		floats.AddScaled(flows, 1/float64(seeds), m.GoodputMbps)
	}
	return flows
}

// reference maps "case,rts,peer,flow" to the mean goodput.
func reference(t *testing.T) map[string]float64 {
	file, err := os.Open(filepath.Join(peersFolder, "reference.csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	means := map[string]float64{}
	for _, row := range rows[1:] {
		if means[row[0]+","+row[1]+","+row[2]+","+row[3]], err = strconv.ParseFloat(row[4], 64); err != nil {
			t.Fatal(err)
		}
	}
	return means
}

func TestDCFAgreesWithNS2AndNS3(t *testing.T) {
	means := reference(t)
	for _, c := range []struct {
		name    string
		rts     int
		percent float64
	}{
		{"link", 0, 0.5}, {"link", 1, 0.5}, {"link-small", 0, 0.5}, {"cell-5", 0, 2}, {"cell-20", 0, 3}, {"cell-20", 1, 3}, {"cell-50", 0, 5},
		{"hidden", 0, 3}, {"hidden", 1, 3}, {"exposed", 0, 2}, {"middle", 0, 2}, {"broadcast-10", 0, 4}, {"field-320", 0, 1}, {"field-1000", 0, 1},
	} {
		flows := goodput(t, filepath.Join(peersFolder, "cases", c.name), c.rts == 1, 5, "")
		off := func(got float64, flow string) (ns2, ns3, nearer float64) {
			ns2, ns3 = means[fmt.Sprintf("%s,%d,ns2,%s", c.name, c.rts, flow)], means[fmt.Sprintf("%s,%d,ns3,%s", c.name, c.rts, flow)]
			return ns2, ns3, min(math.Abs(got/ns2-1), math.Abs(got/ns3-1)) * 100
		}
		total := floats.Sum(flows)
		ns2, ns3, nearer := off(total, "total")
		t.Logf("| %s | %t | %.2f | %.2f | %.2f | %.2f %% | %g %% |", c.name, c.rts == 1, ns2, ns3, total, nearer, c.percent)
		if !(nearer <= c.percent) {
			t.Errorf("%s is %.2f %% from the nearer peer", c.name, nearer)
		}
		if c.name == "middle" && (flows[1] < 1.1 || flows[1] > 2.4) {
			t.Errorf("the starved flow carries %.2f Mb/s", flows[1])
		}
		// Field totals hardly depend on how collisions are handled, but their flows do.
		for i := 0; len(flows) > 20 && c.percent == 1 && i < len(flows); i++ {
			if ns2, ns3, nearer := off(flows[i], strconv.Itoa(i)); nearer > 5 && math.Abs(flows[i]-ns3) > 0.25 {
				t.Errorf("%s, flow %d: %.2f Mb/s against %.2f and %.2f", c.name, i, flows[i], ns2, ns3)
			}
		}
	}
}

// The cases have the limits that they have under 802.11a.
func TestDCFAgreesWithThePeersOnOtherStandards(t *testing.T) {
	radios := map[string]string{
		"b2":  "channel.standard=802.11b channel.data_rate=2 channel.control_rate=2",
		"b11": "channel.standard=802.11b", "g": "channel.standard=802.11g", "p": "channel.standard=802.11p",
	}
	limits := map[string]float64{"link": 0.5, "cell-5": 2, "cell-20": 3, "hidden": 3}
	peers := map[string][]float64{} // by "case/radio,rts"
	for key, mean := range reference(t) {
		if fields := strings.Split(key, ","); strings.Contains(fields[0], "/") {
			peers[fields[0]+","+fields[1]] = append(peers[fields[0]+","+fields[1]], mean)
		}
	}
	if len(peers) != 20 {
		t.Fatalf("the reference has %d cases", len(peers))
	}
	for _, key := range slices.Sorted(maps.Keys(peers)) {
		name, rest, _ := strings.Cut(key, "/")
		radio, rts, _ := strings.Cut(rest, ",")
		seeds := 5
		if key == "hidden/b2,0" {
			seeds = 40 // so few frames get through that seeds differ widely
		}
		total := floats.Sum(goodput(t, filepath.Join(peersFolder, "cases", name), rts == "1", seeds, radios[radio]))
		nearer := math.Inf(1)
		for _, mean := range peers[key] {
			nearer = min(nearer, 100*math.Abs(total/mean-1))
		}
		t.Logf("| %s | %.3f | %.3f | %.2f %% | %g %% |", key, peers[key], total, nearer, limits[name])
		if !(nearer <= limits[name]) {
			t.Errorf("%s is %.2f %% from the nearer peer", key, nearer)
		}
	}
}

// These topologies are new to the model: nothing was ever adjusted on them.
func TestDCFAgreesWithNS2OnRandomTopologies(t *testing.T) {
	testenv.Program(t, "ns")
	for topology := range uint64(6) {
		draw, folder, rts := rand.New(rand.NewPCG(topology, 11)), t.TempDir(), topology%2 == 1
		nodes, flows := "node,x,y\n", "src,dst,start_s,stop_s,rate_mbps,bytes\n"
		for link := range 8 {
			x, y, angle, length := 100+300*draw.Float64(), 100+300*draw.Float64(), 2*math.Pi*draw.Float64(), 30+65*draw.Float64()
			nodes += fmt.Sprintf("%d,%.1f,%.1f\n%d,%.1f,%.1f\n", 2*link, x, y, 2*link+1, x+length*math.Cos(angle), y+length*math.Sin(angle))
			flows += fmt.Sprintf("%d,%d,%.6f,3,%d,%d\n", 2*link, 2*link+1, 0.002+0.007*draw.Float64(), 5+draw.IntN(30), 500+draw.IntN(1000))
		}
		for name, text := range map[string]string{"nodes.csv": nodes, "flows.csv": flows} {
			if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		command := exec.Command(filepath.Join(peersFolder, "run"), "ns2", folder)
		if rts {
			command.Args = append(command.Args, "--rts")
		}
		var peer struct {
			Goodput float64 `json:"goodput_mbps"`
		}
		if output, err := command.Output(); err != nil || json.Unmarshal(output, &peer) != nil {
			t.Fatalf("ns-2: %v: %s", err, output)
		}
		total := floats.Sum(goodput(t, folder, rts, 3, ""))
		t.Logf("topology %d, RTS %t: %.2f Mb/s against %.2f", topology, rts, total, peer.Goodput)
		if math.Abs(total/peer.Goodput-1) > 0.02 {
			t.Errorf("topology %d is too far from ns-2", topology)
		}
	}
}
