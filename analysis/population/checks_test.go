package population

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/model"
)

// movie holds simulated tracks, 20 ms a frame and with 30 nm of noise, in a field of some width.
type movie struct {
	rng    *rand.Rand
	width  float64
	tracks []model.Track
}

func newMovie(seed uint64, width float64) *movie {
	return &movie{rng: rand.New(rand.NewPCG(seed, 36)), width: width}
}

// walk adds a free molecule, and returns its track.
func (m *movie) walk(points, first int, d float64) *model.Track {
	t := model.Track{ID: strconv.Itoa(len(m.tracks)), Dt: 0.02, Units: model.Units{Length: model.Micrometre, Time: model.Second}}
	at := [2]float64{m.width * m.rng.Float64(), m.width * m.rng.Float64()}
	for i := range points {
		t.Frame = append(t.Frame, float64(first+i))
		for a := range at {
			t.Pos[a] = append(t.Pos[a], at[a]+0.03*m.rng.NormFloat64())
			at[a] += math.Sqrt(2*d*t.Dt) * m.rng.NormFloat64()
		}
	}
	m.tracks = append(m.tracks, t)
	return &m.tracks[len(m.tracks)-1]
}

func (m *movie) answer(t *testing.T) Result {
	t.Helper()
	var recordings []analysis.Recording
	for _, track := range m.tracks {
		recordings = append(recordings, analysis.Recording{Track: track})
	}
	d, err := analysis.PrepareInPlace(model.XY, recordings)
	if err != nil {
		t.Fatal(err)
	}
	r, err := Find(t.Context(), d, Options{})
	if err != nil || r.Checked() != nil {
		t.Fatal(err, r.Checked())
	}
	return r
}

func (m *movie) checked(t *testing.T) (Result, *Checks) {
	t.Helper()
	r := m.answer(t)
	c, err := r.Check(t.Context(), nil)
	if err != nil || r.Checked() != c {
		t.Fatal(err)
	}
	return r, c
}

func onlyDoubt(t *testing.T, c *Checks, cause Cause) Doubt {
	t.Helper()
	if len(c.Doubts) != 1 || c.Doubts[0].Cause != cause {
		t.Fatalf("the doubts are %+v, and the cause should be %d", c.Doubts, cause)
	}
	return c.Doubts[0]
}

func TestADrugHalfwayIsFoundAndASteadyCellHolds(t *testing.T) {
	for _, boundAfter := range []int{7, 1} {
		m := newMovie(1, 30)
		for i := range 300 {
			late, bound := i%2, 1
			if late == 1 {
				bound = boundAfter
			}
			m.walk(8, 1000*late+m.rng.IntN(990), 0.5*indicator(i/2%10 >= bound))
		}
		_, c := m.checked(t)
		if boundAfter == 1 {
			if c.Doubts != nil {
				t.Errorf("a steady cell has the doubts %+v", c.Doubts)
			}
			continue
		}
		onlyDoubt(t, c, CauseTime)
		early, late := c.Parts[Early][CheckedBound].Value, c.Parts[Late][CheckedBound].Value
		if math.Abs(c.Cut-1000) > 150 || math.Abs(early-0.1) > 0.06 || math.Abs(late-0.7) > 0.08 {
			t.Errorf("bound is %.2f before frame %g, and %.2f after", early, c.Cut, late)
		}
		if first, last := c.Periods[0].Chances[StateBound], c.Periods[len(c.Periods)-1].Chances[StateBound]; last-first < 0.3 {
			t.Errorf("bound goes from %g to %g through the movie", first, last)
		}
	}
}

func TestDirtIsNamedAndLeftOut(t *testing.T) {
	m := newMovie(2, 30)
	m.walk(500, 0, 0)
	for range 120 {
		m.walk(7, m.rng.IntN(490), 0.5)
	}
	_, c := m.checked(t)
	onlyDoubt(t, c, CauseFewTracks)
	if with, without := c.Parts[Whole][CheckedBound].Value, c.Parts[WithoutHeaviest][CheckedBound].Value; with < 0.35 ||
		without > 0.02 || len(c.Heaviest) != 1 || c.Heaviest[0] != 0 {
		t.Errorf("bound is %.2f, and %.2f without the tracks %v", with, without, c.Heaviest)
	}
}

func TestWhatSpoilsNeighbouringFramesIsToldApart(t *testing.T) {
	for cause, spoil := range map[Cause]func(y []float64, i int){
		CauseSmoothing: func(y []float64, i int) { y[i] = (y[i] + y[min(i+1, len(y)-1)] + y[min(i+2, len(y)-1)]) / 3 },
		CausePeriodic:  func(y []float64, i int) { y[i] += 0.06 * math.Sin(0.9*float64(i)) },
	} {
		m := newMovie(3, 30)
		for range 12 {
			for _, y := range m.walk(100, 0, 0).Pos[:2] {
				for i := range y {
					spoil(y, i)
				}
			}
		}
		_, c := m.checked(t)
		onlyDoubt(t, c, cause)
		if bound := c.Parts[Thinned][CheckedBound].Value; cause == CauseSmoothing && bound < 0.9 {
			t.Errorf("of still molecules, %.2f are bound in one frame of %d", bound, c.Every)
		}
	}
}

func TestSwitchesBesideNeighboursGiveNoDwell(t *testing.T) {
	m := newMovie(4, 30)
	for range 90 { // a bound molecule bleaches, and its track goes on with a mobile neighbour
		first := m.rng.IntN(100)
		mobile := *m.walk(16, first, 1)
		still := m.walk(16, first, 0)
		for a, y := range still.Pos[:2] {
			shift := mobile.Pos[a][7] - y[7] + 0.1
			for i := range y {
				if y[i] += shift; i > 7 {
					y[i] = mobile.Pos[a][i]
				}
			}
		}
		m.tracks[len(m.tracks)-2] = mobile.Part(0, 8)
	}
	for i := range 120 {
		m.walk(12, 200+m.rng.IntN(3000), float64(i%2))
	}
	r, c := m.checked(t)
	if doubt := onlyDoubt(t, c, CauseCrowding); doubt.B != Late || c.Cut < 90 || c.Cut > 700 {
		t.Errorf("the frames to keep start at %g", c.Cut)
	}
	if !r.Answer.WrongLinks || !math.IsNaN(r.Answer.Dwell.Value) {
		t.Errorf("the dwell is %v", r.Answer.Dwell)
	}
}

func TestConditionsDifferInTheirLengthsOrTheirCrowding(t *testing.T) {
	side := func(seed uint64, width float64, least, spread int) Condition {
		m := newMovie(seed, width)
		var cell []analysis.Recording
		for range 70 {
			cell = append(cell, analysis.Recording{Track: *m.walk(least+m.rng.IntN(spread), m.rng.IntN(40), 0.5)})
		}
		return Condition{cell}
	}
	e, err := CompareAll(t.Context(), model.XY,
		[]Condition{side(1, 30, 2, 8), side(2, 30, 2, 8), side(3, 30, 6, 4), side(4, 30, 2, 24), side(5, 3, 2, 8)}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	for k, want := range [][3]bool{{}, {true, false, false}, {false, true, false}, {false, false, true}} {
		if c := e.Contrasts[k]; [3]bool{c.ShortestDiffers, c.LengthsDiffer, c.CrowdingDiffers} != want {
			t.Errorf("contrast %d differs in its shortest, lengths and crowding: %v, %v, %v", k, c.ShortestDiffers, c.LengthsDiffer, c.CrowdingDiffers)
		}
	}
}
