package ou

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/model"
)

var prunedTracks = flag.Int("tracks", 150, "the number of tracks on which the pruned grid is tried")

func TestPruningTheGridLosesNoPeak(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	between := func(lo, hi float64) float64 { return lo * math.Pow(hi/lo, random.Float64()) }
	for i := range *prunedTracks {
		sim := model.Simulation{
			Motion: model.Motion(i % len(model.MotionNames())), L: between(0.1, 2), D: between(0.002, 1),
			Noise: between(0.002, 0.1), Alpha: between(0.2, 0.9), Dwell: between(0.5, 10), Velocity: between(0.01, 1),
			Dt: 0.025, N: int(between(300, 1500)), Gaps: between(0.02, 0.3), Exposure: 0.025 * float64(i%2),
			Jump: float64(i%5/4) * between(0.1, 2), Seed: uint64(i),
		}
		input := series.Input{Track: new(sim.Track(0)), Exposure: sim.Exposure, Noise: sim.Noise}
		set, err := series.New([]model.Axis{model.X}, series.Options{NoiseFitted: i%3 > 0}, []series.Input{input})
		if err != nil {
			t.Fatal(err)
		}
		pruned, whole := Paper(t.Context(), set), Paper(t.Context(), set)
		g := pruned.coarseGrid()
		var b []float64
		for _, c := range g.columns {
			b = append(b, c.b)
		}
		whole.coarse = whole.grid(g.a, b)
		if lost := whole.Maximize().LogLik - pruned.Maximize().LogLik; lost > 1e-6 {
			t.Errorf("%+v: %g is lost", sim, lost)
		}
	}
}
