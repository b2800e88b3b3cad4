package trackfile

import (
	"slices"
	"strings"

	"github.com/corral/corral/model"
)

// writer is a program whose tables are known by the names of their columns, in any order.
type writer struct {
	name string
	// signs lists sets of names, apart by commas. A table must have all of one set.
	signs string
	unit  string // of x and y, which it never changes
	zUnit string
	hint  string // the --unit of its convention, which the file does not state
}

// anyTable is the name of a table that no known program wrote.
const anyTable = "table"

var writers = []writer{
	{name: "TrackMate spots table", signs: "trackid quality, positionx positiont"},
	{name: "Imaris position table", signs: "positionx unit"},
	{name: "swift or ThunderSTORM table", signs: "uncertaintyxy, bkgstd"},
	{name: "pyMINFLUX table", signs: "tid tim", hint: "nm"},
	{name: "MTrackJ table", signs: "tid pid"},
	{name: "ImageJ Manual Tracking table", signs: "trackn slicen", unit: "px"},
	{name: "MOSAIC table", signs: "trajectory m0 m1", unit: "px"},
	{name: "quot table", signs: "trajectory locidx, trajectory xerr i0", unit: "px"},
	{name: "Spot-On table", signs: "trajectory frame t", hint: "um"},
	{name: "trackpy table", signs: "particle frame", unit: "px"},
	{name: "AnDi table", signs: "trajidx frame", unit: "px"},
	{name: "Picasso table", signs: "lpx lpy photons, lpx lpy sx", unit: "px", zUnit: "nm"},
	{name: "PALMTracer table", signs: "track plane centroidx"},
	{name: "pylake kymotracks", signs: "trackindex coordinate"},
	{name: "DeepLabCut table", signs: "coords likelihood", unit: "px"},
}

func (h *header) writer() writer {
	for _, w := range writers {
		if slices.ContainsFunc(strings.Split(w.signs, ","),
			func(set string) bool { return h.has(strings.Fields(set)...) }) {
			return w
		}
	}
	return writer{name: anyTable}
}

// statedCalibration returns the pixel size in µm and the frame interval in s, or
// zeros, from a row of names over a row of values above the table, as PALMTracer writes them.
func (l *layout) statedCalibration() (pixelSize, interval float64) {
	for i := 0; i+2 < l.first; i++ {
		for j, cell := range l.head[i].cells {
			value, _, ok := parseNumber(l.head[i+1].cell(j))
			if !ok || value <= 0 {
				continue
			}
			switch name, unit := splitName(text(cell)); {
			case name == "pixelsize" && isMicrometre(unit):
				pixelSize = value
			case name == "frameduration":
				if size, in, _ := model.TimeUnit(unit); in == model.Second {
					interval = size * value
				}
			}
		}
	}
	return pixelSize, interval
}
