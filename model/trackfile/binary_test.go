package trackfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// binaryFiles are written by testdata/binary/make.py.
var binaryFiles = map[string]struct{ columns, want string }{
	"utrack.mat": {"", "px 1 frame; 1 [4 6] [1.5 3] [2 4]; 2.1 [1 2] [5 7] [6 8]; 2.2 [2] [9] [10]"},
	"spoton.mat": {"", "a.u. 0.01 s; 1 [1 3] [1.5 3] [2 4]; 2 [300] [5] [6]"},
	"cells.mat":  {"", "a.u. 0.1 s; 1 [1 2 3 4] [1.5 0.5 2.5 1.5] [2.5 1.5 3.5 0.5]; 3 [1 3] [7.5 6.5] [8.5 7.5]"},
	"matrix.mat": {"x=3,y=4,frame=2,track=1", "a.u. 1 frame; 1 [5 6] [1.5 1.75] [2.5 2.25]; 2 [5 7] [9.5 9.25] " +
		"[8.5 8.75]"},
	"matrix.npy": {"x=3,y=4,frame=2,track=1", "a.u. 1 frame; 1 [5 6] [1.5 1.75] [2.5 2.25]; 2 [5 7] [9.5 9.25] " +
		"[8.5 8.75]"},
	"records.npy": {"", "a.u. 1 frame; -3 [0 2] [1.5 2.5]"},
	"minflux.npy": {"", "um 0.5 s; 60 [1 2] [1 3] [2 4]"},
}

func binaryFile(t testing.TB, name string) string {
	data, err := os.ReadFile("testdata/binary/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestReadsBinaryFiles(t *testing.T) {
	for name, c := range binaryFiles {
		content := binaryFile(t, name)
		f, err := readText(content, "")
		if e := new(Error); c.columns != "" && errors.As(err, &e) && e.Suggested.String() == c.columns {
			f, err = readText(content, c.columns)
		}
		if err != nil || digest(f) != c.want {
			t.Errorf("%s: got %v, want %s", name, outcome(f, err), c.want)
		}
		if f, err := readText(content[:len(content)-9], c.columns); err == nil ||
			!strings.Contains(err.Error(), "cut short") {
			t.Errorf("%s, cut short: got %v", name, outcome(f, err))
		}
	}
	if _, err := readText(binaryFile(t, "pickled.npy"), ""); err == nil ||
		!strings.Contains(err.Error(), "never loaded") {
		t.Errorf("a pickle gave %v", err)
	}
}

func outcome(f *File, err error) string {
	if err != nil {
		return err.Error()
	}
	return digest(f)
}

func TestReadingStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	rows := strings.NewReader("x\n" + strings.Repeat("1.5\n2.5\n", 500_000))
	_, err := ReadContext(ctx, "test", io.TeeReader(rows, cancelling{cancel}), Options{})
	if !errors.Is(err, context.Canceled) || rows.Len() < 3_000_000 {
		t.Errorf("got %v, with %d bytes left", err, rows.Len())
	}
}

type cancelling struct{ cancel func() }

func (c cancelling) Write(p []byte) (int, error) { c.cancel(); return len(p), nil }

func fuzzBinary(f *testing.F, suffix string) {
	for name := range binaryFiles {
		if strings.HasSuffix(name, suffix) && name != "utrack.mat" {
			f.Add(binaryFile(f, name))
		}
	}
	forms, _ := filepath.Glob("testdata/binary/form_*" + suffix)
	for _, name := range forms {
		f.Add(binaryFile(f, filepath.Base(name)))
	}
	f.Add(cellFile(2, 3))
	f.Fuzz(func(t *testing.T, content string) { checkPromise(t, content) })
}

func FuzzMATLAB(f *testing.F) { fuzzBinary(f, ".mat") }
func FuzzNumPy(f *testing.F)  { fuzzBinary(f, ".npy") }

// cellFile returns a .mat file with a cell array of tracks.
func cellFile(tracks, points int) string {
	track := dense{shape: []int{points, 2}}
	for i := range 2 * points {
		track.values = append(track.values, float64(i)/4+math.Sin(float64(i*i)))
	}
	return matFile(false, matCells("a", slices.Repeat([]dense{track}, tracks)))
}

func TestABigEndianFile(t *testing.T) {
	f, err := readText(cellFile(3, 20), "")
	if err != nil || f.Len() != 3 || f.Track(2).Pos[1][1] != 21.0/4+math.Sin(21*21) {
		t.Errorf("got %s", outcome(f, err))
	}
}

func BenchmarkMATLAB(b *testing.B) {
	for _, tracks := range []int{10_000, 100_000} {
		content := cellFile(tracks, 20)
		b.Run(fmt.Sprint("tracks=", tracks), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := readText(content, ""); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
