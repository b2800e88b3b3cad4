package trackfile

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/corral/corral/model/trackfile/internal/matfile"
)

// u-track has a row for each track or branch, and 8 columns for each frame: x, y, z, the amplitude and their errors.
// A gap is NaN, or zero.
const (
	uTrackField   = "tracksCoordAmpCG"
	uTrackColumns = 8
)

func newUTrackBuilder(o Options) *builder {
	b := newBuilder(o, roleX, roleY, roleZ, roleFrame, roleSigma, roleSigmaY, roleSigmaZ)
	b.units[roleX] = "px"
	return b
}

// addUTrackRow adds the points of one row, whose first is in the given frame.
func (b *builder) addUTrackRow(name string, first float64, columns int, at func(column int) float64) error {
	track := b.trackNamed(name)
	for from := 0; from < columns; from += uTrackColumns {
		get := func(offset int) float64 { return finiteOrNaN(at(from + offset)) }
		if x := get(0); math.IsNaN(x) || x == 0 && get(1) == 0 {
			continue
		}
		values := [numericRoles]float64{
			roleX: get(0), roleY: get(1), roleZ: get(2), roleFrame: first + float64(from/uTrackColumns),
			roleSigma: get(4), roleSigmaY: get(5), roleSigmaZ: get(6),
		}
		if err := b.add(track, &values); err != nil {
			return err
		}
	}
	return b.ctx.Err()
}

// readUTrack reads tracksFinal, whose seqOfEvents starts with the first frame.
func readUTrack(a matfile.Array, o Options) (*File, error) {
	b := newUTrackBuilder(o)
	number, branching := 0, 0
	err := eachElement(a, func(fields []matfile.Array) error {
		number++
		coords, err := uTrackMatrix(fields, uTrackField)
		if err != nil {
			return err
		}
		events, err := uTrackMatrix(fields, "seqOfEvents")
		if err != nil {
			return err
		}
		if coords.Columns%uTrackColumns != 0 || coords.Len() > 0 && events.Len() == 0 {
			return fault(0, fmt.Sprintf("track %d does not have 8 columns a frame and a seqOfEvents", number),
				exportTable)
		}
		first := math.Inf(1)
		for i := range events.Rows {
			first = min(first, events.At(i, 0))
		}
		branching += min(max(coords.Rows-1, 0), 1)
		for branch := 0; branch < coords.Rows && err == nil; branch++ {
			name := strconv.Itoa(number)
			if coords.Rows > 1 {
				name += "." + strconv.Itoa(branch+1)
			}
			err = b.addUTrackRow(name, finiteOrNaN(first), coords.Columns, func(j int) float64 {
				return coords.At(branch, j)
			})
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if branching > 0 {
		b.note("Each branch of %s is a track; the branches of track 3 are named 3.1, 3.2 and so on.",
			count(branching, "branching track"))
	}
	return b.finishAs("u-track tracks")
}

// uTrackMatrix returns a field of one element, which has no numbers if it is absent.
func uTrackMatrix(fields []matfile.Array, name string) (matfile.Matrix, error) {
	switch at := slices.IndexFunc(fields, func(f matfile.Array) bool { return f.Name == name }); {
	case at < 0:
		return matfile.Matrix{}, nil
	case fields[at].Class == matfile.Sparse:
		return matfile.Matrix{}, fault(0, name+" is a sparse matrix, which is not read", "Save it again after full()")
	case fields[at].Class == matfile.Omitted:
		return matfile.Matrix{}, tooCompressed()
	default:
		return fields[at].Matrix()
	}
}

// isUTrack reports whether a bare matrix has u-track's layout. Then x and y change
// little from one frame to the next, beside their distance from z and from their errors.
func (a array) isUTrack() bool {
	const fewestFrames, enough, mostLooks = 3, 200, 200_000
	if a.cell == nil || a.size(2) > 1 || a.size(1)%uTrackColumns != 0 || a.size(1) < fewestFrames*uTrackColumns {
		return false
	}
	frames, steps, suited := a.size(1)/uTrackColumns, 0, 0
	for look := 0; look < min(a.size(0)*(frames-1), mostLooks) && steps < enough; look++ {
		get := func(offset int) float64 {
			return a.number([3]int{look / (frames - 1), look%(frames-1)*uTrackColumns + offset})
		}
		x, next := get(0), get(uTrackColumns)
		if !(math.Abs(x*next) > 0) {
			continue
		}
		steps++
		step := math.Hypot(next-x, get(uTrackColumns+1)-get(1))
		apart := math.Hypot(x-get(4), get(1)-get(5))
		if step > 0 && step < apart/2 && get(4) >= 0 && get(5) >= 0 && max(get(4), get(5)) < apart/2 {
			suited++
		}
	}
	return steps > 1 && 10*suited >= 9*steps
}

// readBareUTrack reads such a matrix, in which every row starts at frame 1.
func readBareUTrack(a array, o Options) (*File, error) {
	b := newUTrackBuilder(o)
	for i := range a.size(0) {
		err := b.addUTrackRow(strconv.Itoa(i+1), 1, a.size(1), func(j int) float64 { return a.number([3]int{i, j}) })
		if err != nil {
			return nil, err
		}
	}
	b.note("The matrix has no names, and is read as u-track's: a row for each track, and 8 columns a frame.")
	return b.finishAs("u-track matrix")
}

func finiteOrNaN(v float64) float64 {
	if math.IsInf(v, 0) {
		return math.NaN()
	}
	return v
}
