package ui

import (
	"flag"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
)

var everySize = flag.Bool("every-size", false, "draw at each of the 17,821 sizes up to 250×70, not only along "+
	"the edges")

// tours reach every screen from the samples.
var tours = []string{
	"", "z", "m", "tab tab tab tab", "enter", "?", "g", "i", "o", "c", ":", "2 z", "3", "4", "4 : b o x enter", "4 z",
	"5", "5 : r a w enter tab z", "n n n n n n n w", "N N N N N N N N a", "P P P P P P P P u", "C",
	"N N N N N N N N N N 5 w", "6", "6 space", "6 esc", "6 esc end enter", "6 esc end enter down enter", "space", "B",
	"O space right T", "O + + z", "E X",
}

// startTour presses the keys, with a Lab that is soon done and few tracks in the table.
func startTour(t *testing.T, cfg Config, keys string) *driver {
	d := start(t, cfg)
	d.lab().settings.Tracks = 20
	for k := range d.files.sources {
		d.files.edit(k, func(src *source.Source) { src.Tracks = min(src.Tracks, 40) })
	}
	return d.keys(keys)
}

func (d *driver) checkBounds(width, height int) {
	d.Helper()
	d.size = size{width, height}
	lines := d.draw().lines
	if len(lines) != height {
		d.Fatalf("at %d×%d there are %d lines", width, height, len(lines))
	}
	for _, line := range lines {
		if got := ansi.StringWidth(line); got > width || strings.ContainsAny(line, "\n\r") {
			d.Fatalf("at %d×%d a line is %d wide: %q", width, height, got, line)
		}
	}
}

func TestEveryScreenKeepsItsBoundsAndCanBeDrawnInASCII(t *testing.T) {
	for _, tour := range tours {
		t.Run(tour, func(t *testing.T) {
			t.Parallel()
			d := startTour(t, Config{}, tour)
			for width := range 251 {
				for height := range 71 {
					// The diagonals meet every width and every height, on both sides of each change of layout.
					if *everySize || height == (width*29)%71 || width == smallest.width && height <= 26 {
						d.checkBounds(width, height)
					}
				}
			}
			d.theme = newTheme(Terminal{ASCII: true})
			for _, s := range []size{{80, 24}, {140, 100}} {
				d.checkBounds(s.width, s.height)
				if text := d.View().Content; strings.ContainsFunc(text, func(r rune) bool { return r > '~' }) {
					t.Fatalf("it is not ASCII:\n%s", text)
				}
			}
		})
	}
}

var notANumber = regexp.MustCompile(`NaN|\bInf\b|%!`)

func TestOddTracksGetASentenceInEveryView(t *testing.T) {
	rows := func(n int, x func(i int) float64) string {
		text := "frame,x [um],y [um]\n"
		for i := range n {
			text += fmt.Sprintf("%d,%g,%g\n", i, x(i), x(i+1))
		}
		return text
	}
	for _, c := range []struct{ name, content, sentence string }{
		{"constant", rows(50, func(int) float64 { return 1 }), "position never changes"},
		{"one point", rows(1, func(i int) float64 { return float64(i) }), "Too short"},
		{"huge", rows(50, func(i int) float64 { return 1e200 * math.Sin(float64(i*i)) }), "too large or too small"},
		{"straight", rows(50, func(i int) float64 { return float64(i) }), "Directed"},
		{"zigzag", rows(50, func(i int) float64 { return float64(i % 2) }), "May be immobile"},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := start(t, Config{Paths: []string{writeFile(t, "odd.csv", c.content)}}).keys("b").see(c.sentence)
			d.lab().settings.Tracks = 20
			for key := range strings.FieldsSeq("tab tab tab tab tab m m w w v x D A e = i esc c esc y 2 tab tab 3 " +
				"4 t 5 w esc O + space right space T space space tab X enter 5 E X X a u C right y 1 right down right n") {
				if text := d.keys(key).text(); notANumber.MatchString(text) {
					t.Fatalf("after %s:\n%s", key, text)
				}
			}
		})
	}
}

func TestAFileThatCannotBeReadEndsWithItsReason(t *testing.T) {
	for path, reason := range map[string]string{
		writeFile(t, "empty.csv", ""):          "empty",
		filepath.Join(t.TempDir(), "gone.csv"): "no such file",
	} {
		d := start(t, Config{Paths: []string{path}})
		if err := Failures(d.app); !d.quitting || err == nil || !strings.Contains(err.Error(), reason) ||
			!strings.Contains(err.Error(), path) {
			t.Errorf("%s: quitting %v, error %v", path, d.quitting, err)
		}
	}
}

func TestOneBadFileDoesNotStopAFolder(t *testing.T) {
	good := simulatedFile(t, param.PaperCase().Sim, 2)
	start(t, Config{Paths: []string{writeFile(t, "empty.csv", ""), good}}).
		see("1 file could not be read", "Estimates on xy from 100 points").keys("i").see("empty.csv")
}

func TestNamesFromFilesCannotSteerTheTerminal(t *testing.T) {
	content := "track,frame,x,y\n"
	for i := range 30 {
		content += fmt.Sprintf("\"a\x1b]0;title\x07\u009b2J\",%d,%g,%g\n", i, math.Sin(float64(i)),
			math.Cos(float64(i*i)))
	}
	d := start(t, Config{Paths: []string{writeFile(t, "b\x1b[2J.csv", content+"other,0,1,1\n")}})
	styles := regexp.MustCompile("\x1b\\[[0-9;]*m")
	for key := range strings.FieldsSeq("b i esc c esc s esc 5 a o") {
		if text := styles.ReplaceAllString(d.keys(key).View().Content, ""); strings.ContainsAny(text,
			"\x1b\x07\u009b") {
			t.Fatalf("after %s: %q", key, text)
		}
	}
}

func TestDetectTerminal(t *testing.T) {
	for env, want := range map[string]Terminal{
		"TERM=xterm LANG=en_US.UTF-8":              {Colour: true},
		"TERM=xterm LANG=en_US.UTF-8 LC_ALL=C":     {Colour: true, ASCII: true},
		"TERM=xterm LANG=C.utf8 NO_COLOR=yes":      {},
		"TERM=vt100 LANG=C.UTF-8":                  {ASCII: true},
		"TERM=linux LANG=C.UTF-8":                  {Colour: true, Console: true},
		"TERM=dumb":                                {ASCII: true, Dumb: true},
		"TERM=xterm LANG=C.UTF-8 SSH_CONNECTION=a": {Colour: true, Remote: true},
	} {
		if got := DetectTerminal(strings.Fields(env), false); got != want {
			t.Errorf("%s: got %+v, want %+v", env, got, want)
		}
	}
}

func TestHeldKeysMergeIntoOneRefit(t *testing.T) {
	d := start(t, Config{Terminal: Terminal{Remote: true}})
	d.opened.trackControls().choose("seed")
	for range 30 {
		d.send(tea.KeyPressMsg{Code: tea.KeyRight})
	}
	d.see("updating")
	shown := map[request]bool{d.fitter.scene.request: true}
	for d.pending > 0 {
		d.step()
		shown[d.fitter.scene.request] = true
	}
	if len(shown) > 3 || d.fitter.scene.request != d.files.request() || d.fitter.updating() {
		t.Errorf("30 keys showed %d fits, and ended on %+v", len(shown), d.fitter.scene.request.settings.Sim)
	}
}
