//go:build unix

package e2e

import (
	"encoding/csv"
	"encoding/xml"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"
)

func TestFieldsAreThePromisedOnes(t *testing.T) {
	const promised = "file,track,axis,n,dt,length_unit,time_unit,kappa_raw,D_raw,noise_raw,L_raw,radius_raw,loglik_raw,kappa_corrected,L_corrected,radius_corrected,kappa_best,D_best,noise_best,L_best,radius_best,kappa_lo,kappa_hi,D_lo,D_hi,noise_lo,noise_hi,L_lo,L_hi,radius_lo,radius_hi,verdict,p_free,p_noise,p_fit,warnings,D_free,noise_free,loglik_hand,reason,motion,alpha,alpha_lo,alpha_hi,outliers,exposure,pixel_size,version,D_free_lo,D_free_hi,speed,frames_to_tell"
	f := newFolder(t)
	f.run("corral simulate --tracks 2 > a.csv")
	manual, err := os.ReadFile("../../../docs/output.md")
	if err != nil {
		t.Fatal(err)
	}
	described := func(name string) bool {
		estimate := strings.TrimSuffix(strings.TrimSuffix(name, "_lo"), "_hi")
		return strings.Contains(string(manual), "`"+strings.TrimRight(name, "0123456789")) ||
			strings.Contains(string(manual), "`"+estimate+"`")
	}
	for line, want := range map[string]string{
		"fit": promised, "fit --quick": promised, "pool": strings.Replace(promised, ",n,", ",n,tracks,", 1),
		"segment":               "file,track,first_frame,last_frame,motion,centre_x,centre_y,axis,n,dt,",
		"label":                 "file,track,frame,t,x,y,z,state,p_bound,p_corral,p_mobile,segment,place,",
		"segment --summary":     "file,axis,tracks,",
		"populations":           "file,population,motion,share,share_lo,share_hi,share_tracks,",
		"populations --members": "file,track,", "compare a.csv": "quantity,a,b,ratio,ratio_lo,ratio_hi,p,resampled,",
	} {
		table, err := csv.NewReader(strings.NewReader(f.run("corral " + line + " a.csv --format csv"))).ReadAll()
		if err != nil || !strings.HasPrefix(strings.Join(table[0], ","), want) {
			t.Fatalf("%s: %v, %v", line, table, err)
		}
		json := f.run("corral " + line + " a.csv --format json")
		for _, name := range table[0] {
			if strings.Count(json, `"`+name+`":`) != len(table)-1 || !described(name) {
				t.Errorf("%s: %s is missing from the JSON or the manual", line, name)
			}
		}
	}
}

func TestQuickGivesTheSameRawAndCorrected(t *testing.T) {
	f := newFolder(t)
	full, quick := f.rows("corral simulate | corral fit -"), f.rows("corral simulate | corral fit - --quick")
	for i, axis := range []string{"x", "y", "xy"} {
		if q := quick[i]; q.Axis != axis || q.KappaCorrected != full[i].KappaCorrected || q.LBest != 0 ||
			full[i].LBest == 0 {
			t.Errorf("quick %+v, full %+v", q, full[i])
		}
	}
}

func TestOutputIsTheSameOnAnyNumberOfCores(t *testing.T) {
	f := newFolder(t)
	f.run("corral simulate --tracks 150 --n 40 > a.csv")
	for _, line := range []string{"fit a.csv --format csv", "pool a.csv --format json", "paper --trials 10",
		"segment a.csv --format csv", "populations a.csv --members --format csv"} {
		if f.run("GOMAXPROCS=1 corral "+line) != f.run("GOMAXPROCS=5 corral "+line) {
			t.Errorf("%s differs", line)
		}
	}
}

func TestOneBadFileOrTrackStopsNothing(t *testing.T) {
	f := newFolder(t)
	f.run(`mkdir d; corral simulate --dims 1 | gzip > d/c.gz; : > d/a.csv; corral simulate --dims 1 --tracks 2 | head -104 > d/b.csv`)
	stdout, stderr, code := f.try("corral fit d --format json")
	var got []string
	for _, r := range f.parse(stdout) {
		got = append(got, r.File+" "+r.Verdict)
	}
	if want := []string{"d/b.csv confined", "d/b.csv too_short", "d/c.gz confined"}; code != 1 ||
		!strings.Contains(stderr, "d/a.csv") || !slices.Equal(got, want) {
		t.Errorf("exit %d, rows %q, notes %s", code, got, stderr)
	}
}

func TestWrongCallsAreExplained(t *testing.T) {
	f := newFolder(t)
	f.run(`corral simulate > a.csv; tail -n +2 a.csv > bare.csv`)
	f.fails("corral fit bare.csv", 1, "--columns")
	for line, phrase := range map[string]string{
		"fit": "name a file", "fit a.csv --dt fast": "--dt", "fit a.csv --format xml": "table, csv or json",
		"fit a.csv --track 9": "9", "fit a.csv --axis z": "no axis z", "simulate --n 0": "--n",
		"simulate --exposure 1s": "exposure", "plot a.csv -o a.gif": ".svg",
		"paper --trials 0": "--trials", "serve": "who may connect", "--loud": "unknown flag",
	} {
		f.fails("corral "+line, 2, phrase)
	}
}

func TestManyTracksGetASummaryAndAPool(t *testing.T) {
	f := newFolder(t)
	f.run("corral simulate --tracks 2000 --n 8 --L 500nm --noise 30nm > a.csv")
	if table := f.run("corral fit a.csv"); strings.Count(table, "\n") > 20 || !strings.Contains(table, "corral pool") {
		t.Errorf("the table is:\n%.2000s", table)
	}
	if r := f.rows("corral pool a.csv --axis xy")[0]; r.Tracks != 2000 || r.Verdict != "confined" ||
		math.Abs(r.LBest/0.5-1) > 0.08 || r.LRaw > 0.4 {
		t.Errorf("the pool is %+v", r)
	}
}

func TestFitStopsOnAClosedPipeOrCtrlC(t *testing.T) {
	f := newFolder(t)
	f.run("corral simulate --tracks 20000 --n 30 > a.csv")
	if _, stderr, _ := f.try("corral fit a.csv --format csv | head -1"); strings.Count(stderr, "\n") != 1 {
		t.Errorf("a closed pipe gave %s", stderr)
	}
	term := f.open(80, 24, "exec corral fit a.csv --format json > out.json")
	term.see(`\d+ of 20000 tracks fitted`)
	term.press(ctrlC)
	term.ends(130)
	if rows := f.parse(f.run("cat out.json")); len(rows) == 0 || len(rows) >= 60000 {
		t.Errorf("%d rows were written", len(rows))
	}
}

func TestNamesStayText(t *testing.T) {
	const name = "=cmd()<script>&"
	f := newFolder(t)
	f.run(`corral simulate | sed '2,$s/^[^,]*/=cmd()<script>\&/' > a.csv; corral plot a.csv -o a.svg`)
	if got := f.rows("corral fit a.csv")[0].Track; got != name ||
		!strings.Contains(f.run("corral fit a.csv --format csv"), ",'"+name+",") {
		t.Errorf("JSON has %q, or CSV has no apostrophe", got)
	}
	svg, found := xml.NewDecoder(strings.NewReader(f.run("cat a.svg"))), false
	for token, err := svg.Token(); err != io.EOF; token, err = svg.Token() {
		if err != nil {
			t.Fatal(err)
		}
		text, _ := token.(xml.CharData)
		found = found || strings.Contains(string(text), name)
	}
	if !found {
		t.Error("the name is not in the SVG's text")
	}
}

func TestPlotWritesEachFormatAndNeverOverwrites(t *testing.T) {
	f := newFolder(t)
	f.run("corral simulate > a.csv; cp a.csv input.svg; echo mine > old.png")
	f.fails("corral plot a.csv -o old.png", 1, "--force")
	f.fails("corral plot input.svg -o input.svg --force", 1, "input file")
	if got := f.run("cat old.png; cmp a.csv input.svg"); got != "mine\n" {
		t.Errorf("the old file became %.20q", got)
	}
	got := f.run("corral plot a.csv -o old.png --force; corral plot a.csv -o a.pdf; head -c4 old.png; head -c4 " +
		"a.pdf; ls -A")
	if want := "\x89PNG%PDFa.csv\na.pdf\ninput.svg\nold.png\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestCompletion(t *testing.T) {
	f := newFolder(t)
	if got := f.run("corral completion bash | bash -n && corral __complete simulate --model ''"); !strings.Contains(got,
		"directed") {
		t.Errorf("got %q", got)
	}
}

func TestNamesStayUTF8WhateverTheLocale(t *testing.T) {
	f := newFolder(t)
	f.run("corral simulate --dims 1 > 细胞1.csv")
	for flags, want := range map[string]string{"csv": "细胞1.csv,", "json": `"细胞1.csv"`, "csv --ascii": "??1.csv,",
		"json --ascii": `"\u7ec6\u80de1.csv"`} {
		if got := f.run("LC_ALL=C corral fit 细胞1.csv --format " + flags); !strings.Contains(got, want) {
			t.Errorf("%s: %s", flags, got)
		}
	}
}

func TestReplacingAFileKeepsItsModeAndItsLink(t *testing.T) {
	got := newFolder(t).run(`corral simulate > a.csv; mkdir d; echo > d/real.svg; chmod 640 d/real.svg; ln -s d/real.svg link.svg
		corral plot a.csv -o link.svg --force; ls -l d/real.svg | cut -c1-10; readlink link.svg; head -c5 d/real.svg`)
	if want := "-rw-r-----\nd/real.svg\n<?xml"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAHangupIsIgnoredUnderNohup(t *testing.T) {
	f := newFolder(t)
	server := f.open(80, 24, "trap '' HUP; exec corral serve --open --listen 127.0.0.1:0 --host-key key")
	address := "127.0.0.1:" + server.see(`ssh -p (\d+)`)[1]
	server.cmd.Process.Signal(syscall.SIGHUP)
	f.run("corral simulate --tracks 1500 > a.csv")
	fit := f.open(80, 24, "trap '' HUP; exec corral fit a.csv --axis x --format json > out.json")
	fit.see("read as")
	fit.cmd.Process.Signal(syscall.SIGHUP)
	fit.ends(0)
	if rows := f.parse(f.run("cat out.json")); len(rows) != 1500 {
		t.Errorf("%d rows were written", len(rows))
	}
	newScreen(t, 80, 24).connect(address)()
}
