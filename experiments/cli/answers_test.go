package cli

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"flag"
	"fmt"
	"io/fs"
	"maps"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/coder/websocket"
)

// A release's answers.txt has what its program answered to the questions of this file. Under each question stand the
// fields of the answer with their kinds, but for those that an earlier question has shown.

var (
	recordProgram = flag.String("record-program", "", "a release's program, whose answers to record")
	recordInto    = flag.String("record-into", "", "the folder of that release's samples")
)

// jsonCalls print JSON. PROTOCOL stands for each protocol of the release.
var jsonCalls = []string{
	"run --json --set protocol.name=PROTOCOL --set network.nodes=8 --set duration=40s --set warmup=0",
	"run --json --set protocol.name=cbr --set protocol.flows=flows.csv --set mobility.file=nodes.csv",
	"run --json --set protocol.name=consensus --set duration=5s --set faults.uptime=2s --set faults.downtime=1s",
	"run --json --set channel.model=sinr --set network.nodes=8 --set duration=1s --set energy.enabled=true",
	"run --json --set network.nodes=12 --set duration=150s --set warmup=0 --events events.jsonl",
	"trace info --json nodes.csv",
	"solve --json medians.txt",
}

var inputFiles = map[string]string{
	"nodes.csv":   "node,x,y\na,0,0\nb,50,0\n",
	"flows.csv":   "src,dst,start_s,stop_s,rate_mbps,bytes\na,b,0,1,1,1000\n",
	"medians.txt": "3 2 1\n1 2 1\n2 3 4\n",
}

// liveRequests follow the opening of each lesson.
var liveRequests = []string{
	`{"do":"advance","seconds":1}`, `{"do":"select","node":1}`, `{"do":"step"}`, `{"do":"look"}`, `{"do":"unfollow"}`,
	`{"do":"continue"}`, `{"do":"back"}`, `{"do":"lane"}`, `{"do":"filter","key":"query"}`,
	`{"do":"crowd"}`, `{"do":"switch","value":"selected"}`, `{"do":"set","key":"protocol.budget","value":"20MB"}`,
}

// witness puts questions to a program. A question is a call, "GET /path", or "live LESSON".
type witness struct {
	t                  *testing.T
	program, dir, demo string
}

func newWitness(t *testing.T, program string) witness {
	w := witness{t: t, program: program, dir: t.TempDir()}
	for name, text := range inputFiles {
		w.check(os.WriteFile(filepath.Join(w.dir, name), []byte(text), 0o666))
	}
	demo := exec.CommandContext(t.Context(), program, "demo", "--listen", "127.0.0.1:0")
	printed, err := demo.StdoutPipe()
	w.check(err)
	w.check(demo.Start())
	t.Cleanup(func() { _ = demo.Wait() }) // the end of the test has killed it
	line, err := bufio.NewReader(printed).ReadString('\n')
	w.check(err)
	w.demo = regexp.MustCompile(`http://[\d.:]+`).FindString(line)
	return w
}

func (w witness) check(err error) {
	w.t.Helper()
	if err != nil {
		w.t.Fatal(err)
	}
}

// ask returns the kind of each field of the answer.
func (w witness) ask(question string) (map[string]string, error) {
	if path, found := strings.CutPrefix(question, "GET "); found {
		response, err := http.Get(w.demo + path)
		if err != nil {
			return nil, err
		}
		return map[string]string{path: response.Status}, response.Body.Close()
	}
	if lesson, found := strings.CutPrefix(question, "live "); found {
		return w.converse(lesson)
	}
	var stderr bytes.Buffer
	call := exec.Command(w.program, strings.Fields(question)...)
	call.Dir, call.Stderr = w.dir, &stderr
	out, err := call.Output()
	if err != nil {
		return nil, fmt.Errorf("%w: %s", err, &stderr)
	}
	kinds := map[string]string{}
	w.addFields(kinds, strings.Fields(question)[0], out)
	if strings.Contains(question, "--events") {
		for line := range bytes.Lines(readFile(w.t, w.dir, "events.jsonl")) {
			var event struct{ Kind string }
			w.check(json.Unmarshal(line, &event))
			w.addFields(kinds, "event "+event.Kind, line)
		}
	}
	return kinds, nil
}

func (w witness) addFields(kinds map[string]string, root string, text []byte) {
	var value any
	w.check(json.Unmarshal(text, &value))
	fields(root, value, kinds)
}

// converse notes also which requests are obeyed, which is when the answer has no notice.
func (w witness) converse(lesson string) (map[string]string, error) {
	ctx, kinds := w.t.Context(), map[string]string{}
	socket, _, err := websocket.Dial(ctx, w.demo+"/live", nil) //nolint:bodyclose // the socket owns it
	if err != nil {
		return nil, err
	}
	defer socket.CloseNow() //nolint:errcheck // the answers have come
	socket.SetReadLimit(-1)
	for _, request := range append([]string{`{"do":"open","lesson":"` + lesson + `"}`}, liveRequests...) {
		w.check(socket.Write(ctx, websocket.MessageText, []byte(request)))
		_, answer, err := socket.Read(ctx)
		w.check(err)
		if !bytes.Contains(answer, []byte(`"notice":`)) {
			kinds[request] = "obeyed"
			w.addFields(kinds, "live", answer)
		}
	}
	return kinds, nil
}

// questions lists what to ask of a release, from the protocols and the lessons that it names.
func (w witness) questions() (all []string) {
	said := func(args ...string) string {
		out, _ := exec.Command(w.program, args...).Output() // the first release has no --all
		return string(out)
	}
	template := cmp.Or(said("init", "--all"), said("init"))
	for _, call := range jsonCalls {
		for _, name := range regexp.MustCompile(`(?m)^#   ([a-z0-9-]+) `).FindAllStringSubmatch(template, -1) {
			if question := strings.ReplaceAll(call, "PROTOCOL", name[1]); !slices.Contains(all, question) {
				all = append(all, question)
			}
		}
	}
	_, lessons, _ := strings.Cut(said("demo", "--help"), "The lessons are ")
	lessons, _, _ = strings.Cut(lessons, ".")
	for lesson := range strings.SplitSeq(lessons, ", ") {
		all = append(all, "live "+lesson)
	}
	return append(all, "GET /", "GET /index.html", "GET /icon.svg", "GET /main.js", "GET /style.css")
}

func TestRecordTheAnswersOfARelease(t *testing.T) {
	if *recordProgram == "" {
		t.Skip("it needs -record-program and -record-into")
	}
	var record strings.Builder
	w, seen := newWitness(t, *recordProgram), map[string]bool{}
	for _, question := range w.questions() {
		kinds, err := w.ask(question)
		if err != nil {
			t.Logf("the release refuses %s: %v", question, err)
			continue
		}
		fmt.Fprintf(&record, "%s\n", question)
		for _, field := range slices.Sorted(maps.Keys(kinds)) {
			if line := "\t" + field + "\t" + kinds[field] + "\n"; !seen[line] {
				seen[line] = true
				record.WriteString(line)
			}
		}
	}
	w.check(os.WriteFile(filepath.Join(*recordInto, "answers.txt"), []byte(record.String()), 0o666))
}

// reshapedBySecondRelease matches the fields of the first release's /live that the second one removed, moved or gave
// another shape. The second release's shapes are the ones that are kept.
var reshapedBySecondRelease = regexp.MustCompile(
	`^live\.(frame\.(off\[]|pictures\[]\.((holds|waiting)\[]\[]|marks\[]\.kind))$|setup\.(charts\[]|lessons?(\[])?\.sides\[])\.)`)

func TestTheAnswersOfTheReleasesKeepTheirFields(t *testing.T) {
	w, answers := newWitness(t, "driftsim"), map[string]map[string]string{}
	records, err := fs.Glob(os.DirFS("testdata"), "release*/answers.txt")
	if err != nil || len(records) != len(releases) {
		t.Fatalf("the records are %v: %v", records, err)
	}
	for _, record := range records {
		question := ""
		for line := range strings.Lines(string(readFile(t, "testdata", record))) {
			switch parts := strings.Split(strings.TrimSuffix(line, "\n"), "\t"); {
			case len(parts) == 1:
				if question = parts[0]; answers[question] == nil {
					if answers[question], err = w.ask(question); err != nil {
						t.Fatalf("%s: %v", question, err)
					}
				}
			case strings.HasPrefix(record, releases[0]) && reshapedBySecondRelease.MatchString(parts[1]):
			case answers[question][parts[1]] != parts[2]:
				t.Errorf("%s: %s: %s was %q, and is %q", record, question, parts[1], parts[2], answers[question][parts[1]])
			}
		}
	}
}
