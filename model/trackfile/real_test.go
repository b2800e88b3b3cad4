package trackfile

import (
	"encoding/csv"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// TestRealFiles reads the public files in the folder $CORRAL_REAL_TRACKS, and
// holds them to the counts in its manifest.
func TestRealFiles(t *testing.T) {
	dir, entries := manifestIn(t, "CORRAL_REAL_TRACKS")
	refusals := map[string]string{
		"swift_thunderstorm__fab_receptor_unlinked.csv": "Link the localizations",
		"xlsx__trackpy_unlinked.xlsx":                   "Link the localizations",
	}
	headerless := map[string]string{
		"evalspt__spoton_sample.txt":          "x=1,y=2,frame=3,track=4",
		"plain_text__calderon_blurred_ou.txt": "x=1,sigma=2",
	}
	intervals := map[string]float64{
		"trackmate_csv__ms2_u2os_cell1.csv": 3.00168, "trackmate_session_xml__celegans_v7_splits.xml": 120,
		"trackmate_tracks_xml__extrack_av51.xml": 0.06, "spoton__standard.csv": 0.0045,
		"plain_text__trait2d_one_real_track.csv": 0.0005,
	}
	for _, entry := range entries {
		name := entry[0]
		t.Run(name, func(t *testing.T) {
			data, err := os.ReadFile(filepath.Join(dir, name))
			if err != nil {
				t.Fatal(err)
			}
			f, err := Read(name, strings.NewReader(string(data)), Options{})
			if advice, refused := refusals[name]; refused {
				if err == nil || !strings.Contains(err.Error(), advice) {
					t.Fatalf("got %v, want the advice %q", err, advice)
				}
				return
			}
			if columns, ok := headerless[name]; ok {
				if e := new(Error); !errors.As(err, &e) || len(e.Rows) == 0 {
					t.Fatalf("got %v, want a request for the columns", err)
				}
				f, err = readText(string(data), columns)
			}
			if err != nil {
				t.Fatal(err)
			}
			t.Log(f.Format, f.Units, f.Dt, f.Notes)
			notes, longest := strings.Join(f.Notes, " "), 0
			for i := range f.Len() {
				longest = max(longest, f.Track(i).Len())
			}
			if strconv.Itoa(f.Points()) != entry[2] {
				t.Errorf("%d points, want %s", f.Points(), entry[2])
			}
			if branches := entry[4] != "0"; branches != strings.Contains(notes, "branch") {
				t.Errorf("%s points share a frame, but the notes are %q", entry[4], notes)
			}
			if !strings.Contains(notes, "branch points") && (strconv.Itoa(f.Len()) != entry[1] ||
				strconv.Itoa(longest) != entry[3]) {
				t.Errorf("%d tracks up to %d points, want %s up to %s", f.Len(), longest, entry[1], entry[3])
			}
			if want, ok := intervals[name]; ok && math.Abs(f.Dt/want-1) > 1e-5 {
				t.Errorf("Δt = %v, want %v", f.Dt, want)
			}
		})
	}
}

// manifestIn returns the folder that an environment variable names, and the entries of its manifest.
func manifestIn(t *testing.T, variable string) (dir string, entries [][]string) {
	dir = os.Getenv(variable)
	if dir == "" {
		t.Skip(variable + " is not set")
	}
	manifest, err := os.Open(filepath.Join(dir, "manifest.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	defer manifest.Close()
	reader := csv.NewReader(manifest)
	reader.Comma, reader.LazyQuotes = '\t', true
	entries, err = reader.ReadAll()
	if err != nil || len(entries) < 2 {
		t.Fatalf("%d entries, %v", len(entries), err)
	}
	return dir, entries[1:]
}

// TestMoreRealFiles does the same for $CORRAL_MORE_TRACKS. Where the columns must be given, it follows the advice.
func TestMoreRealFiles(t *testing.T) {
	dir, entries := manifestIn(t, "CORRAL_MORE_TRACKS")
	refusals := map[string]string{
		"pandas__sdt_orig_trc.h5": "pandas.read_hdf", "picasso__picked.hdf5": "Picasso",
		"zeiss__elyra_unlinked.txt": "Link the localizations",
	}
	for _, entry := range entries {
		if entry[0] == "deeplabcut__movement_sample.csv" {
			entry[2] = "2152" // its last nine frames hold (0, 0) with a likelihood of 0, and the manifest counts them
		}
		data, err := os.ReadFile(filepath.Join(dir, entry[0]))
		if err != nil {
			t.Fatal(err)
		}
		f, err := readText(string(data), "")
		if e := new(Error); strings.HasPrefix(entry[0], "matrix") && errors.As(err, &e) {
			f, err = readText(string(data), e.Suggested.String())
		}
		if advice, refused := refusals[entry[0]]; refused {
			if err == nil || !strings.Contains(err.Error(), advice) {
				t.Errorf("%s: got %v, want the advice %q", entry[0], err, advice)
			}
		} else if err != nil {
			t.Errorf("%s: %v", entry[0], err)
		} else if strconv.Itoa(f.Len()) != entry[1] || strconv.Itoa(f.Points()) != entry[2] {
			t.Errorf("%s: %d tracks and %d points, want %v", entry[0], f.Len(), f.Points(), entry[1:3])
		}
	}
}

// TestPitfalls reads the files in $CORRAL_PITFALLS, each of which is easy to misread.
func TestPitfalls(t *testing.T) {
	dir := os.Getenv("CORRAL_PITFALLS")
	if dir == "" {
		t.Skip("CORRAL_PITFALLS is not set")
	}
	for name, want := range map[string]struct {
		tracks, points int
		says           string
	}{
		"pad_201x400_z.mat": {400, 5275, ""}, "pad_400x200_z.mat": {200, 2709, ""}, "pad_401x201_z.mat": {201, 2749, ""},
		"xy_nan.mat": {60, 1113, ""}, "xy_zero.mat": {60, 1113, ""}, "stack_nan.npy": {60, 1113, ""},
		"columns.npz": {60, 1113, ""}, "pos_2xN.mat": {56, 742, ""}, "3xn_threept.mat": {35, 480, ""},
		"2xn_3pt.mat": {40, 390, ""}, "stack_2x200x3.npy": {2, 400, "as is usual"}, "cellcol.mat": {40, 530, "2 cells"},
		"id64.mat": {40, 530, ""}, "titles.npy": {40, 530, ""}, "td25.npy": {40, 530, ""}, "fmt_um.xlsx": {40, 530, ""},
		"hiddenrows.xlsx": {40, 530, "hides 432 rows"}, "appended.npy": {16, 200, "More arrays"},
		"icy_pred.xml": {30, 707, "virtual"}, "one_track_a_movie.csv": {1, 600, "cell=1"},
		"unlinked_minus1.csv": {40, 530, "200 points"}, "one_1e9.csv": {60, 719, "(1e+09"}, "e160.csv": {10, 399, "1e+160"},
		"track_t_x_y.csv": {says: "x=3,y=4,t=2,track=1"}, "btrack_coords.csv": {says: "not linked"},
	} {
		data, err := os.ReadFile(filepath.Join(dir, "files", name))
		if err != nil {
			t.Fatal(err)
		}
		f, err := readText(string(data), "")
		switch {
		case err != nil && want.tracks == 0 && strings.Contains(err.Error(), want.says):
		case err != nil || f.Len() != want.tracks || f.Points() != want.points:
			t.Errorf("%s: got %.200s, want %+v", name, outcome(f, err), want)
		case !strings.Contains(strings.Join(f.Notes, " "), want.says) || lost(f) != (name == "appended.npy"):
			t.Errorf("%s has the notes %q", name, f.Notes)
		case name == "td25.npy" && f.Dt != 0.025:
			t.Errorf("%s has Δt = %v", name, f.Dt)
		}
	}
}
