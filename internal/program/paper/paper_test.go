package paper

import (
	"math"
	"testing"

	"github.com/corral/corral/internal/result/lab"
)

func TestTablesReproduce(t *testing.T) {
	r := Run{Trials: 1000, Seed: 1, ctx: t.Context()}
	for _, c := range publishedCases() {
		raw, corrected := r.measure(c)
		check := func(name string, paper [2]float64, factor float64, ours lab.Summary) {
			allowed := 0.05 * ours.Mean
			if c.d == 0.02 && c.l > 250 { // heavy tails: hold to the error of the two runs
				allowed = 3 * math.Hypot(ours.Error, factor*paper[1]/math.Sqrt(publishedTrials))
			}
			if !(math.Abs(ours.Mean-factor*paper[0]) <= allowed) {
				t.Errorf("%+v, %s: ours is %.1f ± %.1f", c, name, ours.Mean, ours.Error)
			}
		}
		check("raw", c.classic, math.Sqrt2, raw)
		check("corrected", c.corrected, 1, corrected)
	}
}
