package ui

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/model"

	tea "charm.land/bubbletea/v2"
)

// scattered returns tracks in a field 10 µm wide and 200 frames long. Those on the left are bound, and the others free.
func scattered(count, points int) (tracks []model.Track) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range count {
		sim := model.Simulation{Motion: model.Free, D: 0.5 * float64(i%2), Noise: 0.025, Dt: 0.02, N: points, Dims: 2, Seed: 3}
		t, shift := sim.Track(i), [2]float64{6*float64(i%2) + 4*random.Float64(), 10 * random.Float64()}
		first := float64(random.IntN(200 - points))
		for j := range t.Frame {
			t.Frame[j] += first
			t.Pos[model.X][j] += shift[0]
			t.Pos[model.Y][j] += shift[1]
		}
		tracks = append(tracks, t)
	}
	return tracks
}

func (d *driver) mapPage() *mapPage { return d.views[4].(*allView).field }

// drag moves the mouse from one cell of the screen to another with a button down.
func (d *driver) drag(button tea.MouseButton, x0, y0, x1, y1 int) *driver {
	d.View()
	d.send(tea.MouseClickMsg{X: x0, Y: y0, Button: button})
	d.send(tea.MouseMotionMsg{X: x1, Y: y1, Button: button})
	d.send(tea.MouseReleaseMsg{X: x1, Y: y1, Button: button})
	d.settle()
	return d
}

func TestTheMapShowsTheAnswerAndABoxChangesIt(t *testing.T) {
	d := start(t, Config{Paths: []string{trackFile(t, scattered(300, 10)...)}}).keys("5 z").see("Overall: 50%", "█ bound", "5 µm")
	for _, line := range strings.Split(d.text(), "\n")[4:18] {
		if cells := []rune(line); strings.ContainsAny(string(cells[41:]), "█▀▄") || strings.Contains(string(cells[:37]), "░") {
			t.Fatalf("a state lies on the wrong side:\n%s", d.text())
		}
	}
	d.keys("tab").see("points per µm²").keys("tab").see("local D", "under 0.1").keys("tab")
	d.drag(tea.MouseLeft, 36, 4, 10, 18).see("Overall: 100%", "Selected: 150 of 300 tracks; 1 region", "not selected")
	d.drag(tea.MouseLeft, 2, 5, 8, 9).see("No track starts in the region", "the field spans x from", "Overall: 100%")
	d.keys("left").drag(tea.MouseLeft, 42, 20, 79, 20).see("frames from ")
	if frames := d.files.selection.Frames; frames.HasLast || math.Abs(frames.First-100) > 5 {
		t.Errorf("the second half of the strip is the frames %v", frames)
	}
	d.keys("r").see("Overall: 50%", "Everything is selected")
}

func TestZoomingKeepsTheCursorsPlaceAndLeadsToItsTrack(t *testing.T) {
	tracks := scattered(300, 10)
	d := start(t, Config{Paths: []string{trackFile(t, tracks...)}}).keys("O")
	d.View()
	window, want := &d.mapPage().window, tracks[8]
	window.cursor = [2]float64{want.Pos[model.X][0], want.Pos[model.Y][0]}
	d.keys("+ + + +").see("track "+want.ID+": 10 points, mostly bound", "■ bound", "200 nm")
	d.keys("X").see("is left out", "299 of 300 tracks; 1 track left out").keys("X").see("put back", "Everything")
	d.keys("enter").see("[1 Track]", "#"+want.ID).keys("esc").see("track " + want.ID + ":")
	before, perCell := window.X, window.PerCell
	if d.drag(tea.MouseRight, 40, 10, 30, 10); math.Abs(window.X-before-10*perCell) > 1e-9 {
		t.Errorf("a drag of 10 cells pans by %g", (window.X-before)/perCell)
	}
	d.keys(strings.Repeat("shift+right ", 10))
	if panned := (window.X - before) / perCell; panned < 30 || window.cursor[0] < window.X {
		t.Errorf("the cursor has pushed the window by %g cells", panned)
	}
	d.keys("0").see("5 µm")
}

func TestTheTableFiltersByState(t *testing.T) {
	d := start(t, Config{Paths: []string{trackFile(t, scattered(60, 8)...)}}).keys("5 /").reply("!bound").see("30 of 60 tracks")
	if slices.ContainsFunc(d.catalog.order, func(i int) bool { return d.catalog.listings[i].index%2 == 0 }) {
		t.Errorf("a bound track is listed:\n%s", d.text())
	}
}

func cellFolder(t *testing.T) string {
	dir := t.TempDir()
	for k := range 3 {
		content := readFile(t, trackFile(t, scattered(60, 8)[10*k:]...))
		if err := os.WriteFile(filepath.Join(dir, fmt.Sprintf("nucleus_cell%d.csv", k+1)), []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestAFolderOpensOnItsCellsAndItsSelectionIsRemembered(t *testing.T) {
	cfg := Config{Paths: []string{cellFolder(t)}, StateDir: t.TempDir()}
	d := start(t, cfg).see("3 cells", "nucleus_cell1.csv 60 50 (", "nucleus_cell3.csv 40 50 (")
	d.keys("down X").see("nucleus_cell2.csv left out", "100 of 150 tracks; 1 cell left out").keys("down")
	d.find("type a region").reply("5,-5,15,15").see("nucleus_cell3.csv 20 0 (", "nucleus_cell1.csv 60 50 (")
	d.find("bound below").reply("0.05").keys("esc home").see("ell1 1 ").keys("X").see("left out")

	d = start(t, cfg).see("Restored: the selection, bound below 0.05", "79 of 150 tracks; 1 region; 1 cell and 1 track left out")
	cfg.Selection.Regions = []source.Region{source.Box(-5, -5, 5, 15)}
	start(t, cfg).see("nucleus_cell3.csv 20 100 (")
	d.keys("F").reply("yes").miss("Selected")
	if left, _ := os.ReadDir(cfg.StateDir); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
}

func TestABoxInOneCellLeavesTheOthersTheirRegionAndTheFilterIsShown(t *testing.T) {
	cfg := Config{Paths: []string{cellFolder(t)}}
	cfg.Selection.Regions = []source.Region{source.Box(-5, -5, 5, 15)}
	d := start(t, cfg)
	d.find("type a region").reply("5,-5,15,15").see("cell1.csv 30 0 (", "cell3.csv 20 100 (")
	if !d.files.cell().Within(d.files.at.index) {
		t.Error("the open track lies outside the region")
	}
	d.keys("esc /").reply("n>=20").keys("O").see("Filter: n>=20")
	d.keys("esc E").see("Each cell has the answer", "Filter: n>=20")
}

func TestAFileStaysLeftOutOfItsFolderAfterItWasOpenedAlone(t *testing.T) {
	cfg := Config{Paths: []string{cellFolder(t)}, StateDir: t.TempDir()}
	start(t, cfg).keys("X").see("nucleus_cell1.csv left out")
	alone := Config{Paths: []string{filepath.Join(cfg.Paths[0], "nucleus_cell1.csv")}, StateDir: cfg.StateDir}
	start(t, alone).keys("5 X").see("left out").keys("X")
	start(t, cfg).see("nucleus_cell1.csv left out")
}

func TestARingOpensItsPlace(t *testing.T) {
	d := start(t, Config{Paths: []string{"../sample_tracks/21_places.csv"}}).keys("O").see("○ corral place")
	d.mapPage().window.cursor = [2]float64{0.9, 0.9}
	d.see("a corral: L = ").keys("enter").see("[1 Track]", "raw → corrected", "Its tracks", "6 places")
	v := d.place.visited.value
	if radius := d.row("radius, nm"); math.Abs(radius[0]-1000*v.Raw.Radius()) > 1 || math.Abs(radius[2]-1000*v.Radius().Value) > 1 {
		t.Errorf("the table has the radii %v", radius)
	}
	if radius := v.L.Value / math.Sqrt(6); math.Abs(radius-0.122) > 0.02 || !(v.Raw.Radius() < 0.9*radius) || math.Hypot(v.Centre[0]-0.9, v.Centre[1]-0.9) > 0.05 {
		t.Errorf("at %v the radius is %g µm, and raw %g", v.Centre, radius, v.Raw)
	}
	d.keys("enter").see("as a spring").keys("esc").see(fmt.Sprint("Place ", v.Number)).keys("esc").see("○ corral place")
	d.keys("1").find("see the places").see("Place 1,").keys("down").see("Place 2,").keys("1").see("as a spring")
	d.keys("O").find("see the places").keys("?").see("go to the next or the previous place")
	d.keys("esc u").see("population").keys("esc").see("Place 1,").keys("esc").see("○ corral place")
}

// BenchmarkMap times from a key that pans or zooms to its frame, for 100,000 tracks of 12 points at 140×45. The target is 50 ms.
func BenchmarkMap(b *testing.B) {
	d := start(b, Config{Paths: []string{trackFile(b, scattered(100_000, 12)...)}})
	d.send(tea.WindowSizeMsg{Width: 140, Height: 45})
	d.keys("O " + strings.Repeat("shift+right ", 9))
	keys := strings.Fields("+ shift+right shift+right + + + + + + - - - - - - - tab")
	var waits []time.Duration
	for turn := 0; b.Loop(); turn++ {
		pressed := time.Now()
		d.send(keyPress(keys[turn%len(keys)]))
		d.View()
		waits = append(waits, time.Since(pressed))
	}
	slices.Sort(waits)
	b.ReportMetric(float64(waits[len(waits)/2])/1e6, "ms-median")
	b.ReportMetric(float64(waits[len(waits)-1])/1e6, "ms-worst")
}
