package trackfile

import (
	"encoding/csv"
	"fmt"
	"io"
	"iter"
	"strconv"

	"github.com/corral/corral/model"
)

// Write writes our own CSV, whose header is "track,frame,t [s],x [um],y [um]".
// The tracks must share their units and axes, and lie on whole frames.
// Positions keep nine significant digits.
func Write(w io.Writer, tracks iter.Seq[model.Track]) error {
	out := csv.NewWriter(w)
	var record []string
	for t := range tracks {
		if record == nil {
			record = []string{"track", "frame", fmt.Sprintf("t [%s]", t.Units.Time)}
			for a, pos := range t.Pos {
				if pos != nil {
					record = append(record, fmt.Sprintf("%v [%s]", model.Axis(a), t.Units.Length))
				}
			}
			if err := out.Write(record); err != nil {
				return err
			}
		}
		for i, frame := range t.Frame {
			record = append(record[:0], t.ID, strconv.FormatFloat(frame, 'f', -1, 64),
				strconv.FormatFloat(frame*t.Dt, 'g', 13, 64))
			for _, pos := range t.Pos {
				if pos != nil {
					record = append(record, strconv.FormatFloat(pos[i], 'g', 9, 64))
				}
			}
			if err := out.Write(record); err != nil {
				return err
			}
		}
	}
	out.Flush()
	return out.Error()
}
