package inspect_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/inspect/inspecttest"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/model"
)

func TestTheSettingsChooseThePointsThatAreFitted(t *testing.T) {
	src := inspecttest.Source(1, nil)
	s := param.Settings{Window: model.Window{Points: 40}}
	in, _ := inspect.Track(t.Context(), src, 0, model.X, s)
	d, _ := analysis.Prepare(model.X, analysis.Options{}, src.Track(0).Part(0, 40))
	want, _ := d.Fit(t.Context())
	if in.Used.Len() != 40 || in.Whole.Len() != 100 || in.Fit.Raw != want.Raw {
		t.Errorf("%d of %d points give %+v, want %+v", in.Used.Len(), in.Whole.Len(), in.Fit.Raw, want.Raw)
	}
}

func TestALinearDriftIsRemovedAndKept(t *testing.T) {
	src := inspecttest.Source(1, func(s *model.Simulation) { s.Motion, s.D, s.Velocity = model.Directed, 1e-4, 2 })
	in, _ := inspect.Track(t.Context(), src, 0, model.XY, param.Settings{Drift: param.LinearDrift})
	inspecttest.Near(t, "the drift", math.Hypot(in.Drift.Pos[0][1], in.Drift.Pos[1][1]), 2*99*0.025, 0.02)
	if left := math.Hypot(in.Used.Pos[0][99]-in.Used.Pos[0][0], in.Used.Pos[1][99]-in.Used.Pos[1][0]); left > 0.2 {
		t.Errorf("the track still goes %g µm", left)
	}
}

func TestAReplayGrowsByOneFactorToTheWholeFit(t *testing.T) {
	in, _ := inspecttest.Track(t, inspecttest.Source(1, func(s *model.Simulation) { s.N = 160 }))
	r, _ := in.Replay(t.Context(), 4)
	if !slices.Equal(r.Points, []int{20, 40, 80, 160}) || r.Fits[3].Raw != in.Fit.Raw || r.Part(1).Used.Len() != 40 {
		t.Errorf("it fits %v points, the last with %+v", r.Points, r.Fits[3].Raw)
	}
}

func TestEachAxisHasItsOwnResult(t *testing.T) {
	in, _ := inspecttest.Track(t, inspecttest.Source(1, func(s *model.Simulation) {
		s.Motion, s.L, s.LLong, s.Angle, s.N = model.Ellipse, 0.3, 0.6, 0, 2000
	}))
	each, _ := in.AnalyzeEachAxis(t.Context())
	inspecttest.Near(t, "L along x", each[0].Best.L.Value, 0.6, 0.1)
	inspecttest.Near(t, "L along y", each[1].Best.L.Value, 0.3, 0.1)
}

func TestTheCorralsOfAHopAreSized(t *testing.T) {
	src := inspecttest.Source(1, func(s *model.Simulation) { s.N, s.Jump = 600, 1 })
	s, _ := inspect.Segmenter{}.CutAndSize(t.Context(), src, 0, model.XY, param.Settings{})
	if len(s.Segments) != 2 || s.Segments[1].First != 300 {
		t.Fatalf("the segments are %+v", s.Segments)
	}
	for _, width := range s.L {
		inspecttest.Near(t, "L", width, 0.4, 0.12)
	}
}

func TestSegmentsFromAnyModelStandBesideTheCellsOneAnswer(t *testing.T) {
	cell, hop := inspecttest.Cell(t), inspecttest.Hopping(t)
	s := inspect.Gathered(model.XY, []*inspect.Segmentation{hop}, cell)
	if s.Corrals != 2 || s.Hops != 1 || s.Mobile != cell.Answer.Mobile || s.DOutside != cell.Answer.MobileD {
		t.Errorf("got %+v", s.Summary)
	}
	if s := inspect.Gathered(model.XY, []*inspect.Segmentation{hop}, nil); !math.IsNaN(s.InCorrals.Value) {
		t.Errorf("with no model, %g are in corrals", s.InCorrals.Value)
	}
}

func TestEachLaterConditionIsSetAgainstTheFirst(t *testing.T) {
	c, mobileD := inspecttest.Comparison(t)
	if contrast := c.Contrasts[0]; contrast.A.Name != "slow" || contrast.B.Name != "fast" {
		t.Fatalf("%s is set against %s", contrast.B.Name, contrast.A.Name)
	}
	inspecttest.Near(t, "the ratio", c.Contrasts[0].Differences[mobileD].Ratio.Value, 4, 0.2)
}

func TestAPoolCountsTheOutliersOfAllItsTracks(t *testing.T) {
	var text strings.Builder
	text.WriteString("track,frame,x\n")
	for k := range 3 {
		for frame, x := range inspecttest.Source(3, nil).Track(k).Pos[model.X] {
			if frame == 50 {
				x += 2
			}
			fmt.Fprintf(&text, "%d,%d,%g\n", k, frame, x)
		}
	}
	path := filepath.Join(t.TempDir(), "a.csv")
	written := os.WriteFile(path, []byte(text.String()), 0o644)
	src, err := source.Opener{}.Open(t.Context(), path, new(source.Progress))
	if err := errors.Join(written, err); err != nil {
		t.Fatal(err)
	}
	in, _ := inspect.Pool(t.Context(), src.All(), model.X, param.Settings{DropOutliers: true})
	if in.DroppedCount != 3 || in.Data.Points() != 297 {
		t.Errorf("%d points are dropped, and %d are left", in.DroppedCount, in.Data.Points())
	}
}
