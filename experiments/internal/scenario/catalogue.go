package scenario

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/replication"
)

const (
	largestItem = 100e9
	// maxPhaseValues bounds scheduled changes × items in a large catalogue: each change has a copy of it.
	maxPhaseValues = 5_000_000
)

// Items is every item at the start of the run, with its size drawn and its share of the requests.
func (s *Scenario) Items() []demand.Content {
	c := &s.Content
	items, rates := make([]demand.Content, c.Items), s.rates()
	for i := range items {
		size, airSize := ForItem(c.Size, i), ForItem(c.AirSize, i)
		factor := 1.0
		if s.log != nil && s.log.sizes[i] > 0 {
			factor = float64(s.log.sizes[i]) / float64(size)
		} else if c.SizeDistribution != "fixed" {
			factor = demand.SizeFactor(s.Seed, i, c.SizeDistribution, c.SizeSpread)
		}
		items[i] = demand.Content{
			Size: scaled(size, factor), AirSize: scaled(airSize, factor),
			Rate: ForItem(rates, i), Popularity: ForItem(c.Popularity, i),
		}
	}
	return items
}

func scaled(size protocol.Bytes, factor float64) protocol.Bytes {
	return protocol.Bytes(min(max(math.Round(float64(size)*factor), 1), largestItem))
}

// rates has one value, or one per item.
func (s *Scenario) rates() []float64 {
	c := &s.Content
	if s.log != nil {
		rates := make([]float64, c.Items)
		for _, request := range s.log.requests {
			if request.At < s.End() {
				rates[request.Item] += 1 / (float64(s.Network.Nodes) * s.End().Seconds())
			}
		}
		return rates
	}
	if c.Zipf == 0 && c.totalRate() == 0 {
		return c.Rate
	}
	rates, total := demand.ZipfShares(c.Items, c.Zipf), cmp.Or(c.totalRate(), c.Rate[0]*float64(c.Items))
	for item := range rates {
		rates[item] *= total
	}
	return rates
}

// totalRate is a node's requests per second over all items, or 0 if that follows from content.rate.
// With a think time, it is the rate while the node thinks.
func (c *Content) totalRate() float64 {
	if c.ThinkTime > 0 {
		return 1 / c.ThinkTime.Seconds()
	}
	return c.TotalRate
}

// Catalogue is the run's content and the demand for it.
func (s *Scenario) Catalogue() *demand.Catalogue {
	c := &s.Content
	catalogue := demand.NewCatalogue(s.Seed, s.Network.Nodes, s.Items(), nil)
	catalogue.Validity, catalogue.Skew = c.Validity, c.ClockSkew
	catalogue.Tastes = demand.Tastes{Groups: c.tasteGroups(), Shift: c.TasteShift}
	if len(c.TasteGrid) > 0 {
		catalogue.Tastes.Columns = c.TasteGrid[0]
	}
	catalogue.UpdateInterval, catalogue.ClosedLoop = c.UpdateInterval, c.ThinkTime > 0 && s.log == nil
	catalogue.Origins = s.origins
	if s.log != nil {
		catalogue.Log = demand.NewLog(s.log.requests, s.Network.Nodes, s.End())
	}
	var schedule []demand.Change
	for _, change := range c.Schedule {
		schedule = append(schedule, demand.Change{
			At: *change.At, Item: change.Item - 1,
			Rate: change.Rate, Popularity: change.Popularity, TotalRate: change.TotalRate,
		})
	}
	catalogue.Add(schedule...)
	return catalogue
}

// fitCatalogue checks the keys of demand against each other.
func (d draft) fitCatalogue() error {
	if d.Content.Items == 0 {
		return nil
	}
	for _, step := range []func() error{
		d.checkRates, d.checkTasteGrid, d.fitTastes, d.fitOriginPlaces, d.fitOrigins, d.checkUpdates,
		d.checkScheme, d.checkRequests, d.checkOptimumTerms,
	} {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

// checkScheme lets a content scheme check its keys against the rest.
func (d draft) checkScheme() error {
	traits := replication.TraitsOf(sealed.Key{}, d.Protocol.Config)
	if traits.Check == nil {
		return nil
	}
	switch objection := traits.Check(demand.Setup{
		Scheme: d.Protocol.Name, Nodes: d.Network.Nodes, Items: d.Content.Items, Origins: d.origins,
		Validity: d.Content.Validity, UpdateInterval: d.Content.UpdateInterval,
		Routed: traits.Routed, Unlimited: d.BoundedNodes() < d.Network.Nodes,
	}); {
	case objection == nil:
	case objection.Key != "":
		return d.errorf(objection.Key, "%s", objection.Text)
	default:
		d.warn("%s", objection.Text)
	}
	return nil
}

func (d draft) checkRates() error {
	c := &d.Content
	large := c.Items > input.MaxDetailedItems
	switch {
	case len(c.Rate) > 1 && (c.Zipf > 0 || c.totalRate() > 0):
		return d.errorf("content.rate",
			"a rate per item does not go with content.zipf, total_rate or think_time; remove one of them")
	case c.SizeDistribution == "uniform" && c.SizeSpread > 1:
		return d.errorf("content.size_spread", "must be at most 1 for uniform sizes, since none can be below 0")
	case large && len(c.Schedule)*c.Items > maxPhaseValues:
		return d.errorf("content.schedule",
			"entries × items must be at most %d; list fewer, or use content.requests", maxPhaseValues)
	case large && c.totalRate() == 0 && d.log == nil && !d.given("content.rate"):
		d.warn("content.rate is per item, so each node makes %.4g requests a second; content.total_rate sets their sum",
			c.Rate[0]*float64(c.Items))
	}
	return nil
}

func (d draft) fitTastes() error {
	c := &d.Content
	if c.Tastes > d.Network.Nodes {
		return d.errorf("content.tastes", "must be at most network.nodes, %d", d.Network.Nodes)
	}
	if c.tasteGroups() == 1 || d.log != nil {
		return nil
	}
	c.TasteShift = cmp.Or(c.TasteShift, max(1, c.Items/c.tasteGroups()))
	return nil
}

func (d draft) fitOrigins() error {
	c, search := &d.Content, d.Search()
	routed := search != nil && search.Discovery == "origin"
	c.Origins = strings.ToLower(c.Origins)
	if c.Origins == "" {
		c.Origins = "none"
		if routed {
			c.Origins = "all"
		}
	}
	count, err := strconv.Atoi(c.Origins)
	switch {
	case c.Origins == "all":
		count = d.Network.Nodes
	case c.Origins == "none":
	case err != nil || count < 0 || count > d.Network.Nodes:
		return d.errorf("content.origins", "%s is not none, all, or a number up to network.nodes, %d",
			input.Quote(c.Origins), d.Network.Nodes)
	}
	if routed && count == 0 {
		return d.errorf("content.origins",
			"requests go to origins; set at least 1, or choose another protocol.discovery")
	}
	d.origins = count
	return nil
}

// checkUpdates refuses content that changes in two ways, or whose new versions could never arrive.
func (d draft) checkUpdates() error {
	switch c := &d.Content; {
	case c.Validity > 0 && c.UpdateInterval > 0:
		return d.errorf("content.update_interval", "changes each item on its own, and content.validity all at once; "+
			"remove one of the two")
	case (c.Validity > 0 || c.UpdateInterval > 0) && !d.Cellular.Enabled && d.origins == 0 && d.Search() != nil:
		return d.errorf("cellular.enabled", "is false and there are no origins, so nothing could bring a new version; "+
			"set content.origins")
	}
	return nil
}

// checkOptimumTerms refuses demand that the optimum's problem cannot express.
func (d draft) checkOptimumTerms() error {
	if !d.Optimum.InUse() {
		return nil
	}
	switch c := &d.Content; {
	case demand.Sparse(d.Network.Nodes, c.Items):
		return d.errorf("content.items",
			"the optimum has a variable for every node and item, and takes at most %d items "+
				"and 200 million pairs; use fewer, or leave [optimum] out", input.MaxDetailedItems)
	case c.Tastes > 1:
		return d.errorf("content.tastes",
			"the optimum takes one rate per item; remove this key, or leave [optimum] out")
	case c.tasteGroups() > 1:
		return d.errorf("content.taste_grid",
			"the optimum takes one rate per item; remove this key, or leave [optimum] out")
	case d.log != nil:
		return d.errorf("content.requests",
			"the optimum takes one rate per item; remove this key, or leave [optimum] out")
	case d.BoundedNodes() > 0 || d.origins > 0:
		d.warn("the optimum knows of neither storage.capacity nor content.origins")
	}
	f := &d.Faults
	if d.Optimum.Pin && (f.Uptime > 0 || f.PartitionInterval > 0 || len(f.Schedule) > 0 || d.Energy.Battery > 0) {
		d.warn("optimum.pin plans before the run, so it knows of no crash, partition or empty battery")
	}
	return nil
}
