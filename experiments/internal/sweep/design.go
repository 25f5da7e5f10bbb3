package sweep

import (
	"context"
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/results"
)

// The kinds of design.
const (
	gridKind  = "grid"
	latinKind = "latin"
)

const (
	earlierPointsKey = "design.earlier_points"
	// designDigits keeps a rounded draw within its stratum.
	designDigits = 6
)

// drawDesign joins all ranges into one axis, whose steps are drawn. Lists stay axes of their own,
// so that each of their values meets the same draws.
func (f *file) drawDesign(spans []span) error {
	asked := &f.Design
	if asked.Kind == gridKind {
		for _, setting := range f.own {
			if strings.HasPrefix(setting.Key, "design.") && setting.Key != "design.kind" {
				f.warnings = append(f.warnings, setting.Key+` has no effect on a grid; set design.kind to "latin" or "random"`)
			}
		}
		return nil
	}
	switch {
	case len(spans) == 0:
		return f.errorf("design.kind", `draws from ranges, and [vary] has none; write one as "content.zipf" = { from = 0.4, to = 1.2 }`)
	case asked.Points == 0:
		return f.errorf("design.kind", "give design.points too, the number of points to draw; 20 for each range is a fair start")
	}
	sizes := slices.DeleteFunc(slices.Clone(asked.EarlierPoints), func(size int) bool { return size >= asked.Points })
	sizes = append(slices.Compact(slices.Sorted(slices.Values(sizes))), asked.Points)
	f.design = &results.Design{Kind: asked.Kind, Sizes: sizes, Seed: asked.Seed}

	isRange := func(a axis) bool { return a.bounds != nil }
	f.design.Axis = slices.IndexFunc(f.axes, isRange)
	joined := axis{origin: f.axes[f.design.Axis].origin, drawn: true, steps: make([]step, asked.Points)}
	for i, a := range slices.DeleteFunc(slices.Clone(f.axes), func(a axis) bool { return !isRange(a) }) {
		s := spans[i]
		if a.bounds["steps"] != nil {
			f.warnings = append(f.warnings, "the steps of "+s.Key+" have no effect, since the design draws its values")
		}
		joined.keys, f.design.Ranges = append(joined.keys, s.Key), append(f.design.Ranges, s.Range)
		for point, share := range drawShares(f.design, s.Key) {
			value, at := s.value(s.Quantile(sealed.Key{}, share), designDigits), &joined.steps[point]
			at.label = strings.TrimPrefix(at.label+", "+written(value), ", ")
			at.settings = append(at.settings, a.setting(s.Key, value))
		}
	}
	seen := map[string]bool{}
	joined.steps = slices.DeleteFunc(joined.steps, func(s step) bool {
		repeated := seen[s.label]
		seen[s.label] = true
		return repeated
	})
	if len(joined.steps) < asked.Points {
		f.warnings = append(f.warnings, fmt.Sprintf("only %d of the design's %d points differ, and each is run once; "+
			"a grid suits so few whole numbers better", len(joined.steps), asked.Points))
	}
	f.axes = slices.Insert(slices.DeleteFunc(f.axes, isRange), f.design.Axis, joined)
	return nil
}

// drawShares gives each point its place from 0 to 1 in one key's range. Every key has a random stream
// of its own, so that neither more points nor other keys move the earlier draws.
//
// A Latin design of n points cuts the range into n strata, and puts a point in each. When it grows, the
// new points take strata that the earlier ones leave empty. gonum's sampler cannot add points.
func drawShares(design *results.Design, key string) (shares []float64) {
	random := rand.New(rand.NewChaCha8(sha256.Sum256(fmt.Appendf(nil, "%d %s", design.Seed, key))))
	for _, size := range design.Sizes {
		if design.Kind != latinKind {
			for len(shares) < size {
				shares = append(shares, random.Float64())
			}
			continue
		}
		taken := make([]bool, size)
		for _, share := range shares {
			taken[min(int(share*float64(size)), size-1)] = true
		}
		for _, stratum := range random.Perm(size) {
			if !taken[stratum] && len(shares) < size {
				shares = append(shares, (float64(stratum)+random.Float64())/float64(size))
			}
		}
	}
	return shares
}

// LoadFor is Load for a sweep whose runs go into a folder. If that holds a smaller Latin design, the
// sweep keeps its points and adds to them.
func LoadFor(ctx context.Context, resolver *scenario.Resolver, path, dir string, assignments ...string) (*Sweep, error) {
	text, err := input.ReadText(path)
	if err != nil {
		return nil, err
	}
	source := results.Source{Path: path, Text: string(text), Set: assignments}
	if f, err := readFile(source); err == nil && f.Design.Kind == latinKind && len(f.Design.EarlierPoints) == 0 && dir != "" {
		if sizes := earlierSizes(dir, f); len(sizes) > 0 {
			// As an assignment it is kept in the plan, for Slurm's tasks and for whoever repeats the sweep.
			source.Set = append(slices.Clone(assignments), earlierPointsKey+"=["+strings.Join(sizes, ",")+"]")
		}
	}
	return Parse(ctx, resolver, source)
}

// earlierSizes lists the sizes that the folder's design has had, if it is the file's but for its size.
func earlierSizes(dir string, f *file) (sizes []string) {
	plan, err := results.ReadPlan(filepath.Join(dir, results.PlanFile))
	if err != nil {
		return nil
	}
	design := plan.Sweeps[0].Design
	if design == nil || design.Kind != latinKind || design.Seed != f.Design.Seed {
		return nil
	}
	for _, size := range design.Sizes {
		if size < f.Design.Points {
			sizes = append(sizes, strconv.Itoa(size))
		}
	}
	return sizes
}
