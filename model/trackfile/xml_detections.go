package trackfile

import (
	"cmp"
	"strconv"
)

// readDetections reads the formats that list each track's detections:
// TrackMate's tracks XML, ISBI 2012 and Icy. s is at the root element.
func readDetections(s *xmlStream, o Options) (*File, error) {
	b := newBuilder(o, roleX, roleY, roleZ, roleFrame)
	const icyVirtual = "2" // the type of a detection that Icy has predicted, and not seen
	format, track, virtual := "", int32(-1), 0
	for more := len(s.path) > 0; more; more = s.next() {
		switch {
		case s.path[len(s.path)-1] == "tracks":
			b.units[roleX], b.units[roleTime] = s.attr("spaceUnits"), cmp.Or(s.attr("timeUnits"), "frame")
			b.units[roleZ] = b.units[roleX]
			b.interval = s.number("frameInterval")
		case s.at("tracks", "particle"):
			format, track = "TrackMate tracks XML", b.trackNamed(strconv.Itoa(len(b.ids)))
		case s.path[len(s.path)-1] == "trackcontestisbi2012" && s.attr("snr") != "?":
			// TrackMate, whose mark that is, writes calibrated positions with no unit.
			b.units[roleX] = "px"
		case s.at("trackcontestisbi2012", "particle"):
			format, track = "ISBI 2012 XML", b.trackNamed(strconv.Itoa(len(b.ids)))
		case s.at("trackgroup", "track"):
			id := s.attr("id")
			if _, taken := b.index[id]; taken || id == "" {
				id += "#" + strconv.Itoa(len(b.ids))
			}
			format, track = "Icy XML", b.trackNamed(id)
			b.units[roleX] = "px"
		case s.at("track", "detection") && s.attr("type") == icyVirtual:
			virtual++
		case track >= 0 && (s.at("particle", "detection") || s.at("track", "detection")):
			values := [numericRoles]float64{
				roleX: s.number("x"), roleY: s.number("y"), roleZ: s.number("z"), roleFrame: s.number("t"),
			}
			if err := b.add(track, &values); err != nil {
				return nil, err
			}
		}
	}
	if s.err != nil {
		return nil, s.err
	}
	if format == "" {
		return nil, fault(0, "this XML holds no tracks of TrackMate, Icy or ISBI 2012", exportCSV)
	}
	b.leftOut(virtual, "detection", "that Icy marks as virtual, and so predicted")
	return b.finishAs(format)
}
