package trace

import (
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
)

var ns2Format = format{
	name: "ns2", alias: "ns-2", traits: traits{wholeNetwork: true, notTable: true},
	evidence: func(h *head) strength { return certain.when(h.shows(ns2Command())) },
	read:     readNS2, write: (*exporter).writeNS2,
}

var ns2Command = input.Pattern(`(?i)^\W*\$(\w+\s+at\s|god_?\s|\w+(\(.*\))?\s+(set\s+[XYZ]_|setdest)\s)`)

// Comments by which an export records what a format's syntax cannot.
const (
	durationComment = "# driftsim duration:"
	ns2ShiftComment = "# driftsim added to x and y:"
)

// ns2Reader understands the few Tcl commands that movement files consist of. It evaluates nothing.
type ns2Reader struct {
	*source
	*builder
	scripts     map[*node]*ns2Script
	array       string // the Tcl array that holds the nodes
	lastCommand time.Duration
	statedEnd   time.Duration
	shift       [2]float64
}

var (
	ns2Punctuation = strings.NewReplacer(`"`, " ", "{", " ", "}", " ", `\`, " ", "“", " ", "”", " ")
	// Commands that may stand among the movement and do not affect it.
	tclCommands  = []string{"set", "puts", "global", "create-god"}
	nodeCommands = strings.Fields("random-motion color label label-color label-at shape radius start stop reset on " +
		"off add-mark delete-mark log-movement topography nodeid namattach attach")
)

func readNS2(in *source, out *builder) error {
	in.observeNumbers()
	n := ns2Reader{source: in, builder: out, scripts: map[*node]*ns2Script{}}
	for in.text.Next() {
		if err := n.readLine(strings.TrimSpace(in.text.Line())); err != nil {
			return err
		}
	}
	if err := in.text.Err(); err != nil {
		return err
	}
	return n.play()
}

func (n *ns2Reader) readLine(line string) (err error) {
	if value, ok := strings.CutPrefix(line, durationComment); ok {
		n.statedEnd, err = n.commandTime(strings.TrimSpace(value))
		return err
	}
	if values, ok := strings.CutPrefix(line, ns2ShiftComment); ok && len(strings.Fields(values)) == 2 {
		return n.parse(strings.Fields(values), n.shift[:])
	}
	line, _, _ = strings.Cut(line, "#")
	for strings.HasSuffix(line, `\`) && len(line) < input.HeadBytes && n.text.Next() {
		line = line[:len(line)-1] + " " + strings.TrimSpace(n.text.Line())
	}
	// A semicolon within quotes separates commands that share their time.
	at := untimed
	quoted := false
	for command := range strings.SplitSeq(line, ";") {
		if !quoted {
			at = untimed
		}
		if (strings.Count(command, `"`)+strings.Count(command, "{")+strings.Count(command, "}"))%2 == 1 {
			quoted = !quoted
		}
		n.words = appendFields(n.words[:0], ns2Punctuation.Replace(command))
		if at, err = n.readCommand(n.words, at); err != nil {
			return err
		}
	}
	if quoted && strings.HasPrefix(line, "$") {
		return n.text.Errorf("a quote opens and never closes; complete the command")
	}
	return nil
}

// readCommand takes the time that the command inherits, and returns the time that it has.
func (n *ns2Reader) readCommand(words []string, at time.Duration) (_ time.Duration, err error) {
	if len(words) >= 2 && words[0][0] == '$' && strings.EqualFold(words[1], "at") {
		if len(words) < 4 {
			return 0, n.text.Errorf(`the command is incomplete; write $ns_ at TIME "$node_(0) setdest X Y SPEED"`)
		}
		// A command that moves nothing may have a time such as $val(stop).
		if at, err = n.commandTime(words[2]); err != nil && slices.ContainsFunc(words, isMovement) {
			return 0, err
		}
		words, err = words[3:], nil
	}
	switch {
	case len(words) == 0:
	case len(words) >= 2 && strings.EqualFold(words[1], "setdest"):
		err = n.readSetdest(words, at)
	case len(words) >= 2 && strings.EqualFold(words[1], "switch") && words[0][0] == '$':
		err = n.readSwitch(words, at)
	case len(words) >= 3 && strings.EqualFold(words[1], "set") && isMovement(words[2]):
		err = n.readSet(words, at)
	case !n.harmless(words):
		err = n.text.Errorf("%s is no movement command; "+
			"Tcl is not evaluated, so give a file of plain \"set X_\" and \"setdest\" lines",
			input.Quote(strings.Join(words, " ")))
	}
	return at, err
}

func isMovement(word string) bool {
	return len(word) == 2 && word[1] == '_' && strings.IndexByte("XYZxyz", word[0]) >= 0 ||
		strings.EqualFold(word, "setdest") || word == "switch"
}

func (n *ns2Reader) harmless(words []string) bool {
	switch {
	case words[0][0] != '$':
		isTitle := len(n.nodes) == 0 && !slices.ContainsFunc(words, func(word string) bool {
			return strings.Contains(word, "$")
		})
		return isTitle || slices.Contains(tclCommands, words[0])
	case len(words) < 2 || slices.ContainsFunc(words, isMovement):
		return false
	case strings.HasPrefix(words[0], "$node"):
		return slices.Contains(nodeCommands, words[1]) || words[1] == "set" && len(words) == 4
	case strings.HasPrefix(words[0], "$god"):
		return len(words) >= 5 || !strings.HasPrefix(words[1], "set")
	}
	return len(words[1]) > 1
}

func (n *ns2Reader) commandTime(word string) (time.Duration, error) {
	var seconds [1]float64
	if err := n.parse([]string{word}, seconds[:]); err != nil {
		return 0, err
	}
	if seconds[0] < 0 || seconds[0] > input.MaxTime.Seconds() {
		return 0, n.text.Errorf("the time %s is out of range; ns-2 times run from 0, here to at most ten years", word)
	}
	return input.Seconds(seconds[0]), nil
}

// script finds the commands of the node that a Tcl variable names. $node_(7) has the label 7.
func (n *ns2Reader) script(variable string) (*ns2Script, error) {
	label, isVariable := strings.CutPrefix(variable, "$")
	array, index, isElement := strings.Cut(label, "(")
	if !isVariable || strings.ContainsAny(label, "$[") || isElement != strings.HasSuffix(label, ")") {
		return nil, n.text.Errorf("%s does not name a node; Tcl is not evaluated, so write it as in $node_(7)",
			input.Quote(variable))
	}
	if isElement && n.array == "" {
		n.array = array
	}
	if isElement && strings.EqualFold(array, n.array) {
		label = strings.TrimSuffix(index, ")")
	}
	node, err := n.node(label, n.text.LineNumber())
	if err != nil {
		return nil, err
	}
	script := n.scripts[node]
	if script == nil {
		script = &ns2Script{line: n.text.LineNumber()}
		n.scripts[node] = script
	}
	return script, nil
}

func (n *ns2Reader) readSet(words []string, at time.Duration) error {
	script, err := n.script(words[0])
	if err != nil {
		return err
	}
	if len(words) != 4 || len(words[2]) != 2 {
		return n.text.Errorf("expected one number after set %s; write it as in $node_(0) set X_ 12.5", words[2])
	}
	move := ns2Move{time: at, line: int32(n.text.LineNumber()), kind: ns2Kind(words[2][0]|0x20) - 'x'}
	if isMissingWord(words[3]) && move.kind != setZ {
		script.skipPlacement(at, &n.skipped)
		return nil
	}
	if err := n.parse(words[3:], move.target[move.kind:]); err != nil {
		return err
	}
	return n.add(script, move)
}

func (n *ns2Reader) readSetdest(words []string, at time.Duration) error {
	script, err := n.script(words[0])
	if err != nil {
		return err
	}
	var values [4]float64
	if len(words) != 5 && len(words) != 6 {
		return n.text.Errorf("setdest has %d values; it takes x, y and speed", len(words)-2)
	}
	if slices.ContainsFunc(words[2:], isMissingWord) {
		n.skipped.missing++
		n.lastCommand = max(n.lastCommand, at)
		return nil
	}
	if err := n.parse(words[2:], values[:]); err != nil {
		return err
	}
	move := ns2Move{time: max(at, 0), line: int32(n.text.LineNumber()), kind: setdest, target: [3]float64(values[:3]),
		speed: values[len(words)-3]}
	if len(words) == 6 {
		move.kind = setdest3D
	}
	if move.speed < 0 {
		return n.text.Errorf("the speed %g is negative; write 0 or more", move.speed)
	}
	return n.add(script, move)
}

// readSwitch reads the extension by which ETH Zurich's vehicular traces add and remove nodes.
func (n *ns2Reader) readSwitch(words []string, at time.Duration) error {
	script, err := n.script(words[0])
	if err != nil {
		return err
	}
	kind, known := map[string]ns2Kind{"ON": switchOn, "OFF": switchOff}[strings.ToUpper(words[len(words)-1])]
	if !known || len(words) != 3 {
		return n.text.Errorf("switch takes ON or OFF; write it as in $node_(0) switch ON")
	}
	return n.add(script, ns2Move{time: max(at, 0), line: int32(n.text.LineNumber()), kind: kind})
}

func (n *ns2Reader) add(script *ns2Script, move ns2Move) error {
	n.lastCommand = max(n.lastCommand, move.time)
	script.moves = append(script.moves, move)
	if z := move.target[2]; move.kind != setdest && (z > maxCoordinate || z < -maxCoordinate) {
		return n.text.Errorf("the height %g is beyond the limit of %g m; correct it", z, maxCoordinate)
	}
	return n.checkPosition(flat(move.target), int(move.line))
}
