package param

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/corral/corral/model"
)

// TestFlagsReproduceAnyWalkOfTheControls is what makes the printed command exact.
func TestFlagsReproduceAnyWalkOfTheControls(t *testing.T) {
	metric := PaperCase().Sim.Track(0)
	metric.Sigma = metric.Pos
	uncalibrated := metric
	uncalibrated.Units, uncalibrated.Dt = model.Units{Length: model.Pixel, Time: model.Frame}, 1
	random := rand.New(rand.NewPCG(1, 2))
	for _, params := range [][]Param{slices.Concat(ForTracks(), ByHand(), ForPopulations()), ForSimulatedFile()} {
		for walk := range 200 {
			defaults := Settings{Simulated: PaperCase()}
			s, c := defaults, Context{Track: [...]model.Track{metric, uncalibrated}[walk%2], Lags: 25}
			for range 40 {
				params[random.IntN(len(params))].Step(&s, c, [...]int{-5, -1, 1, 5}[random.IntN(4)])
			}
			again := defaults
			if err := Parse(params, &again, Args(params, s, defaults)); err != nil {
				t.Fatal(err)
			}
			if s.Exposure == 0 {
				s.ExposureInFrames = false
			}
			if again != s {
				t.Fatalf("the flags give\n%+v, the controls\n%+v", again, s)
			}
		}
	}
}

func TestAmounts(t *testing.T) {
	for text, want := range map[string]float64{"160nm": 0.16, "0.16": 0.16, "1.6e-7 m": 0.16, "0.16 µm": 0.16,
		"2.": 2} {
		if got, _, err := length.amount(text); got != want || err != nil {
			t.Errorf("%q is %v (%v), want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"", "nm", "25ms", "NaN", "1e999", "1,5"} {
		if got, _, err := length.amount(text); err == nil {
			t.Errorf("%q passed as %v", text, got)
		}
	}
	if got := []float64{nextRound(100, 1), nextRound(100, -1), nextRound(137, 1), nextRound(137, -1),
		nextRound(0.4, 5)}; !slices.Equal(got, []float64{120, 80, 150, 120, 1.2}) {
		t.Errorf("the steps are %v", got)
	}
}
