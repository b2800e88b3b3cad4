package cli

import (
	"fmt"
	"maps"
	"strings"
	"testing"
)

func TestAPoolGivesEachTrackItsOwnExposure(t *testing.T) {
	slow := simulated(t, "--tracks 200 --n 30 --noise 25nm --exposure 25ms")
	fast := simulated(t, "--n 200 --noise 25nm --dt 5ms --exposure 5ms")
	row := rowsOf(t, "pool --together --axis xy --exposure 1frame "+slow+" "+fast)[0]
	within(t, "D", row.number("D_best"), 0.2, 0.06)
	within(t, "Δt", row.number("dt"), 0.025, 1e-6)
}

func TestAPoolDoesNotDependOnTheOrderOfItsFiles(t *testing.T) {
	flat, line := simulated(t, "--tracks 20 --n 20"), simulated(t, "--tracks 200 --n 20 --dims 1 --seed 2")
	stdout, stderr, _ := call(t, "pool --together --format csv "+flat+" "+line)
	one, other := parseCSV(t, stdout), rowsOf(t, "pool --together "+line+" "+flat)
	for i, tracks := range []string{"220", "20", "20"} {
		if !maps.Equal(one[i], other[i]) || one[i]["tracks"] != tracks {
			t.Errorf("one order gives %v, and the other %v", one[i], other[i])
		}
	}
	if !strings.Contains(stderr, "on xy: Left out 200 tracks without the axis xy") {
		t.Errorf("it says %s", stderr)
	}
}

func TestPooledDtIsTheFrameInterval(t *testing.T) {
	within(t, "Δt", rowsOf(t, "pool --axis x "+simulated(t, "--tracks 500 --n 4 --gaps 0.3"))[0].number("dt"),
		0.025, 1e-9)
}

func TestAMixtureOfVeryShortTracksIsWarnedOf(t *testing.T) {
	for n := 2; n <= 5; n++ {
		file := func(flags string) string {
			return " " + simulated(t, fmt.Sprintf("--model free --noise 0 --tracks 2500 --n %d %s", n, flags))
		}
		first := file("--D 0.2")
		mixed := rowsOf(t, "pool --together --axis xy"+first+file("--D 0.4 --seed 2"))[0]
		alike := rowsOf(t, "pool --together --axis xy"+first+file("--D 0.2 --seed 2"))[0]
		if !mixed.warns("mixed_tracks") || alike.warns("mixed_tracks") {
			t.Errorf("with %d points, p is %s for a mixture and %s for none", n, mixed["p_fit"], alike["p_fit"])
		}
	}
}

func TestAFilteredSummaryCountsEveryAxis(t *testing.T) {
	table := stdoutOf(t, "fit --filter confined "+simulated(t, "--tracks 80 --n 30 --noise 25nm"))
	for _, axis := range []string{"\nx ", "\ny ", "\nxy "} {
		if !strings.Contains(table, axis) {
			t.Errorf("%q is missing from\n%s", axis, table)
		}
	}
}

func TestAFilterComparesResults(t *testing.T) {
	file := simulated(t, "--tracks 30 --noise 25nm")
	want := 0
	for _, r := range rowsOf(t, "fit --axis xy "+file) {
		if r["motion"] == "corral" && r.number("L_best") < 0.4 {
			want++
		}
	}
	stdout, _, _ := call(t, "pool --axis xy --format csv --filter L<400nm "+file)
	if got := parseCSV(t, stdout)[0].number("tracks"); want < 5 || got < float64(want) || got > float64(want)+3 {
		// some are only held back
		t.Errorf("%g tracks were pooled, and %d are small corrals", got, want)
	}
}

func TestTheBoundOfABlendIsNeitherNarrowNorAbsurd(t *testing.T) {
	file := func(flags string) string {
		return " " + simulated(t, "--model free --noise 0 --exposure 25ms --tracks 100 --n 40 "+flags)
	}
	r := rowsOf(t, "pool --together --axis xy"+file("--D 0.1")+file("--D 0.4 --seed 2"))[0]
	// Free tracks of 1 s get about 0.7 µm from their start, so no corral of that size can hold them.
	if !r.warns("mixed_tracks") || !(r.number("L_lo") > 1) || !(r.number("noise_hi") < 0.02) {
		t.Error(r)
	}
}
