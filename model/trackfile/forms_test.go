package trackfile

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func lost(f *File) bool {
	return slices.ContainsFunc(f.Remarks, func(n Note) bool { return n.Kind == NoteLost })
}

// The files are written by testdata/binary/make.py, beside a colour map and other things that are no tracks.
func TestEveryFormOfTheSameTracksReadsAlike(t *testing.T) {
	want, _ := readText(binaryFile(t, "form_points.mat"), "")
	names, _ := filepath.Glob("testdata/binary/form_*")
	if len(names) < 9 || want == nil {
		t.Fatal("the files are missing, or the first is refused")
	}
	for _, name := range names {
		f, err := readText(binaryFile(t, filepath.Base(name)), "")
		if err != nil || f.Len() != 3 || f.Points() != 120 || lost(f) {
			t.Errorf("%s: %.400s", name, outcome(f, err))
			continue
		}
		last := f.Track(2)
		if !slices.Equal(last.Pos[1], want.Track(2).Pos[1]) || last.Frame[5]-last.Frame[4] != 2 || last.Pos[2] != nil {
			t.Errorf("%s is read as %s: %.400s", name, f.Format, digest(f))
		}
	}
}

func TestArraysThatAreNoTracksAreListed(t *testing.T) {
	content := binaryFile(t, "no_tracks.mat")
	if f, err := readText(content, ""); err == nil || !strings.Contains(err.Error(), "ids (1×120), cmap (256×3)") {
		t.Errorf("got %.300s", outcome(f, err))
	}
	if f, err := Read("test", strings.NewReader(content), Options{Sheet: "brightness"}); err != nil ||
		f.Points() != 500 {
		t.Errorf("the one that was named gives %.300s", outcome(f, err))
	}
}

func TestNothingVanishesSilently(t *testing.T) {
	for name, content := range map[string]string{
		"a y of another length":  binaryFile(t, "short_y.mat"),
		"an empty y":             "frame,x,y\n1,1.5,\n2,2.5,\n3,1.5,\n",
		"an empty clock":         "t,x\n,1.5\n,2.5\n,1.5\n",
		"IDs on first rows only": "track,frame,x\n1,1,1.5\n,2,2.5\n,3,3\n2,1,4\n,2,5\n",
	} {
		if f, err := readText(content, ""); err != nil || !lost(f) {
			t.Errorf("%s: %s", name, outcome(f, err))
		}
	}
	unmerged := "frame,track,x\n1,1,1.5\n,2,2.5\n,3,3.5\n2,1,1.5\n,2,2.5\n,3,3.5\n"
	if f, err := readText(unmerged, ""); err == nil ||
		!strings.Contains(err.Error(), "4 of the 6 positions have no frame") {
		t.Errorf("frames that are written once give %s", outcome(f, err))
	}
}

// Whatever the order of the columns and the rows, the advice must name each role that the values tell.
func TestTheAdviceFindsEveryRole(t *testing.T) {
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 3))
		blocks := [][]string{{"track"}, {[]string{"frame", "t", "uneven"}[r.IntN(3)]},
			[]string{"x", "y", "z"}[:2+r.IntN(2)],
			{"count", "dx", "dy"}}
		r.Shuffle(len(blocks), func(i, j int) { blocks[i], blocks[j] = blocks[j], blocks[i] })
		names, byFrame := slices.Concat(blocks...), r.IntN(2) == 0
		const tracks, points = 6, 30
		rows := make([]string, tracks*points)
		for track := range tracks {
			at := map[string]float64{
				"track": float64(track + 1), "x": 9 * r.Float64(), "y": 9 * r.Float64(), "z": r.Float64(),
			}
			for i := range points {
				at["frame"] += float64(1 + r.IntN(10)/9)
				at["t"], at["uneven"], at["count"] = 0.02*at["frame"], at["uneven"]+r.ExpFloat64()/100+1e-4,
					float64(r.IntN(900))
				at["dx"], at["dy"] = r.NormFloat64()/10, r.NormFloat64()/10
				at["x"], at["y"], at["z"] = at["x"]+at["dx"], at["y"]+at["dy"], at["z"]+r.NormFloat64()/10
				place := track*points + i
				if byFrame {
					place = i*tracks + track
				}
				for _, name := range names {
					rows[place] += fmt.Sprintf("%.8g ", at[name])
				}
			}
		}
		_, err := readText(strings.Join(rows, "\n")+"\n", "")
		refusal := new(Error)
		if !errors.As(err, &refusal) {
			t.Fatalf("seed %d: %v", seed, err)
		}
		for j, name := range names {
			want := map[string]string{"uneven": "t", "count": "", "dx": "", "dy": ""}
			if _, differs := want[name]; !differs {
				want[name] = name
			}
			if refusal.Suggested.Roles()[j] != want[name] {
				t.Errorf("seed %d: %v are advised as %v", seed, names, refusal.Suggested)
				break
			}
		}
	}
}

func TestAColumnSplitsAFileIntoCells(t *testing.T) {
	for _, c := range []struct{ table, columns, want string }{
		{"movie,track,frame,x;a,1,1,1;a,1,2,2;b,1,1,3;b,1,2,4;b,2,1,5;b,2,2,6", "", "[a b] a/1:0 b/1:1 b/2:1"},
		{"cell,track,frame,x;7,1,1,1;7,1,2,2;8,2,1,3;8,2,2,4;8,3,1,5;8,3,2,6", "", "[7 8] 1:0 2:1 3:1"},
		{"file,cell,id,frame,x;a,1,1,1,1;a,1,1,2,2;a,2,1,1,3;a,2,1,2,4;a,2,2,1,5;a,2,2,2,6", "",
			"[a/1 a/2] a/1/1:0 a/2/1:1 a/2/2:1"},
		{"who,track,frame,x;a,1,1,1;a,1,2,2;b,1,1,3;b,1,2,4;b,2,1,5;b,2,2,6", "cell=who", "[a b] a/1:0 b/1:1 b/2:1"},
		{"movie,track,frame,x;a,1,1,1;a,1,2,2;b,1,3,30;b,1,4,40", "cell=none", "[] 1:0"},
		{"filename,track,frame,x;f1,1,1,1;f2,1,2,2;f3,1,3,3", "", "[] 1:0"},
		{"roi,track,frame,x;0,1,1,1;0,1,2,2;0,1,3,1;1,1,4,2;1,1,5,3", "", "[] 1:0"},
		{"movie,track,frame,x;a,1,1,1;,1,2,2;b,1,1,3;,1,2,4;,2,1,5;,2,2,6", "", "[a b] a/1:0 b/1:1 b/2:1"},
		{"cell,frame,x;1,1,1;1,2,2;2,1,3;2,2,4", "", "[] 1:0 2:0"},
	} {
		f, err := readText(strings.ReplaceAll(c.table, ";", "\n")+"\n", c.columns)
		if err != nil {
			t.Errorf("%s: %v", c.table, err)
			continue
		}
		got := fmt.Sprint(f.Cells)
		for i := range f.Len() {
			got += fmt.Sprintf(" %s:%d", f.Track(i).ID, f.Cell(i))
		}
		if got != c.want {
			t.Errorf("%s gives %s", c.table, got)
		}
	}
}

func TestDatesAndDays(t *testing.T) {
	for _, c := range []struct {
		times   string
		dt      float64
		inDoubt bool
	}{
		{"01/03/2024 10:00:00;01/03/2024 10:00:05;01/03/2024 10:00:10", 5, false},
		{"13.03.24 23:59:55;14.03.24 00:00:00;14.03.24 00:00:05", 5, false},
		{"3/13/2024 11:59:55 PM;3/14/2024 12:00:00 AM;3/14/2024 12:00:05 AM", 5, false},
		{"01/03/2024 23:59:55;02/03/2024 00:00:00;02/03/2024 00:00:05", 5, true},
		{"03/01/2024 23:59:55;03/02/2024 00:00:00;03/02/2024 00:00:05", 5, true},
		{"45352.4166666667;45352.4201388889;45352.4236111111", 300, false},
		{"0;2.314814814814815e-07;4.62962962962963e-07", 0.02, false},
		{"45352.00;45352.02;45352.04", 0.02, false},
		{"0;0.000002;0.000004", 2e-6, false},
		{"0;8.33333333e-6;1.666666667e-5", 1.0 / 120_000, false},
		{"50000;50000.0033333333;50000.0066666667", 1.0 / 300, false},
		{"04-Mar-2024 10:00:00;04-Mar-2024 10:00:05;04-Mar-2024 10:00:10", 5, false},
		{"12:59:55 PM;1:00:00 PM;1:00:05 PM", 5, false},
	} {
		f, err := readText("t\tx\n"+strings.ReplaceAll(c.times, ";", "\t1.5\n")+"\t2.5\n", "")
		if err != nil || math.Abs(f.Dt/c.dt-1) > 1e-6 || f.Track(0).Frame[2]-f.Track(0).Frame[0] != 2 ||
			strings.Contains(strings.Join(f.Notes, " "), "either way round") != c.inDoubt {
			t.Errorf("%s gives %s", c.times, outcome(f, err))
		}
	}
}
