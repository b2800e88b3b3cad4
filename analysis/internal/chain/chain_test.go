package chain

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis/internal/kalman"
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/analysis/internal/series/seriestest"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/model"
)

func stateOf(name motion.Name, size float64, shape ...float64) State {
	return State{Motion: motion.Named(name), Shape: shape, LogSize: math.Log(size)}
}

func wholeTracks(ctx context.Context, set *series.Set) *Data {
	return NewData(ctx, InTurn, set, set.InOrder())
}

func simulated(ctx context.Context, sim model.Simulation, tracks int) *Data {
	var inputs []series.Input
	for i := range tracks {
		inputs = append(inputs, series.Input{Track: new(sim.Track(i)), Exposure: sim.Exposure})
	}
	set, err := series.New(model.XY.Coordinates(), series.Options{NoiseFitted: true}, inputs)
	if err != nil {
		panic(err)
	}
	return wholeTracks(ctx, set)
}

func TestTheFilterEqualsKalmansForEveryState(t *testing.T) {
	for seed := range uint64(40) {
		d := wholeTracks(t.Context(), seriestest.Draw(rand.New(rand.NewPCG(seed, 8))))
		for _, m := range motion.List() {
			for _, shape := range m.States {
				one := Model{States: []State{stateOf(m.Name, 0.5, shape...)}, LogNoise: -1}
				for i, want := range d.logLiks(one, 0) {
					p := pathOf(d.Pieces[i].Axes)
					e := expose(d.newPass(one).process(0), p.Exposure)
					var f filter
					f.begin(&e, &p, 0)
					got := 0.0
					for step := range p.steps() {
						inverse, square := f.advance(&e, &p, step)
						got += p.axes * (math.Log(inverse) - square) / 2
					}
					if !(math.Abs(got-want) < 1e-6*math.Abs(want)+1e-6) {
						t.Fatalf("seed %d, %s at %v: %v, want %v", seed, m.Name, shape, got, want)
					}
				}
			}
		}
	}
}

func TestTwoModesFollowEveryState(t *testing.T) {
	for _, m := range motion.List() {
		slack := 0.07
		if m.Kind == motion.Confined { // walls have many modes, and serve the chain of a lone track only
			slack = 0.15
		}
		for _, shape := range m.States {
			for _, exposure := range []float64{0, 1} {
				exact := m.Unit(shape, Horizon)
				reduced := withTwoModes(exact, exposure)
				for lag := 1.0; lag <= Horizon; lag++ {
					ratio := reduced.MeasuredMSD(lag, exposure) / exact.MeasuredMSD(lag, exposure)
					if math.Abs(ratio-1) > slack {
						t.Fatalf("%s at %v, lag %v: the MSD is off by the factor %v", m.Name, shape, lag, ratio)
					}
				}
			}
		}
	}
}

func twoStates() Model {
	states := []State{stateOf(motion.Corral, 0.4, -0.5), stateOf(motion.Free, 1.5)}
	states[0].LogOdds, states[1].LogNoise = 0.4, 0.2
	return Model{States: states, LogNoise: -2}.Switching(0.12)
}

func threeStates() Model {
	m := twoStates()
	m.States = append(m.States, stateOf(motion.Subdiffusion, 0.2, 0.5))
	m.States[1].Spread = 0.2
	return m.Switching(0.1)
}

// bruteForce sums the likelihood of the steps from one on over every way to cut them, with each segment
// from package kalman. entry holds the chance of each state for the segment that begins there.
func bruteForce(d *Data, m Model, from int, entry []float64) (sum float64) {
	piece := d.Pieces[0]
	if from == piece.Steps() {
		return 1
	}
	p, l := pathOf(piece.Axes), lattice{pass: d.newPass(m)}
	afterLeap := func(t int) float64 { return leapChance * l.leapDensity(&p, t) * bruteForce(d, m, t+1, m.Weights()) }
	if floats.Sum(entry) > 1-1e-9 { // after a segment, its own term below has the leap
		sum = afterLeap(from)
	}
	for k, chance := range entry {
		stay := (1 - leapChance) * (1 - floats.Sum(m.Changes()[k]))
		for to := from + 1; to <= piece.Steps(); to++ {
			own := math.Exp(NewData(d.ctx, InTurn, d.Set, series.Pieces{piece.Part(from, to)}).logLiks(m, k)[0])
			rest := 1.0
			if to < piece.Steps() {
				rest = bruteForce(d, m, to, m.Changes()[k]) + afterLeap(to)
			}
			sum += (1 - leapChance) * chance * math.Pow(stay, float64(to-from-1)) * own * rest
		}
	}
	return sum
}

func TestTheChainSumsOverEveryWayToCut(t *testing.T) {
	for seed := range uint64(16) {
		set := seriestest.Draw(rand.New(rand.NewPCG(seed, 9)))
		// Two steps need no merging. Beyond that the sum is an approximation.
		for steps, slack := range map[int]float64{2: 1e-5, 5: 0.05} {
			piece := set.Whole(0)
			d := NewData(t.Context(), InTurn, set, series.Pieces{piece.Part(0, min(steps, piece.Steps()))})
			m := twoStates()
			got := d.newPass(m).run(d)[0].logLik
			if want := math.Log(bruteForce(d, m, 0, m.Weights())); !(math.Abs(got-want) < slack) {
				t.Errorf("seed %d, %d steps: %v, want %v", seed, steps, got, want)
			}
		}
	}
}

func TestTheGradientIsThatOfTheScore(t *testing.T) {
	sim := model.Simulation{Motion: model.Transient, L: 0.25, D: 0.2, Noise: 0.03, Dt: 0.025, Dwell: 0.3, N: 3, Dims: 2}
	for _, m := range []Model{twoStates(), threeStates()} {
		d := simulated(t.Context(), sim, 300)
		f := d.evaluate(m, m.Parameters())
		for i, p := range f.parameters {
			up, down := m.Clone(), m.Clone()
			*up.at(p) += 1e-3
			*down.at(p) -= 1e-3
			want := (d.LogPosterior(up) - d.LogPosterior(down)) / 2e-3
			if !(math.Abs(f.gradient[i]-want) < 0.02+0.002*math.Abs(want)) {
				t.Errorf("%+v: %v, want %v", p, f.gradient[i], want)
			}
		}
	}
}

func ExampleData_Fit() {
	sim := model.Simulation{
		Motion: model.Transient, L: 0.25, D: 0.2, Noise: 0.025, Dt: 0.025, Dwell: 2, N: 300, Dims: 2,
	}
	d := simulated(context.Background(), sim, 60)
	start := Model{
		States:   []State{stateOf(motion.Corral, 0.05, -1), stateOf(motion.Free, 0.05)},
		LogNoise: -6,
	}
	f := d.Fit(start.Switching(TypicalRate), Effort{Enough: 0.01, Steps: 50})
	fmt.Printf("L = %.2f µm, left after %.0f s\n", f.States[0].Process().Width()*d.Set.Unit, d.Set.Dt/f.Changes()[0][1])
	// Output: L = 0.25 µm, left after 2 s
}

// logLiks returns the log-likelihood of each piece, if it is all in state k of a model.
func (d *Data) logLiks(m Model, k int) []float64 {
	base := withTwoModes(m.States[k].Process(), d.Set.Exposure)
	filter := kalman.NewFilterOfParts(d.Set, d.Pieces.ShortestStep())
	filter.Use(base.Scaled(1, m.NoiseVar(k)))
	var logLiks []float64
	for _, p := range d.Pieces {
		t := filter.Of(p.Axes)
		logLiks = append(logLiks, -(t.LogDet+t.Quad)/2)
	}
	return logLiks
}
