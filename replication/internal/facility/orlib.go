package facility

import (
	"math"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
)

// Limits on a file, far above the OR-Library's largest.
const (
	maxPairs = 10_000_000 // sites × clients
	maxEdges = 1_000_000
	// Within these, sums and ratios keep their precision.
	maxNumber = 1e15
	minDemand = 1e-6
)

// The formats of an Instance.
const (
	Warehouses = "warehouse"
	PMedian    = "p-median"
)

// Instance is a problem read from a file.
type Instance struct {
	Problem
	Format string
}

// Read reads a capacitated warehouse or p-median file of Beasley's OR-Library. A positive
// capacity replaces that of every warehouse; files with the word "capacity" in its place need one.
func Read(path string, capacity float64) (Instance, error) {
	text, err := input.ReadText(path)
	if err != nil {
		return Instance{}, err
	}
	return parse(path, string(text), capacity)
}

func parse(path, text string, capacity float64) (Instance, error) {
	s := newScanner(path, text)
	if len(s.words) == 0 {
		return Instance{}, input.ErrorAt(path, 0, "the file is empty; give an OR-Library warehouse or p-median file")
	}
	switch s.format() {
	case Warehouses:
		problem := s.warehouses(capacity)
		return Instance{problem, Warehouses}, s.err
	case PMedian:
		if capacity > 0 {
			return Instance{}, input.ErrorAt(path, 0, "a p-median problem has no capacities; leave out --capacity")
		}
		problem := s.medians()
		return Instance{problem, PMedian}, s.err
	}
	return Instance{}, input.ErrorAt(path, s.words[0].line,
		"not an OR-Library file; start it with the numbers `sites clients` (warehouses) or "+
			"`vertices edges p` (p-median)")
}

// format goes by the count of numbers that the first two promise. Line breaks mean nothing in
// either format, so the first line is asked only when the count does not tell.
func (s *scanner) format() string {
	if len(s.words) < 2 {
		return ""
	}
	a, errA := input.ParseNumber(s.words[0].text)
	b, errB := input.ParseNumber(s.words[1].text)
	if errA != nil || errB != nil {
		return ""
	}
	count := float64(len(s.words))
	fitsWarehouses, fitsMedians := count == 2+2*a+b*(a+1), count == 3+3*b
	onFirstLine := 0
	for onFirstLine < len(s.words) && s.words[onFirstLine].line == s.words[0].line {
		onFirstLine++
	}
	switch {
	case fitsWarehouses && !fitsMedians:
		return Warehouses
	case fitsMedians && !fitsWarehouses && onFirstLine != 2, onFirstLine == 3:
		return PMedian
	case onFirstLine == 2, fitsWarehouses:
		return Warehouses
	}
	return ""
}

func (s *scanner) warehouses(capacity float64) Problem {
	sites := s.whole(field{name: "the number of sites"}, 1, maxPairs)
	clients := s.whole(field{name: "the number of clients"}, 1, maxPairs)
	s.limitPairs(sites, clients)
	var (
		p              Problem
		supply, demand float64
	)
	for site := 1; site <= sites && s.err == nil; site++ {
		p.Capacity = append(p.Capacity, s.capacity(site, capacity))
		p.Opening = append(p.Opening, s.number(field{"the opening cost of site", site}))
		supply += p.Capacity[site-1]
	}
	var links []Link
	for client := 1; client <= clients && s.err == nil; client++ {
		amount := s.number(field{"the demand of client", client})
		if amount < minDemand {
			s.fail("the demand of client %d must be at least %g; remove a client that needs nothing", client, minDemand)
		}
		for site := 0; site < sites && s.err == nil; site++ {
			links = append(links, Link{int32(site), s.number(field{"a cost of client", client}) / amount})
		}
		p.Demand, demand = append(p.Demand, amount), demand+amount
	}
	s.end()
	if s.err == nil && supply < demand*(1-1e-12) {
		s.err = input.ErrorAt(s.path, 0,
			"the clients need %.12g but all sites together hold %.12g; raise the capacities", demand, supply)
	}
	if s.err != nil {
		return Problem{}
	}
	p.Links = NewLinks(sites, clients, len(links), func(client int) ([]Link, float64) {
		return links[client*sites:][:sites], math.Inf(1)
	})
	return p
}

func (s *scanner) capacity(site int, override float64) float64 {
	if s.next < len(s.words) && strings.EqualFold(s.words[s.next].text, "capacity") {
		s.next++
		if override <= 0 {
			s.fail("this file leaves the capacity to you; give it, as in --capacity 8000")
		}
		return override
	}
	if own := s.number(field{"the capacity of site", site}); override <= 0 {
		return own
	}
	return override
}

func (s *scanner) limitPairs(sites, clients int) {
	if sites*clients > maxPairs {
		s.fail("%d sites by %d clients is above the limit of %d pairs; give a smaller problem",
			sites, clients, maxPairs)
	}
}
