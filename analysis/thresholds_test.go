package analysis

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/model"
)

var (
	trials = flag.Int("trials", 60, "the tracks that are simulated for each null of each threshold")
	only   = flag.String("threshold", "", "measure only the thresholds whose names hold this")
)

// nullTracks keeps the contests of each simulation, which many thresholds share.
type nullTracks map[model.Simulation][]*contest

func (n nullTracks) of(t *testing.T, sim model.Simulation) []*contest {
	seeded := sim
	seeded.Seed = 20263
	for i := len(n[sim]); i < *trials; i++ {
		d, err := Prepare([...]model.Axis{model.XY, model.XYZ}[sim.Dims-2], Options{}, seeded.Track(i))
		if err != nil {
			t.Fatal(err)
		}
		n[sim] = append(n[sim], newContest(t.Context(), d.set, compare(t.Context(), d.set)))
	}
	return n[sim]
}

// calibrate measures how often a gain is over its threshold under each null, and holds the worst to the level.
// The gain is NaN where the threshold does not apply.
func (n nullTracks) calibrate(t *testing.T, name string, test motion.Test, gain func(*contest) float64) {
	if !strings.Contains(name, *only) {
		return
	}
	var allPassed float64
	worst, least, where := 0.0, math.Inf(-1), ""
	for _, sim := range test.Null {
		var gains []float64
		passed := 0.0
		for _, one := range n.of(t, sim) {
			gains = append(gains, gain(one))
			if gains[len(gains)-1] > test.Lead {
				passed++
			}
		}
		allPassed += passed
		slices.Sort(gains) // NaN comes first
		if needed := gains[len(gains)-1-int(test.Level*float64(len(gains)))]; needed > least {
			least = needed
		}
		if rate := passed / float64(len(gains)); rate >= worst {
			worst, where = rate, fmt.Sprintf("%v, α = %v, N = %d", sim.Motion, sim.Alpha, sim.N)
		}
	}
	t.Logf("%s: %v is passed by at most %.1f%% (%s); %.1f would hold the level of %.2g%%",
		name, test.Lead, 100*worst, where, least, 100*test.Level)
	if exceeds(worst*float64(*trials), *trials, test.Level) || exceeds(allPassed, *trials*len(test.Null), test.Level) {
		t.Errorf("%s misses its level", name)
	}
}

// exceeds reports whether so many passes in so many trials rule a level out, by the binomial test at 1%.
// With 60 trials for each of three nulls, a level of 5% is ruled out from 9.4% over all, or 13% under one.
func exceeds(passes float64, trials int, level float64) bool {
	return passes > 0 && distuv.Binomial{N: float64(trials), P: level}.Survival(math.Round(passes)-1) < 0.01
}

func TestALevelOfFivePercentIsHeldClosely(t *testing.T) {
	if exceeds(16, 180, 0.05) || !exceeds(17, 180, 0.05) || exceeds(7, 60, 0.05) || !exceeds(8, 60, 0.05) {
		t.Error("the limits are not those that exceeds states")
	}
}

func TestThresholdsHoldTheirLevels(t *testing.T) {
	nulls := nullTracks{}
	ctx := t.Context()
	for _, m := range motion.List() {
		for i, test := range slices.Concat(m.OverSimpler, m.OverRivals) {
			nulls.calibrate(t, fmt.Sprintf("%s, %s", m.Name, test.Name), test, func(c *contest) float64 {
				e := c.best(func(e entry) bool { return e.Motion == m })
				if !m.Round() {
					e = c.fit(ctx, m)
				}
				switch {
				case !test.Applies(e.Evidence(c.set)):
					return math.NaN()
				case !m.Round():
					return lead(e, c.bestRound())
				case i < len(m.OverSimpler):
					return lead(e, c.simpler(e))
				default:
					return lead(e, c.rival(e))
				}
			})
		}
	}
	steady := slices.Concat(motion.Nulls(model.Free), motion.Nulls(model.Subdiffusion))
	nulls.calibrate(t, "a passing corral",
		motion.Test{Lead: PassingGain, Null: slices.Concat(steady, motion.Nulls(model.OU)), Level: 0.03},
		func(c *contest) float64 { return c.passingGain(ctx) })
	nulls.calibrate(t, "a corral whose centre moves", motion.Test{Lead: movingCorralMargin, Null: steady, Level: 0.005},
		func(c *contest) float64 { return c.gainByLine(ctx) })
	nulls.calibrate(t, "a steady centre against a wandering one",
		motion.Test{Lead: steadyCentreMargin, Null: motion.Nulls(model.MovingCorral), Level: 0.05},
		func(c *contest) float64 {
			if c.likeliest().Kind != motion.PartlyConfined {
				return math.NaN()
			}
			return c.gainByLine(ctx)
		})
}
