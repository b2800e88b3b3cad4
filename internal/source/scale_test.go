package source

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/model"
)

func TestSlipsInAUnitAreQuestioned(t *testing.T) {
	const pixel = 0.16
	track := model.Simulation{L: 0.4, D: 0.2, Noise: 0.03, Dt: 0.025, N: 400, Dims: 2}.Track(0)
	for _, c := range []struct {
		unit  float64
		given param.Calibration
		asks  string
	}{
		{pixel, param.Calibration{PixelSize: pixel, Dt: 0.025}, ""},
		{1, param.Calibration{Unit: model.Micrometre, Dt: 0.025}, ""},
		{1e-3, param.Calibration{Unit: "nm"}, ""},
		{1, param.Calibration{PixelSize: pixel}, "in µm already"},
		{1e-3, param.Calibration{PixelSize: pixel}, "in nm already"},
		{pixel, param.Calibration{Unit: "nm"}, "a larger unit"},
		{0.1, param.Calibration{Unit: model.Micrometre}, "in pixels"},
		{1, param.Calibration{Unit: model.Micrometre, Dt: 25e-6}, "in seconds"},
	} {
		text, name := "frame,x,y\n", filepath.Join(t.TempDir(), "bare.csv")
		for i, x := range track.Pos[model.X] {
			text += fmt.Sprintf("%d,%g,%g\n", i, x/c.unit, track.Pos[model.Y][i]/c.unit)
		}
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
		src, err := Opener{}.Open(t.Context(), name, new(Progress))
		if err != nil {
			t.Fatal(err)
		}
		src.Calibration = c.given
		src.MeasureScale(t.Context())
		if got := strings.Join(src.Doubts(), " "); !strings.Contains(got, c.asks) || (got == "") != (c.asks == "") {
			t.Errorf("positions in %g µm with %+v give %q", c.unit, c.given, got)
		}
	}
}
