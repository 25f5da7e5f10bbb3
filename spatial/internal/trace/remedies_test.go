package trace

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"cmp"
	"compress/gzip"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/driftsim/driftsim/internal/input"
)

var columnsRemedy = regexp.MustCompile(`set mobility.columns = "([^"]*)"`)

// Each case lists what the remedies of its message lead to, in their order.
func TestRemediesLeadToWhatTheyPromise(t *testing.T) {
	for content, want := range map[string][]string{
		"time,a,b,t_finish\n100,1,2,160\n200,1,2,230\n":   {"1-2 100..160, 1-2 200..230", "1-2 100..430", "1-2 80..100, 1-2 180..200"},
		"time,a,b,gone\n100,1,2,160\n200,1,2,230\n":       {"1-2 100..160, 1-2 200..230", "1-2 100..430", "1-2 80..100, 1-2 180..200"},
		"time,a,b,type\n100,1,2,1\n200,1,2,0\n":           {"1-2 100..200", "1-2 80..100, 1-2 180..200"},
		"time,a,b,flag\n100,1,2,true\n200,1,2,false\n":    {"1-2 100..200", "1-2 80..100, 1-2 180..200"},
		"a,b,start,end,kind\n1,2,0,5,radio\n1,2,7,9,wire": {"1-2 0..5, 1-2 7..9"},
	} {
		path := save(t, "contacts.csv", content)
		trace, err := Read(path, Options{})
		said := fmt.Sprint(err)
		if err == nil {
			said = strings.Join(trace.Notes(), "")
		}
		var got []string
		for _, remedy := range columnsRemedy.FindAllStringSubmatch(said, -1) {
			mended := mustRead(t, path, Options{Columns: remedy[1]})
			if got = append(got, spellContacts(mended)); columnsRemedy.MatchString(strings.Join(mended.Notes(), "")) {
				t.Errorf("%q: after %s it still says %q", content, remedy[0], mended.Notes())
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q says %s, which leads to %q", content, said, got)
		}
	}
}

func TestATraceWithNobodyPresentPointsToABusyPart(t *testing.T) {
	path := save(t, "days.csv", "node,time,x,y\na,0,0,0\na,60,50,0\nb,0,10,0\nb,60,60,0\nc,864000,0,0\nc,864060,50,0\n")
	info, err := Describe(t.Context(), mustRead(t, path, Options{}), 100)
	if err != nil || !strings.HasSuffix(info.Doubts[0], `"0 s" and "60 s"`) {
		t.Fatalf("got %q, %v", info.Doubts, err)
	}
	if info, _ = Describe(t.Context(), mustRead(t, path, Options{From: "0 s", Until: "60 s"}), 100); info.MeanDegree != 1 {
		t.Errorf("the part has a mean degree of %g", info.MeanDegree)
	}
}

func TestAFilePerDeviceAsItIsDownloaded(t *testing.T) {
	files := fstest.MapFS{
		"set/README.txt": {Data: []byte("Contacts.\n")}, "set/MAC3table": {Data: []byte("1 0a0b0c\n")},
		"set/students/1.dat": {Data: []byte("2 1700000000 1700000600\n3 1700001200 1700001800\n9 1700000900 1700000800\n2 1700000300 1700000300\n")},
		"set/students/2.dat": {Data: []byte("1 1700000010 1700000610\n")},
		"set/fixed/3.dat":    {Data: []byte("2 1700003000 1700003600\n")},
	}
	var tarred, zipped bytes.Buffer
	packer := gzip.NewWriter(&tarred)
	tarWriter, zipWriter, folder := tar.NewWriter(packer), zip.NewWriter(&zipped), t.TempDir()
	if err := cmp.Or(tarWriter.AddFS(files), tarWriter.Close(), packer.Close(), zipWriter.AddFS(files), zipWriter.Close(),
		os.CopyFS(folder, files)); err != nil {
		t.Fatal(err)
	}
	archive := save(t, "set.zip", zipped.String())
	for _, path := range []string{folder, archive, archive + "/set/*/*.dat", save(t, "set.tar.gz", tarred.String())} {
		if got := spellContacts(mustRead(t, path, Options{})); got != "1-2 0..610, 1-3 1200..1800, 2-3 3000..3600" {
			t.Errorf("%s: %s", path, got)
		}
	}
	for path, want := range map[string]string{
		archive + "/set/README.txt":                          archive + "/set/README.txt: cannot tell",
		save(t, "cut.tgz", tarred.String()[:tarred.Len()-5]): "cannot unpack",
	} {
		if _, err := Read(path, Options{}); !input.IsError(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
}

func TestMinNodesAddsThoseWhoMeetNobody(t *testing.T) {
	got := labels(mustRead(t, save(t, "events", "0 CONN 1 3 up\n9 CONN 1 3 down\n"), Options{MinNodes: 5}))
	if !slices.Equal(got, []string{"0", "1", "2", "3", "4"}) {
		t.Errorf("the nodes are %q", got)
	}
}

func TestAPlanCountsFromAReferenceThatIsItselfRelative(t *testing.T) {
	plan := save(t, "plan", "a contact +10 +60 1 2 9\n@ +100\na contact +10 +60 2 3 9\n")
	if got := spellContacts(mustRead(t, plan, Options{})); got != "1-2 10..60, 2-3 110..160" {
		t.Errorf("got %s", got)
	}
}

func FuzzPlan(f *testing.F) { fuzzReader(f, Options{Format: "ion"}) }
