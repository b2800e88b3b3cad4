package cli

import (
	"strings"
	"testing"
)

func TestAMovingCorralIsHopDiffusion(t *testing.T) {
	for _, c := range []struct{ command, flags string }{
		{"fit", "--n 6000"},
		{"fit", "--n 6000 --gaps 0.2"},
		{"fit --exposure 25ms", "--n 6000 --exposure 25ms"},
		{"pool", "--n 80 --tracks 100"},
		{"pool --exposure 20ms", "--n 80 --tracks 100 --exposure 20ms --gaps 0.1"},
	} {
		file := simulated(t, "--model moving_corral --L 300nm --D 0.15 --D-long 0.006 --noise 20nm --seed 3 "+c.flags)
		r := rowsOf(t, c.command+" --axis xy "+file)[0]
		if r["motion"] != "hop_diffusion" || !strings.Contains(r["reason"], "a fence from a moving corral") {
			t.Errorf("%v reads %s: %s", c, r["motion"], r["reason"])
		}
		for field, truth := range map[string]float64{"L_motion": 0.3, "D_motion": 0.15, "D_long_range": 0.006} {
			within(t, c.flags+": "+field, r.number(field), truth, 0.2)
			lo, hi := r.number(field+"_lo"), r.number(field+"_hi")
			if !(lo < r.number(field) && r.number(field) < hi && hi < 2*lo) {
				t.Errorf("%v: %s lies in %v to %v", c, field, lo, hi)
			}
		}
	}
}

// Corrals and free tracks together have the MSD of hop diffusion, though no molecule hops.
func TestABlendIsNotHopDiffusion(t *testing.T) {
	for _, share := range []string{"0.05", "0.3", "0.7"} {
		file := simulated(t, "--n 40 --tracks 200 --L 300nm --noise 25nm --free-share "+share)
		if r := rowsOf(t, "pool --axis xy "+file)[0]; r["motion"] == "hop_diffusion" || !r.warns("mixed_tracks") {
			t.Errorf("with %s free it reads %s, with the warnings %s", share, r["motion"], r["warnings"])
		}
	}
}

func TestTheQuotedNumbersAreThoseOfTheMotionFound(t *testing.T) {
	for flags, fields := range map[string][2]string{
		"--model ou":           {"D_best", "L_best"},
		"--model free":         {"D_free", ""},
		"--model subdiffusion": {"", ""},
	} {
		r := rowsOf(t, "fit --axis xy "+simulated(t, flags+" --n 1000 --noise 25nm"))[0]
		if r["D_motion"] != r[fields[0]] || r["L_motion"] != r[fields[1]] || r["D_long_range"] != "" {
			t.Errorf("%s: D is %q, L %q and D long %q", flags, r["D_motion"], r["L_motion"], r["D_long_range"])
		}
	}
}
