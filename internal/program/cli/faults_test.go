package cli

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const faults = "testdata/faults/"

// TestFilesThatWereMisread holds the first row of each file, and what is said of it, to the right values.
func TestFilesThatWereMisread(t *testing.T) {
	reference := rowsOf(t, "fit "+faults+"ref.csv")[0]
	type values map[string]float64
	for _, want := range []struct {
		command, says string
		values
	}{
		{"fit tab_empty_column.tsv", "2 tracks, 120 points", values{"L_raw": 0.439}},
		{"fit tab_empty_column.tsv --axis y", "2 tracks, 120 points", values{"L_raw": 0.204}},
		{"fit tab_one_empty_cell.tsv", "2 tracks, 120 points", values{"L_raw": 0.439}},
		{"fit tab_meanz.tsv", "1 track", values{"L_raw": reference.number("L_raw"), "n": reference.number("n")}},
		{"fit hashid.csv", "3 tracks, 1200 points", values{"n": 400}},
		{"fit pause_epoch.csv", "1 track", values{"kappa_raw": 15.0, "dt": 0.025}},
		{"fit pause_zero.csv", "1 track", values{"kappa_raw": 15.0, "dt": 0.025}},
		{"fit times_5_digits.csv --dt 16.667ms", "900 points", values{"dt": 0.016667, "n": 900}},
		{"fit times_5_digits.csv --exposure 1frame", "900 points", values{"dt": 1.0 / 60, "exposure": 1.0 / 60}},
		{"fit times_6_digits.csv", "1 track, 1500 points", values{"dt": 1.0 / 150}},
		{"fit times_jitter.csv --exposure 1frame", "shortest step", nil},
		{"fit date_times.csv", "1 track, 210 points", values{"dt": 5}},
		{"fit clock.xlsx", "1 track", values{"kappa_raw": 15.3}},
		{"pool trcPALMTracer.txt --axis xy", "PALMTracer", values{"D_best": 0.095, "dt": 0.02, "pixel_size": 0.16}},
		{"fit pose_frames_in_first_column.csv", "Column 1 is taken as the frame", nil},
		{"fit id_and_parent.txt", "2 tracks, 40 points", values{"n": 20}},
		{"fit wide_second_particle.csv", "2 tracks, 120 points", values{"n": 60}},
		{"fit kymotracks.csv", "2 tracks, 80 points", values{"dt": 0.02}},
		{"fit tm_csvexporter.csv", "Left out", nil},
		{"fit tracks_on_later_sheet.xlsx", "3 tracks, 60 points", values{"n": 20}},
		{"fit tm_isbi.xml", "a.u.", nil},
		{"fit err_sigmay.csv --noise file --dt 25ms --axis y", "uncertainty", values{"noise_raw": 0.030}},
		{"fit arrays.npz", `variable "tracks": 2 tracks`, nil},
		{"fit ep_xy.csv --noise file", "ep_x", nil},
		{
			"fit z_in_nm_xy_in_px.csv --pixel-size 130nm --dt 20ms --axis z", "z has a unit of its own",
			values{"L_raw": 0.367},
		},
		{"fit lost_as_zero.csv --axis xy", "Left out 3 points", values{"outliers": 0, "L_best": 0.387}},
		{"pool drift_pool.csv --axis xy --drift shared", "", values{"L_best": 0.393}},
	} {
		command := want.command
		verb, rest, _ := strings.Cut(command, " ")
		stdout, stderr, code := call(t, verb+" "+faults+rest+" --format csv")
		if code != 0 || !strings.Contains(stderr, want.says) {
			t.Errorf("%s: exit %d, and it says %s", command, code, stderr)
			continue
		}
		row := parseCSV(t, stdout)[0]
		if row["verdict"] == "" || row["track"] == "ø" {
			t.Errorf("%s: %v", command, row)
		}
		for field, value := range want.values {
			tolerance := 0.004
			if strings.HasSuffix(field, "_best") || field == "noise_raw" || strings.Contains(command, "--axis z") {
				tolerance = 0.05
			}
			within(t, command+": "+field, row.number(field), value, tolerance)
		}
	}
}

func TestFilesThatMustBeRefused(t *testing.T) {
	for command, says := range map[string]string{
		"bare_x_t.txt": "x=1,t=2", "ts_sigma.csv --noise file --dt 25ms": "no uncertainty",
		"lpx.csv --noise file --dt 25ms": "--pixel-size", "badchar.xlsx": "damaged", "wide.xlsx": "10000 columns",
		"commas.csv.gz": "10000 columns",
	} {
		if _, stderr, code := call(t, "fit "+faults+command); code == 0 || !strings.Contains(stderr, says) {
			t.Errorf("%s: exit %d, and it says %.400s", command, code, stderr)
		}
	}
}

func TestDriftAndLostSpotsAreWarnedOf(t *testing.T) {
	if r := rowsOf(t, "pool --axis xy "+faults+"drift_pool.csv")[0]; !r.warns("drift") {
		t.Errorf("the pool warns of %s", r["warnings"])
	}
	if r := rowsOf(t, "fit --axis xy "+faults+"lost_as_zero.csv")[0]; !r.warns("lost_points") {
		t.Errorf("the track warns of %s", r["warnings"])
	}
}

func TestALinkedFolderIsFollowedOnce(t *testing.T) {
	data, dir := filepath.Dir(simulated(t, "--dims 1")), t.TempDir()
	for name, target := range map[string]string{"cells": data, "again": data, "loop": dir} {
		if err := os.Symlink(target, filepath.Join(dir, name)); err != nil {
			t.Skip(err)
		}
	}
	if rows := rowsOf(t, "fit "+dir); len(rows) != 1 {
		t.Errorf("%d rows", len(rows))
	}
}

func TestACommandThatFitsNothingFails(t *testing.T) {
	path := fileOf(t, "lone.csv", "track,frame,x,y\n1,1,1.5,2.5\n2,1,3.5,4.5\n")
	for _, command := range []string{"fit", "fit --format json", "pool", "pool --format csv", "populations", "segment", "fit --filter n>5"} {
		if _, stderr, code := call(t, command+" "+path); code != 1 {
			t.Errorf("%s: exit %d, and it says %s", command, code, stderr)
		}
	}
	if row := rowsOf(t, "fit "+simulated(t, "--n 5"))[0]; row["verdict"] != "too_short" {
		t.Errorf("the record has the verdict %q", row["verdict"])
	}
}

func TestWhatAWindowLeavesOutIsNotCalledALonePoint(t *testing.T) {
	path := fileOf(t, "two.csv", load(t, simulated(t, "--n 60"))+"2,1,0.025,1.5,2.5\n2,2,0.05,1.6,2.4\n2,3,0.075,1.4,2.2\n")
	stdout, stderr, _ := call(t, "pool --first-frame 10 "+path)
	if said := stdout + stderr; !strings.Contains(said, "1 track with under two points in use") {
		t.Errorf("it says %s", said)
	}
}

func TestATrajectoryIsSavedWithAllItsPoints(t *testing.T) {
	const points = 3000
	saved := filepath.Join(t.TempDir(), "trajectory.csv")
	stdoutOf(t, fmt.Sprintf("plot %s --plot trajectory -o %s", simulated(t, fmt.Sprint("--n ", points)), saved))
	counts := map[string]int{}
	for _, row := range parseCSV(t, load(t, saved)) {
		counts[row["series"]]++
	}
	if !slices.Contains(slices.Collect(maps.Values(counts)), points) {
		t.Errorf("the series have these numbers of points: %v", counts)
	}
}
