package cli

import (
	"encoding/base64"
	"fmt"
	"html"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/corral/corral/internal/support/version"
)

// experiment makes three conditions in the working folder, with a cell that stands apart and a file that is no table.
func experiment(t *testing.T, count int) {
	cells(t, "control", count, "--free-share 0.7")
	cells(t, "low", count, "--free-share 0.7")
	cells(t, "high", count, "--free-share 0.3")
	put(t, "low/<i>a.csv", stdoutOf(t, "simulate --n 15 --tracks 100 --model free --noise 25nm --D 1"))
	put(t, "high/<script>.txt", "Dishes 3 and 4 dried out.\n")
}

// download returns the rows of a CSV file that lies within a page.
func download(t *testing.T, page, name string) string {
	t.Helper()
	match := regexp.MustCompile(`download="` + name + `" href="data:text/csv;[^,]*,([^"]*)"`).FindStringSubmatch(page)
	if match == nil {
		t.Fatalf("the page does not offer %s", name)
	}
	text, err := base64.StdEncoding.DecodeString(html.UnescapeString(match[1]))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// inOrder fails unless the page holds the texts, one after another.
func inOrder(t *testing.T, page string, texts ...string) {
	t.Helper()
	rest := html.UnescapeString(page)
	for _, text := range texts {
		var found bool
		if _, rest, found = strings.Cut(rest, text); !found {
			t.Fatalf("the page lacks %q, or has it out of order", text)
		}
	}
}

func TestFromFoldersToAPage(t *testing.T) {
	t.Chdir(t.TempDir())
	experiment(t, 5)
	if _, stderr, code := call(t, "report control low high --quick --exposure 1ms --outliers drop -o one.html"); code != 1 {
		t.Fatalf("exit %d: %s", code, stderr)
	}
	page := load(t, "one.html")
	inOrder(t, page, "No clear difference", "high differs:", "the fraction in corrals is",
		"Not read: high/<script>.txt",
		"low/<i>a.csv: Kept, though unlike", "Fraction in corrals", "Distribution of D", "Ensemble MSD", "Jump distances",
		"Map of", "Typical tracks", `class="marked"`, "<i>a.csv", "low, 600 tracks from 6 cells", "version "+version.Text(),
		"exposure of 1.00 ms", "were treated as gaps", "Calderon, 2013", "Holm", "10.1103/PhysRevE.88.012707")
	if outside := regexp.MustCompile(`(?i)<script|<i>|<link|<img|https?://|url\(|@import|NaN`).FindString(
		regexp.MustCompile(`base64,[^"]*`).ReplaceAllString(page, "")); outside != "" {
		t.Errorf("the page holds %q", outside)
	}

	compared, _, _ := call(t, "compare control low high --quick --exposure 1ms --outliers drop --format csv")
	if got := download(t, page, "comparisons.csv"); got != compared {
		t.Errorf("the page offers\n%s\nand compare gives\n%s", got, compared)
	}
	rows := parseCSV(t, download(t, page, "cells.csv"))
	for _, r := range rows {
		apart, d := r["file"] == "low/<i>a.csv", 0.2
		if apart {
			d = 1
		}
		within(t, r["file"]+": the mobile D", r.number("D_outside"), d, 0.25)
		if r.warns("stands_apart") != apart || r["tracks"] != "100" {
			t.Error(r)
		}
	}
	if len(rows) != 16 {
		t.Errorf("%d cells", len(rows))
	}

	// The page's own command makes it again, byte for byte.
	command := regexp.MustCompile(`<pre>corral (.*)</pre>`).FindStringSubmatch(page)[1]
	call(t, html.UnescapeString(command))
	if load(t, "report.html") != page {
		t.Errorf("%s makes another page", command)
	}
}

func TestTheReportOfOneTrackAndOfOneFile(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "a.csv", stdoutOf(t, "simulate --tracks 6"))
	for flags, texts := range map[string][]string{
		"--track 3": {"a.csv, track 3", "L = ", "Raw against corrected"},
		"":          {"Overall:", "Jump distances", "The longest track: raw against corrected"},
	} {
		stdoutOf(t, "report a.csv --force -o a.html "+flags)
		r := rowsOf(t, "fit --axis xy a.csv "+flags)[0]
		widths := fmt.Sprintf(`"raw">%.0f</td><td data-column="corrected">%.0f<`, 1000*r.number("L_raw"),
			1000*r.number("L_corrected"))
		inOrder(t, load(t, "a.html"), append(texts, widths, "Trajectory", "MSD", "Innovation covariance", "Methods",
			"Calderon")...)
	}
}

func TestAReportGoesOnPastWhatItCannotUse(t *testing.T) {
	t.Chdir(t.TempDir())
	cells(t, "a", 2, "--model free")
	cells(t, "b", 1, "--model free")
	put(t, "a/pixels.csv", "track,frame,x,y\n1,0,0,0\n1,1,1,2\n")
	put(t, "b/spots.csv", "track,frame,t [s],x [um],y [um]\n1,0,0,0,0\n2,1,0.025,1,2\n")
	put(t, "few.csv", "track,frame,t [s],x [um],y [um]\n1,0,0,0,0\n1,1,0.025,1,2\n")
	for range 2 { // the second time, the page lies among the files
		if _, stderr, code := call(t, "report missing a few.csv b --force -o a/page.html"); code != 1 ||
			strings.Contains(stderr, "page.html:") {
			t.Fatalf("exit %d: %s", code, stderr)
		}
		inOrder(t, load(t, "a/page.html"), "b against a", "the others are set against a", "Not read: missing",
			"Left out: a/pixels.csv: it is in", "Left out: few.csv", "b/spots.csv: It is left out")
	}
	for line, want := range map[string]int{
		"report a": 2, "report a -o a.pdf": 2, "report a -o a/page.html": 1, "report a -o none/a.html": 1,
		"report missing -o none.html": 1,
	} {
		if _, stderr, code := call(t, line); code != want || strings.Contains(stderr, "read as") {
			t.Errorf("%s: exit %d: %s", line, code, stderr)
		}
	}
	if _, err := os.Stat("none.html"); err == nil {
		t.Error("a page of nothing was written")
	}
}
