package viewer

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/internal/keys"
)

// This file changes the demand for content. A flash crowd lies on top of whatever else sets it.

// crowdFactor is how much more often each node asks during a flash crowd.
const crowdFactor = 4

// listsRates tells whether the page gives each item's rate. Of a larger catalogue it gives their sum.
func (p *pane) listsRates() bool {
	return p.Catalogue.Items() <= maxListed && p.Scenario.Content.Tastes == 1
}

// rate is an item's rate as it would be without a flash crowd.
func (p *pane) rate(item int) float64 {
	if item == 0 && p.usual != nil {
		return p.usual.Rate
	}
	return p.Catalogue.Content(item, p.World.Now()).Rate
}

func (p *pane) totalRate() float64 {
	now := p.World.Now()
	return p.Catalogue.TotalRate(now) - p.Catalogue.Content(0, now).Rate + p.rate(0)
}

func (p *pane) describeRates(k *knob) {
	if !p.listsRates() {
		k.Name, k.Value = "total rate", formatNumber(p.totalRate())
		k.Doc = "each node's requests per second over all items, which keep their proportions"
		return
	}
	var rates []string
	for item := range p.Catalogue.Items() {
		rates = append(rates, formatNumber(p.rate(item)))
	}
	k.Value = rates[0]
	if slices.ContainsFunc(rates, func(rate string) bool { return rate != rates[0] }) {
		k.Value = "[" + strings.Join(rates, ", ") + "]"
	}
}

func (s *simulation) setRates(text string) error {
	var given struct {
		Rates []float64 `key:"rates" range:"0..1000"`
	}
	bound, _ := keys.Bind("", &given) // the tags above are right
	if err := bound[0].Set(keys.Parse(text), ""); err != nil {
		return err
	}
	panes := slices.DeleteFunc(slices.Clone(s.panes), func(p *pane) bool { return p.key(rateKey) == nil })
	for _, p := range panes {
		switch count, items := len(given.Rates), p.Catalogue.Items(); {
		case p.listsRates() && count != 1 && count != items:
			return fmt.Errorf("give one value, or one for each of the %d items", items)
		case !p.listsRates() && count != 1:
			return errors.New("give one value, the sum over all items")
		case !p.listsRates() && (given.Rates[0] == 0 || p.totalRate() == 0):
			return errors.New("a total of 0 leaves the items no proportions; give a small one")
		}
	}
	for _, p := range panes {
		p.setRates(given.Rates)
	}
	return nil
}

func (p *pane) setRates(rates []float64) {
	if !p.listsRates() {
		p.setTotalRate(rates[0])
		return
	}
	for item := range p.Catalogue.Items() {
		rate := scenario.ForItem(rates, item)
		p.World.ChangeDemand(demand.Change{Item: item, Rate: &rate})
	}
	if p.usual != nil {
		p.usual.Rate = rates[0]
		p.demandFirst(crowdFactor*p.usual.Rate, 1)
	}
}

func (p *pane) setTotalRate(total float64) {
	if p.totalRate() == 0 {
		return
	}
	factor := total / p.totalRate()
	p.World.ChangeDemand(demand.Change{Item: allItems, Factor: &factor})
	if p.usual != nil {
		p.usual.Rate *= factor
	}
}

// toggleCrowd makes everybody want the first item, and more often, or ends that.
func (s *simulation) toggleCrowd() (text string, err error) {
	if slices.ContainsFunc(s.panes, func(p *pane) bool { return p.key(rateKey) == nil }) {
		return "", errors.New("this scenario has no random demand to raise")
	}
	for _, p := range s.panes {
		if p.usual == nil {
			p.startCrowd()
			text = "crowd"
		} else {
			p.demandFirst(p.usual.Rate, p.usual.Popularity)
			p.usual, text = nil, "crowd ends"
		}
	}
	return text, nil
}

func (p *pane) startCrowd() {
	usual := p.Catalogue.Content(0, p.World.Now())
	p.usual = &usual
	p.demandFirst(crowdFactor*usual.Rate, 1)
	for _, scheduled := range p.Scenario.Content.Schedule {
		// The schedule counts items from 1, and 0 is all of them.
		if scheduled.Item > 1 || *scheduled.At <= p.World.Now() {
			continue
		}
		p.World.At(*scheduled.At, func() {
			if p.usual != &usual {
				return
			}
			if scheduled.TotalRate != nil {
				// The catalogue has just fitted the rates to the total with the crowd's included.
				usual.Rate = p.Catalogue.Content(0, p.World.Now()).Rate / crowdFactor
				p.setTotalRate(*scheduled.TotalRate)
			}
			if scheduled.Rate != nil {
				usual.Rate = *scheduled.Rate
			}
			if scheduled.Popularity != nil {
				usual.Popularity = *scheduled.Popularity
			}
			p.demandFirst(crowdFactor*usual.Rate, 1)
		})
	}
}

func (p *pane) demandFirst(rate, popularity float64) {
	p.World.ChangeDemand(demand.Change{Item: 0, Rate: &rate, Popularity: &popularity})
}
