package source

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/param"
)

// twoCells opens a file of cells 1 and 2. In each, track k has five points from frame 10k, and goes right from x = 10k.
func twoCells(t *testing.T) Source {
	text := "cell,track,frame,x,y\n"
	for cell := 1; cell <= 2; cell++ {
		for k := range 3 {
			for i := range 5 {
				text += fmt.Sprintf("%d,%d,%d,%d,%d.%d\n", cell, 3*cell-2+k, 10*k+i, 10*k+i, cell, i*i%10)
			}
		}
	}
	src, err := Opener{Jail: fstest.MapFS{"d/a.csv": {Data: []byte(text)}}}.Open(t.Context(), "d/a.csv", new(Progress))
	if err != nil {
		t.Fatal(err)
	}
	return src
}

// parsed returns the selection of some flags, among the files d/a.csv and d/b.csv.
func parsed(t *testing.T, flags string) (s Selection) {
	for pair := range slices.Chunk(strings.Fields(flags), 2) {
		var err error
		switch pair[0] {
		case "--region":
			var r Region
			r, err = ParseRegion(pair[1])
			s.Regions = append(s.Regions, r)
		case "--frames":
			s.Frames, err = ParseFrames(pair[1])
		case "--filter":
			s.Filter, err = ParseFilter(pair[1])
		default:
			s.Exclude = append(s.Exclude, pair[1])
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return s.Among([]string{"d/a.csv", "d/b.csv"})
}

func TestASelectionTakesWholeTracksByWhereTheyStart(t *testing.T) {
	for flags, want := range map[string]string{
		"":                                      "1:5 2:5 3:5 4:5 5:5 6:5",
		"--region 11,0,9,9":                     "2:5 5:5",
		"--region 11,0,19,9":                    "",
		"--region 11,0,19,9 --frames 12:":       "2:3 5:3",
		"--region 0,0,1,1.5 --region 20,0,21,9": "1:5 3:5 6:5",
		"--region a:2:9,0,11,9":                 "1:5 2:5 3:5 5:5",
		"--region b:9,0,11,9":                   "1:5 2:5 3:5 4:5 5:5 6:5",
		"--frames 4:11":                         "1:1 2:2 4:1 5:2",
		"--frames :11 --filter n>2":             "1:5 4:5",
		"--exclude 2":                           "1:5 2:5 3:5",
		"--exclude #2 --exclude a:6":            "1:5 3:5 4:5 5:5",
		"--exclude a":                           "",
		"--exclude b --exclude b.csv:3":         "1:5 2:5 3:5 4:5 5:5 6:5",
		"--filter !3":                           "1:5 2:5 4:5 5:5 6:5",
	} {
		part := twoCells(t).Under(parsed(t, flags)).Part()
		var got []string
		for _, i := range part.Chosen {
			id, points := part.Outline(i)
			got = append(got, fmt.Sprint(id, ":", points))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s takes %v, want %s", flags, got, want)
		}
	}
}

func TestARegionIsInTheUnitOfTheResults(t *testing.T) {
	src := twoCells(t)
	src.Calibration.PixelSize = 0.1
	src = src.Under(parsed(t, "--region a:0.9,0,1.1,0.15"))
	if got := src.Part().Chosen; !slices.Equal(got, []int{1}) {
		t.Errorf("it takes the tracks %v", got)
	}
}

func TestASharedRegionStaysWithTheOtherCells(t *testing.T) {
	a, b := twoCells(t), twoCells(t)
	b.Name = "d/b.csv"
	selection := parsed(t, "--region 0,0,9,9 --region d/b.csv:1,1,2,2")
	sources := []Source{a.Under(selection), b.Under(selection)}
	cells := sources[0].Split(true)
	for of, want := range map[*Source]string{
		&sources[1]: "[d/b.csv:0,0,9,9 d/b.csv:1,1,2,2] [d/a.csv:0,0,9,9]",
		&cells[0]:   "[" + cells[0].CellName() + ":0,0,9,9] [" + cells[1].CellName() + ":0,0,9,9 d/b.csv:0,0,9,9 d/b.csv:1,1,2,2]",
	} {
		if own, rest := RegionsApart(sources, *of); fmt.Sprint(own, rest) != want {
			t.Errorf("%s has %v, and the rest %v; want %s", of.CellName(), own, rest, want)
		}
	}
}

func TestWhatTakesNothingIsToldTheExtent(t *testing.T) {
	for flags, want := range map[string]string{
		"--region 0,0,1,9 --region 50,50,60,60": "no track starts in the region 50,50,60,60; the field spans x from 0 to 24 and y from 1 to 2.9 a.u.",
		"--frames 30:":                          "no point lies in the frames from 30; the movie has the frames 0 to 24",
		"--region 0,0,1,9 --frames :3":          "<nil>",
	} {
		if got := fmt.Sprint(twoCells(t).Under(parsed(t, flags)).Emptiness()); got != want {
			t.Errorf("%s: %s", flags, got)
		}
	}
	for _, text := range []string{"1,2,3", "1,2,1,4", "1,2,3,NaN", "1,2,3,4nm"} {
		if r, err := ParseRegion(text); err == nil {
			t.Errorf("%s is the region %v", text, r)
		}
	}
	for _, text := range []string{"5", "9:3", "1:x", "1:2:3"} {
		if f, err := ParseFrames(text); err == nil {
			t.Errorf("%s is the frames %v", text, f)
		}
	}
}

func TestAModelIsKeptOnlyForItsOwnData(t *testing.T) {
	src, fits := twoCells(t), 0
	for _, c := range []struct {
		flags string
		fits  int
	}{
		{"", 1}, {"--exclude b --filter n>2", 1}, {"--frames 2:", 2}, {"--frames 2: --region b:0,0,1,1", 2},
		{"--frames 2: --region 0,0,5,5", 3}, {"--frames 2: --region 0,0,5,5 --exclude 4", 4},
	} {
		src.Under(parsed(t, c.flags)).Model(param.Settings{}, nil, func() (*population.Result, error) { fits++; return nil, nil })
		if fits != c.fits {
			t.Errorf("after %q there have been %d fits, want %d", c.flags, fits, c.fits)
		}
	}
}

func TestAResultStatesWhatBearsOnIt(t *testing.T) {
	cell := twoCells(t).Under(parsed(t, "--region a:0,0,5,5 --region b:1,1,2,2 --frames :9 --exclude b --exclude a:5")).Split(true)[1]
	if got := cell.All().Stated().String(); got != "cell 2; region 0,0,5,5; frames up to 9; without 5" {
		t.Errorf("it states %q", got)
	}
}

func TestFiltersNegateAndAskForStates(t *testing.T) {
	for text, want := range map[string]string{
		"bound": "bound", "!bound": "corral mobile", "state=corral mobile": "corral mobile", "state!=mobile !bound": "corral",
		"name=bound": "", "!cell02": "bound corral mobile", "!cell01": "", "n!=7": "", "!n<5": "bound corral mobile",
	} {
		f, err := ParseFilter(text)
		var got []string
		for state := range population.States {
			if f.Admits("cell01.csv", "4", 7) && f.AdmitsState(state) {
				got = append(got, state.String())
			}
		}
		if err != nil || strings.Join(got, " ") != want {
			t.Errorf("%s passes %v (%v), want %s", text, got, err, want)
		}
	}
	for _, text := range []string{"!", "state=free", "motion!=still", "colour!=red"} {
		if _, err := ParseFilter(text); err == nil {
			t.Errorf("%s is accepted", text)
		}
	}
}
