package cli

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
)

// published returns the path of a real file, in the folder that an environment variable names.
func published(t *testing.T, variable, name string) string {
	if os.Getenv(variable) == "" {
		t.Skip("set " + variable)
	}
	return filepath.Join(os.Getenv(variable), name)
}

func TestChromatinSubdiffuses(t *testing.T) {
	r := rowsOf(t, "pool --axis xy --dt 5s "+published(t, "CORRAL_ANSWERS", "keizer_locus.csv"))[0]
	within(t, "α", r.number("alpha"), 0.62, 0.05)
	if r["motion"] != "subdiffusion" || !r.warns("subdiffusion_fits") {
		t.Error(r)
	}
}

func TestBeadsInWaterDriftAndAreFree(t *testing.T) {
	path := published(t, "CORRAL_ANSWERS", "trackpy_water_raw.csv")
	flags := " --axis xy --pixel-size 350.9nm --dt 41.67ms " + path
	if r := rowsOf(t, "pool"+flags)[0]; !r.warns("drift") {
		t.Error(r)
	}
	if r := rowsOf(t, "pool --drift shared"+flags)[0]; r["motion"] != "free" {
		t.Error(r)
	}
	src, err := source.Opener{}.Open(t.Context(), path, new(source.Progress))
	if err != nil {
		t.Fatal(err)
	}
	movie, _ := src.Movie(t.Context(), param.SharedDrift)
	drift, _ := movie.Drift(0)
	within(t, "the drift's end in x", drift.Pos[0][drift.Len()-1], 18.5, 0.1)
	within(t, "the drift's end in y", drift.Pos[1][drift.Len()-1], 5.6, 0.1)
}

func TestATrappedBeadIsInACorral(t *testing.T) {
	r := rowsOf(t, "fit --unit nm --dt 2.5ms --exposure 1frame "+published(t, "CORRAL_REAL_TRACKS",
		"tweezers__tweezepy_400hz.csv"))[0]
	within(t, "κ", r.number("kappa_best"), 63.3, 0.05)
	if r["motion"] != "corral" {
		t.Error(r)
	}
}
