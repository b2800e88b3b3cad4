package population

import (
	"context"
	"math"
	"math/cmplx"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/places"
	"github.com/corral/corral/analysis/internal/spread"
	"github.com/corral/corral/model"
)

// moveTo puts the first point of a track at x and y, give or take a spread.
func (m *movie) moveTo(t *model.Track, x, y, spread float64) {
	for a, to := range []float64{x, y} {
		shift := to + spread*m.rng.NormFloat64() - t.Pos[a][0]
		for i := range t.Pos[a] {
			t.Pos[a][i] += shift
		}
	}
}

// sharing returns tracks of 6 points, half of them in some corrals of 300 nm that they share.
func sharing(seed uint64, tracks, places int) *movie {
	m := newMovie(seed, 6)
	sim := model.Simulation{L: 0.3, D: 0.15, Noise: 0.025, Dt: 0.02, N: 6, Dims: 2, Seed: seed, FreeShare: 0.5, Places: places}
	for i := range tracks {
		m.tracks = append(m.tracks, sim.Track(i))
	}
	return m
}

func kinds(places []Place) map[PlaceKind]int {
	counts := map[PlaceKind]int{}
	for _, p := range places {
		counts[p.Kind]++
	}
	return counts
}

func TestShortTracksSizeTheCorralsThatTheyShare(t *testing.T) {
	m := sharing(1, 280, 4)
	r, c := m.checked(t)
	if late := c.Parts[Late][CheckedInCorrals]; c.Doubts != nil || math.Abs(late.Value-0.5) > 0.15 || !(late.Lo < late.Value) {
		t.Errorf("late in the movie %v is in corrals, and the doubts are %v", late, c.Doubts)
	}
	if a := r.Answer; a.Places != 4 || math.Abs(a.PlaceL-0.3) > 0.03 || math.Abs(a.InCorrals.Value-0.5) > 0.1 {
		t.Fatalf("%d places of %g µm hold %v of the steps", a.Places, a.PlaceL, a.InCorrals)
	}
	for _, p := range r.Places[:4] {
		offGrid := math.Hypot(math.Remainder(p.Centre[0]-0.9, 1.8), math.Remainder(p.Centre[1]-0.9, 1.8))
		if offGrid > 0.05 || p.Visits < 20 || p.L.Hi/p.L.Lo > 1.5 || math.Abs(p.D.Value/0.15-1) > 0.4 {
			t.Errorf("a place lies %g µm off, with %d visits, L %v and D %v", offGrid, p.Visits, p.L, p.D)
		}
	}
	total := 0.0
	for _, p := range r.Populations {
		total += p.Share.Value
	}
	if mean := r.Labels.mean(); math.Abs(mean[StateCorral]-r.Answer.InCorrals.Value) > 1e-3 || math.Abs(total-1) > 1e-3 {
		t.Errorf("the labels have %v for %v, and the populations sum to %g", mean, r.Answer.InCorrals, total)
	}
	stay := r.Places[2].Stays[0]
	if label := r.Labels.Points(stay.Track, m.tracks[stay.Track], model.XY, 0)[stay.From]; label.Place != 3 || label.Likeliest() != StateCorral {
		t.Errorf("a point of the third place has the label %+v", label)
	}
	slices.Reverse(m.tracks)
	if again := m.answer(t); math.Abs(again.Answer.PlaceL/r.Answer.PlaceL-1) > 1e-6 {
		t.Errorf("in another order L is %v, and not %v", again.Answer.PlaceL, r.Answer.PlaceL)
	}
}

func TestACrowdIsNoCorral(t *testing.T) {
	m := newMovie(2, 12)
	for i := range 200 {
		m.walk(8, 60*i, 0.3)
	}
	for i := range 40 {
		m.moveTo(m.walk(8, 300*i, 0.3), 3, 3, 0.12) // a hot spot
		m.moveTo(m.walk(8, 300*i+100, 0), 8, 8, 0.08)
	}
	// One bound molecule moves with its chromatin, and blinks for up to 80 frames.
	chromatin := model.Simulation{Motion: model.Subdiffusion, Alpha: 0.5, D: 0.01, Noise: 0.03, Dt: 0.02, N: 1500, Dims: 2, Seed: 1}.Track(0)
	m.moveTo(&chromatin, 3, 9, 0)
	for from := 0; from < 1400; from += 30 + m.rng.IntN(60) {
		m.tracks = append(m.tracks, chromatin.Part(from, from+12))
	}
	r := m.answer(t)
	if got := kinds(r.Places); got[PlaceCorral] > 0 || got[PlaceCluster] == 0 || got[PlaceBindingSite] == 0 || r.Answer.InCorrals.Value > 0 {
		t.Errorf("the places are %v, and %v is in corrals", got, r.Answer.InCorrals)
	}
}

func TestMoreTracksAreNotMorePlaces(t *testing.T) {
	var conditions []Condition
	for _, tracks := range []int{130, 390} {
		var cell []analysis.Recording
		for _, track := range sharing(3, tracks, 8).tracks {
			cell = append(cell, analysis.Recording{Track: track})
		}
		conditions = append(conditions, Condition{cell})
	}
	e, err := CompareAll(t.Context(), model.XY, conditions, Options{})
	if err != nil {
		t.Fatal(err)
	}
	d := e.Contrasts[0].Differences[len(e.Quantities)-2]
	if all := e.Conditions[1].Answer.Places; d.Quantity != PlaceCount || all < 7 || d.B >= float64(all) || !(d.P > 0.05) {
		t.Errorf("of %d places, the comparison has %+v", all, d)
	}
}

func TestPlacesThatAreEachTooWeakShowCorralsTogether(t *testing.T) {
	m := newMovie(1, 6)
	sim := model.Simulation{L: 0.3, D: 0.1, Noise: 0.025, Dt: 0.02, N: 3, Dims: 2, Seed: 1, FreeShare: 0.5, Places: 36}
	for i := range 720 {
		m.tracks = append(m.tracks, sim.Track(i))
	}
	r := m.answer(t)
	a := r.Answer
	if a.Places > 9 || a.Places+a.WeakPlaces < 27 || !a.L.Covers(0.3) || math.Abs(a.InCorrals.Value-0.5) > 0.15 {
		t.Errorf("%d places and %d weak ones of %v µm hold %v of the steps", a.Places, a.WeakPlaces, a.L, a.InCorrals)
	}
	if mean := r.Labels.mean(); math.Abs(mean[StateCorral]-a.InCorrals.Value) > 1e-3 {
		t.Errorf("the labels have %v for %v", mean, a.InCorrals)
	}
}

// slowPatch adds a molecule that starts in a disc of 300 nm, within which its D is a tenth.
func (m *movie) slowPatch(centre complex128, points, first int) {
	const substeps, radius, d = 10, 0.3, 0.3
	t := m.walk(points, first, 0)
	at := cmplx.Rect(radius*math.Sqrt(m.rng.Float64()), 2*math.Pi*m.rng.Float64())
	kick := func(sd float64) complex128 { return complex(sd*m.rng.NormFloat64(), sd*m.rng.NormFloat64()) }
	for i := range points {
		seen := centre + at + kick(0.03)
		t.Pos[model.X][i], t.Pos[model.Y][i] = real(seen), imag(seen)
		for range substeps {
			variance := 2 * d * t.Dt / substeps
			if cmplx.Abs(at) < radius {
				variance /= 10
			}
			at += kick(math.Sqrt(variance))
		}
	}
}

func TestSlowPatchesAreNoCorralsEvenTogether(t *testing.T) {
	m := newMovie(1, 12)
	for i := range 300 {
		m.slowPatch(complex(float64(2*(i%4)), float64(2*(i%3))), 16, 40*i)
	}
	if r := m.answer(t); r.Answer.SharesCorrals() || len(r.Places) < 9 {
		t.Errorf("the places are %v, and %d weak ones", kinds(r.Places), r.Answer.WeakPlaces)
	}
}

func TestAPlaceThatLastsAPartOfTheMovieIsFoundInACrowdedField(t *testing.T) {
	m := newMovie(3, 2.5)
	for i := range 900 {
		m.walk(4, 20*i, 0.5)
	}
	sim := model.Simulation{L: 0.3, D: 0.15, Noise: 0.03, Dt: 0.02, N: 8, Dims: 2, Seed: 1}
	for i := range 20 {
		visit := sim.Track(i)
		for j := range visit.Frame {
			visit.Frame[j] += float64(9000 + 40*i - 36*(i%4/3)) // some meet, so it is not one molecule
			visit.Pos[model.X][j]++
			visit.Pos[model.Y][j]++
		}
		m.tracks = append(m.tracks, visit)
	}
	r := m.answer(t)
	if r.Answer.Places != 1 {
		t.Fatalf("the places are %+v", kinds(r.Places))
	}
	if p := r.Places[0]; math.Abs(p.First-9000) > 200 || math.Abs(p.Last-9731) > 200 || !p.L.Covers(0.3) {
		t.Errorf("the place has L %v, from frame %g to %g", p.L, p.First, p.Last)
	}
}

// Each molecule has a corral of its own, and is seen a few times. One is seen often, and is still only one.
func TestTheCellsOwnBlinkingSaysWhatOneVisitIs(t *testing.T) {
	m := newMovie(4, 20)
	sim := model.Simulation{L: 0.2, D: 0.05, Noise: 0.03, Dt: 0.02, N: 600, Dims: 2, Seed: 1}
	for i := range 120 {
		whole, times := sim.Track(i), 3
		m.moveTo(&whole, 10, 10, 5)
		if i == 0 {
			times = 12
		}
		for from := 0; times > 0; times-- {
			m.tracks = append(m.tracks, whole.Part(from, from+8))
			from += 8 + 2 + int(min(20*m.rng.ExpFloat64(), 32))
		}
	}
	if r := m.answer(t); r.Places != nil {
		t.Errorf("the places are %v", kinds(r.Places))
	}
}

// blinker adds a molecule in a corral of its own, which is seen a dozen times within a tenth of the movie.
func (m *movie) blinker(index int) {
	whole := model.Simulation{L: 0.25, D: 0.1, Noise: 0.03, Dt: 0.02, N: 900, Dims: 2, Seed: 2}.Track(index)
	m.moveTo(&whole, 5, 5, 3)
	for i := range whole.Frame {
		whole.Frame[i] += float64(1000 * index)
	}
	for from := 0; from < 880; from += 8 + 20 + m.rng.IntN(90) {
		m.tracks = append(m.tracks, whole.Part(from, from+8))
	}
}

func TestMoleculesThatAreDarkForLongAreNotManyVisitors(t *testing.T) {
	for blinkers, want := range map[int]int{1: 1, 8: 0} {
		m := newMovie(5, 10)
		for i := range 400 {
			m.walk(6, 25*i, 0.3)
		}
		for i := range blinkers {
			m.blinker(i)
		}
		// One cannot be told from a brief place, and that is said. Among eight, visitors would have met.
		if a := m.answer(t).Answer; a.Places != want || a.PlacesMayBeOne != want {
			t.Errorf("%d of them make %d places, of which %d may be one molecule", blinkers, a.Places, a.PlacesMayBeOne)
		}
	}
}

func TestPlacesWithSeveralMoleculesAtOnceAreInDoubt(t *testing.T) {
	m := sharing(1, 160, 2)
	for i, track := range m.tracks {
		for j := range track.Frame {
			track.Frame[j] = float64(i/4 + j)
		}
	}
	if r, c := m.checked(t); r.Answer.PlacesCrowded != 2 || len(c.Doubts) == 0 || !c.Doubts[0].InPlaces {
		t.Errorf("%d of %d places are crowded", r.Answer.PlacesCrowded, r.Answer.Places)
	}
}

func TestCorralStepsInClustersWidenTheFractions(t *testing.T) {
	inCorral := Chances{StateCorral: 0.8, StateMobile: 0.2}
	labels := Labels{runs: [][]run{
		{{to: 10, Chances: inCorral, place: 1, inPlace: 0.8}}, {{to: 10, Chances: inCorral, place: 2}}, {{to: 20, Chances: inCorral}},
	}}
	r := slices.Repeat([]estimate{even(0.5, spread.Within(0.05))}, answerEstimates)
	allowForPatches(r, labels, []places.Place{{Kind: places.Corral}, {Kind: places.Cluster}})
	// The cluster has a quarter of the steps, and 80% of those count as in corrals.
	if down, up := r[corralFraction].down.Margin(), r[mobileFraction].up.Margin(); math.Abs(down-0.25) > 1e-6 || up != down {
		t.Errorf("the margins are %g and %g", down, up)
	}
}

func TestACancellationAnywhereInTheSearchIsAnError(t *testing.T) {
	d, err := analysis.Prepare(model.XY, analysis.Options{}, sharing(1, 60, 2).tracks...)
	if err != nil {
		t.Fatal(err)
	}
	for _, looks := range []int64{1, 4, 9, 30, 70, 150} {
		ctx := &impatient{Context: t.Context()}
		o := Options{Progress: func(stage string) {
			if stage == "looking for places" {
				ctx.left.Store(looks)
			}
		}}
		if _, err := Find(ctx, d, o); err == nil {
			t.Errorf("cancelled after %d looks, it has a result", looks)
		}
	}
}

// impatient is a context that is done once it has been asked so many more times.
type impatient struct {
	context.Context
	left atomic.Int64
}

func (c *impatient) Err() error {
	if left := c.left.Load(); left == 1 {
		return context.Canceled
	} else if left > 1 {
		c.left.Add(-1)
	}
	return nil
}
