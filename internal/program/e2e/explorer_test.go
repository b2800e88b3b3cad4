//go:build unix

package e2e

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

// agrees checks the raw, corrected and best κ and L on screen against a row, to their three digits.
func (s *screen) agrees(r row) {
	s.Helper()
	for label, want := range map[string][3]float64{
		"κ, 1/s": {r.KappaRaw, r.KappaCorrected, r.KappaBest},
		"L, nm":  {1000 * r.LRaw, 1000 * r.LCorrected, 1000 * r.LBest},
	} {
		for i, cell := range s.see(label + ` +([\d.]+) +([\d.]+) +\S+% +\(?([\d.]+)`)[1:] {
			if got, _ := strconv.ParseFloat(cell, 64); math.Abs(got/want[i]-1) > 0.005 {
				s.Errorf("%s is %g on screen and %g in the command's row:\n%s", label, got, want[i], s.text())
			}
		}
	}
}

func TestAKeyChangesNAndTheScreenAgreesWithFit(t *testing.T) {
	f := newFolder(t)
	f.run("corral simulate --n 400 --noise 25nm > a.csv")
	term := f.open(80, 24, "exec corral a.csv")
	term.see("from 400 points")
	term.agrees(f.rows("corral fit a.csv --axis xy")[0])
	n := term.press(left).see(`from (3\d\d) points`)[1]
	term.agrees(f.rows("corral fit a.csv --axis xy --points " + n)[0])
	term.resize(140, 45)
	term.see("Innovation covariance S")
	term.press("q")
	term.ends(0)
	term.see(`(?s)raw → corrected.*Corral: L.*corral show a.csv --points ` + n)
}

func TestThePrintedCommandGivesTheNumbersOnScreen(t *testing.T) {
	f := newFolder(t)
	f.run(`corral simulate --tracks 12 --n 150 --gaps 0.1 --noise 25nm > "it's.csv"`)
	f.run("corral simulate --tracks 12 --seed 2 > other.csv")
	typed := func(value string) string { return down + enter + value + enter }
	everyParameter := enter + "60" + enter
	for value := range strings.FieldsSeq("20ms 900nm 10ms 20nm 7 2 drop linear y zero 9") {
		everyParameter += typed(value)
	}
	for name, c := range map[string]struct{ args, keys, wait string }{
		"every parameter": {`"it's.csv"`, everyParameter, "on y from"},
		"a simulation":    {"", left + "d" + down + right + down + right + down + left + down + left, "from 80 points"},
		"a filtered pool": {`"it's.csv"`, "5/n>=135" + enter + "a", "Pooled on xy"},
		"a marked pool":   {`"it's.csv"`, "5  j a", ": 3 tracks"},
		"the table":       {`"it's.csv"`, "5/confined" + enter, `of 12 tracks \(confined\), on xy ─`},
		"populations":     {`"it's.csv"`, "u:depth" + enter + "700" + enter, "Overall:.*mobile."},
		"a comparison":    {`"it's.csv" other.csv`, "C", "95% interval +p +adj"},
	} {
		t.Run(name, func(t *testing.T) {
			f := folder{t, f.path}
			term := f.open(120, 40, "XDG_STATE_HOME="+t.TempDir()+" exec corral "+c.args)
			term.see("Estimates on xy")
			term.press(c.keys).see(c.wait)
			term.press("?").see("Keys") // a screen that is drawn after the last key
			term.press(escape).see(c.wait)
			shown := term.copied()
			term.press("c").see("The command")
			command := term.copied()
			// A simulation comes through a pipe, which rounds its positions and renames it.
			again := strings.ReplaceAll(f.run(command+" --format csv"), "\n-,", "\n1_paper.csv,")
			if rounded(shown) != rounded(again) {
				t.Errorf("%s gave\n%s\nand the screen\n%s", command, again, shown)
			}
		})
	}
}

func TestAPartOfAFolderIsRepeatedByItsCommand(t *testing.T) {
	f := newFolder(t)
	f.run("mkdir cells; for k in 1 2 3; do corral simulate --tracks 60 --n 20 --model free --seed $k > cells/$k.csv; done")
	term := f.open(80, 24, "exec corral cells")
	term.see(`3.csv +60`)
	term.press(down, "X").see(`2.csv +left out`)
	term.press(down, enter).see("Map of the states")
	term.press(" ", "\x1b[1;2C", "\x1b[1;2A", " ").see("1 region")
	term.press("T", "\x1b[1;2C\x1b[1;2C", " ", "\x1b[F", " ").see(`frames from \d+; 1 cell left out`)
	for _, page := range []string{"Map of the states ·", "3 cells"} {
		term.see(page)
		mobileD := term.see(`Mobile D = (.*?\))`)[1]
		shown := term.copied()
		term.press("c").see("The command")
		command := term.copied()
		if again := f.run(command + " --format csv"); again != shown || !strings.Contains(command, "--region") {
			t.Errorf("%s gave\n%s\nand the screen\n%s", command, again, shown)
		}
		if printed := strings.ReplaceAll(f.run(command), " µm²/s", ""); !strings.Contains(printed, strings.ReplaceAll(mobileD, " µm²/s", "")) {
			t.Errorf("the screen has D = %s, and the command\n%s", mobileD, printed)
		}
		term.press(escape).see(page)
		term.press(escape)
	}
}

// rounded cuts every decimal number to four digits.
func rounded(text string) string {
	return regexp.MustCompile(`\d+\.\d+`).ReplaceAllStringFunc(text, func(number string) string {
		v, _ := strconv.ParseFloat(number, 64)
		return fmt.Sprintf("%.4g", v)
	})
}

func TestPlainTerminals(t *testing.T) {
	colour := regexp.MustCompile(`\x1b\[(\d+;)*(3[0-8]|4[0-8]|9\d)[;m]`)
	for _, c := range []struct {
		env             string
		ascii, coloured bool
	}{{"TERM=vt100", true, false}, {"LC_ALL=C", true, true}, {"NO_COLOR=yes", false, false},
		{"TERM=linux", false, true}} {
		t.Run(c.env, func(t *testing.T) {
			term := newFolder(t).open(80, 24, c.env+" exec corral")
			term.see("from 100 points")
			term.press(left).see("from 80 points")
			term.press(ctrlC)
			term.ends(0)
			ascii := !bytes.ContainsFunc(term.stream(), func(r rune) bool { return r > '~' })
			if coloured := colour.Match(term.stream()); ascii != c.ascii || coloured != c.coloured {
				t.Errorf("ASCII %v, colour %v", ascii, coloured)
			}
		})
	}
}

func TestTheExplorerReadsAPipeAndEndsOnSignals(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGHUP} {
		term := newFolder(t).open(80, 24, "exec corral - < <(corral simulate --n 55)")
		term.see("from 55 points")
		term.cmd.Process.Signal(signal)
		term.ends(0)
	}
}

func TestAMissingFileLeavesASentence(t *testing.T) {
	term := newFolder(t).open(80, 24, "exec corral gone.csv")
	term.ends(1)
	term.see("gone.csv: there is no such file")
}

func TestNoTerminalGetsAPlainReport(t *testing.T) {
	f := newFolder(t)
	term := f.open(140, 200, "TERM=dumb exec corral --points 30")
	term.ends(0)
	if report := f.run("corral --points 30"); !strings.Contains(report, "κ raw") || bytes.Contains(term.stream(), []byte("\x1b")) {
		t.Errorf("a pipe got %q, and a dumb terminal %q", report, term.stream())
	}
}

func TestTheCursorAndTheMouse(t *testing.T) {
	f := newFolder(t)
	f.run("corral simulate --tracks 12 --n 60 --gaps 0.3 > a.csv")
	term := f.open(80, 24, "exec corral a.csv")
	term.see("12 tracks, 12 long enough")
	term.click("5 All").see("12 tracks, on xy ─")
	term.click("track  ").see("▲track")
	term.click("│ 7 ").see(`(?s)a.csv #7\b.*│>7 `)
	term.press(enter, "n").see(`(?s)\[1 Track\].*a.csv #8\b`)
	term.press("5").see(`│>8 `)
	term.press("\x1b[<65;10;8M").see(`│>9 `) // the wheel
	term.press("M").see("selects text")
	term.press("q")
	term.ends(0)
	if stream := term.stream(); bytes.LastIndex(stream, []byte("?1002l")) < bytes.LastIndex(stream, []byte("?1002h")) {
		t.Error("the mouse was not given back")
	}
}

func TestRememberingAndForgetting(t *testing.T) {
	f := newFolder(t)
	f.run("(echo frame,x,y; corral simulate | tail -n +2 | cut -d, -f2,4,5) > a.csv")
	visit := func(keys string, patterns ...string) {
		t.Helper()
		term := f.open(80, 24, "exec corral a.csv")
		term.see(patterns[0])
		term.press(keys).see(patterns[1])
		term.press("q")
		term.ends(0)
	}
	visit(down+enter+"25"+enter+enter, "How was this file recorded", "κ, 1/s")
	if got := f.run("corral fit a.csv --format csv; cat .local/state/corral/*.json"); !strings.Contains(got,
		",a.u.,frame,") || !strings.Contains(got, `"25ms"`) {
		t.Errorf("the command and the state give %s", got)
	}
	visit("Fyes"+enter, "(?s)κ, 1/s.*Restored: Δt 25ms", "Forgot")
	visit(escape, "How was this file recorded", "states no frame time")
}

func TestThePaletteIsAllThatOneMustKnow(t *testing.T) {
	f := newFolder(t)
	f.run("corral simulate --tracks 40 --n 30 --model free --noise 25nm > known.csv")
	f.run("(echo track,frame,x,y; tail -n +2 known.csv | cut -d, -f1,2,4,5) > bare.csv")
	term := f.open(80, 24, "exec corral bare.csv")
	term.see("How was this file recorded")
	term.press(escape).see("states no frame time")
	term.press(":calibrate" + enter).see("Positions are in")
	term.press("u" + enter + "25" + enter + enter).see("D, µm²/s")
	term.press(":bound fraction" + enter).see(`Overall: 0% \S+ bound`)
	term.press(":figure" + enter).see("Save")
	term.press("\x15bound.svg" + enter).see("Saved bound.svg")
	term.press(":make report" + enter).see(`\.html`)
	term.press("\x15cell.html" + enter).see("Saved cell.html")
	term.press(":quit" + enter)
	term.ends(0)
	if saved := f.run("cat bound.svg cell.html"); !strings.Contains(saved, "<svg") ||
		!strings.Contains(saved, "corral report bare.csv --dt 25ms --unit um") {
		t.Errorf("the files hold %.2000s", saved)
	}
}

func TestTheExplorerTakesTheFlagsOfAFilesAnswer(t *testing.T) {
	f := newFolder(t)
	f.run("corral simulate --tracks 40 --n 30 --model free --D 0.2 --noise 25nm > slow.csv")
	term := f.open(80, 24, "exec corral slow.csv --bound-below 5")
	term.see("D, µm²/s")
	term.press("u").see(`Overall: 100% \S+ bound`)
	term.press(":quit" + enter)
	term.ends(0)
	if said := f.run("corral slow.csv --bound-below 5 2>&1"); !strings.Contains(said, "corral populations uses") {
		t.Errorf("the plain report ignores the flag silently: %.500s", said)
	}
}

func TestTheCommandsQuestionAnAbsurdCalibration(t *testing.T) {
	f := newFolder(t)
	f.run("(echo frame,x,y; corral simulate --n 1000 --noise 25nm | tail -n +2 | cut -d, -f2,4,5) > um.csv")
	for flags, doubted := range map[string]bool{"--pixel-size 160nm": true, "--unit um": false} {
		said := f.run("corral fit um.csv --dt 25ms " + flags + " 2>&1")
		if strings.Contains(said, "Are the positions in µm already?") != doubted {
			t.Errorf("%s gives %s", flags, said)
		}
	}
}
