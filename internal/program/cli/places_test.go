package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/corral/corral/model"
)

func TestPlacesStayPutUnderADriftThatIsRemoved(t *testing.T) {
	sim := model.Simulation{L: 0.3, D: 0.15, Noise: 0.02, Dt: 0.02, N: 8, Dims: 2, Seed: 4, Places: 4}
	text := new(strings.Builder)
	text.WriteString("track,frame,t [s],x [um],y [um]\n")
	write := func(id string, track model.Track, first float64) {
		for j, frame := range track.Frame {
			frame += first - track.Frame[0]
			fmt.Fprintf(text, "%s,%g,%.2f,%.4f,%.4f\n", id, frame, frame*0.02, track.Pos[model.X][j]+0.001*frame, track.Pos[model.Y][j])
		}
	}
	for i := range 100 {
		write(fmt.Sprint(i), sim.Track(i), float64(8*i))
	}
	for i := range 3 { // beads on the glass
		write(fmt.Sprint("bead", i), model.Simulation{Motion: model.Free, Noise: 0.02, Dt: 0.02, N: 800, Dims: 2, Seed: 5, L: 9, Places: 1}.Track(i), 0)
	}
	out, stderr, code := call(t, "places --quick --drift shared --format json "+fileOf(t, "cell.csv", text.String()))
	var places []struct {
		Kind string
		X    float64 `json:"centre_x"`
		L    float64 `json:"L_best"`
	}
	if err := json.Unmarshal([]byte(out), &places); err != nil || code != 0 || len(places) != 4 {
		t.Fatalf("exit %d: %s%s", code, stderr, out)
	}
	for _, p := range places {
		if p.Kind != "corral" || math.Abs(math.Remainder(p.X-0.9, 1.8)) > 0.06 || math.Abs(p.L-0.3) > 0.06 {
			t.Errorf("the place is %+v", p)
		}
	}
	if _, stderr, code := call(t, "places "+simulated(t, "--dims 1 --tracks 3")); code != 1 || !strings.Contains(stderr, "x and y") {
		t.Errorf("on one axis, exit %d: %s", code, stderr)
	}
}

func TestPicassosNineStructuresAreNineBindingSites(t *testing.T) {
	sites := rowsOf(t, "places --quick --exposure 100ms "+published(t, "CORRAL_EXPERIMENTS", "picasso_events.csv"))
	for _, r := range sites { // each structure has 12 sites that lie 20 nm apart
		if width := r.number("L_best"); r["kind"] != "binding_site" || width < 0.045 || width > 0.08 {
			t.Errorf("Picasso has the place %v", r)
		}
	}
	if len(sites) != 9 {
		t.Errorf("Picasso has %d places", len(sites))
	}
}

func TestPlacesPlantedInARealCellAreFound(t *testing.T) {
	cell, err := os.ReadFile(published(t, "CORRAL_CELLS", "halo_nls.csv"))
	if err != nil {
		t.Fatal(err)
	}
	text := bytes.NewBuffer(cell)
	sim := model.Simulation{L: 0.3, D: 0.4, Noise: 0.035, Dt: 0.00748, N: 8, Dims: 2, Seed: 1, Places: 4}
	for i := range 80 {
		visit := sim.Track(i)
		for j, frame := range visit.Frame {
			fmt.Fprintf(text, "%d,%g,%.5f,%.4f,%.4f\n", 1e6+i, frame, frame*sim.Dt, 12+visit.Pos[model.X][j], 6+visit.Pos[model.Y][j])
		}
	}
	corrals := 0
	for _, r := range rowsOf(t, "places --quick "+fileOf(t, "planted.csv", text.String())) {
		if r["kind"] != "corral" {
			continue
		}
		corrals++
		if math.Abs(math.Remainder(r.number("centre_x")-12.9, 1.8)) > 0.06 || math.Abs(r.number("L_best")-0.3) > 0.06 {
			t.Errorf("the place is %v", r)
		}
	}
	if corrals != 4 {
		t.Errorf("%d of 4 are found", corrals)
	}
}
