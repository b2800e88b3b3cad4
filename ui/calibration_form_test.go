package ui

import (
	"slices"
	"testing"

	"github.com/corral/corral/internal/param"
)

func TestTheFormCalibratesAndShowsWhatFollows(t *testing.T) {
	sim := param.PaperCase().Sim
	sim.N, sim.Noise, sim.D = 1000, 0.03, 0.05
	cfg := Config{Paths: []string{bareFile(t, "bare.csv", sim)}, StateDir: t.TempDir()}
	d := startAsking(t, cfg).see("How was this file recorded?", "a.u.").keys("p enter 1 6 0")
	if noise := d.miss("!").quoted("error is about"); noise < 25 || noise > 35 {
		t.Errorf("the form gives a localization error of %g nm", noise)
	}
	d.keys("enter 2 5 enter 9 9 enter").see("How was this file recorded?", "! ").reply("")
	want := start(t, Config{Paths: []string{simulatedFile(t, sim, 1)}}).row("L, nm")
	if got := d.row("L, nm"); !slices.Equal(got, want) {
		t.Errorf("L is %v, and %v from the calibrated file", got, want)
	}
	startAsking(t, cfg).see("Restored: Δt 25ms, pixel size 160nm")
}

func TestTheFormIsAskedOnce(t *testing.T) {
	cfg := Config{Paths: []string{bareFile(t, "bare.csv", param.PaperCase().Sim)}, StateDir: t.TempDir()}
	startAsking(t, cfg).see("How was this file recorded?").keys("esc").see("L, a.u.")
	startAsking(t, cfg).see("L, a.u.", ":calibrate").find("calibrate").see("How was this file recorded?")
}

func TestAnAbsurdCalibrationIsQuestioned(t *testing.T) {
	sim := param.PaperCase().Sim
	sim.N, sim.Noise, sim.D, sim.L = 1000, 0.025, 0.02, 0.2
	inMicrometres := sim
	inMicrometres.D, inMicrometres.L, inMicrometres.Noise = sim.D*0.16*0.16, sim.L*0.16, sim.Noise*0.16
	const doubt = "Are the positions in µm already?"
	d := startAsking(t, Config{Paths: []string{bareFile(t, "um.csv", inMicrometres)}})
	d.keys("p enter 1 6 0").see("That makes the localization error", doubt).keys("enter 2 5 enter enter").see(doubt)
	d.find("calibrate").keys("up u").miss(doubt)
	startAsking(t, Config{Paths: []string{bareFile(t, "px.csv", sim)}}).keys("p enter 1 6 0").miss("That makes")
}

func TestPixelsNeedTheirSize(t *testing.T) {
	d := startAsking(t, Config{Paths: []string{bareFile(t, "bare.csv", param.PaperCase().Sim)}})
	d.keys("p enter enter 2 5 enter enter").see("Positions in pixels need a pixel size", "> Pixel size")
}
