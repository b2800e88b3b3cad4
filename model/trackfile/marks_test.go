package trackfile

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// listed is a row of a table of spots.
type listed struct {
	id          string
	frame, x, y float64
}

// walks returns tracks in a field of 20 by 20 that take steps of a size, and start in the first 100 frames.
func walks(r *rand.Rand, tracks, points int, step func() float64) (spots []listed) {
	for track := range tracks {
		s, size := listed{fmt.Sprint(track + 1), float64(r.IntN(100)), 20 * r.Float64(), 20 * r.Float64()}, step()
		for range points {
			s.frame, s.x, s.y = s.frame+1, s.x+size*r.NormFloat64(), s.y+size*r.NormFloat64()
			spots = append(spots, s)
		}
	}
	return spots
}

func tenth() float64 { return 0.1 }

// readSpots writes each position in a format.
func readSpots(t *testing.T, idName, format string, spots []listed) *File {
	t.Helper()
	var text strings.Builder
	text.WriteString(idName + ",frame,x,y\n")
	for _, s := range spots {
		fmt.Fprintf(&text, "%s,%g,"+format+","+format+"\n", s.id, s.frame, s.x, s.y)
	}
	f, err := readText(text.String(), "")
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func noted(f *File, kind NoteKind) bool {
	return slices.ContainsFunc(f.Remarks, func(n Note) bool { return n.Kind == kind })
}

func TestPositionsThatMeanLostAreLeftOut(t *testing.T) {
	for _, mark := range []float64{1e9, -1e30, math.MaxFloat32, math.MaxFloat64, -999, 9999, -9999.9, -159.84, 0, -1} {
		spots := walks(rand.New(rand.NewPCG(1, 2)), 20, 12, tenth)
		for _, i := range []int{5, 30, 31, 47} {
			spots[i].x, spots[i].y = mark, mark
		}
		f := readSpots(t, "track", "%g", spots)
		if f.Points() != len(spots)-4 || f.Track(0).Frame[5]-f.Track(0).Frame[4] != 2 ||
			!f.Concerns(NoteLostPoints, 0) || f.Concerns(NoteLostPoints, 1) {
			t.Errorf("%g leaves %d of %d points: %q", mark, f.Points(), len(spots), f.Notes)
		}
	}
}

func TestLostAndUnlinkedPointsAreCountedApart(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	spots := walks(r, 20, 12, tenth)
	spots[5].x, spots[30].y = 1e9, 1e9
	for frame := range 7 {
		spots = append(spots, listed{"-1", float64(frame), 20 * r.Float64(), 20 * r.Float64()})
	}
	notes := strings.Join(readSpots(t, "track", "%g", spots).Notes, " ")
	if !strings.Contains(notes, "2 points whose position") || !strings.Contains(notes, "7 points whose ID") {
		t.Errorf("the notes are %s", notes)
	}
}

func TestAMarkInOneCoordinateIsEnough(t *testing.T) {
	spots := walks(rand.New(rand.NewPCG(1, 2)), 20, 12, tenth)
	for i := range spots {
		spots[i].x += 10
	}
	spots[5].x, spots[30].x, spots[47].x = -1, -1, -1
	if f := readSpots(t, "track", "%.4f", spots); f.Points() != len(spots)-3 {
		t.Errorf("%d of %d points are left: %q", f.Points(), len(spots), f.Notes)
	}
}

func TestABeadInATrapMayHaveTheIDZero(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	spots := walks(r, 5, 100, func() float64 { return 0.002 })
	for frame := range 100 {
		spots = append(spots, listed{"0", float64(frame), 9 + 0.15*r.NormFloat64(), 9 + 0.15*r.NormFloat64()})
	}
	if f := readSpots(t, "particle", "%.4f", spots); f.Points() != len(spots) {
		t.Errorf("%d of %d points are left: %q", f.Points(), len(spots), f.Notes)
	}
}

func TestSpotsWhoseIDMeansUnlinkedAreLeftOut(t *testing.T) {
	for id, column := range map[string]string{"-1": "track_id", "0": "particle", "65535": "id", "-999": "track"} {
		r := rand.New(rand.NewPCG(1, 2))
		spots := walks(r, 20, 12, tenth)
		for frame := range 60 {
			spots = append(spots, listed{id, float64(frame), 20 * r.Float64(), 20 * r.Float64()})
		}
		if f := readSpots(t, column, "%.4f", spots); f.Points() != 240 || !noted(f, NoteLostPoints) || lost(f) {
			t.Errorf("%s = %s leaves %d points: %q", column, id, f.Points(), f.Notes)
		}
	}
}

func TestAnIDThatComesBackFarAwayIsAnotherMolecule(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	spots := walks(r, 30, 12, tenth)
	for _, s := range walks(r, 30, 12, tenth) {
		s.frame += 200
		spots = append(spots, s)
	}
	f := readSpots(t, "track", "%.4f", spots)
	if f.Len() != 60 || f.Points() != len(spots) || f.Track(1).ID != "1#2" || !f.Concerns(NoteReusedIDs, 0) {
		t.Errorf("got %d tracks of %d points: %q", f.Len(), f.Points(), f.Notes)
	}
}

func TestFreeMoleculesThatAreLongDarkAreNotCut(t *testing.T) {
	spots := walks(rand.New(rand.NewPCG(1, 2)), 40, 420, tenth)
	seen := slices.DeleteFunc(slices.Clone(spots), func(s listed) bool { return s.frame > 110 && s.frame < 410 })
	if f := readSpots(t, "track", "%.4f", seen); f.Len() != 40 {
		t.Errorf("got %d tracks: %q", f.Len(), f.Notes)
	}
}

// The molecules differ a thousandfold in speed, blink for long, and may start at the origin or have the ID 0.
func TestCleanFilesLoseNoPointAndKeepTheirTracks(t *testing.T) {
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 2))
		tracks, points, scale := 1+r.IntN(30), 3<<r.IntN(6), []float64{1, 10, 1000}[r.IntN(3)]
		all := walks(r, tracks, points, func() float64 { return math.Pow(10, -3*r.Float64()) })
		fromOrigin, dark := r.IntN(3) == 0, 0
		var spots []listed
		for i, s := range all {
			if start := all[i-i%points]; fromOrigin {
				s.x, s.y = s.x-start.x, s.y-start.y
			}
			if dark--; r.IntN(50) == 0 {
				dark = r.IntN(30)
			}
			if dark <= 0 || i%points == 0 {
				spots = append(spots, listed{fmt.Sprint(i / points), s.frame, s.x * scale, s.y * scale})
			}
		}
		format := []string{"%g", "%.3f", "%.1f", "%.0f"}[r.IntN(4)]
		if f := readSpots(t, "track", format, spots); f.Len() != tracks || f.Points() != len(spots) {
			t.Errorf("seed %d: %d tracks of %d points become %d of %d: %q",
				seed, tracks, len(spots), f.Len(), f.Points(), f.Notes)
		}
	}
}

// A bead in a stiff trap keeps nothing of its last position, so the clock is by far the smoothest column.
func TestAClockIsNeverAdvisedAsAPosition(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, points := range []int{15, 200, 30_000} {
		var text strings.Builder
		for track := range 3 {
			for i := range points {
				fmt.Fprintf(&text, "%d %.4f %.4f %.4f\n", track, 7.3*float64(track)+0.02*float64(i),
					5+r.NormFloat64()/50, 5+r.NormFloat64()/50)
			}
		}
		_, err := readText(text.String(), "")
		if e := new(Error); !errors.As(err, &e) || e.Suggested.String() != "x=3,y=4,t=2,track=1" {
			t.Errorf("tracks of %d points: %v", points, err)
		}
	}
}

func TestAFlowOrAFilamentIsNoClockAndNoListOfSpots(t *testing.T) {
	for _, speed := range []float64{0, 0.1} {
		r := rand.New(rand.NewPCG(1, 2))
		var text strings.Builder
		for track := range 5 {
			x := 5 * r.Float64()
			for frame := range 60 {
				x += speed + 0.005*r.NormFloat64()
				fmt.Fprintf(&text, "%d %d %.4f %.4f\n", track, frame, x, 3+0.004*r.NormFloat64())
			}
		}
		_, err := readText(text.String(), "")
		if e := new(Error); !errors.As(err, &e) || e.Suggested.String() != "x=3,y=4,frame=2,track=1" {
			t.Errorf("at a speed of %g: %v", speed, err)
		}
	}
}

func TestTheEndingNamesTheColumnsOfTrxytAndXyt(t *testing.T) {
	for name, c := range map[string]struct{ content, want string }{
		"a.trxyt": {"1 2.5 3.5 0.02\n1 2.6 3.4 0.04\n2 7 8 0.02\n", "um 0.02 s; 1 [1 2] [2.5 2.6] [3.5 3.4]; 2 [1] [7] [8]"},
		"A.XYT":   {"2.5\t3.5\t0.02\n2.6\t3.4\t0.04\n", "um 0.02 s; 1 [1 2] [2.5 2.6] [3.5 3.4]"},
	} {
		if got := outcome(Read(name, strings.NewReader(c.content), Options{})); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
