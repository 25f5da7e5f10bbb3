package check

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/driftsim/driftsim/internal/input"
)

// Report is the verdicts of one check.
type Report struct {
	Name string `json:"name"`
	// OK says that every case has run, and passed. Passed and Failed count cases.
	OK     bool      `json:"ok"`
	Passed int       `json:"passed"`
	Failed int       `json:"failed"`
	Cases  []Verdict `json:"cases"`

	unfinished int
}

// NewReport sums up the verdicts of a check that has some cases. It has fewer verdicts if it was interrupted.
func NewReport(name string, verdicts []Verdict, cases int) *Report {
	r := &Report{Name: name, Cases: verdicts, unfinished: cases - len(verdicts)}
	for _, v := range verdicts {
		if v.OK {
			r.Passed++
		} else {
			r.Failed++
		}
	}
	r.OK = r.Passed == cases
	return r
}

// Warnings has each warning once, with its case unless all have it.
func (r *Report) Warnings() (all []string) {
	for _, v := range r.Cases {
		for _, warning := range v.Warnings {
			if slices.ContainsFunc(r.Cases, func(other Verdict) bool { return !slices.Contains(other.Warnings, warning) }) {
				warning = v.Name + ": " + warning
			}
			if !slices.Contains(all, warning) {
				all = append(all, warning)
			}
		}
	}
	return all
}

// WriteJSON writes the report for a program.
func (r *Report) WriteJSON(out io.Writer) error {
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(r)
}

// WriteText tells the story of each case that failed, and ends with a table of all.
func (r *Report) WriteText(out io.Writer) error {
	for _, v := range r.Cases {
		if !v.OK {
			fmt.Fprintf(out, "--- %s\n\n%s\n\n", v.Name, v.story())
		}
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "Case\tPassed\tFailed\tVerdict")
	for _, v := range r.Cases {
		fmt.Fprintf(table, "%s\t%d\t%d\t%s\n", v.Name, v.Passed, v.Failed, v.inBrief())
	}
	return table.Flush()
}

func (v *Verdict) inBrief() string {
	switch {
	case v.OK && v.Failure != nil:
		return fmt.Sprintf("ok: %q is violated, with %s", v.Failure.Property, v.Failure.Shrunk.inWords())
	case v.OK:
		return "ok"
	case v.Failure == nil:
		return "FAIL: " + v.Problem
	}
	var causes []string
	for _, property := range slices.Sorted(maps.Keys(v.Causes)) {
		if causes = append(causes, property); len(v.Causes) > 1 {
			causes[len(causes)-1] += fmt.Sprintf(" (%d)", v.Causes[property])
		}
	}
	return "FAIL: " + strings.Join(causes, "; ")
}

func (v *Verdict) story() string {
	f := v.Failure
	if f == nil {
		return v.Problem
	}
	text := f.Text + "\n\n" + f.Setting()
	if f.Command != "" {
		text += "\n\nTo see it:\n  " + f.Command
	}
	return text
}

// Setting says how large the failing run is, how large it was, and which faults it has.
func (f *Failure) Setting() string {
	text := "This run has " + f.Shrunk.inWords() + "."
	if f.Found != f.Shrunk {
		text += fmt.Sprintf(" It is shrunk from seed %d, with %s.", f.Found.Seed, f.Found.inWords())
	}
	const mostShown = 20
	for _, fault := range f.Faults[:min(len(f.Faults), mostShown)] {
		text += "\n  " + fault
	}
	if len(f.Faults) > mostShown {
		text += fmt.Sprintf("\n  and %d more", len(f.Faults)-mostShown)
	}
	return text
}

func (s Size) inWords() string {
	return fmt.Sprintf("%s and %s in %.4g s", input.Count(s.Nodes, "node"), input.Count(s.Faults, "fault"), s.Seconds)
}

// JUnit is the report in the XML that graders and CI services read: a test for each case.
func (r *Report) JUnit() []byte {
	type problem struct {
		Message string `xml:"message,attr"`
		Text    string `xml:",chardata"`
	}
	type test struct {
		Name    string   `xml:"name,attr"`
		Class   string   `xml:"classname,attr"`
		Seconds string   `xml:"time,attr"`
		Failure *problem `xml:"failure"`
		Error   *problem `xml:"error"`
		Output  string   `xml:"system-out,omitempty"`
	}
	suite := struct {
		XMLName  xml.Name `xml:"testsuite"`
		Name     string   `xml:"name,attr"`
		Count    int      `xml:"tests,attr"`
		Failures int      `xml:"failures,attr"`
		Errors   int      `xml:"errors,attr"`
		Tests    []test   `xml:"testcase"`
	}{Name: r.Name, Failures: r.Failed}
	for _, v := range r.Cases {
		one := test{Name: v.Name, Class: r.Name, Seconds: fmt.Sprintf("%.3f", v.Seconds),
			Output: fmt.Sprintf("%d of %s passed", v.Passed, input.Count(v.Passed+v.Failed, "seed"))}
		if !v.OK {
			one.Failure = &problem{v.Problem, v.story()}
		}
		suite.Tests = append(suite.Tests, one)
	}
	if r.unfinished > 0 {
		suite.Errors = 1
		suite.Tests = append(suite.Tests, test{Name: "the other cases", Class: r.Name, Seconds: "0",
			Error: &problem{Message: "the check ended before " + input.Count(r.unfinished, "case")}})
	}
	suite.Count = len(suite.Tests)
	text, _ := xml.MarshalIndent(suite, "  ", "  ") // these types cannot fail
	return fmt.Appendf(nil, "%s<testsuites>\n%s\n</testsuites>\n", xml.Header, text)
}
