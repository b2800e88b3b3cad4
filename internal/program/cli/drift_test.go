package cli

import (
	"fmt"
	"math/cmplx"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/corral/corral/model"
)

// turningField saves tracks that take the motions in turn, scattered over 20 µm that turn by an angle a frame.
func turningField(t *testing.T, count int, angle float64, motions ...model.Simulation) string {
	const centre = 9 + 11i
	random := rand.New(rand.NewPCG(1, 1))
	var text strings.Builder
	text.WriteString("track,frame,t [s],x [um],y [um]\n")
	for k := range count {
		sim := motions[k%len(motions)]
		sim.Noise = 0.02
		sim.Dt = 0.02
		sim.N = 100
		sim.Dims = 2
		sim.Seed = 1
		track := sim.Track(k)
		place := complex(20*random.Float64(), 20*random.Float64())
		for i, frame := range track.Frame {
			z := place + complex(track.Pos[model.X][i], track.Pos[model.Y][i])
			z = centre + (z-centre)*cmplx.Rect(1, angle*frame)
			fmt.Fprintf(&text, "%d,%g,%.2f,%.4f,%.4f\n", k+1, frame, frame*sim.Dt, real(z), imag(z))
		}
	}
	return fileOf(t, "field.csv", text.String())
}

// checkCorralsStay fails unless --drift shared changes no motion, and the file's corrals are found, at 200 nm.
func checkCorralsStay(t *testing.T, file string, corrals int) {
	t.Helper()
	plain := rowsOf(t, "fit --axis xy "+file)
	for i, r := range rowsOf(t, "fit --axis xy --drift shared "+file) {
		if r["motion"] != plain[i]["motion"] {
			t.Errorf("track %s is %s, but %s with no --drift", r["track"], r["motion"], plain[i]["motion"])
		}
		if r["motion"] == "corral" {
			within(t, "L", r.number("L_best"), 0.2, 0.25)
			corrals--
		}
	}
	if corrals != 0 {
		t.Errorf("%d corrals are missing", corrals)
	}
}

// checkTurningIsMended fails unless the pool is warned of drift, and is corrals of 300 nm once that is removed.
func checkTurningIsMended(t *testing.T, file string) {
	t.Helper()
	for _, axis := range []string{"x", "y", "xy"} {
		if r := rowsOf(t, "pool --axis "+axis+" "+file)[0]; !r.warns("drift") {
			t.Errorf("the warnings on %s are %q", axis, r["warnings"])
		}
	}
	r := rowsOf(t, "pool --axis xy --drift shared "+file)[0]
	if r["motion"] != "corral" || r.warns("drift") {
		t.Error(r)
	}
	within(t, "L", r.number("L_best"), 0.3, 0.05)
}

func TestRemovingNoDriftKeepsCorrals(t *testing.T) {
	confined := model.Simulation{Motion: model.OU, L: 0.2, D: 0.05}
	free := model.Simulation{Motion: model.Free, D: 0.5}
	checkCorralsStay(t, turningField(t, 3, 0, confined, free, free), 1)
}

func TestATurningFieldIsWarnedOfAndMended(t *testing.T) {
	checkTurningIsMended(t, turningField(t, 30, 0.001, model.Simulation{Motion: model.OU, L: 0.3, D: 0.05}))
}

func TestTheFilesOfDriftFaults(t *testing.T) {
	checkCorralsStay(t, published(t, "CORRAL_FAULTS", "drift_3_tracks.csv"), 1)
	checkCorralsStay(t, published(t, "CORRAL_FAULTS", "drift_10_tracks.csv"), 5)
	checkTurningIsMended(t, published(t, "CORRAL_FAULTS", "rotation.csv"))
}
