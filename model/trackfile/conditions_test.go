package trackfile

import (
	"fmt"
	"strings"
	"testing"
)

// withColumn writes a table whose last column has a name. Each track is an ID, its first frame, its first x, and a value for each point.
func withColumn(name string, tracks ...string) string {
	text := "track,frame,x,y," + name + "\n"
	for _, track := range tracks {
		var id, values string
		var frame, x int
		fmt.Sscan(track, &id, &frame, &x, &values)
		for i, value := range values {
			text += fmt.Sprintf("%s,%d,%d.%d,%d.%d,%c\n", id, frame+i, x, i*7%10, x, i*3%10, value)
		}
	}
	return text
}

func TestEachTrackHasTheConditionOfItsFirstPoint(t *testing.T) {
	for _, c := range []struct{ name, content, by, want, note string }{
		{"shared IDs", withColumn("channel", "1 0 5 222", "2 0 9 222", "1 0 40 1111", "2 7 70 11"), "channel",
			"1/1=1:4 1/2=1:2 2/1=2:3 2/2=2:3", "kept apart"},
		{"unasked", withColumn("Colour", "1 0 5 222", "2 0 9 222", "1 0 40 1111", "2 7 70 11"), "",
			"1/1:4 1/2:2 2/1:3 2/2:3", "--by colour"},
		{"IDs of their own", withColumn("dye", "1 0 5 rrr", "2 0 9 ggg"), "5", "1=r:3 2=g:3", ""},
		{"a region that tracks leave", withColumn("roi", "1 0 5 nnncc", "2 0 9 ccnn", "3 0 20 nnn"), "ROI",
			"1=n:5 2=c:4 3=n:3", "taken whole"},
	} {
		f, err := Read("a.csv", strings.NewReader(c.content), Options{By: c.by})
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		var got []string
		for i := range f.Len() {
			name := f.Track(i).ID
			if f.Conditions != nil {
				name += "=" + f.Conditions[f.Condition(i)]
			}
			got = append(got, fmt.Sprint(name, ":", f.Track(i).Len()))
		}
		if notes := strings.Join(f.Notes, " "); strings.Join(got, " ") != c.want || !strings.Contains(notes, c.note) || f.Cells != nil {
			t.Errorf("%s: the tracks are %v, in the cells %v. %s", c.name, got, f.Cells, notes)
		}
	}
}

func TestAColumnThatCannotGiveConditionsIsRefused(t *testing.T) {
	measured := "track,frame,x,y,mass\n"
	for i := range 200 {
		measured += fmt.Sprintf("1,%d,1.%d,2.%d,%d\n", i, i%7, i%3, i)
	}
	for by, want := range map[string]string{
		"chanel": "one of track, frame, x, y, mass", "x": "is read as x", "mass": "over 100 values", "9": "no column",
	} {
		if _, err := Read("a.csv", strings.NewReader(measured), Options{By: by}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("--by %s: %v", by, err)
		}
	}
}
