package cli

import (
	"encoding/json"
	"fmt"
	"math"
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
