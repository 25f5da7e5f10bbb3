package run

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const mixtureNodes = 12

// mixtureFiles writes each input file that a feature can name.
var mixtureFiles = map[string]func(text *strings.Builder, draw *rand.Rand){
	// Nodes come and go, as the gaps between their fixes grow and shrink.
	"positions.csv": func(text *strings.Builder, draw *rand.Rand) {
		text.WriteString("time,node,x,y\n")
		for node := range mixtureNodes {
			for at := node % 3; at < 70; at += 1 + draw.IntN(8) {
				fmt.Fprintf(text, "%d,%d,%d,%d\n", at, node, draw.IntN(200), draw.IntN(200))
			}
		}
	},
	// Some contacts last no time, as in real traces.
	"contacts.txt": func(text *strings.Builder, draw *rand.Rand) {
		for round := range 20 {
			order, lasting := draw.Perm(mixtureNodes), draw.IntN(mixtureNodes)
			for i := 1; i < mixtureNodes; i++ {
				fmt.Fprintf(text, "%d CONN %d %d up\n", 3*round, order[i/2], order[i])
			}
			for i := 1; i < mixtureNodes; i++ {
				fmt.Fprintf(text, "%d CONN %d %d down\n", 3*round+2*min(1, i/(lasting/2+1)), order[i/2], order[i])
			}
		}
	},
	"streets.wkt": func(text *strings.Builder, _ *rand.Rand) {
		for at := 0; at <= 200; at += 100 {
			fmt.Fprintf(text, "LINESTRING (%[1]d 0, %[1]d 100, %[1]d 200)\nLINESTRING (0 %[1]d, 100 %[1]d, 200 %[1]d)\n", at)
		}
	},
	"stops.csv": func(text *strings.Builder, _ *rand.Rand) { text.WriteString("x,y\n0,0\n200,100\n100,200\n") },
	"requests.csv": func(text *strings.Builder, draw *rand.Rand) {
		text.WriteString("time,node,item\n")
		for i := range 80 {
			fmt.Fprintf(text, "%d,%d,%d\n", i/2, draw.IntN(mixtureNodes), 1+i%3)
		}
	},
	"messages.csv": func(text *strings.Builder, draw *rand.Rand) {
		text.WriteString("time,from,to,size\n")
		for i := range 30 {
			pair := draw.Perm(mixtureNodes)
			fmt.Fprintf(text, "%d,%d,%d,%d\n", i, pair[0], pair[1], 1+draw.IntN(50000))
		}
	},
	"flows.csv": func(text *strings.Builder, _ *rand.Rand) {
		text.WriteString("src,dst,start_s,stop_s,rate_mbps,bytes\n0,1,0,30,0.1,1000\n2,1,1,40,0.05,500\n3,-1,2,20,0.01,200\n")
	},
}

// writeMixtureFiles returns a folder with all of mixtureFiles.
func writeMixtureFiles(t *testing.T) string {
	folder := t.TempDir()
	for name, write := range mixtureFiles {
		var text strings.Builder
		write(&text, rand.New(rand.NewPCG(1, 1)))
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text.String()), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}
