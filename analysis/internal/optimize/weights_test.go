package optimize

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// Each observation is possible under one component only, so the likeliest weights are their frequencies.
func ExampleMixture_Maximize() {
	m := Mixture{Columns: [][]float32{{1, 1, 1, 0}, {0, 0, 0, 1}}}
	fmt.Printf("%.2f\n", m.Maximize([]float64{1, 1}, 1e-9).Of)
	// Output: [0.75 0.25]
}

// With observations that each have one component, the profile likelihood of a weight is the binomial one.
func TestAnExtremeIsAnEndOfTheBinomialInterval(t *testing.T) {
	const n, drop = 200, 2.5
	for _, first := range []int{1, 3, 60} {
		m := Mixture{Columns: [][]float32{make([]float32, n), make([]float32, n)}}
		for i := range n {
			m.Columns[min(i/first, 1)][i] = 1
		}
		best := m.Maximize(nil, 1e-9)
		binomial := func(p float64) float64 {
			return float64(first)*math.Log(p) + float64(n-first)*math.Log1p(-p)
		}
		for _, side := range []float64{1, -1} {
			end, estimate := m.Extreme(best, []float64{side, 0}, drop).Of[0], float64(first)/n
			if loss := binomial(estimate) - binomial(end); math.Abs(loss/drop-1) > 0.15 || side*(end-estimate) <= 0 {
				t.Errorf("%d of %d, to the side %v: the end %.4f loses %.2f, want %v", first, n, side, end, loss, drop)
			}
		}
	}
}

func TestABarredComponentGetsNoWeight(t *testing.T) {
	m := Mixture{Columns: [][]float32{{1, 1, 1, 0.1}, {0.5, 0.5, 0.5, 0}, {0, 0, 0, 1}}, Barred: []bool{true, false, false}}
	if w := m.Maximize([]float64{1, 1, 1}, 1e-9).Of; w[0] != 0 || math.Abs(w[1]-0.75) > 1e-3 {
		t.Errorf("the weights are %.3f, want 0, 0.75 and 0.25", w)
	}
}

func TestTheWeightsAreThoseThatManyRoundsOfEMReach(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	logLiks := make([][]float64, 12) // of normal distributions about 0, 0.5 and so on
	for range 400 {
		x := random.NormFloat64() + 1 + 3*float64(random.IntN(2))
		for j := range logLiks {
			logLiks[j] = append(logLiks[j], -math.Pow(x-float64(j)/2, 2)/2)
		}
	}
	m, even := MixtureOf(logLiks), slices.Repeat([]float64{1}, len(logLiks))
	got, want := m.Maximize(even, 1e-6), m.Improve(m.At(even), 20_000)
	if math.Abs(got.LogLik-want.LogLik) > 1e-3 || slices.Min(got.Of) < 0 {
		t.Errorf("the log-likelihood is %v with the weights %.3f, want %v", got.LogLik, got.Of, want.LogLik)
	}
	for j := range got.Of {
		if math.Abs(got.Of[j]-want.Of[j]) > 0.01 {
			t.Errorf("weight %d is %.3f, want %.3f", j, got.Of[j], want.Of[j])
		}
	}
}
