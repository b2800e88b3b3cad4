package cli

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

func TestPlotHasTheAxisOfTheExplorer(t *testing.T) {
	const sample = "../../../sample_tracks/1_paper.csv"
	path := filepath.Join(t.TempDir(), "page.svg")
	stdoutOf(t, "plot "+sample+" -o "+path)
	want := fmt.Sprintf("L = %.0f nm", 1000*rowsOf(t, "fit --axis xy "+sample)[0].number("L_best"))
	svg := load(t, path)
	for _, text := range []string{want, ">a<", ">d<", ">Lag time (s)<", ">MSD per axis (µm²)<"} {
		if !strings.Contains(svg, text) {
			t.Errorf("the figure lacks %q", text)
		}
	}
}

func TestEveryPlotNamesItsAxesAndIsLegible(t *testing.T) {
	file, dir := simulated(t, "--n 200 --tracks 12"), t.TempDir()
	for name := range strings.FieldsSeq(trackPlots + " " + checkPlots + " " + filePlots) {
		path := filepath.Join(dir, name+".csv")
		stdoutOf(t, "plot "+file+" --drift linear --plot "+name+" -o "+path)
		for _, r := range parseCSV(t, load(t, path)) {
			if r["x_quantity"] == "" || r["y_quantity"] == "" || r["x"]+r["y"] == "" {
				t.Fatalf("%s has the row %v", name, r)
			}
		}
	}
	path := filepath.Join(dir, "map.svg")
	stdoutOf(t, "plot "+file+" --plot map -o "+path)
	svg := load(t, path)
	if !strings.Contains(svg, `<svg width="252pt"`) { // 89 mm
		t.Errorf("the plot is not a column wide: %.120s", svg)
	}
	for _, match := range regexp.MustCompile(`font-size:([\d.]+)px`).FindAllStringSubmatch(svg, -1) {
		if size, _ := strconv.ParseFloat(match[1], 64); size < 6 {
			t.Fatalf("some text has %g points", size)
		}
	}
}

func TestTheNumbersOfAnMSD(t *testing.T) {
	file, dir := simulated(t, "--n 120 --gaps 0.1"), t.TempDir()
	positions := map[int]csvRow{}
	for _, p := range parseCSV(t, load(t, file)) {
		positions[int(p.number("frame"))] = p
	}
	var errors [2][]float64
	for k, plot := range []string{"msd", "msd-log"} {
		path := filepath.Join(dir, plot+".csv")
		stdoutOf(t, "plot "+file+" --max-lag 8 --plot "+plot+" -o "+path)
		for _, r := range parseCSV(t, load(t, path)) {
			if r["series"] != "measured" {
				continue
			}
			if r["x_unit"]+r["y_unit"] != "msµm²" {
				t.Fatal(r)
			}
			var sum, pairs float64
			for frame, from := range positions {
				if to, seen := positions[frame+int(math.Round(r.number("x")/25))]; seen {
					dx, dy := to.number("x [um]")-from.number("x [um]"), to.number("y [um]")-from.number("y [um]")
					sum, pairs = sum+(dx*dx+dy*dy)/2, pairs+1
				}
			}
			within(t, "the MSD", r.number("y"), sum/pairs, 1e-6)
			within(t, "the pairs", r.number("pairs"), pairs, 0)
			errors[k] = append(errors[k], r.number("y_error"))
			if relative := r.number("y_error") / r.number("y"); !(relative > 0.9/math.Sqrt(pairs) && relative < 0.3) {
				t.Errorf("the error is %g of the MSD, from %g pairs", relative, pairs)
			}
		}
	}
	if len(errors[0]) != 8 || len(errors[1]) != 8 {
		t.Fatalf("the errors are %v", errors)
	}
	within(t, "the error from logarithmic axes", errors[1][7], errors[0][7], 1e-9)
}
