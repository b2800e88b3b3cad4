package segment_test

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/segment"
	"github.com/corral/corral/model"
)

func TestSurvivalIsKaplanAndMeiers(t *testing.T) {
	track := model.Simulation{Motion: model.Free, D: 1, Dt: 1, N: 20, Dims: 1}.Track(0)
	var recordings []analysis.Recording
	var cuts [][]segment.Stretch
	// Stays of 2, 5 and 9 frames end, and those of 4, 12 and 12 are cut off.
	for _, frames := range []int{2, 5, 9, -4, -12, -12} {
		own := []segment.Stretch{
			{Last: frames - 1, Motion: analysis.MotionCorral}, {First: frames, Last: 19, Motion: analysis.MotionFree},
		}
		if frames < 0 {
			own = []segment.Stretch{
				{Last: 19 + frames, Motion: analysis.MotionFree},
				{First: 20 + frames, Last: 19, Motion: analysis.MotionNoiseOnly},
			}
		}
		recordings, cuts = append(recordings, analysis.Recording{Track: track}), append(cuts, own)
	}
	s := segment.SurvivalOf(recordings, cuts)
	want := []float64{1, 5.0 / 6, 5.0 / 6, 5.0 / 6 * 3 / 4, 5.0 / 6 * 3 / 4 * 2 / 3}
	if !floats.Equal(s.Time, []float64{0, 2, 4, 5, 9}) || !floats.EqualApprox(s.Fraction, want, 1e-12) || s.Ended != 3 {
		t.Errorf("the survival is %+v, want the fractions %v", s, want)
	}
}
