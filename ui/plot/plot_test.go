package plot

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/support/show"
)

func TestAnyDataFillExactlyTheirCells(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	values := func(n int) []float64 {
		scale, out := []float64{0, 1e-300, 1e-9, 1, 1e9, 1e300}[random.IntN(6)], make([]float64, n)
		for i := range out {
			out[i] = []float64{math.NaN(), math.Inf(1), 5, scale, scale * random.NormFloat64(),
				float64(i)}[random.IntN(6)]
		}
		return out
	}
	for range 5000 {
		coin := func() bool { return random.IntN(2) == 0 }
		c := chart.Chart{
			X: chart.Named("κ", "1/s"), Empty: "Nothing here.", EqualScale: coin(), FromZero: coin(),
			Curves: coin(), LogX: coin(), LogY: coin(),
		}
		if coin() {
			ends := values(2)
			c.X.Unit, c.Strip = "µm", []chart.Band{{Range: chart.Range{Lo: ends[0], Hi: ends[1]}, Chosen: true}}
		}
		for range random.IntN(4) {
			n := random.IntN(12)
			c.Add(chart.Series{
				Name: "µ", Ink: chart.Ink(random.IntN(int(chart.Inks))), Kind: chart.Kind(random.IntN(7)), X: values(n),
				Y: values(n),
			})
		}
		if len(c.Series) > 0 && coin() {
			c.Course, c.Point = c.Series[0], []string{"κ settles"}
		}
		style := Style{ASCII: coin(), Square: coin(), Braille: coin()}.Coloured()
		width, height := random.IntN(60), random.IntN(20)
		strips := []Strip{{"a", chart.Raw, values(9)}, {"κ", chart.Best, values(0)}}
		for _, lines := range [][]string{Render(c, width, height, style),
			Strips(strips, Span(strips, 1), 1, "L", width, height, style)} {
			if len(lines) != height {
				t.Fatalf("%d lines, want %d", len(lines), height)
			}
			for _, line := range lines {
				if ansi.StringWidth(line) != width || style.ASCII && line != show.ASCII(line) ||
					strings.Contains(line, "NaN") {
					t.Fatalf("%q at width %d, from %+v", line, width, c)
				}
			}
		}
	}
}

func TestEqualScaleDrawsASquareSquare(t *testing.T) {
	c := chart.Chart{
		EqualScale: true, Series: []chart.Series{
			{Ink: chart.Hand, X: []float64{0, 1, 1, 0, 0}, Y: []float64{0, 0, 1, 1, 0}},
		},
	}
	lines := Render(c, 70, 13, Style{ASCII: true})
	if wide := strings.Count(lines[0], "y") - 1; wide != 10*cellAspect || strings.Count(lines[10], "y") != wide+1 {
		t.Errorf("ten rows tall and %d columns wide:\n%s", wide, strings.Join(lines, "\n"))
	}
}

func TestACurveKeepsItsSpike(t *testing.T) {
	spike := chart.Curve(chart.Series{}, 0, 9999, 10_000, func(float64) float64 { return 0 })
	spike.Y[4321] = 1
	if lines := Render(chart.Chart{Curves: true, Series: []chart.Series{spike}}, 40, 8,
		Style{}); !strings.Contains(lines[0], "∙∙") {
		t.Errorf("the spike is lost:\n%s", strings.Join(lines, "\n"))
	}
}

func level(name string, ink chart.Ink, y float64) chart.Series {
	return chart.Curve(chart.Series{Name: name, Ink: ink}, 0, 1, 2, func(float64) float64 { return y })
}

func TestCurvesThatCoincideAreBothSeenAndTheHigherIsNamedAbove(t *testing.T) {
	for _, raw := range []float64{0.499, 0.501} {
		c := chart.Chart{Curves: true, Y: chart.Axis{Holds: []float64{0, 1}}}
		c.Add(level("raw", chart.Raw, raw), level("corrected", chart.Corrected, 0.5))
		text := strings.Join(Render(c, 40, 8, Style{ASCII: true}), "\n")
		if !strings.Contains(text, "--==--==") || strings.Index(text, "raw") < strings.Index(text, "corr.") != (raw > 0.5) {
			t.Errorf("with raw at %g:\n%s", raw, text)
		}
	}
}

func TestAPathShowsItsStartItsEndAndItsDirection(t *testing.T) {
	for arrow, path := range map[string]chart.Series{
		">": {X: []float64{0, 1, 2}, Y: []float64{0, 0, 0}}, "<": {X: []float64{2, 1, 0}, Y: []float64{0, 0, 0}},
		"^": {X: []float64{0, 0, 0}, Y: []float64{0, 1, 2}}, "v": {X: []float64{0, 0, 0}, Y: []float64{2, 1, 0}},
	} {
		c := chart.Chart{EqualScale: true, Series: []chart.Series{path}, Course: path}
		text := strings.Join(Render(c, 39, 12, Style{ASCII: true}), "\n")
		startsFirst := strings.Index(text, "S") < strings.Index(text, "E")
		if !strings.Contains(text, arrow) || strings.Count(text, "S")+strings.Count(text, "E") != 2 ||
			startsFirst != strings.Contains(">v", arrow) {
			t.Errorf("want %s:\n%s", arrow, text)
		}
	}
}

func TestATangledPathIsNoBlot(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	path := chart.Curve(chart.Series{}, 0, 1, 1000, func(float64) float64 { return random.Float64() })
	random.Shuffle(len(path.X), func(i, j int) { path.X[i], path.X[j] = path.X[j], path.X[i] })
	c := chart.Chart{EqualScale: true, X: chart.Named("x", "nm"), Series: []chart.Series{path}, Course: path}
	if inked := strings.Count(strings.Join(Render(c, 30, 15, Style{ASCII: true}), ""), "."); inked < 30 || inked > 120 {
		t.Errorf("the line inks %d of 450 cells", inked)
	}
}

func TestALegendLeavesNothingOut(t *testing.T) {
	c := chart.Chart{Curves: true}
	c.Add(level("raw", chart.Raw, 1), level("corrected", chart.Corrected, 1), level("subdiffusion", chart.Slowed, 1))
	for width, want := range map[int]string{
		60: "-- raw  == corrected  ~~ subdiffusion", 22: "- raw = corr. ~ subd.", 14: "- raw = corr.|~ subd.",
	} {
		if got := strings.Join(LegendLines(c, Style{ASCII: true}, width), "|"); got != want {
			t.Errorf("in %d cells it is %q, want %q", width, got, want)
		}
	}
}
