package trackfile

import (
	"cmp"
	"fmt"
	"slices"
)

// spot is a detection in a TrackMate session, with its links.
type spot struct {
	x, y, z, frame, time float64
	track                int32 // -1 until an edge claims it
	in, out              int32 // the numbers of edges
	next                 int32 // the far end of the last outgoing edge
	follows              bool  // it continues the one unbranched edge into it
}

// session is the part of a TrackMate session that holds the tracks. Nothing
// else is kept: the rest names people's files and folders.
type session struct {
	spots    []spot
	index    map[float64]int32
	tracks   []string
	filtered map[string]bool // nil if the file has no filter
}

func readSession(s *xmlStream, o Options) (*File, error) {
	b := newBuilder(o, roleX, roleY, roleZ, roleFrame, roleTime)
	m := session{index: map[float64]int32{}}
	for s.next() {
		switch {
		case s.at("trackmate", "model"):
			b.units[roleX], b.units[roleTime] = s.attr("spatialunits"), s.attr("timeunits")
			b.units[roleZ] = b.units[roleX]
		case s.at("spotsinframe", "spot"):
			m.index[s.number("ID")] = int32(len(m.spots))
			m.spots = append(m.spots, spot{
				x: s.number("POSITION_X"), y: s.number("POSITION_Y"), z: s.number("POSITION_Z"),
				frame: s.number("FRAME"), time: s.number("POSITION_T"), track: -1,
			})
		case s.at("alltracks", "track"):
			m.tracks = append(m.tracks, cmp.Or(s.attr("TRACK_ID"), s.attr("name")))
		case s.at("track", "edge") && len(m.tracks) > 0:
			m.link(s)
		case s.at("model", "filteredtracks"):
			m.filtered = map[string]bool{}
		case s.at("filteredtracks", "trackid") && m.filtered != nil:
			m.filtered[s.attr("TRACK_ID")] = true
		}
		if max(len(m.spots), len(m.tracks), len(m.filtered)) > o.MaxPoints {
			return nil, tooManyPoints(o.MaxPoints)
		}
	}
	if s.err != nil {
		return nil, s.err
	}
	if err := m.collect(b); err != nil {
		return nil, err
	}
	if len(b.track) == 0 {
		return nil, fault(0, "this TrackMate session has no tracks that pass its filters",
			"Link the spots or loosen the track filters, and save it again")
	}
	return b.finishAs("TrackMate session XML")
}

func (m *session) link(s *xmlStream) {
	from, hasFrom := m.index[s.number("SPOT_SOURCE_ID")]
	to, hasTo := m.index[s.number("SPOT_TARGET_ID")]
	if !hasFrom || !hasTo {
		s.fail("an edge names a spot that the file does not hold", "Save the session again")
		return
	}
	if m.spots[from].frame > m.spots[to].frame {
		from, to = to, from
	}
	early, late := &m.spots[from], &m.spots[to]
	early.track, late.track = int32(len(m.tracks)-1), int32(len(m.tracks)-1)
	early.out, early.next = early.out+1, to
	late.in++
}

// continues reports whether the spot's path goes on without a split or a merge.
func (m *session) continues(s *spot) bool {
	return s.out == 1 && m.spots[s.next].in == 1 && m.spots[s.next].frame > s.frame
}

// collect adds each unbranched stretch of the filtered tracks as a track.
func (m *session) collect(b *builder) error {
	for i := range m.spots {
		if s := &m.spots[i]; m.continues(s) {
			m.spots[s.next].follows = true
		}
	}
	var starts []*spot
	pieces, loose, hidden := make([]int, len(m.tracks)), 0, 0
	for i := range m.spots {
		switch s := &m.spots[i]; {
		case s.track < 0:
			loose++
		case m.filtered != nil && !m.filtered[m.tracks[s.track]]:
			hidden++
		case !s.follows:
			starts = append(starts, s)
			pieces[s.track]++
		}
	}
	slices.SortFunc(starts, func(a, b *spot) int {
		return cmp.Or(cmp.Compare(a.frame, b.frame), cmp.Compare(a.x, b.x))
	})
	numbered, cut := make([]int, len(m.tracks)), 0
	for _, s := range starts {
		name := m.tracks[s.track]
		numbered[s.track]++
		if pieces[s.track] > 1 {
			name = fmt.Sprintf("%s.%d", name, numbered[s.track])
		}
		if numbered[s.track] == 2 {
			cut++
		}
		for track := b.trackNamed(name); ; s = &m.spots[s.next] {
			values := [numericRoles]float64{roleX: s.x, roleY: s.y, roleZ: s.z, roleFrame: s.frame, roleTime: s.time}
			if err := b.add(track, &values); err != nil {
				return err
			}
			if !m.continues(s) {
				break
			}
		}
	}
	b.leftOut(loose, "spot", "with no track")
	b.leftOut(hidden, "spot", "in tracks that the session filters out")
	if cut > 0 {
		b.note("Cut %s at the branch points; the pieces of track 3 are named 3.1, 3.2 and so on.",
			count(cut, "branching track"))
	}
	return nil
}
