package trackfile

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/corral/corral/model"
)

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// writeDialect writes the tracks with a random separator, order of columns, clutter and clock.
// doubtful means that the result cannot be read without guessing.
func writeDialect(r *rand.Rand, tracks []model.Track) (content string, doubtful bool) {
	type column struct {
		name string
		cell func(t model.Track, i int) string
	}
	number := func(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }
	origin, format := 0.0, "%.9f"
	switch r.IntN(4) {
	case 0:
		origin, format = 1.7e9, pick(r, "%.3f", "%.6f")
	case 1:
		origin, format = pick(r, 0.0, 9, 95), pick(r, "%.6g", "%.3f")
	case 2:
		origin, format = pick(r, 0.0, 9), "%.5g"
	}
	columns := []column{
		{pick(r, "track", "Track ID", "particle"), func(t model.Track, _ int) string { return t.ID }},
		{
			pick(r, "t [s]", "Time (s)"),
			func(t model.Track, i int) string { return fmt.Sprintf(format, origin+t.Frame[i]*t.Dt) },
		},
		{pick(r, "x [um]", "Position X (µm)"), func(t model.Track, i int) string { return number(t.Pos[model.X][i]) }},
		{pick(r, "y [um]", "y_um"), func(t model.Track, i int) string { return number(t.Pos[model.Y][i]) }},
	}
	for _, extra := range []column{
		{pick(r, "frame", "Frame number"), func(t model.Track, i int) string { return number(t.Frame[i]) }},
		{"", func(_ model.Track, i int) string { return strconv.Itoa(i) }},
		{"ep", func(model.Track, int) string { return "" }},
		{"mass", func(model.Track, int) string { return pick(r, "", "800.5", "12") }},
		{pick(r, "Exposure time", "Mean z score", "quality of x"), func(model.Track, int) string { return "20" }},
	} {
		if r.IntN(2) == 0 {
			columns = append(columns, extra)
		}
	}
	r.Shuffle(len(columns), func(i, j int) { columns[i], columns[j] = columns[j], columns[i] })
	separator := pick(r, ",", ";", "\t", "\t", "|", " ")
	var out strings.Builder
	line := func(cell func(column) string) {
		var cells []string
		for _, c := range columns {
			cells = append(cells, cell(c))
		}
		doubtful = doubtful || separator == " " && slices.ContainsFunc(cells,
			func(c string) bool { return c == "" || strings.Contains(c, " ") })
		out.WriteString(strings.Join(cells, separator) + "\n")
	}
	line(func(c column) string { return c.name })
	for _, t := range tracks {
		for i := range t.Len() {
			line(func(c column) string { return c.cell(t, i) })
		}
	}
	return out.String(), doubtful
}

func TestRandomDialectsGiveTheSameTracksOrACause(t *testing.T) {
	for seed := range uint64(1500) {
		r := rand.New(rand.NewPCG(seed, 7))
		s := model.Simulation{
			L: 0.4, D: 0.2, Noise: 0.03, Dt: pick(r, 0.025, 1.0/60, 1.0/150, 0.5), Gaps: pick(r, 0, 0.1),
			N: 40 + r.IntN(60), Dims: 2, Seed: seed,
		}
		_, tracks := simulatedCSV(t, s, 1+r.IntN(3))
		content, doubtful := writeDialect(r, tracks)
		f, err := readText(content, "")
		if err != nil && doubtful {
			continue
		}
		same := err == nil && f.Len() == len(tracks) && math.Abs(f.Dt/s.Dt-1) < 0.005 && f.Units == tracks[0].Units
		for i := 0; same && i < f.Len(); i++ {
			got, want := f.Track(i), tracks[i]
			same = slices.Equal(got.Pos[model.X], want.Pos[model.X]) &&
				slices.Equal(got.Pos[model.Y], want.Pos[model.Y]) &&
				slices.EqualFunc(got.Frame, want.Frame, func(a, b float64) bool { return a-got.Frame[0] == b })
		}
		if !same {
			t.Errorf("seed %d, Δt %g: got %.200s from\n%.300s", seed, s.Dt, outcome(f, err), content)
		}
	}
}

func TestRepeatedTimesAreOnePathOrSeveral(t *testing.T) {
	track := model.Simulation{L: 0.4, D: 0.2, Noise: 0.01, Dt: 0.0025, N: 4000, Seed: 3}.Track(0)
	for _, origin := range []float64{0, 95, 995, 2000} {
		one, two := "t [s],x\n", "t [s],x\n"
		for i, x := range track.Pos[model.X] {
			one += fmt.Sprintf("%.6g,%.2f\n", origin+float64(i)*track.Dt, x)
			two += fmt.Sprintf("%.6g,%g\n", origin+float64(i/2)*0.01, x+float64(i%2))
		}
		f, err := readText(one, "")
		if err != nil || f.Points() != 4000 || math.Abs(f.Dt/track.Dt-1) > 1e-4 ||
			f.Track(0).Frame[3999]-f.Track(0).Frame[0] != 3999 {
			t.Errorf("from %g s: got %.200s", origin, outcome(f, err))
		}
		if f, err := readText(two, ""); err == nil || !strings.Contains(err.Error(), "unlinked") {
			t.Errorf("two particles from %g s: got %.200s", origin, outcome(f, err))
		}
	}
}
