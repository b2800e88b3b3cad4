package ui

import (
	"testing"

	"github.com/corral/corral/internal/param"
)

func TestAnArrowOnACalibrationIsATrial(t *testing.T) {
	cfg := Config{Paths: []string{simulatedFile(t, param.PaperCase().Sim, 1)}, StateDir: t.TempDir()}
	const both = "Δt is 15 ms, but the file says 25 ms"
	dt := func(d *driver, want float64) *driver {
		t.Helper()
		if got := d.fitter.scene.in.Whole.Dt; got < want*0.999 || got > want*1.001 {
			t.Fatalf("Δt is %g, want %g:\n%s", got, want, d.text())
		}
		return d
	}
	d := dt(start(t, cfg).keys("left left").see("from 60 points"), 0.025)
	dt(d.keys("down left left").see(both, "Press r to undo it"), 0.015)
	dt(start(t, cfg).miss("Restored"), 0.025)
	dt(d.keys("r").miss("the file says"), 0.025)

	// What is confirmed meanwhile does not take the trial along.
	d.keys("left left e 5").see(both).keys("1 down").miss("Enter twice")
	dt(d.set("noise", "30").keys("r").see("exposure not given"), 0.025)
	dt(start(t, cfg).see("Restored: noise 30nm"), 0.025)

	d.opened.trackControls().choose("frame time Δt")
	dt(d.keys("left left enter esc r left left enter enter").see(both).miss("undo it").keys("r"), 0.015)
	dt(start(t, cfg).see(both), 0.015)
}

func TestAnOverriddenLengthShowsBothValues(t *testing.T) {
	cfg := Config{Paths: []string{simulatedFile(t, param.PaperCase().Sim, 1)}}
	cfg.Settings.PixelSize = 0.16
	start(t, cfg).see("one unit of x is 160 nm, but the file says 1000 nm")
}

func TestAServersCalibrationGivesWhatAFileDoesNotState(t *testing.T) {
	cfg := Config{Guest: true}
	cfg.Opener.Defaults = param.Calibration{Dt: 0.05, PixelSize: 0.16}
	d := start(t, cfg).see("κ 20.8 → 19.1/s")
	for path, want := range map[string]param.Calibration{
		bareFile(t, "bare.csv", param.PaperCase().Sim): cfg.Opener.Defaults, simulatedFile(t, param.PaperCase().Sim, 1): {},
	} {
		if got := d.keys("o /").reply(path).miss("How was this file recorded?").files.source().Calibration; got != want {
			t.Errorf("%s has the calibration %+v, want %+v", path, got, want)
		}
	}
}

func TestTheFormTakesANumberOnItsFirstRowAndGuessesNoUnit(t *testing.T) {
	cfg := Config{Paths: []string{bareFile(t, "bare.csv", param.PaperCase().Sim)}}
	d := startAsking(t, cfg).keys("enter").see("> Positions are in ( ) pixels", "Choose the unit")
	got := d.keys("1 6 0").see("(x) pixels").keys("enter 2 5 enter enter").files.source().Calibration
	if want := (param.Calibration{PixelSize: 0.16, Dt: 0.025}); got != want {
		t.Errorf("the calibration is %+v, want %+v", got, want)
	}
}
