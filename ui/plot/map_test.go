package plot

import (
	"strings"
	"testing"

	"github.com/corral/corral/internal/chart"
)

func TestAMapHasTwoPixelsInACellAndATrueScaleBar(t *testing.T) {
	key := []chart.Shade{
		{Name: "bound", Tone: chart.Solid}, {Name: "mobile", Tone: chart.Light}, {Name: "few", Tone: chart.TooFew},
		{Name: "absent", Tone: chart.Dark},
	}
	c := chart.Chart{X: chart.Named("x", "µm"), Map: &chart.Map{
		Boxes: []chart.Box{{X: chart.Range{Lo: 1.25, Hi: 1.55}, Y: chart.Range{Lo: 0.3, Hi: 0.7}}},
		Draw: func(_, _ chart.Range, columns, rows int) chart.Picture {
			p := chart.Picture{Columns: columns, Rows: rows, Key: key, Pixels: make([]uint8, columns*rows)}
			copy(p.Pixels[(rows-1)*columns:], []uint8{1, 1, 2, 3, 3})
			copy(p.Pixels[(rows-2)*columns:], []uint8{1, 2, 1, 2, 0})
			return p
		},
	}}
	view := ViewOf(c, Viewport{X: 1, Y: 0.4, PerCell: 0.1, Columns: 20, Rows: 4})
	view.Cursor = &[2]float64{0.85, 0.5}
	for style, want := range map[Style]string{
		{}:            "█▀▄░·       ┌──┐    \n       [ ]  │  │    \n            └──┘    \n├─┤ 200 nm          \n█ bound  ░ mobile  · few",
		{ASCII: true}: "###-?       +==+    \n       [ ]  |  |    \n            +==+    \n|-| 200 nm          \n# bound  - mobile  ? few",
	} {
		if got := strings.Join(append(view.Lines(style), view.Legend(style, 80)), "\n"); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}
