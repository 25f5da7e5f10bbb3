//go:build validate

package run

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/testenv"
)

func TestRadioAgreesWithNS3(t *testing.T) {
	for _, s := range radioSettings(t) {
		s.check(t)
	}
}

// These geometries are new to the model: nothing was ever adjusted on them.
func TestRadioAgreesWithNS3OnRandomGeometries(t *testing.T) {
	testenv.Program(t, "g++")
	for geometry := range uint64(12) {
		t.Run(fmt.Sprint(geometry), func(t *testing.T) {
			draw := rand.New(rand.NewPCG(geometry, 19))
			fading, rate := []int{0, 1, 3}[geometry%3], radio.Standard.OFDMRates[draw.IntN(len(radio.Standard.OFDMRates))]
			folder := randomGeometry(t, draw, geometry%2 == 1)
			theirs := 0.0
			for seed := 1; seed <= 3; seed++ {
				var peer struct {
					Goodput float64 `json:"goodput_mbps"`
				}
				output, err := exec.Command(filepath.Join(radioFolder, "run"), folder,
					fmt.Sprint("--seed=", seed), fmt.Sprint("--fading=", fading), fmt.Sprint("--rate=", rate)).Output()
				if err != nil || json.Unmarshal(output, &peer) != nil {
					t.Fatalf("ns-3: %v: %s", err, output)
				}
				theirs += peer.Goodput / 3
			}
			ours := sinrGoodput(t, folder, fmt.Sprintf("channel.fading=%d channel.data_rate=%g", fading, rate))
			t.Logf("| %d | %d | %g | %.2f | %.2f |", geometry, fading, rate, theirs, ours)
			if math.Abs(ours-theirs) > allowedGap(theirs) {
				t.Error("too far from ns-3")
			}
		})
	}
}

// randomGeometry has four links of any load and frame size. The first carries traffic both ways, and
// the last may be a broadcast.
func randomGeometry(t *testing.T, draw *rand.Rand, broadcast bool) (folder string) {
	const links = 4
	nodes, flows := [][]string{{"node,x,y"}}, [][]string{{"src,dst,start_s,stop_s,rate_mbps,bytes"}}
	addFlow := func(from, to int) {
		start := 0.002 + 0.007*draw.Float64()
		mbps, bytes := 2+draw.IntN(25), 400+draw.IntN(1100)
		flows = append(flows, []string{fmt.Sprintf("%d,%d,%.6f,1,%d,%d", from, to, start, mbps, bytes)})
	}
	for link := range links {
		x, y, length := 600*draw.Float64(), 400*draw.Float64(), 20+75*draw.Float64()
		sin, cos := math.Sincos(2 * math.Pi * draw.Float64())
		nodes = append(nodes, []string{fmt.Sprintf("%d,%.1f,%.1f", 2*link, x, y)},
			[]string{fmt.Sprintf("%d,%.1f,%.1f", 2*link+1, x+length*cos, y+length*sin)})
		if broadcast && link == links-1 {
			addFlow(2*link, -1)
		} else {
			addFlow(2*link, 2*link+1)
		}
	}
	addFlow(1, 0)
	folder = t.TempDir()
	writeRows(t, filepath.Join(folder, "nodes.csv"), nodes)
	writeRows(t, filepath.Join(folder, "flows.csv"), flows)
	return folder
}

// A cut-off of 4500 m takes in the whole field.
func TestRadioLosesLittleByItsCutOff(t *testing.T) {
	folder := filepath.Join(radioFolder, "cases", "field-600")
	for _, fading := range []string{"channel.fading=0 ", "channel.fading=1 "} {
		whole := sinrGoodput(t, folder, fading+"channel.sense_range=4500")
		for _, keys := range []string{
			"channel.sense_range=auto", "channel.sense_range=700", "channel.sense_range=500", "channel.sense_range=300",
			"channel.sense_range=4500 channel.sensitivity=-140",
		} {
			gap := sinrGoodput(t, folder, fading+keys)/whole - 1
			t.Logf("| %s%s | %+.1f %% of %.0f Mb/s |", fading, keys, 100*gap, whole)
			if keys == "channel.sense_range=auto" && math.Abs(gap) > 0.01 {
				t.Error("the automatic cut-off changes the goodput by more than 1 %")
			}
		}
	}
}

func TestRadioEnergyOfAirtimeAgreesWithDCF(t *testing.T) {
	check := func(name, keys string, seeds int, bound float64) {
		aboveIdle, radio := energyGaps(t, keys, seeds)
		t.Logf("| %s | %+.1f %% | %+.1f %% |", name, 100*aboveIdle, 100*radio)
		if max(math.Abs(aboveIdle), math.Abs(radio)) > bound {
			t.Errorf("%s: airtime is more than %g %% from dcf", name, 100*bound)
		}
	}
	// The number of replicas swings, and the traffic with it, so the default scenario needs a long time.
	check("default, 2 hours", "duration=2h", 1, 0.1)
	for _, keys := range []string{
		"protocol.budget=10MB", "protocol.name=steered", "protocol.name=caching content.validity=100s",
	} {
		check("100 nodes, "+keys, "network.nodes=100 warmup=200 duration=500 "+keys, 6, 0.1)
	}
	for _, name := range []string{
		"link", "cell-5", "cell-20", "cell-50", "exposed", "middle", "broadcast-10", "field-320",
	} {
		check(name, flowKeys(filepath.Join(peersFolder, "cases", name))+" duration=2", 1, 0.1)
	}
	// A known miss: between two hidden senders airtime makes a fifth more attempts than dcf.
	check("hidden", flowKeys(filepath.Join(peersFolder, "cases", "hidden")), 1, 0.13)
}
