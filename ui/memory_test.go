package ui

import (
	"os"
	"strings"
	"testing"
	"time"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source/state"
)

func replace(t *testing.T, name, content string) {
	if err := os.WriteFile(name, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
}

func TestSettingsDoNotOutliveTheirFile(t *testing.T) {
	sim := param.PaperCase().Sim
	name, calibrated := bareFile(t, "cell.csv", sim), readFile(t, simulatedFile(t, sim, 1))
	cfg := Config{Paths: []string{name}, StateDir: t.TempDir()}
	first := start(t, cfg).set("pixel size", "160").set("exposure", "0.5frame")
	replace(t, name, calibrated)
	const warning = "! This file has changed. Dropped its old pixel size 160nm. Check its exposure"
	first.open(name)
	for _, d := range []*driver{first.keys("down"), start(t, cfg).keys("down down"), start(t, cfg)} {
		if c := d.see(warning).files.source().Calibration; c != (param.Calibration{Exposure: 0.5,
			ExposureInFrames: true}) {
			t.Errorf("the calibration is %+v", c)
		}
	}
	start(t, cfg).set("exposure", "10ms").miss("has changed")
	start(t, cfg).miss("has changed").see("Restored: exposure 10ms")
}

func TestColumnsDoNotOutliveTheirFile(t *testing.T) {
	sim := param.PaperCase().Sim
	named := readFile(t, bareFile(t, "named.csv", sim))
	_, bare, _ := strings.Cut(named, "\n")
	cfg := Config{Paths: []string{writeFile(t, "cell.csv", bare)}, StateDir: t.TempDir()}
	chosen := cfg
	chosen.Opener.Options.Columns = columns(t, "frame=1,x=3")
	start(t, chosen)
	replace(t, cfg.Paths[0], bare+"\n")
	start(t, cfg).see("Estimates on x from", "has changed")
	replace(t, cfg.Paths[0], readFile(t, simulatedFile(t, sim, 1)))
	start(t, cfg).see("Estimates on xy from", "Dropped its old columns x=3,frame=1")
}

func TestAnEntryOfVersion1GoesByTheAgeOfItsFile(t *testing.T) {
	cfg := Config{Paths: []string{simulatedFile(t, param.PaperCase().Sim, 1)}, StateDir: t.TempDir()}
	withNoDigest := func(e *state.Entry) { e.Calibration = []string{"--pixel-size", "160nm"} }
	for age, says := range map[time.Duration]string{-time.Hour: "160nm overrides what this file states",
		time.Hour: "Dropped its old pixel"} {
		cfg.StateDir = t.TempDir()
		err := state.Store{Dir: cfg.StateDir}.Update(cfg.Paths[0], withNoDigest)
		if err != nil || os.Chtimes(cfg.Paths[0], time.Time{}, time.Now().Add(age)) != nil {
			t.Fatal(err)
		}
		start(t, cfg).see(says)
	}
}

func TestTwoExplorersKeepEachOthersCalibration(t *testing.T) {
	cfg := Config{Paths: []string{bareFile(t, "cell.csv", param.PaperCase().Sim)}, StateDir: t.TempDir()}
	one, other := start(t, cfg), start(t, cfg)
	one.set("pixel size", "160")
	other.set("frame time Δt", "25")
	start(t, cfg).see("Restored: Δt 25ms, pixel size 160nm")
}
