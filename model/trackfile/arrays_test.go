package trackfile

import (
	"archive/zip"
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// dense is an array whose first index runs fastest.
type dense struct {
	shape  []int
	values []float64
}

// denseOf returns an array whose dimension d runs over the index order[d] of a function. sizes are those of its indexes.
func denseOf(sizes, order []int, at func(index [3]int) float64) (a dense) {
	total := 1
	for _, o := range order {
		a.shape, total = append(a.shape, sizes[o]), total*sizes[o]
	}
	var index [3]int
	for i := range total {
		for d, o := range order {
			index[o], i = i%a.shape[d], i/a.shape[d]
		}
		a.values = append(a.values, at(index))
	}
	return a
}

func bigEndian[T []uint32 | []float64](values T) []byte {
	out, _ := binary.Append(nil, binary.BigEndian, values) // both types have a fixed size
	return out
}

func matElement(kind uint32, parts ...[]byte) []byte {
	content := slices.Concat(parts...)
	return slices.Concat(bigEndian([]uint32{kind, uint32(len(content))}), content, make([]byte, -len(content)&7))
}

func matArray(class uint32, name string, shape []int, body ...[]byte) []byte {
	var sizes []uint32
	for _, size := range shape {
		sizes = append(sizes, uint32(size))
	}
	return matElement(14, matElement(6, bigEndian([]uint32{class, 0})), matElement(5, bigEndian(sizes)),
		matElement(1, []byte(name)), slices.Concat(body...))
}

func (a dense) mat(name string) []byte {
	return matArray(6, name, a.shape, matElement(9, bigEndian(a.values)))
}

func matCells(name string, cells []dense) []byte {
	var body [][]byte
	for _, cell := range cells {
		body = append(body, cell.mat(""))
	}
	return matArray(1, name, []int{1, len(cells)}, body...)
}

// matFile returns a big-endian .mat file.
func matFile(packed bool, variables ...[]byte) string {
	file := fmt.Appendf(nil, "%-124s\x01\x00MI", "MATLAB 5.0 MAT-file")
	for _, v := range variables {
		if packed {
			var out bytes.Buffer
			w, _ := zlib.NewWriterLevel(&out, zlib.BestSpeed)
			w.Write(v) // a buffer cannot fail
			w.Close()
			v = append(bigEndian([]uint32{15, uint32(out.Len())}), out.Bytes()...)
		}
		file = append(file, v...)
	}
	return string(file)
}

// npy returns the array's file. In C's order the same bytes have the reverse shape.
func (a dense) npy(fortran bool) string {
	shape, order := slices.Clone(a.shape), "True"
	if !fortran {
		slices.Reverse(shape)
		order = "False"
	}
	sides := strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", ", ")
	header := fmt.Sprintf("{'descr': '>f8', 'fortran_order': %s, 'shape': (%s,), }", order, sides)
	return fmt.Sprintf("\x93NUMPY\x01\x00\x76\x00%-117s\n%s", header, bigEndian(a.values))
}

func npzFile(arrays map[string]dense) string {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for name, a := range arrays {
		w, _ := archive.Create(name + ".npy") // a buffer cannot fail
		w.Write([]byte(a.npy(true)))
	}
	archive.Close()
	return out.String()
}

// paddedWalks holds the x and y of tracks that each last for a part of a movie.
type paddedWalks struct {
	frames  int
	padding float64
	first   []int
	points  [][][2]float64
}

func newPaddedWalks(r *rand.Rand, tracks, frames int, padding float64) paddedWalks {
	w := paddedWalks{frames: frames, padding: padding}
	startLate := r.IntN(2) == 0
	for range tracks {
		points, first := make([][2]float64, 2+r.IntN(min(frames, 30)-1)), 0
		at := [2]float64{1 + 20*r.Float64(), 1 + 20*r.Float64()}
		for i := range points {
			at = [2]float64{at[0] + r.NormFloat64()/10, at[1] + r.NormFloat64()/10}
			points[i] = at
		}
		if startLate {
			first = r.IntN(frames - len(points) + 1)
		}
		w.first, w.points = append(w.first, first), append(w.points, points)
	}
	return w
}

// at takes a frame, a track and an axis.
func (w paddedWalks) at(index [3]int) float64 {
	if i := index[0] - w.first[index[1]]; i >= 0 && i < len(w.points[index[1]]) {
		return w.points[index[1]][i][index[2]]
	}
	return w.padding
}

// files returns the walks in every layout, each in a random one of its orders.
func (w paddedWalks) files(r *rand.Rand) map[string]string {
	sizes, plane, stack, packed := []int{w.frames, len(w.points), 2}, r.Perm(2), r.Perm(3), r.IntN(3) > 0
	axis := func(a int) dense {
		return denseOf(sizes, plane, func(i [3]int) float64 { return w.at([3]int{i[0], i[1], a}) })
	}
	var cells []dense
	for _, points := range w.points {
		cells = append(cells, denseOf([]int{len(points), 2}, plane, func(i [3]int) float64 { return points[i[0]][i[1]] }))
	}
	return map[string]string{
		fmt.Sprint("x and y in .mat ", plane, packed): matFile(packed, axis(0).mat("x"), axis(1).mat("y")),
		fmt.Sprint("x and y in .npz ", plane):         npzFile(map[string]dense{"x": axis(0), "y": axis(1)}),
		fmt.Sprint("a stack in .mat ", stack, packed): matFile(packed, denseOf(sizes, stack, w.at).mat("tracks")),
		fmt.Sprint("a stack in .npy ", stack, packed): denseOf(sizes, stack, w.at).npy(packed),
		fmt.Sprint("cells in .mat ", plane, packed):   matFile(packed, matCells("tracks", cells)),
	}
}

// The sizes lie on both sides of those at which an array is no table, is unpacked as it streams, or might be u-track's.
func TestPaddedArraysReadAlikeInEveryShapeAndLayout(t *testing.T) {
	sides := []int{8, 12, 30, 63, 64, 65, 128, 181, 200, 256}
	for seed := range uint64(30) {
		r := rand.New(rand.NewPCG(seed, 33))
		w := newPaddedWalks(r, sides[r.IntN(len(sides))], sides[r.IntN(len(sides))], []float64{math.NaN(), 0}[seed%2])
		for layout, content := range w.files(r) {
			name := fmt.Sprintf("seed %d, %d tracks in %d frames, %s", seed, len(w.points), w.frames, layout)
			f, err := readText(content, "")
			if err != nil || f.Len() != len(w.points) || lost(f) {
				t.Errorf("%s: %.200s", name, outcome(f, err))
				continue
			}
			for k, want := range w.points {
				got := f.Track(k)
				last := len(want) - 1
				if got.Len() != len(want) || got.Pos[0][0] != want[0][0] || got.Pos[1][last] != want[last][1] ||
					got.Frame[last]-got.Frame[0] != float64(last) {
					t.Errorf("%s: track %d is %v, not %v", name, k, got.Pos, want)
					break
				}
			}
		}
	}
}

func TestALayoutThatTheValuesCannotTellIsAskedFor(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 33))
	scatter := func() dense {
		return denseOf([]int{40, 30}, []int{0, 1}, func([3]int) float64 { return r.Float64() })
	}
	f, err := readText(matFile(false, scatter().mat("x"), scatter().mat("y")), "")
	if err == nil || !strings.Contains(err.Error(), "which way time runs") {
		t.Errorf("got %.200s", outcome(f, err))
	}
}

func TestEverySetOfMatricesIsReadAndZerosBesideNaNsAreData(t *testing.T) {
	w := newPaddedWalks(rand.New(rand.NewPCG(2, 33)), 20, 40, math.NaN())
	points := 0
	for _, track := range w.points {
		track[0], points = [2]float64{}, points+len(track)
	}
	axis := func(a int) dense {
		return denseOf([]int{40, 20}, []int{0, 1}, func(i [3]int) float64 { return w.at([3]int{i[0], i[1], a}) })
	}
	g, members := byParticle([]array{axis(0).named("x1"), axis(1).named("y1"), axis(0).named("x2"), axis(1).named("y2")})
	if len(members) != 4 || len(g.blocks) != 40 || g.rows() != 2*points {
		t.Errorf("%v give %d tracks of %d points, want %d points", members, len(g.blocks), g.rows(), 2*points)
	}
}

func (a dense) named(name string) array {
	return array{name: name, shape: a.shape, cell: func(out []byte, at [3]int) []byte {
		return appendNumber(out, a.values[at[0]+a.shape[0]*at[1]])
	}}
}

func TestATextThatMayNameTheMovieIsReadOrNamed(t *testing.T) {
	column := func(name string, values ...float64) []byte { return dense{[]int{len(values), 1}, values}.mat(name) }
	table := [][]byte{column("track", 1, 1, 1, 1), column("frame", 1, 2, 1, 2), column("x", 1.5, 1.6, 7.5, 7.4)}
	movie := func(letters string) []byte {
		return matArray(4, "movie", []int{len(letters), 1}, matElement(16, []byte(letters)))
	}
	if f, err := readText(matFile(false, append(table, movie("aabb"))...), ""); err != nil || f.Len() != 2 {
		t.Errorf("a name for each point gives %s", outcome(f, err))
	}
	f, err := readText(matFile(false, append(table, movie("ab"))...), "")
	if err != nil || !strings.Contains(strings.Join(f.Notes, " "), "may name the movie") {
		t.Errorf("a name for each movie gives %s", outcome(f, err))
	}
}
