package places

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"github.com/corral/corral/analysis/internal/kalman"
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/model"
)

// blinking returns a piece with a gap, and its set.
func blinking(t *testing.T, exposure float64) (*Piece, *series.Set) {
	track := model.Track{Frame: []float64{0, 1, 2, 5, 6}, Dt: 1}
	track.Pos[model.X], track.Pos[model.Y] = []float64{1, 1.3, 0.8, 1.1, 1.5}, []float64{2, 1.6, 2.2, 2.1, 1.9}
	set, err := series.New(model.XY.Coordinates(), series.Options{NoiseFitted: true}, []series.Input{{Track: &track, Exposure: exposure}})
	if err != nil {
		t.Fatal(err)
	}
	return &Piece{Piece: set.Whole(0), Start: 3 + 1i}, set
}

func TestTheFilterGivesTheDenseLikelihood(t *testing.T) {
	p, set := blinking(t, 0.8)
	w, times := well{3.4 + 0.7i, 0.9, 0.4, 0.3, false}, p.Axes[0].Times()
	u := w.kappa * set.Exposure
	factor, _ := model.Blur(u)
	covariance := mat.NewSymDense(len(times), nil)
	for i, from := range times {
		for j, to := range times {
			covariance.SetSym(i, j, w.variance*factor*math.Exp(-w.kappa*math.Abs(to-from)))
		}
		covariance.SetSym(i, i, w.variance*model.BlurredVariance(u)+w.noiseVar)
	}
	want := float64(len(times)) * math.Log(2*math.Pi)
	for a, centre := range []float64{real(w.centre - p.Start), imag(w.centre - p.Start)} {
		y := p.Axes[a].Y
		normal, _ := distmv.NewNormal(slices.Repeat([]float64{y[0] + centre}, len(y)), covariance, nil)
		want += normal.LogProb(y)
	}
	first, later := w.filter(p)
	if got := first.at(w.centre-p.Start) + later.at(w.centre-p.Start); math.Abs(got-want) > 1e-9 {
		t.Errorf("the log-likelihood is %v, and the dense one %v", got, want)
	}
}

// Or a gain would be one of constants.
func TestAWellWithNoPullAndAVastPatchAreFreeDiffusion(t *testing.T) {
	const d, noiseVar = 0.5, 0.2
	p, set := blinking(t, 0)
	filter := kalman.NewFilter(set)
	filter.Use(motion.Process{D: d, NoiseVar: noiseVar})
	terms := filter.Of(p.Axes)
	want := -(terms.LogDet + terms.Quad) / 2
	for name, got := range map[string][]float64{
		"well":  well{p.Start, d / 1e-7, 1e-7, noiseVar, false}.later([]*Piece{p}),
		"patch": patch{p.Start, 100, d, 9 * d, noiseVar}.later([]*Piece{p}),
	} {
		if math.Abs(got[0]-want) > 1e-4 {
			t.Errorf("the %s gives %v, and the dictionary %v", name, got[0], want)
		}
	}
}

func TestBlinksAreOneVisitAndNeighboursAreTwo(t *testing.T) {
	var pieces []*Piece
	for track, span := range [][2]float64{{0, 10}, {14, 30}, {20, 25}, {33, 40}, {100, 110}} {
		pieces = append(pieces, &Piece{Piece: series.Piece{Track: track}, Begins: span[0], Ends: span[1]})
	}
	if numbers := visitsOf(pieces, shortestDark); !slices.Equal(numbers, []int{0, 0, 1, 0, 2}) {
		t.Errorf("the visits are %v", numbers)
	}
}
