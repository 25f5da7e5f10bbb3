package demand

import (
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/internal/testenv"

	"github.com/driftsim/driftsim/protocol"
)

func zipf(nodes, items int) *Catalogue {
	var content []Content
	for _, share := range ZipfShares(items, 1) {
		content = append(content, Content{Rate: share, Popularity: 1})
	}
	return NewCatalogue(1, nodes, content, nil)
}

func TestComputedRanksAreAnOrderOfTheNodes(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		nodes, item := rapid.IntRange(1, 300).Draw(t, "nodes"), rapid.IntRange(0, 99_999).Draw(t, "item")
		r := newRanks(rapid.Int64().Draw(t, "seed"), nodes, 100_000)
		for node := range nodes {
			if rank := int(r.of(int32(node), item)); rank >= nodes || r.nodeAt(rank, item) != node {
				t.Fatalf("node %d has rank %d, which belongs to node %d", node, rank, r.nodeAt(rank, item))
			}
		}
	})
}

func TestFirstHoldersAreSpreadEvenlyAndAgreeWithTheRanks(t *testing.T) {
	const nodes, items, copies = 10, 20_000, 2
	c := zipf(nodes, items)
	network := Network{Catalogue: c, Capacity: func(int32) protocol.Bytes { return 0 }}
	for node, held := range network.FirstHolders(slices.Repeat([]int{copies}, c.Items())) {
		var want []int
		for item := range items {
			if c.Describe(int32(node), item, 0, 0).Rank < copies {
				want = append(want, item)
			}
		}
		if !slices.Equal(held, want) || math.Abs(float64(len(held))-items*copies/nodes) > 200 {
			t.Errorf("node %d has %d items, and by its ranks %d", node, len(held), len(want))
		}
	}
}

func TestRequestsFollowEachTastesRates(t *testing.T) {
	c := zipf(4, 4)
	c.Tastes = Tastes{Groups: 2, Shift: 1}
	c.Add(Change{At: time.Hour, Item: 3, Rate: new(1.0)}, Change{At: 2 * time.Hour, Item: -1, TotalRate: new(2.0)})
	for _, one := range []struct {
		node  int32
		at    time.Duration
		rates []float64
	}{
		{1, 0, []float64{0.48, 0.24, 0.16, 0.12}},
		{2, 0, []float64{0.12, 0.48, 0.24, 0.16}},
		{2, time.Hour, []float64{0.12, 0.48, 0.24, 1}},
		{0, 2 * time.Hour, []float64{0.96, 0.48, 0.32, 2}},
	} {
		const draws = 40_000
		stream, drawn := random.NewStream(1, random.Demand, 0), make([]float64, 4)
		for range draws {
			if item, wanted := c.DrawItem(one.node, one.at, &stream); wanted {
				drawn[item] += c.TotalRate(one.at) / draws
			}
		}
		last := math.Inf(1)
		for item, rate := range c.Favourites(one.node, one.at) {
			if math.Abs(rate-one.rates[item]) > 1e-9 || math.Abs(drawn[item]/rate-1) > 0.06 || rate > last {
				t.Errorf("node %d at %s: item %d has rate %v and is drawn at %v, want %v", one.node, one.at, item,
					rate, drawn[item], one.rates[item])
			}
			last = rate
		}
		if math.Abs(last-slices.Min(one.rates)) > 1e-9 {
			t.Errorf("node %d at %s: the favourites end at %v", one.node, one.at, last)
		}
	}
	if got := c.Demand(0, 0); math.Abs(got-0.3) > 1e-9 {
		t.Errorf("the mean demand for item 0 is %v", got)
	}
}

func TestSizesHaveTheirMeanAndSpread(t *testing.T) {
	const spread = 0.2
	for distribution, want := range map[string]float64{
		"fixed": 0, "uniform": spread / math.Sqrt(3), "exponential": 1, "lognormal": spread, "pareto": spread,
	} {
		factors := make([]float64, 100_000)
		for item := range factors {
			factors[item] = SizeFactor(1, item, distribution, spread)
		}
		if mean, sd := stat.MeanStdDev(factors, nil); math.Abs(mean-1) > 0.01 || math.Abs(sd-want) > 0.03*want {
			t.Errorf("%s: mean %v and deviation %v, want 1 and %v", distribution, mean, sd, want)
		}
	}
}
