package trackfile

import (
	"bytes"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/corral/corral/model"
)

func simulatedCSV(t interface{ Fatal(...any) }, s model.Simulation, count int) (string, []model.Track) {
	tracks := make([]model.Track, count)
	for i := range tracks {
		tracks[i] = s.Track(i)
	}
	var out bytes.Buffer
	if err := Write(&out, slices.Values(tracks)); err != nil {
		t.Fatal(err)
	}
	return out.String(), tracks
}

// resave writes a table again with a random mix of people's habits.
func resave(t *rapid.T, clean string) string {
	habit := func(name string) bool { return rapid.Bool().Draw(t, name) }
	lines := strings.Split(strings.TrimSpace(clean), "\n")
	if habit("shuffled") {
		lines = append(lines[:1], rapid.Permutation(lines[1:]).Draw(t, "rows")...)
	}
	if habit("upper case") {
		lines[0] = strings.ToUpper(lines[0])
	}
	delimiter := rapid.SampledFrom([]string{",", ";", "\t", "  ", ", "}).Draw(t, "delimiter")
	quotes, commas, trailing := habit("quotes"), habit("decimal commas"), habit("trailing")
	for i, line := range lines {
		cells := strings.Split(line, ",")
		for j := range cells {
			if commas && (quotes || delimiter[0] != ',') {
				cells[j] = strings.ReplaceAll(cells[j], ".", ",")
			}
			if quotes {
				cells[j] = `"` + cells[j] + `"`
			}
		}
		if trailing {
			cells = append(cells, "")
		}
		lines[i] = strings.Join(cells, delimiter)
	}
	if habit("clutter") {
		lines = slices.Insert(lines, 2, "", "# a remark, with 1 number")
		lines = slices.Insert(lines, 0, "Experiment 3, day 2", "")
	}
	end := rapid.SampledFrom([]string{"\n", "\r\n", "\r"}).Draw(t, "line end")
	content := strings.Join(lines, end) + end
	switch rapid.IntRange(0, 5).Draw(t, "encoding") {
	case 1:
		content = "\ufeff" + content
	case 2:
		content, _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(content)
	case 3:
		content, _ = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(content)
	case 4:
		content = strings.ReplaceAll(content, "[um]", "[\xb5m]")
	case 5:
		content = gzipped(content)
	}
	return content
}

func TestWrittenTracksReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := model.Simulation{
			L: rapid.Float64Range(1e-6, 1e4).Draw(t, "L"), D: 0.2,
			Dt:   float64(rapid.IntRange(1, 3000).Draw(t, "ms")) / 1000,
			Gaps: 0.1, N: rapid.IntRange(8, 30).Draw(t, "N"), Dims: rapid.IntRange(1, 3).Draw(t, "dims"),
			Seed: rapid.Uint64().Draw(t, "seed"),
		}
		clean, tracks := simulatedCSV(t, s, rapid.IntRange(1, 3).Draw(t, "tracks"))
		f, err := readText(resave(t, clean), "")
		if err != nil || f.Len() != len(tracks) {
			t.Fatalf("%+v, %v", f, err)
		}
		close := func(a, b float64) bool { return math.Abs(a-b) <= 1e-8*math.Abs(b) }
		for i, want := range tracks {
			got := f.Track(i)
			same := got.ID == want.ID && got.Units == want.Units && got.Dt == want.Dt &&
				slices.Equal(got.Frame, want.Frame)
			for a := range got.Pos {
				same = same && slices.EqualFunc(got.Pos[a], want.Pos[a], close)
			}
			if !same {
				t.Fatalf("read %+v, wrote %+v", got, want)
			}
		}
	})
}

// fuzz holds a reader to its promise: tracks in order with finite values, or an *Error.
func fuzz(f *testing.F, prefix string, belongs func(content string) bool) {
	for _, c := range readable {
		if belongs(c.content) {
			f.Add(strings.TrimPrefix(c.content, prefix))
		}
	}
	f.Fuzz(func(t *testing.T, content string) { checkPromise(t, prefix+content) })
}

func checkPromise(t *testing.T, content string) {
	file, err := readText(content, "")
	if err != nil {
		if e, ok := err.(*Error); !ok || e.Cause == "" || e.Remedy == "" {
			t.Fatalf("a bare error: %#v", err)
		}
		return
	}
	for i := range file.Len() {
		track := file.Track(i)
		if track.Len() == 0 || !slices.IsSorted(track.Frame) || len(track.Pos[0]) != track.Len() || !(track.Dt > 0) ||
			slices.ContainsFunc(slices.Concat(track.Pos[0], track.Pos[1], track.Pos[2], track.Frame), math.IsNaN) {
			t.Fatalf("a broken track: %+v", track)
		}
	}
}

func FuzzTable(f *testing.F) { fuzz(f, "", func(c string) bool { return c[0] != '<' && c != mdf }) }

// FuzzShortcut holds the one-pass reading of plain lines to the general one, which CRLF lines take.
func FuzzShortcut(f *testing.F) {
	f.Add("7,,1.5,-2,a\n7,51,.5,2.,\n\n7,52.0,1e3,-0.25,b\n#7,53,1,1,c\n8,54,1,2,c\n8,55,1,2\n")
	head := "track,frame,x,y,note\n"
	for i := range headDataRows {
		head += fmt.Sprintf("7,%d,0.5,%d,a\n", -i, i)
	}
	f.Fuzz(func(t *testing.T, content string) {
		outcome := func(lineEnd string) string {
			file, err := readText(strings.ReplaceAll(head+strings.ReplaceAll(content, "\r", ""), "\n", lineEnd), "")
			if err != nil {
				return err.Error()
			}
			return fmt.Sprint(digest(file), file.Notes)
		}
		if short, general := outcome("\n"), outcome("\r\n"); short != general {
			t.Errorf("got %s, want %s", short, general)
		}
	})
}

func FuzzDetections(f *testing.F) {
	fuzz(f, "<", func(c string) bool { return c[0] == '<' && c != sessionXML })
}

func FuzzSession(f *testing.F) {
	fuzz(f, "<TrackMate>", func(c string) bool { return c == sessionXML })
}

func FuzzMDF(f *testing.F) { fuzz(f, "MTrackJ ", func(c string) bool { return c == mdf }) }

func BenchmarkRead(b *testing.B) {
	for _, size := range [][2]int{{1, 100_000}, {1, 1_000_000}, {50_000, 2}, {500_000, 2}} {
		b.Run(fmt.Sprintf("tracks=%d/n=%d", size[0], size[1]), func(b *testing.B) {
			content, _ := simulatedCSV(b, model.Simulation{L: 0.4, D: 0.2, Dt: 0.025, N: size[1], Dims: 2}, size[0])
			var before, after runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&before)
			var f *File
			for b.Loop() {
				f, _ = readText(content, "")
			}
			runtime.GC()
			runtime.ReadMemStats(&after)
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*f.Points()), "ns/point")
			b.ReportMetric(float64(after.HeapAlloc-before.HeapAlloc)/float64(f.Points()), "B/point")
			runtime.KeepAlive(content)
		})
	}
}
