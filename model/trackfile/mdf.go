package trackfile

import (
	"bufio"
	"bytes"
	"io"
	"math"
)

// readMDF reads an MTrackJ data file, whose points are "Point id x y z t c".
func readMDF(r *bufio.Reader, o Options) (*File, error) {
	b := newBuilder(o, roleX, roleY, roleZ, roleFrame)
	b.units[roleX] = "px"
	lines, cluster, track, ended := newLineReader(r), "1", int32(-1), false
	for {
		line, err := lines.next()
		if err == io.EOF {
			break
		} else if err != nil {
			return nil, err
		}
		words := bytes.Fields(line)
		if len(words) < 2 {
			continue
		}
		switch string(words[0]) {
		case "Cluster":
			cluster, track = text(words[1]), -1
		case "Track":
			track = b.trackNamed(cluster + "/" + text(words[1]))
		case "End":
			ended = true
		case "Point":
			values, ok := mdfPoint(words)
			if !ok || track < 0 {
				return nil, fault(lines.number, `expected "Point id x y z t c" inside a track`,
					"Mend the line, or save the file again from MTrackJ")
			}
			if err := b.add(track, &values); err != nil {
				return nil, err
			}
		}
	}
	if !ended {
		b.note("The closing line is missing, so the file may have been cut short.")
	}
	return b.finishAs("MTrackJ data file")
}

func mdfPoint(words [][]byte) (values [numericRoles]float64, ok bool) {
	if len(words) < 6 {
		return values, false
	}
	for i, r := range []role{roleX, roleY, roleZ, roleFrame} {
		values[r] = numberOrNaN(words[2+i])
		if math.IsNaN(values[r]) && !isMissing(words[2+i]) {
			return values, false
		}
	}
	return values, true
}
