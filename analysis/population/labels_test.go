package population_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/model"
)

// twoStates returns tracks of 15 points whose molecules bind and let go, and whether each point is bound.
func twoStates(count int) (tracks []model.Track, bound [][]bool) {
	const switches, step, noise = 0.02, 0.2, 0.025 // a D of 1
	random := rand.New(rand.NewPCG(seed, 0))
	for range count {
		t, isBound := model.Track{Dt: 0.02}, random.Float64() < 0.4
		var at [2]float64
		var states []bool
		for frame := range 15 {
			t.Frame, states = append(t.Frame, float64(frame)), append(states, isBound)
			for a := range at {
				t.Pos[a] = append(t.Pos[a], at[a]+noise*random.NormFloat64())
				if !isBound {
					at[a] += step * random.NormFloat64()
				}
			}
			isBound = isBound != (random.Float64() < switches)
		}
		tracks, bound = append(tracks, t), append(bound, states)
	}
	return tracks, bound
}

func TestLabelsAreRightAndTheirMeanIsTheAnswer(t *testing.T) {
	tracks, bound := twoStates(400)
	r := find(t, tracks, population.Options{})
	var right, points, weighted, weights, sumD, mobileSteps float64
	for i, track := range tracks {
		for j, l := range r.Labels.Points(i, track, model.XY, 0) {
			points++
			if (l.Likeliest() == population.StateBound) == bound[i][j] {
				right++
			}
			weighted += float64(l.Weight * l.Chances[population.StateBound])
			weights += float64(l.Weight)
			if !bound[i][j] && !math.IsNaN(float64(l.D)) {
				sumD, mobileSteps = sumD+float64(l.D), mobileSteps+1
			}
		}
	}
	if right/points < 0.97 {
		t.Errorf("%.1f%% of the points are right", 100*right/points)
	}
	near(t, "the mean chance of being bound", weighted/weights, r.Answer.Bound.Value, 1e-5)
	near(t, "the mean D of the mobile steps", sumD/mobileSteps, 1, 0.05)
}

func TestAPointBetweenTwoStatesIsInTheLessMobile(t *testing.T) {
	for chances, want := range map[population.Chances]string{
		{0.49, 0, 0.51}: "bound", {0, 0.5, 0.5}: "corral", {0.4, 0, 0.6}: "mobile", {}: "",
	} {
		if got := chances.Likeliest().String(); got != want {
			t.Errorf("%v is %q, want %q", chances, got, want)
		}
	}
}

func TestAFewLongTracksMakeNoSawtooth(t *testing.T) {
	random := rand.New(rand.NewPCG(seed, 1))
	var tracks []model.Track
	for i := range 25 {
		sim := free(0.1*math.Exp(random.NormFloat64()), i)
		sim.N = 200
		tracks = append(tracks, sim.Track(0))
	}
	share, peaks := find(t, tracks, population.Options{}).Distribution.Share, 0
	for j := 1; j < len(share)-1; j++ {
		if share[j] > max(share[j-1], share[j+1], 0.005) {
			peaks++
		}
	}
	if peaks < 1 || peaks > 3 {
		t.Errorf("one broad population has %d peaks: %.3f", peaks, share)
	}
}
