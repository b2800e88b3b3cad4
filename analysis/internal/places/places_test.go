package places

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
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

func TestAPatchsEdgeIsCrossedAsOftenAsInASimulation(t *testing.T) {
	const paths, substeps = 4000, 400
	c, rng := patch{inside: 0.5, outside: 5}, rand.New(rand.NewPCG(1, 2))
	for _, depth := range []float64{0.5, -1} {
		crossed := 0.0
		for range paths {
			x := depth
			for range substeps {
				d := c.inside
				if x < 0 {
					d = c.outside
				}
				x += math.Sqrt(2*d/substeps) * rng.NormFloat64()
			}
			if x*depth < 0 {
				crossed += 1.0 / paths
			}
		}
		m := c.moves(depth, 0, 1)
		if math.Abs(m[1].chance-crossed) > 0.03 || math.Abs(m[0].chance*m[0].mean+m[1].chance*m[1].mean) > 1e-12 {
			t.Errorf("from the depth %g, %.3f cross, and the moves are %+v", depth, crossed, m)
		}
	}
}

func TestQValuesAreLowerWhereFewTestsAreNull(t *testing.T) {
	for _, c := range []struct{ p, want []float64 }{
		// Three of four are weak, so all may be null, which is the rule of Benjamini and Hochberg.
		{[]float64{0.01, 0.4, 0.6, 1}, []float64{0.04, 1, 1, 1}},
		// None is weak, so 1/0.75 are taken to be null.
		{[]float64{0.003, 0.06, 0.063, 0.15}, []float64{0.004, 0.028, 0.028, 0.05}},
	} {
		if got := qValues(c.p); !floats.EqualApprox(got, c.want, 1e-12) {
			t.Errorf("%v gives %v, want %v", c.p, got, c.want)
		}
	}
}

// steady returns a search in which one piece begins in each of so many frames.
func steady(frames int) *search {
	s := &search{pieces: make([]Piece, frames)}
	for i := range s.pieces {
		s.pieces[i].Begins, s.pieces[i].Ends = float64(i), float64(i+5)
	}
	return s
}

func TestABurstStandsOutWhereItsBlockDoesNot(t *testing.T) {
	s := steady(10_000)
	var even, burst []int32
	for i := range int32(24) {
		even, burst = append(even, 400*i), append(burst, min(800*i, 9500+20*(i-12)))
	}
	if score, during := s.densest(even, 8*14); score != 0 || during != always() {
		t.Errorf("an even block scores %g in %v", score, during)
	}
	if score, during := s.densest(burst, 8*14); score < denseScore || during != (period{9500, 9725}) {
		t.Errorf("a burst scores %g in %v", score, during)
	}
}

func TestAPasserByLongBeforeIsNoMember(t *testing.T) {
	s := steady(10_000)
	members := []Member{{&s.pieces[100], 0.9}}
	for i := range 10 {
		members = append(members, Member{&s.pieces[6000+100*i], 0.9})
	}
	if kept := s.whileInUse(members, 11); len(kept) != 10 || kept[0].Begins != 6000 {
		t.Errorf("%d are kept, from frame %g", len(kept), kept[0].Begins)
	}
}

func TestAVisitGoesOnThroughAPieceThatIsNoMember(t *testing.T) {
	s := steady(40)
	around := []*Piece{&s.pieces[0], &s.pieces[15], &s.pieces[30]}
	for track, p := range around {
		p.Track = track
	}
	if _, count := visitsAmong([]Member{{around[0], 0.9}, {around[1], 0.1}, {around[2], 0.9}}, around, shortestDark); count != 1 {
		t.Errorf("there are %d visits", count)
	}
}

func TestACellsCornerIsNoCrowdThoughMostOfWhatLiesAroundItIsEmpty(t *testing.T) {
	const inASquare = 25
	g := grid{search: steady(1000), visits: map[square][]int32{}}
	for i := range int32(36) {
		g.visits[square{0, i % 6, i / 6}] = make([]int32, inASquare)
	}
	corner, middle := g.around(square{0, 0, 0}), g.around(square{0, 2, 2})
	if middle != 32*inASquare || corner < 0.8*32*inASquare || densityScore(4*inASquare, corner, 1) != 0 {
		t.Errorf("around the corner lie %d visits, and around the middle %d", corner, middle)
	}
}

func TestADimSpotScattersEachPointByItself(t *testing.T) {
	p, _ := blinking(t, 0)
	w := well{centre: p.Start + 0.2, variance: 0.9, kappa: 0.4, noiseVar: 0.3}
	want := 0.0
	for i := 1; i <= p.Steps(); i++ {
		want -= math.Log(1.2) + squared(p.at(i)-w.centre)/(2*1.2)
	}
	if got := w.asNoise(0).later([]*Piece{p})[0]; math.Abs(got-want) > 0.05 {
		t.Errorf("the log-likelihood is %v, and that of independent points %v", got, want)
	}
}
