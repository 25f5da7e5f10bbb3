package schemes_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/experiments"
	"github.com/driftsim/driftsim/replication"
	"github.com/driftsim/driftsim/results"
)

// This file holds the schemes against models that share no code with them.

func run(t *testing.T, assignments string) *results.Result {
	t.Helper()
	s, err := experiments.Load("", experiments.Options{Set: strings.Fields(assignments), Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	result, err := s.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func fileOf(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "table.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// lruChain is a line of LRU caches, whose node 0 has every item. Each list has the next victim first.
type lruChain struct {
	caches   [][]int
	slots    int
	local    int64
	answered []int64
}

// request finds the server, and lets each node on the way back keep a copy if keeps says so.
func (c *lruChain) request(node, item int, cooperate bool, keeps func(at, server int) bool) {
	server := node
	for server > 0 && (!slices.Contains(c.caches[server], item) || !cooperate && server != node) {
		server--
	}
	if i := slices.Index(c.caches[server], item); i >= 0 {
		c.caches[server] = append(slices.Delete(c.caches[server], i, i+1), item)
	}
	if server == node {
		c.local++
		return
	}
	c.answered[server]++
	for at := server + 1; at <= node; at++ {
		if keeps(at, server) {
			c.caches[at] = append(c.caches[at][max(0, len(c.caches[at])+1-c.slots):], item)
		}
	}
}

func TestCachesOnAChainAnswerExactlyAsAModelOfThemDoes(t *testing.T) {
	const nodes, slots, items, requests = 6, 4, 40, 3000
	places, log := "node,x,y\n", "time,node,item\n"
	for node := range nodes {
		places += fmt.Sprintf("%d,%d,0\n", node, 80*node)
	}
	draw := rand.New(rand.NewPCG(1, 2))
	zipf := rand.NewZipf(draw, 1.1, 1, items-1)
	var asked [][2]int
	for second := range requests {
		node, item := 1+draw.IntN(nodes-1), 1+int(zipf.Uint64())
		asked, log = append(asked, [2]int{node, item}), log+fmt.Sprintf("%d,%d,%d\n", second, node, item)
	}
	keys := fmt.Sprintf("mobility.file=%s content.requests=%s content.size=1kB storage.capacity=%dkB storage.eviction=lru "+
		"content.origins=1 channel.model=ideal protocol.name=", fileOf(t, places), fileOf(t, log), slots)
	for _, scheme := range []string{"simple-cache", "owner-replication", "path-replication", "leave-copy-down"} {
		model := lruChain{caches: make([][]int, nodes), slots: slots, answered: make([]int64, nodes)}
		for _, r := range asked {
			model.request(r[0], r[1], scheme != "simple-cache", func(at, server int) bool {
				if scheme == "leave-copy-down" {
					return at == server+1
				}
				return at == r[0] || scheme == "path-replication"
			})
		}
		got := run(t, keys+scheme)
		m := got.Metrics
		t.Logf("%s: %d local hits, and answers by node %v", scheme, m.LocalHits, got.Nodes.Answered)
		if m.LocalHits != model.local || !slices.Equal(got.Nodes.Answered, model.answered) {
			t.Errorf("%s: the model has %d local hits, and answers by node %v", scheme, model.local, model.answered)
		}
		fromOrigin := results.Number(model.answered[0]) / requests
		if *m.HitRatio.Origin != fromOrigin || math.Abs(float64(*m.HitRatio.Cache+fromOrigin-m.HitRatio.Peer)) > 1e-12 {
			t.Errorf("%s: %v from copies and %v from the origin, which should give %v", scheme, *m.HitRatio.Cache,
				*m.HitRatio.Origin, fromOrigin)
		}
		if scheme == "simple-cache" && *m.BeladyBound <= m.HitRatio.Local {
			t.Errorf("LRU has %v local hits, and Belady's bound is %v", m.HitRatio.Local, *m.BeladyBound)
		}
	}
}

// One client reads at one of n servers. A write reaches w of them, and a read asks r - 1 others, which
// all missed it with the chance q = C(n-1-w, r-1) / C(n-1, r-1). A read that finds the version repairs its
// server, and the reads since the last write are geometric with the ratio ρ = λ / (λ + μ). So a read is stale
// with the chance (1 - w/n) q (1 - ρ) / (1 - ρq).
func TestQuorumsStaleReadsMatchTheirClosedForm(t *testing.T) {
	const n, reads, readInterval, writeInterval = 8, 3000, 20.0, 20.0
	// The client is in range of server 1 only. Item 1's servers are nodes 1 to n.
	places := "node,x,y\n0,0,0\n1,90,0\n"
	for node := 2; node <= n; node++ {
		places += fmt.Sprintf("%d,10,%d\n", node, node)
	}
	places += fmt.Sprintf("%d,180,0\n", n+1)
	var log strings.Builder
	draw, at := rand.New(rand.NewPCG(3, 4)), 0.0
	for range reads {
		at += draw.ExpFloat64() * readInterval
		fmt.Fprintf(&log, "%.6f,%d,1\n", at, n+1)
	}
	keys := fmt.Sprintf("protocol.name=quorum mobility.file=%s content.requests=%s content.size=100B content.origins=1 "+
		"content.update_interval=%g content.clock_skew=0 channel.model=ideal protocol.servers=%d protocol.write_rounds=1 ",
		fileOf(t, places), fileOf(t, "time,node,item\n"+log.String()), writeInterval, n)
	for _, c := range []struct{ w, r int }{{1, 1}, {2, 2}, {2, 4}, {4, 2}, {5, 4}} {
		q, rho := 1.0, writeInterval/(readInterval+writeInterval)
		for i := range c.r - 1 {
			q *= max(0, float64(n-1-c.w-i)) / float64(n-1-i)
		}
		want := (1 - float64(c.w)/n) * q * (1 - rho) / (1 - rho*q)
		got := float64(*run(t, keys+fmt.Sprintf("protocol.write_fanout=%d protocol.read_quorum=%d", c.w, c.r)).Metrics.StaleRatio)
		t.Logf("write to %d, read from %d: %.4f stale, against %.4f", c.w, c.r, got, want)
		// Reads of one version are correlated, which about doubles the variance. A few overtake their write.
		if limit := 3*math.Sqrt(2*want*(1-want)/reads) + 0.002; math.Abs(got-want) > limit {
			t.Errorf("write to %d, read from %d: they differ by more than %.4f", c.w, c.r, limit)
		}
	}
}

// The optimum's budget is ample, so its problem is uncapacitated, and a copy costs 10 hops in both.
func TestLocalFacilityApproachesTheSolversCostAsItsRadiusGrows(t *testing.T) {
	const keys = "protocol.name=local-facility protocol.opening_cost=10 network.nodes=60 network.density=400 " +
		"mobility.model=static channel.model=ideal content.items=1 content.size=100B content.origins=1 warmup=1500 " +
		"duration=500 optimum.enabled=true optimum.budget=10MB optimum.ttl=64 "
	var ratios []float64
	for _, radius := range []int{1, 2, 4, 12} {
		const seeds = 3
		mean := 0.0
		for seed := range seeds {
			m := run(t, keys+fmt.Sprintf("seed=%d protocol.ball_radius=%d", seed+1, radius)).Metrics
			mean += float64(m.Optimum.CostRatio[0]) / seeds
		}
		t.Logf("radius %d: %.3f of the solver's cost", radius, mean)
		ratios = append(ratios, mean)
	}
	if !(ratios[0] > ratios[1] && ratios[1] > ratios[3] && ratios[3] < 1.05) {
		t.Errorf("the cost ratios are %.3f", ratios)
	}
}

func TestEverySchemeTakesEveryDiscovery(t *testing.T) {
	const keys = "network.nodes=15 network.density=600 channel.model=ideal warmup=0 duration=150 content.items=6 " +
		"content.size=1kB content.origins=1 storage.capacity=2kB cellular.enabled=false protocol.ttl=9 "
	for _, scheme := range replication.Protocols() {
		for discovery, kind := range map[string]string{
			"location": "query", "flooding": "query", "origin": "request", "nearest": "request", "clusters": "hello", "rumour": "request",
		} {
			m := run(t, keys+"protocol.name="+scheme.Name()+" protocol.discovery="+discovery).Metrics
			if m.Air[kind].Count == 0 || m.Outcomes.Peer == 0 || *m.FailureRatio > 0.1 {
				t.Errorf("%s with %s: %+v, and on the air %v", scheme.Name(), discovery, m.Outcomes, m.Air)
			}
		}
	}
}
