package cli

import (
	"strings"
	"testing"
)

func TestAShapeHasItsFields(t *testing.T) {
	file := simulated(t, "--model ellipse --L 300nm --L-long 600nm --angle 120 --noise 25nm --n 60 --tracks 60")
	r := rowsOf(t, "pool --axis xy "+file)[0]
	if r["motion"] != "corral" || r["shape"] != "ellipse" || r["wall"] != "soft" || r["noise_z"] != "" ||
		r["tilt"] != "" {
		t.Errorf("it reads %s: %s", r["motion"], r["reason"])
	}
	for field, truth := range map[string]float64{"L_long": 0.6, "L_short": 0.3, "angle": 120, "D_motion": 0.2} {
		within(t, field, r.number(field), truth, 0.08)
	}
	r = rowsOf(t, "fit --axis xy "+simulated(t, "--model channel --L 300nm --noise 25nm --n 2000"))[0]
	if r["motion"] != "channel" || r["shape"] != "" || r["L_long"] != "" || r["L_short"] != r["L_motion"] {
		t.Errorf("a channel has %v", r)
	}
}

func TestEveryCommandTakesThreeAxes(t *testing.T) {
	const solid = "--dims 3 --noise 25nm --noise-z 75nm --n 40 --tracks 60 "
	corrals := simulated(t, solid+"--L 300nm --free-share 0.5")
	if rows := rowsOf(t, "pool "+corrals); len(rows) != 4 {
		t.Errorf("with no flag there are %d rows", len(rows))
	}
	r := rowsOf(t, "fit --axis xyz --track 1 "+simulated(t, solid+"--n 3000"))[0]
	within(t, "the noise along z", r.number("noise_z"), 0.075, 0.08)
	flat, r := rowsOf(t, "segment --summary "+corrals)[0], rowsOf(t, "segment --summary --axis xyz "+corrals)[0]
	for _, field := range []string{"share_corral", "L_best", "D_inside"} {
		within(t, field, r.number(field), flat.number(field), 0.12)
	}
	membrane := simulated(t, solid+"--model membrane --tilt 20")
	if rows := rowsOf(t, "populations --axis xyz "+membrane); len(rows) != 1 || rows[0]["motion"] != "free" {
		t.Errorf("a membrane holds %v", rows)
	}
	r = rowsOf(t, "pool --axis xyz "+membrane)[0]
	within(t, "D in a membrane", r.number("D_motion"), 0.2, 0.08)
	if r["motion"] != "free" || !strings.Contains(r["reason"], "within a plane") {
		t.Errorf("a membrane reads: %s", r["reason"])
	}
	if _, said, code := call(t, "fit --axis xyz "+simulated(t, "")); code == 0 ||
		!strings.Contains(said, "no axis xyz") {
		t.Errorf("a flat file gives %d: %s", code, said)
	}
}

func TestAFileOfChannelsHoldsNoCorrals(t *testing.T) {
	file := simulated(t, "--model channel --L 300nm --noise 25nm --n 30 --tracks 200")
	rows := rowsOf(t, "populations "+file)
	if len(rows) != 1 || rows[0]["motion"] != "free" ||
		!strings.Contains(stdoutOf(t, "populations "+file), "a channel") {
		t.Errorf("it holds %v", rows)
	}
	within(t, "D", rows[0].number("D_best"), 0.2, 0.08)
	if r := rowsOf(t, "segment --summary "+file)[0]; r.number("share_corral") != 0 {
		t.Errorf("its stretches give %v", r)
	}
}
