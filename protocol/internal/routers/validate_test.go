//go:build validate

package routers_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestNoMessageBeatsItsEarliestArrivalOnLargerTraces(t *testing.T) {
	checkRealTraces(t, "contacts.Exp1.dat", "Contacts_Hospital.csv")
}

// poissonContacts writes a trace in which each pair meets briefly at a rate, independently.
func poissonContacts(t *testing.T, nodes int, rate, seconds float64) string {
	type change struct {
		at   float64
		line string
	}
	var changes []change
	draw := rand.New(rand.NewPCG(1, 2))
	for a := range nodes {
		for b := range a {
			const length = 0.05
			for at := draw.ExpFloat64() / rate; at < seconds; at += length + 1e-3 + draw.ExpFloat64()/rate {
				changes = append(changes, change{at, fmt.Sprint(b, a, " up")},
					change{at + length, fmt.Sprint(b, a, " down")})
			}
		}
	}
	slices.SortFunc(changes, func(a, b change) int { return cmp.Compare(a.at, b.at) })
	var text strings.Builder
	for _, c := range changes {
		fmt.Fprintf(&text, "%.4f CONN %s\n", c.at, c.line)
	}
	path := filepath.Join(t.TempDir(), "contacts.txt")
	if err := os.WriteFile(path, []byte(text.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// Groenevelt, Nain and Koole: among n nodes whose pairs meet at the rate β, epidemic routing takes
// H(n-1) / (β(n-1)) on average, and direct delivery 1/β. Both means here have a standard error near 2 %.
func TestDelaysAgreeWithTheClosedForms(t *testing.T) {
	const nodes, rate = 50, 1e-3
	harmonic := 0.0
	for k := 1.0; k < nodes; k++ {
		harmonic += 1 / k
	}
	trace := poissonContacts(t, nodes, rate, 50_000)
	for _, c := range []struct {
		router, interval string
		want             float64
	}{{"epidemic", "40s", harmonic / (rate * (nodes - 1))}, {"direct", "15s", 1 / rate}} {
		m := simulate(t, "", "mobility.file="+trace, "channel.model=contact", "protocol.name="+c.router,
			"messages.interval="+c.interval, "messages.until=40000").Metrics.Messages
		t.Logf("%s: %.1f s over %d messages, against %.1f s", c.router, m.Latency.Mean, m.Delivered, c.want)
		if m.Delivered != m.Created || math.Abs(float64(m.Latency.Mean)/c.want-1) > 0.05 {
			t.Errorf("%s: %d of %d arrive, after %g s, want %g s", c.router, m.Delivered, m.Created, m.Latency.Mean,
				c.want)
		}
	}
}
