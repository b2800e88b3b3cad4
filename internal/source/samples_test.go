package source

import (
	"bytes"
	"flag"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/model"
	"github.com/corral/corral/model/trackfile"
	samples "github.com/corral/corral/sample_tracks"
)

var update = flag.Bool("update", false, "rewrite the samples from their commands")

func TestSamplesAreWhatTheirCommandsMake(t *testing.T) {
	for _, s := range Samples() {
		var tracks []model.Track
		for i := range s.Len() {
			tracks = append(tracks, s.Track(i))
		}
		if *update {
			truth := fmt.Sprintf("model %v, D = %g um2/s, noise = %g nm", s.Sim.Motion, s.Sim.D, 1000*s.Sim.Noise)
			if s.Sim.Motion == model.Subdiffusion {
				truth += fmt.Sprintf(", alpha = %g", s.Sim.Alpha)
			}
			if s.Sim.Motion.HasCorrals() {
				truth += fmt.Sprintf(", L = %g nm, kappa = %.4g/s", 1000*s.Sim.L, s.Sim.Truth().Kappa)
			}
			if s.Sim.Motion == model.Ellipse {
				truth += fmt.Sprintf(", long width = %g nm", 1000*s.Sim.LLong)
			}
			if s.Sim.Motion.HasDirection() {
				truth += fmt.Sprintf(", angle = %g degrees", s.Sim.Angle)
			}
			if s.Sim.NoiseZ > 0 {
				truth += fmt.Sprintf(", noise along z = %g nm", 1000*s.Sim.NoiseZ)
			}
			if s.Sim.Motion == model.MovingCorral {
				truth += fmt.Sprintf(", long-range D = %g um2/s", s.Sim.DLong)
			}
			out := bytes.NewBufferString(fmt.Sprintf("# %s\n# corral simulate %s\n# Simulated truth: %s\n", s.About,
				strings.Join(s.Args(), " "), truth))
			if err := trackfile.Write(out, slices.Values(tracks)); err != nil {
				t.Fatal(err)
			}
			if err := os.WriteFile("../../sample_tracks/"+s.Name, out.Bytes(), 0o644); err != nil {
				t.Fatal(err)
			}
			continue
		}
		stored, err := Opener{Jail: samples.Files()}.Open(t.Context(), s.Name, new(Progress))
		if err != nil || stored.Len() != s.Len() {
			t.Fatalf("%s: %v", s.Name, err)
		}
		for i, want := range tracks {
			got := stored.Track(i)
			for a := range got.Pos {
				if !slices.Equal(got.Frame, want.Frame) || !slices.EqualFunc(got.Pos[a], want.Pos[a],
					func(x, y float64) bool { return math.Abs(x-y) < 1e-7 }) {
					t.Errorf("%s differs from its command; rerun this test with -update", s.Name)
				}
			}
		}
	}
}

func TestSamplesTeachWhatTheySay(t *testing.T) {
	want := map[string]struct {
		verdict analysis.Verdict
		warning analysis.Warning
	}{
		"1_paper.csv": {verdict: analysis.Confined}, "2_box.csv": {verdict: analysis.Confined},
		"3_slow.csv": {verdict: analysis.Confined}, "4_free.csv": {verdict: analysis.FreeNotRejected},
		"5_noise.csv": {verdict: analysis.NoiseOnly}, "6_blinking.csv": {verdict: analysis.Confined},
		"7_blur.csv": {analysis.Confined, analysis.BlurSuspected}, "8_hop.csv": {warning: analysis.Jump},
		"9_many.csv": {}, "10_subdiffusion.csv": {}, "11_fence.csv": {}, "12_transient.csv": {}, "13_control.csv": {},
		"14_treated.csv": {}, "15_moving_corral.csv": {}, "16_ellipse.csv": {}, "17_channel.csv": {},
		"18_disc.csv": {}, "19_three_axes.csv": {}, "20_membrane.csv": {}, "21_places.csv": {},
	}
	for _, s := range Samples() {
		d, err := analysis.Prepare(model.X, analysis.Options{}, s.Track(0))
		if err != nil {
			t.Fatal(err)
		}
		r, err := d.Analyze(t.Context())
		if s.Name == "3_slow.csv" && !(r.Corrected.L() > 1.1*r.Raw.L()) {
			t.Errorf("%s: the correction moves L only from %v to %v", s.Name, r.Raw.L(), r.Corrected.L())
		}
		all, _ := analysis.Prepare([...]model.Axis{model.XY, model.XYZ}[s.Sim.Dims-2], analysis.Options{}, s.Track(0))
		form := map[model.Motion]motion.Name{
			model.Subdiffusion: "subdiffusion", model.MovingCorral: "hop_diffusion", model.Ellipse: motion.Ellipse,
			model.Channel: "walled_channel", model.Disc: "walled_corral", model.Box: "walled_corral",
			model.Membrane: motion.Free,
		}[s.Sim.Motion]
		if r, _ := all.Analyze(t.Context()); form != "" && r.FitOf(r.Motion).Definition().Name != form {
			t.Errorf("%s reads %s", s.Name, r.FitOf(r.Motion).Definition().Name)
		}
		w, known := want[s.Name]
		if err != nil || !known || w.verdict != "" && r.Verdict != w.verdict || w.warning != "" &&
			!slices.Contains(r.Warnings, w.warning) {
			t.Errorf("%s: %v with %v (%v), want %+v", s.Name, r.Verdict, r.Warnings, err, w)
		}
	}
}
