package cli

import (
	"runtime"
	"strings"
	"testing"
)

func TestEachFormGivesItsTracks(t *testing.T) {
	for file, says := range map[string]string{
		"utrack_row.mat": "1 track, 250 points", "struct_ids.mat": "5 tracks, 150 points",
		"sepvars.mat": "(x, y, t)", "struct_of_columns.mat": "6 tracks, 180 points", "mfx2.mat": "3 tracks, 300 points",
		"two_by_n.mat": "1 track, 250 points", "with_mask.mat": "20 tracks, 1000 points",
		"ut_compound.mat": "400 tracks, 4000 points", "rec_f2.npy": "(x, y, frame, track): 3 tracks",
		"rec_hugeid.npy": "3 tracks", "rec_strid.npy": "3 tracks", "multi_ft.xlsx": "100 tracks, 3611 points",
		"x_hidden.xlsx": `on sheet "tracks"`, "other_sheet_wide.xlsx": "50 points", "date_serial.csv": "Δt = 5 s",
	} {
		if _, stderr, code := call(t, "fit --quick "+faults+file); code != 0 || !strings.Contains(stderr, says) {
			t.Errorf("%s: exit %d, and it says %s", file, code, stderr)
		}
	}
	for file, dt := range map[string]float64{"date_day_first.csv": 5, "palmtracer_upper.txt": 0.02,
		"td_gaps.xlsx": 0.02} {
		within(t, file, rowsOf(t, "fit --quick "+faults+file)[0].number("dt"), dt, 1e-6)
	}
	const pool = "pool --dt 20ms --unit um --axis xy " + faults
	want := rowsOf(t, pool+"td_gaps.csv")[0].number("D_free")
	for _, file := range []string{"xy_frame.mat", "td_gaps.npy", "td_gaps.xlsx", "multi_ft.xlsx"} {
		within(t, file, rowsOf(t, pool+file)[0].number("D_free"), want, 1e-6)
	}
}

func TestFormsThatMustBeRefusedCostLittle(t *testing.T) {
	for file, says := range map[string]string{
		"complex.mat": "z (1×200, complex)", "u8.mat": "unpacks to over", "x_formula_y.xlsx": "y is a formula",
		"id_t_x_y_z.txt": "x=3,y=4,z=5,t=2,track=1",
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, stderr, code := call(t, "fit "+faults+file)
		runtime.ReadMemStats(&after)
		if spent := (after.TotalAlloc - before.TotalAlloc) >> 20; code == 0 || !strings.Contains(stderr, says) ||
			spent > 60 {
			t.Errorf("%s: exit %d after %d MiB, and it says %.400s", file, code, spent, stderr)
		}
	}
}

func TestEachMovieIsACell(t *testing.T) {
	r := rowsOf(t, "pool --axis xy "+faults+"movies.csv")[0]
	if within(t, "D", r.number("D_motion"), 0.1, 0.08); r.number("tracks") != 60 {
		t.Errorf("%s tracks", r["tracks"])
	}
	said := stdoutOf(t, "compare "+faults+"movies.csv "+faults+"movies.csv")
	if !strings.Contains(said, "between cells") || strings.Contains(said, "under three cells") {
		t.Errorf("a comparison says:\n%s", said)
	}
	if rows := rowsOf(t, "segment --drift shared "+faults+"movies.csv"); len(rows) < 60 ||
		rows[0]["track"] != "cell0/1" {
		t.Errorf("%d stretches, the first of track %s", len(rows), rows[0]["track"])
	}
}

func TestWhatTheTrackerDidIsSaid(t *testing.T) {
	left := rowsOf(t, "fit --axis xy "+faults+"still_gaps_left.csv")
	for i, r := range rowsOf(t, "fit --axis xy "+faults+"still_interpolated.csv") {
		if !r.warns("interpolated") || left[i].warns("interpolated") || r["n"] != left[i]["n"] ||
			r["loglik_raw"] != left[i]["loglik_raw"] {
			t.Errorf("track %s has %s points and %s", r["track"], r["n"], r["warnings"])
		}
	}
	for _, command := range []string{"fit --quick", "pool --axis xy", "populations", "segment --summary"} {
		if r := rowsOf(t, command+" "+faults+"whole_pixels.csv")[0]; !r.warns("rounded_positions") {
			t.Errorf("%s warns of %q", command, r["warnings"])
		}
	}
	rows := rowsOf(t, "populations "+faults+"whole_pixels.csv")
	if within(t, "D on a grid", rows[0].number("D_best"), 0.02, 0.15); len(rows) != 1 {
		t.Errorf("%d populations", len(rows))
	}
	if r := rowsOf(t, "populations "+faults+"link_radius.csv")[0]; !r.warns("link_radius") {
		t.Errorf("cut steps give %q", r["warnings"])
	}
}
