package cli

import (
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// cells makes a folder of so many simulated cells in the working folder. Its name gives their seeds.
func cells(t *testing.T, folder string, count int, flags string) {
	t.Helper()
	if err := os.MkdirAll(folder, 0o755); err != nil {
		t.Fatal(err)
	}
	for cell := range count {
		seed := crc32.ChecksumIEEE([]byte(folder)) + uint32(cell)
		text := stdoutOf(t, fmt.Sprintf("simulate --n 15 --tracks 100 --L 300nm --noise 25nm --seed %d %s", seed,
			flags))
		put(t, filepath.Join(folder, fmt.Sprint(cell+1, ".csv")), text)
	}
}

func put(t *testing.T, path, content string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
}

func rowOf(t *testing.T, rows []csvRow, condition, quantity string) csvRow {
	t.Helper()
	at := slices.IndexFunc(rows, func(r csvRow) bool { return r["file_b"] == condition && r["quantity"] == quantity })
	if at < 0 {
		t.Fatalf("%s has no row for %s in %v", condition, quantity, rows)
	}
	return rows[at]
}

func TestEachLaterConditionIsSetAgainstTheFirst(t *testing.T) {
	t.Chdir(t.TempDir())
	cells(t, "x/control", 3, "--free-share 1")
	cells(t, "x/dim", 3, "--free-share 1 --noise 50nm")
	cells(t, "x/drug", 3, "--free-share 0.4 --tracks 200")
	rows := rowsOf(t, "compare x/control x/dim x/drug -o plots.csv")
	for _, quantity := range strings.Fields("D L alpha share_corral share_1 share_bound D_outside dwell") {
		dim, drug := rowOf(t, rows, "x/dim", quantity), rowOf(t, rows, "x/drug", quantity)
		if dim["file_a"] != "x/control" || dim["a"] != drug["a"] || dim.number("p_adjusted") < 0.05 {
			t.Errorf("%v\n%v", dim, drug)
		}
		if !dim.warns("acquisition_differs") || drug.warns("acquisition_differs") {
			t.Errorf("the warnings are %q and %q", dim["warnings"], drug["warnings"])
		}
	}
	r := rowOf(t, rows, "x/drug", "share_corral")
	within(t, "the change in corrals", r.number("difference"), 0.6, 0.15)
	if r["ratio"] != "" || !(r.number("p_adjusted") < 0.05 && r.number("p_adjusted") > r.number("p")) {
		t.Error(r)
	}

	// The figure's first panel is its headline: a dot for each cell, and each condition's mean.
	var dots []float64
	for _, p := range parseCSV(t, load(t, "plots.csv")) {
		switch {
		case p["panel"] != "a" || p["category"] != "drug":
		case p["y_lo"] == "":
			dots = append(dots, p.number("y"))
		default:
			within(t, p["plot"], p.number("y"), 100*r.number("b"), 1e-9)
		}
	}
	if len(dots) != 3 {
		t.Fatalf("the dots are %v", dots)
	}
	within(t, "the mean of the dots", (dots[0]+dots[1]+dots[2])/3, 100*r.number("b"), 1e-9)

	text := stdoutOf(t, "compare x/control x/drug")
	const headline = `drug differs: the fraction in corrals is \d\d% against at most \d+% in control, \+\d\d points`
	if !regexp.MustCompile(headline).MatchString(text) {
		t.Error(text)
	}
}

func TestOtherCamerasAreWarnedOf(t *testing.T) {
	t.Chdir(t.TempDir())
	cells(t, "fast", 1, "--model free --dt 20ms --tracks 400")
	cells(t, "slow", 1, "--model free --dt 50ms --tracks 400")
	stdout, stderr, _ := call(t, "compare fast slow --format csv")
	r := rowOf(t, parseCSV(t, stdout), "slow", "D")
	within(t, "the ratio of D", r.number("ratio"), 1, 0.15)
	if !r.warns("acquisition_differs") || !strings.Contains(stderr, "frame interval 50.0 ms against 20.0 ms") {
		t.Error(r, stderr)
	}
}
