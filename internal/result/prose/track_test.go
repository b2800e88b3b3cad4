package prose

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/result/inspect/inspecttest"
	"github.com/corral/corral/model"
)

func TestTheCorrectionGivesKappaAndTheRadius(t *testing.T) {
	in, _ := inspecttest.Track(t, inspecttest.Source(1, nil))
	in.Fit.Raw, in.Fit.Corrected = model.Params{Kappa: 20, D: 0.225}, model.Params{Kappa: 10, D: 0.2}
	inspecttest.Says(t, Correction(in)[0].String(), "raw → corrected: κ 20.0 → 10.0/s, radius 150 → 200 nm.")
	in.Fit.Corrected.Kappa = math.NaN()
	inspecttest.Says(t, Correction(in)[0].String(), "κ 20.0/s → none")
}

func TestTheHeadlineQuotesTheBestLWithItsInterval(t *testing.T) {
	in, r := inspecttest.Track(t, inspecttest.Source(1, func(s *model.Simulation) { s.N = 400 }))
	l := r.Best.L
	want := fmt.Sprintf("Corral: L = %.0f nm (%.0f–%.0f), D = %.3f µm²/s", 1e3*l.Value, 1e3*l.Lo, 1e3*l.Hi, r.Best.D.Value)
	if got := TrackHeadline(in, r).String(); !strings.HasPrefix(got, want) {
		t.Errorf("it says %q, want %q", got, want)
	}
	r.PFree, r.PNoise = 0.25, 0.0001
	inspecttest.Says(t, Evidence(r), "free diffusion p = 0.250, against noise alone p < 0.001")
}

func TestOnlyStrongOrJointWarningsPutAnAnswerInDoubt(t *testing.T) {
	in, r := inspecttest.Track(t, inspecttest.Source(1, func(s *model.Simulation) { s.N = 400 }))
	for _, c := range []struct {
		warnings []analysis.Warning
		pFit     float64
		doubts   bool
	}{
		{[]analysis.Warning{analysis.PoorFit}, 0.02, false},
		{[]analysis.Warning{analysis.BlurSuspected}, 0.5, false},
		{[]analysis.Warning{analysis.LostPoints}, 0.5, false},
		{[]analysis.Warning{analysis.PoorFit}, 0.0005, true},
		{[]analysis.Warning{analysis.PoorFit, analysis.BlurSuspected}, 0.02, true},
		{[]analysis.Warning{analysis.HasOutliers}, 0.5, true},
	} {
		r.Warnings, r.PFit = c.warnings, c.pFit
		if lead := TrackHeadline(in, r).Lead; strings.HasPrefix(lead, "In doubt.") != c.doubts {
			t.Errorf("%v at p = %g gives %q", c.warnings, c.pFit, lead)
		}
	}
}

func TestSegmentsAreToldWithTheirWidthsAndTimes(t *testing.T) {
	s := inspecttest.Hopping(t)
	inspecttest.Says(t, SegmentsHeadline(s).String(), "Segments: two corrals of about 300 nm, a hop at 1.00 s.")
	inspecttest.Says(t, DescribeSegment(s, 1), "Segment 2 of 2: corral from 1.00 s, for at least 1.50 s (not mobile, 90% sure).")
	three := *s
	three.L, three.Segments = []float64{0.2, 0.4, 0.3}, append(slices.Clone(s.Segments), s.Segments[1])
	three.Segments[1].Last, three.Segments[2].First = 69, 70
	inspecttest.Says(t, SegmentsHeadline(&three).Text, "three corrals of about 300 nm, a hop every 1.20 s.")
	s.Segments[1].Motion, s.Segments[1].Sure = analysis.MotionFree, 0.6
	inspecttest.Says(t, SegmentsHeadline(s).String(), "Perhaps: one corral of about 200 nm, for 40% of the time.")
}

func TestACensusSaysHowManyWouldSeemConfinedByChance(t *testing.T) {
	inspecttest.Says(t, CensusLine(analysis.Census{Testable: 300, Confined: 5, Subdiffusive: 7, Either: 9, TooShort: 11}),
		"Of 300 testable tracks: 5 confined, 7 subdiffusive, 9 one or the other. About 3 would seem confined by chance. "+
			"11 more are too short.")
}
