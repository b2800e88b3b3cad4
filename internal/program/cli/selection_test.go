package cli

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/corral/corral/model"
)

// halves writes 400 tracks of 12 points in a field 10 µm wide. Those on the left are bound until frame 100, and are of
// the channel "a". All others have D = 0.5. Each channel numbers its tracks from 0.
func halves(t *testing.T, seed uint64) string {
	random, text := rand.New(rand.NewPCG(seed, 0)), new(strings.Builder)
	text.WriteString("track,frame,t [s],x [um],y [um],channel\n")
	for i := range 400 {
		sim := model.Simulation{Motion: model.Free, D: 0.5, Noise: 0.025, Dt: 0.02, N: 12, Dims: 2, Seed: seed}
		right, first := i%2, i/2%2*100+random.IntN(80)
		if right == 0 && first < 100 {
			sim.D = 0
		}
		track, x, y := sim.Track(i), 6*float64(right)+4*random.Float64(), 10*random.Float64()
		for j := range track.Len() {
			fmt.Fprintf(text, "%d,%d,%.2f,%.4f,%.4f,%c\n", i/2, first+j, float64(first+j)*0.02,
				x+track.Pos[model.X][j], y+track.Pos[model.Y][j], 'a'+right)
		}
	}
	return fileOf(t, "cell.csv", text.String())
}

func TestEachPartOfACellHasItsOwnAnswer(t *testing.T) {
	file := halves(t, 1)
	for _, c := range []struct {
		flags, stated string
		tracks        int
		bound         float64
	}{
		{"--region -1,-1,5,11", "region -1,-1,5,11", 200, 0.5}, {"--frames 100:", "frames from 100", 200, 0},
		{"--region -1,-1,5,11 --frames :99 --exclude a/0", "region -1,-1,5,11; frames up to 99; without a/0", 99, 1},
		{"--by channel --exclude channel=b", "without channel=b", 200, 0.5},
	} {
		r := oneAnswer(t, file+" "+c.flags)
		within(t, c.flags+": 1 + bound", 1+r.number("share_bound"), 1+c.bound, 0.01)
		if r.number("tracks") != float64(c.tracks) || r["selection"] != c.stated {
			t.Errorf("%s takes %s tracks, and states %q", c.flags, r["tracks"], r["selection"])
		}
	}
	rows := rowsOf(t, "compare --by channel "+file)
	r := rows[slices.IndexFunc(rows, func(r csvRow) bool { return r["quantity"] == "share_bound" })]
	if r["file_b"] != file+":channel=b" || r.number("a") < 0.49 || r.number("b") != 0 || r.number("p_adjusted") > 0.001 {
		t.Errorf("the channels compare as %v", r)
	}
}

func TestFreeMoleculesInANarrowStripAreFree(t *testing.T) {
	r := rowsOf(t, "populations --summary --region 7,0,7.3,10 --region 8,0,8.3,10 --region 9,0,9.3,10 "+halves(t, 2))[0]
	if r.number("share_mobile") != 1 {
		t.Errorf("%s of them is mobile", r["share_mobile"])
	}
	within(t, "D", r.number("D_outside"), 0.5, 0.1)
}

func TestLabelsJoinTheFileAndTheFilterGoesByThem(t *testing.T) {
	file := halves(t, 3)
	points := map[string]csvRow{}
	for _, p := range parseCSV(t, load(t, file)) {
		points[p["channel"]+"/"+p["track"]+" "+p["frame"]] = p
	}
	rows, sum := rowsOf(t, "label --depth 700nm "+file), 0.0
	for _, r := range rows {
		p := points[r["track"]+" "+r["frame"]]
		want := map[bool]string{true: "bound", false: "mobile"}[p["channel"] == "a" && p.number("frame") < 100]
		if r.number("x") != p.number("x [um]") || r.number("t") != p.number("t [s]") || r["state"] != want || r["segment"] != "1" {
			t.Fatalf("%v is labelled %v", p, r)
		}
		sum += r.number("p_bound")
	}
	if len(rows) != len(points) {
		t.Errorf("%d points have %d rows", len(points), len(rows))
	}
	within(t, "the mean chance", sum/float64(len(rows)), rowsOf(t, "populations --summary "+file)[0].number("share_bound"), 1e-3)
	fits := rowsOf(t, "fit --axis x --filter bound "+file)
	for _, r := range fits {
		if first := points[r["track"]+" "+r["first_frame"]]; !(r.number("first_frame") < 100) {
			t.Fatalf("%v is bound", first)
		} else {
			within(t, "1 + centre_y", 1+r.number("centre_y"), 1+first.number("y [um]"), 0.1)
		}
	}
	if len(fits) != 100 {
		t.Errorf("%d tracks are bound", len(fits))
	}
}

func TestAFilterNegatesAMotion(t *testing.T) {
	file := " " + simulated(t, "--tracks 12 --n 60 --free-share 0.5 --noise 25nm")
	free, others := rowsOf(t, "fit --axis xy --filter motion=free"+file), rowsOf(t, "fit --axis xy --filter motion!=free"+file)
	if len(free) == 0 || len(others) == 0 || len(free)+len(others) != 12 || others[0]["motion"] == "free" {
		t.Errorf("%d tracks are free, and %d are not", len(free), len(others))
	}
}

func TestASelectionThatIsWrongIsRefused(t *testing.T) {
	file := " " + simulated(t, "--tracks 3 --n 20")
	for _, c := range []struct {
		line, says string
		code       int
	}{
		{"populations --region 5,5,6,6", "the field spans x from -0.", 1}, {"show --frames 50:", "the frames 0 to 19", 1},
		{"fit --quick --exclude 4", `no file, cell or track is named "4"`, 2}, {"label --region 1,2,3", "X0,Y0,X1,Y1", 2},
		{"compare", "or give --by", 2}, {"compare --by channel", `no column is named "channel"`, 1},
	} {
		if out, stderr, code := call(t, c.line+file); code != c.code || !strings.Contains(stderr, c.says) || out != "" {
			t.Errorf("%s: exit %d: %s", c.line, code, stderr)
		}
	}
}

func TestAReportNamesItsInputsAndWhatIsLeftOut(t *testing.T) {
	content := load(t, halves(t, 4))
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{"good.csv": content, "bad.csv": "no tracks"} {
		if err := errors.Join(os.MkdirAll("cells", 0o755), os.WriteFile(filepath.Join("cells", name), []byte(text), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	stdoutOf(t, "report cells --exclude bad --exclude good:a/7 --region 0,0,5,10 --frames 20: -o a.html")
	page := load(t, "a.html")
	inOrder(t, page, "Map of the states", "region", "x from 0 to 5 and y from 0 to 10 µm", "frames from 20",
		"left out by name: cells/bad.csv, cells/good.csv:a/7", fmt.Sprintf("%x  cells/good.csv", sha256.Sum256([]byte(content))))
	_, command, _ := strings.Cut(page, "<pre>corral ")
	command, _, _ = strings.Cut(command, "</pre>")
	if stdoutOf(t, command); load(t, "report.html") != page {
		t.Errorf("%s gives another page", command)
	}
}

func TestEveryCommandDoubtsACellThatChanges(t *testing.T) {
	file := " --exclude channel=b --by channel " + halves(t, 2)
	for _, command := range []string{"populations", "pool --axis xy", "segment --summary", "label"} {
		out, _, _ := call(t, command+file)
		if !strings.Contains(out, "In doubt") || !regexp.MustCompile(`is (100|9\d)% before frame (8|9|10)\d, and \d% after.* --frames`).MatchString(out) {
			t.Errorf("%s says:\n%s", command, out)
		}
	}
	for flags, doubts := range map[string]bool{"": true, " --quick": false, " --frames 100:": false} {
		if out, _, _ := call(t, "pool --axis xy --format csv"+flags+file); strings.Contains(out, "unstable") != doubts {
			t.Errorf("with %q it says:\n%s", flags, out)
		}
	}
	if _, stderr, _ := call(t, "populations --quick --filter n>=6"+file); !strings.Contains(stderr, "favours slow molecules") {
		t.Errorf("a filter on length says: %s", stderr)
	}
}
