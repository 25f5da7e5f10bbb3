package trace

import (
	"encoding/json"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
)

var (
	// planFormat is the commands of ION's ionadmin, and the plans of PONS and CORE that follow them.
	planFormat = format{
		name: "ion", alias: "pons", traits: traits{links: true, wholeNetwork: true, notTable: true},
		evidence: func(h *head) strength { return certain.when(h.shows(planCommand())) },
		read:     readPlan,
	}
	jsonPlanFormat = format{
		name: "pons-json", traits: planFormat.traits, read: readJSONPlan,
		evidence: func(h *head) strength {
			list := strings.HasPrefix(strings.TrimSpace(h.text), "[")
			return certain.when(list && strings.Contains(h.text, `"src"`) && strings.Contains(h.text, `"dst"`))
		},
	}
)

var planCommand = input.Pattern(`^\s*a\s+(contact|range|fixed)\s+\S+\s+\S`)

const planNote = "a plan's contacts work both ways, at the channel's rate; its rates, ranges and delays are not read"

type planReader struct {
	*source
	*builder
	// reference is what times such as +60 count from: what @ has given, or else 0.
	reference time.Duration
	relative  bool // some time has counted from 0
	changes   int  // commands that change or delete a contact
}

func readPlan(in *source, out *builder) error {
	p := &planReader{source: in, builder: out}
	out.notef(planNote)
	for in.text.Next() {
		if err := p.readCommand(in.fields()); err != nil {
			return err
		}
		if p.relative && p.dated {
			return in.text.Errorf("the plan has both dates and times such as +60; " +
				"put a line such as @ 2026/01/31-15:04:05 above them, for what those count from")
		}
	}
	if p.changes > 0 {
		out.notef("ignored %s that would change or delete a contact", input.Count(p.changes, "command"))
	}
	return in.text.Err()
}

// readCommand passes over those that set a node up.
func (p *planReader) readCommand(words []string) (err error) {
	if len(words) < 2 {
		return nil
	}
	switch command := strings.ToLower(words[0] + " " + words[1]); {
	case words[0] == "@" && strings.ContainsAny(words[1], "/+"):
		p.reference, err = p.time(words[1])
	case command == "a contact" && len(words) < 7, command == "a fixed" && len(words) < 5:
		return p.text.Errorf("the command is incomplete; write it as in a contact +0 +60 1 2 100000")
	case command == "a contact":
		return p.addContact(words[4], words[5], words[2], words[3])
	case command == "a fixed":
		return p.addContact(words[2], words[3], "+0", "-1")
	case command == "c contact", command == "d contact":
		p.changes++
	case command == "s loop" && len(words) > 2 && words[2] != "0" && !strings.EqualFold(words[2], "false"):
		p.notef("the plan asks to be repeated, but is played once")
	}
	return err
}

func (p *planReader) addContact(a, b, start, end string) error {
	c, err := p.pair(a, b, p.text.LineNumber())
	// ION lists a node's link to itself. With the start -1 it registers a node, and with the end 0 a mere guess.
	if err != nil || c.a == c.b || start == "-1" || end == "0" {
		return err
	}
	if c.start, err = p.time(start); err != nil {
		return err
	}
	if c.end = endless; !isOpenEnd(end) {
		if c.end, err = p.time(end); err != nil {
			return err
		}
	}
	if c.end < c.start {
		return p.text.Errorf("the contact ends before it starts; give its start, and then its end")
	}
	if !p.misses(c) {
		p.records = append(p.records, c)
	}
	return nil
}

func (p *planReader) time(word string) (time.Duration, error) {
	if strings.Contains(word, "/") {
		date, err := input.ParseDate(word)
		if err != nil {
			return 0, p.text.Errorf("%v", err)
		}
		p.dated = true
		return date.Readings("")[0], nil
	}
	var seconds [1]float64
	if err := p.parse([]string{word}, seconds[:]); err != nil {
		return 0, err
	}
	p.relative = p.relative || p.reference == 0
	return p.clock(p.reference.Seconds()+seconds[0], p.text.LineNumber())
}

// jsonContact is an entry of PONS's list. One that is fixed, or has no end, lasts for ever.
type jsonContact struct {
	Src, Dst json.RawMessage
	Start    float64
	End      *float64
	Fixed    bool
}

func readJSONPlan(in *source, out *builder) error {
	out.notef(planNote)
	decoder := json.NewDecoder(in.text)
	_, err := decoder.Token()
	for number := 1; err == nil && decoder.More(); number++ {
		var entry jsonContact
		if err = decoder.Decode(&entry); err != nil {
			break
		}
		if err := entry.addTo(out, in, number); err != nil {
			return err
		}
	}
	if err == nil {
		_, err = decoder.Token()
	}
	if err != nil {
		return in.text.ErrorAt(0, `this is no whole plan (%v); write a list of {"src", "dst", "start", "end"}`, err)
	}
	return nil
}

func (entry jsonContact) addTo(out *builder, in *source, number int) error {
	c, err := out.pair(strings.Trim(string(entry.Src), `"`), strings.Trim(string(entry.Dst), `"`), 0)
	if err == nil {
		c.start, err = in.clock(entry.Start, 0)
	}
	if c.end = endless; err == nil && !entry.Fixed && entry.End != nil && *entry.End != -1 {
		c.end, err = in.clock(*entry.End, 0)
	}
	switch {
	case err != nil:
		return err
	case c.end < c.start:
		return in.text.ErrorAt(0, "contact %d ends before it starts; correct it", number)
	case !out.misses(c):
		out.records = append(out.records, c)
	}
	return nil
}
