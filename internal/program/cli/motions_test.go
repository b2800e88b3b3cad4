package cli

import (
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/corral/corral/internal/support/version"
)

func TestEachMotionIsRead(t *testing.T) {
	for flags, want := range map[string]struct {
		motion, field string
		value         float64
	}{
		"--n 2000": {"corral", "L_best", 0.4},
		"--n 2000 --model subdiffusion --alpha 0.4": {"subdiffusion", "alpha", 0.4},
		"--n 2000 --model free":                     {"free", "D_free", 0.2},
		"--n 2000 --model directed --velocity 2":    {"directed", "speed", 2},
		"--n 2000 --model free --D 0":               {"noise_only", "noise_free", 0.025},
		"--n 400 --jump 800nm":                      {"changes", "n", 400},
		"--n 9":                                     {"too_short", "n", 9},
	} {
		r := rowsOf(t, "fit --axis xy "+simulated(t, flags+" --noise 25nm --seed 2"))[0]
		within(t, flags, r.number(want.field), want.value, 0.15)
		misleads := r["verdict"] == "confined" && r["motion"] != "corral"
		if r["motion"] != want.motion || r.warns("subdiffusion_fits") != misleads || r["motion"] == "changes" &&
			r["L_lo"]+r["L_hi"] != "" {
			t.Errorf("%s: %v", flags, r)
		}
	}
}

func TestALinearDriftIsRemovedFromALoneTrack(t *testing.T) {
	file := simulated(t, "--n 1000 --model directed --velocity 2 --noise 25nm --seed 2")
	r := rowsOf(t, "fit --axis xy --drift linear "+file)[0]
	within(t, "D", r.number("D_free"), 0.2, 0.1)
	// With the line left in, the raw fit would take the 50 µm of drift for its corral.
	covered := r.number("D_free_lo") < 0.2 && r.number("D_free_hi") > 0.2 && r.number("D_free_hi") < 0.25
	if r["motion"] != "free" || r.number("L_raw") > 10 || !covered {
		t.Error(r)
	}
}

func TestSegmentsTileATrackAndSizeItsCorrals(t *testing.T) {
	rows := rowsOf(t, "segment "+simulated(t, "--n 400 --noise 25nm --jump 800nm"))
	if len(rows) != 2 {
		t.Fatalf("%d stretches", len(rows))
	}
	for i, r := range rows {
		first := 200 * float64(i)
		if r.number("first_frame") != first || r.number("last_frame") != first+199 || r["motion"] != "corral" ||
			r["cut_off"] != []string{"start", "end"}[i] {
			t.Errorf("stretch %d is %v", i+1, r)
		}
		within(t, "L", r.number("L_best"), 0.4, 0.1)
		within(t, "dwell", r.number("dwell"), 5, 1e-9)
	}
	within(t, "the hop", rows[1].number("centre_x")-rows[0].number("centre_x"), 0.8, 0.05)
	within(t, "the hop in y", 1+rows[1].number("centre_y")-rows[0].number("centre_y"), 1, 0.06)
}

func TestChoosingATrackDoesNotChangeItsSegments(t *testing.T) {
	file := simulated(t, "--model transient --L 250nm --n 200 --tracks 12 --noise 25nm --gaps 0.1")
	all := slices.DeleteFunc(rowsOf(t, "segment --quick "+file), func(r csvRow) bool { return r["track"] != "7" })
	if one := rowsOf(t, "segment --quick --track 7 "+file); !slices.EqualFunc(one, all, maps.Equal) {
		t.Errorf("by itself %v, and among all %v", one, all)
	}
	only := simulated(t, "--model transient --L 250nm --n 200 --noise 25nm --gaps 0.1")
	sameCut := func(a, b csvRow) bool { return a["last_frame"] == b["last_frame"] && a["sure"] == b["sure"] }
	if alone := rowsOf(t, "segment --quick --alone --track 1 "+file); !slices.EqualFunc(alone,
		rowsOf(t, "segment --quick "+only), sameCut) {
		t.Errorf("--alone has learned from the others: %v", alone)
	}
}

func TestAFenceIsSummedUp(t *testing.T) {
	r := rowsOf(t, "segment --summary "+simulated(t, "--model hop --dwell 5s --n 400 --tracks 60 --noise 25nm"))[0]
	within(t, "L", r.number("L_best"), 0.4, 0.03)
	within(t, "dwell", r.number("dwell"), 5, 0.2)
	within(t, "D", r.number("D_inside"), 0.17, 0.1) // hard walls make it low
	within(t, "held", r.number("held_share"), 1, 0.02)
	within(t, "long-range D", r.number("D_long_range"), math.Pow(r.number("L_best"), 2)/4/r.number("dwell"), 1e-9)
}

func TestPopulationsAndTheirMembers(t *testing.T) {
	file := simulated(t, "--n 15 --L 300nm --noise 25nm --free-share 0.7 --tracks 600")
	rows := rowsOf(t, "populations "+file)
	if len(rows) != 2 || rows[0]["motion"] != "corral" || rows[1]["motion"] != "free" {
		t.Fatal(rows)
	}
	within(t, "share", rows[0].number("share"), 0.3, 0.15)
	within(t, "L", rows[0].number("L_best"), 0.3, 0.1)
	within(t, "radius", rows[0].number("radius_best"), rows[0].number("L_best")/math.Sqrt(6), 1e-9)
	within(t, "D", rows[1].number("D_best"), 0.2, 0.1)
	chance := 0.0
	for _, member := range rowsOf(t, "populations --members "+file) {
		chance += member.number("chance_1") / 600
	}
	within(t, "the mean chance", chance, rows[0].number("share_tracks"), 1e-6)
	if lone := rowsOf(t, "populations "+simulated(t, "--n 3000")); len(lone) != 1 || lone[0]["motion"] != "corral" {
		t.Errorf("one track has the populations %v", lone)
	}
	if three := rowsOf(t, "populations --populations 3 "+file); len(three) != 3 {
		t.Errorf("%d populations for 3", len(three))
	}
}

func TestComparingFilesAndFolders(t *testing.T) {
	folder := func(flags string, seeds ...string) string {
		dir := t.TempDir()
		for _, seed := range seeds {
			if err := os.Rename(simulated(t, "--n 15 --noise 25nm --tracks 100 --seed "+seed+flags),
				filepath.Join(dir, seed)); err != nil {
				t.Fatal(err)
			}
		}
		return " " + dir
	}
	for resampled, sides := range map[string]string{
		"tracks": folder(" --L 300nm", "1", "2") + folder(" --L 390nm", "3", "4"),
		"files":  folder(" --L 300nm", "1", "2", "3") + folder(" --L 390nm", "4", "5", "6"),
	} {
		rows := rowsOf(t, "compare"+sides)
		d, l := rows[0], rows[1]
		within(t, "the ratio of L", l.number("ratio"), 1.3, 0.06)
		within(t, "b over a", l.number("b")/l.number("a"), l.number("ratio"), 1e-6)
		within(t, "b less a", l.number("b")-l.number("a"), l.number("difference"), 1e-6)
		covers := d.number("ratio_lo") < 1 && d.number("ratio_hi") > 1
		if d["quantity"]+l["quantity"] != "DL" || l["resampled"] != resampled || !(l.number("p") < 0.01) || !covers {
			t.Errorf("D: %v\nL: %v", d, l)
		}
	}
}

func TestOddInputsNeverStopTheNewCommands(t *testing.T) {
	for name, content := range map[string]string{
		"two points": "track,frame,x,y\n1,0,0,0\n1,1,1,1\n",
		"constant":   "frame,x,y\n1,1,1\n2,1,1\n3,1,1\n4,1,1\n",
		"lone spots": "track,frame,x\n1,0,0\n2,0,1\n3,5,2\n",
		"huge":       "track,frame,x\n1,0,1e200\n1,1,-1e200\n1,2,1e199\n2,0,1\n2,1,3\n",
	} {
		file := fileOf(t, "odd.csv", content)
		for _, command := range []string{"segment", "segment --summary", "segment --alone", "populations", "compare " +
			file, "pool --drift shared"} {
			for _, format := range []string{"table", "json"} {
				stdout, stderr, code := call(t, command+" "+file+" --format "+format)
				if code > 1 || regexp.MustCompile(`NaN|\bInf\b|%!`).MatchString(stdout+stderr) {
					t.Errorf("%s on %s: exit %d\n%s%s", command, name, code, stdout, stderr)
				}
			}
		}
	}
}

func TestFigures(t *testing.T) {
	file, dir := simulated(t, "--n 200 --tracks 12 --exposure 10ms"), t.TempDir()
	number := regexp.MustCompile(`>-?[\d.e-]+</text>`)
	for name := range strings.FieldsSeq(trackPlots + " " + checkPlots + " " + filePlots) {
		path := filepath.Join(dir, name+".svg")
		stdoutOf(t, "plot "+file+" --axis xy --drift linear --exposure 10ms --pixel-size 900nm --plot "+name+
			" -o "+path)
		svg := load(t, path)
		if ticks := len(number.FindAllString(svg, -1)); ticks < 6 ||
			!strings.Contains(svg, "exposure 10.0 ms, pixel 900 nm; corral ") {
			t.Errorf("%s has %d ticks, or no footnote", name, ticks)
		}
	}
	pdf := filepath.Join(dir, "page.pdf")
	stdoutOf(t, "plot "+file+" -o "+pdf)
	if !strings.Contains(load(t, pdf), "/FontFile2") {
		t.Error("the PDF embeds no font")
	}
	if text, err := exec.Command("pdftotext", pdf, "-").Output(); err == nil &&
		!strings.Contains(string(text), "κ, 1/s") {
		t.Errorf("the PDF reads %s", text)
	}
}

func TestARowSaysWhatMadeIt(t *testing.T) {
	file := simulated(t, "--dims 3")
	plain := rowsOf(t, "fit --axis z --exposure 10ms "+file)[0]
	r := rowsOf(t, "fit --axis z --exposure 10ms --pixel-size 160nm --z-step 500nm "+file)[0]
	within(t, "L along z", r.number("L_raw"), plain.number("L_raw")/2, 1e-6)
	if r["exposure"] != "0.01" || r["pixel_size"] != "0.16" || plain["pixel_size"] != "" ||
		r["version"] != version.Text() {
		t.Error(r)
	}
}
