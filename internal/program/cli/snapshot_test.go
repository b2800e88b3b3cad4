package cli

import (
	"flag"
	"fmt"
	"html"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/corral/corral/internal/support/version"
)

var updateSnapshots = flag.Bool("update-snapshots", false, "write testdata/snapshots.txt anew")

// snapshots are commands on the samples. OUT stands for a file that one writes.
var snapshots = []string{
	"show 1_paper.csv", "show 2_box.csv --points 60", "show 8_hop.csv", "show 11_fence.csv", "show 12_transient.csv",
	"show 15_moving_corral.csv", "show 16_ellipse.csv", "show 17_channel.csv", "fit 19_three_axes.csv --axis xyz",
	"fit 3_slow.csv 4_free.csv 5_noise.csv 10_subdiffusion.csv 18_disc.csv",
	"fit 6_blinking.csv --noise 25nm", "fit 7_blur.csv --exposure 1frame --drift linear", "fit 9_many.csv",
	"fit 16_ellipse.csv --axis xy --format csv", "pool 9_many.csv", "pool 13_control.csv --axis xy",
	"segment 11_fence.csv", "segment 12_transient.csv", "segment 8_hop.csv --drift linear --format csv",
	"segment 13_control.csv --summary --format csv", "populations 13_control.csv --depth 700nm",
	"populations 13_control.csv 14_treated.csv", "populations 12_transient.csv --format csv",
	"populations 14_treated.csv -o OUT.csv", "compare 13_control.csv 14_treated.csv -o OUT.csv",
	"compare 13_control.csv 14_treated.csv --format csv",
	"plot 8_hop.csv -o OUT.csv", "plot 16_ellipse.csv -o OUT.csv", "plot 1_paper.csv --plot gain -o OUT.csv",
	"plot 8_hop.csv --plot rolling -o OUT.csv", "plot 1_paper.csv --plot profile -o OUT.csv",
	"plot 18_disc.csv --plot spread -o OUT.csv", "plot 1_paper.csv --plot innovations -o OUT.csv",
	"plot 1_paper.csv --plot autocorrelation -o OUT.csv", "plot 1_paper.csv --plot histogram -o OUT.csv",
	"plot 4_free.csv --drift linear --plot drift -o OUT.csv", "plot 9_many.csv --plot L -o OUT.csv",
	"label 12_transient.csv --frames 40:", "plot 9_many.csv --plot local-D -o OUT.csv",
	"report 13_control.csv 14_treated.csv -o OUT.html", "report 1_paper.csv -o OUT.html",
}

var (
	longNumber = regexp.MustCompile(`\d+\.\d{6,}(e[-+]\d+)?`)
	markup     = regexp.MustCompile(`(?s)<svg.*?</svg>|<style.*?</style>|<pre.*?</pre>|<[^>]*>`)
	blanks     = regexp.MustCompile(`\s*\n\s*`)
)

// toThreeDigits rounds the numbers of CSV, whose last digits depend on the processor.
func toThreeDigits(text string) string {
	return longNumber.ReplaceAllStringFunc(text, func(number string) string {
		value, _ := strconv.ParseFloat(number, 64)
		return fmt.Sprintf("%.3g", value)
	})
}

// seriesSums gives the count of each series in the numbers of a figure, and the sums of their sizes.
func seriesSums(t *testing.T, numbers string) (text string) {
	var names []string
	sums := map[string]*[4]float64{}
	for _, row := range parseCSV(t, numbers) {
		name := row["plot"] + ", " + row["series"]
		if sums[name] == nil {
			names, sums[name] = append(names, name), new([4]float64)
		}
		sums[name][0]++
		for k, field := range []string{"x", "y", "y_error"} {
			value, _ := strconv.ParseFloat(row[field], 64) // an empty one adds nothing
			sums[name][k+1] += max(value, -value)
		}
	}
	for _, name := range names {
		text += fmt.Sprintf("%s: %.3g\n", name, *sums[name])
	}
	return text
}

// The other tests hold results to the truth. This one shows every change in what users read, meant or not.
func TestCommandsPrintWhatTheyDid(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("other processors round differently")
	}
	path, _ := filepath.Abs("testdata/snapshots.txt")
	dir := t.TempDir()
	t.Chdir("../../../sample_tracks")
	var all strings.Builder
	for i, command := range snapshots {
		out := filepath.Join(dir, strconv.Itoa(i))
		text := toThreeDigits(stdoutOf(t, strings.Replace(command, "OUT", out, 1)))
		switch {
		case strings.HasSuffix(command, "OUT.csv"):
			text += seriesSums(t, load(t, out+".csv"))
		case strings.HasSuffix(command, "OUT.html"):
			text += blanks.ReplaceAllString(html.UnescapeString(markup.ReplaceAllString(load(t, out+".html"), " ")), "\n")
		}
		fmt.Fprintf(&all, "$ corral %s\n%s\n", command, strings.ReplaceAll(text, version.Text(), "devel"))
	}
	if *updateSnapshots {
		if err := os.WriteFile(path, []byte(all.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	want := strings.Split(load(t, path), "\n$ ")
	for i, got := range strings.Split(all.String(), "\n$ ") {
		if i >= len(want) || got != want[i] {
			t.Errorf("this has changed; if that is meant, run the test with -update-snapshots and read the diff:\n%s", got)
		}
	}
}
