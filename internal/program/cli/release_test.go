package cli

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"
)

// corrected reports whether a field's released value was wrong, and so is not held.
func corrected(name, field, axis string) bool {
	if axis == "xy" && (field == "p_fit" || field == "warnings") { // they depended on how the camera was turned
		return true
	}
	switch field {
	case "reason": // its wording is not promised
		return true
	case "p_fit": // a pool's test missed mixtures of short tracks
		return strings.HasPrefix(name, "pool")
	case "warnings", "L_lo", "L_hi", "radius_lo", "radius_hi":
		// Changes are judged against the motion that fits best, and a track that changes has no bounds on L.
		// Only this case has a track that was warned of one.
		return name == "fit_exposure"
	}
	return false
}

// TestReleasedValues holds every field to what release dc46bd7 wrote for the
// commands of testdata/release/commands.txt.
func TestReleasedValues(t *testing.T) {
	t.Chdir("testdata")
	for line := range strings.Lines(load(t, "release/commands.txt")) {
		name, command, _ := strings.Cut(line, "|")
		t.Run(name, func(t *testing.T) {
			released, now := load(t, "release/"+name+".csv"), stdoutOf(t, command+" --format csv")
			header, _, _ := strings.Cut(released, "\n")
			want, got := parseCSV(t, released), parseCSV(t, now)
			if !strings.HasPrefix(now, header) || len(got) != len(want) {
				t.Fatalf("%d rows for %d, or the released columns do not come first:\n%s", len(got), len(want), now)
			}
			for i, row := range want {
				for field, text := range row {
					switch v := row.number(field); {
					case corrected(name, field, row["axis"]):
					case !math.IsNaN(v):
						within(t, fmt.Sprintf("row %d, %s", i+1, field), got[i].number(field), v, 2e-4)
					case got[i][field] != text:
						t.Errorf("row %d, %s = %q, want %q", i+1, field, got[i][field], text)
					}
				}
			}
		})
	}
}

func TestTheSimulatorStillWritesVersion1(t *testing.T) {
	now := parseCSV(t, stdoutOf(t, "simulate --n 120 --noise 25nm --tracks 3 --seed 5"))
	for i, row := range parseCSV(t, load(t, "testdata/v1_even.csv")) {
		for field := range row {
			within(t, field, now[i].number(field), row.number(field), 1e-7)
		}
	}
}

// The reference fits come from the dense normal likelihood, in µm and s.
func TestFlagsGiveTheReferenceFits(t *testing.T) {
	const dir = "../../../analysis/testdata/"
	var cases map[string]map[string]float64
	if err := json.Unmarshal([]byte(load(t, dir+"expected.json")), &cases); err != nil {
		t.Fatal(err)
	}
	for name, want := range cases {
		exposure := fmt.Sprintf(" --exposure %gframe", want["exposure"]/0.025)
		for flags, scale := range map[string]float64{"": 1, " --unit nm": 1e-3, " --unit mm": 1e3,
			" --pixel-size 160nm": 0.16} {
			row := rowsOf(t, "fit --axis x "+dir+name+exposure+flags)[0]
			within(t, name+flags+" κ", row.number("kappa_raw"), want["kappa_raw"], 0.005)
			within(t, name+flags+" L", row.number("L_raw"), scale*want["L_raw"], 0.005)
			within(t, name+flags+" D", row.number("D_raw"), scale*scale*want["D_raw"], 0.005)
		}
	}
}

func TestDerivedFieldsFollowTheirFormulas(t *testing.T) {
	for _, c := range []struct {
		command        string
		series, centre float64
	}{
		{"fit --axis x", 1, 1}, {"fit --axis xy", 2, 1}, {"fit --axis x --centre zero", 1, 0},
		{"pool --axis x", 3, 1}, {"pool --axis xy", 6, 1},
	} {
		r := rowsOf(t, c.command+" testdata/v1_even.csv")[0]
		kappa := r.number("kappa_raw")
		grow := math.Exp(kappa * 0.025)
		bias := (c.centre*(1+grow) + (3+grow*grow)/2/c.series) / (120 * 0.025)
		within(t, c.command+": corrected κ", r.number("kappa_corrected"), kappa-bias, 1e-9)
		within(t, c.command+": corrected L", r.number("L_corrected"), math.Sqrt(12*r.number("D_raw")/(kappa-bias)),
			1e-9)
		for _, kind := range []string{"raw", "corrected", "best", "lo", "hi"} {
			within(t, c.command+": radius "+kind, r.number("radius_"+kind), r.number("L_"+kind)/math.Sqrt(6), 1e-9)
		}
		for _, q := range []string{"kappa", "D", "noise", "L"} {
			if !(r.number(q+"_lo") < r.number(q+"_best") && r.number(q+"_best") < r.number(q+"_hi")) {
				t.Errorf("%s: %s is not inside its interval: %v", c.command, q, r)
			}
		}
	}
}

func TestTheFilesUncertaintyIsTheNoise(t *testing.T) {
	squares := 0.0
	points := parseCSV(t, load(t, "testdata/sigma.csv"))
	for _, p := range points {
		squares += math.Pow(p.number("uncertainty [nm]")/1000, 2)
	}
	got := rowsOf(t, "fit testdata/sigma.csv --noise file")[0].number("noise_raw")
	within(t, "noise", got, math.Sqrt(squares/float64(len(points))), 1e-9)
}
