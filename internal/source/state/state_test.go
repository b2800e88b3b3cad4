package state

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"github.com/corral/corral/internal/source"
)

// newStore returns an empty store, a data file, and the path of its entry.
func newStore(t *testing.T) (s Store, data, entry string) {
	s, data = Store{t.TempDir()}, filepath.Join(t.TempDir(), "cell.csv")
	if err := os.WriteFile(data, nil, 0o644); err != nil {
		t.Fatal(err)
	}
	_, entry = s.locate(data)
	return s, data, entry
}

func TestEachVersionOpens(t *testing.T) {
	src := source.Samples()[0]
	src.Name, src.Calibration.PixelSize = "a", 0.16
	for name, want := range map[string]string{
		"v1.json": " [] 0 0", "v2.json": " [] 0 0",
		"v3.json": "channel [--region a:1.6,3.2,8,9.6 --frames 100: --exclude a:3] 0.7 0.05",
	} {
		e := checkOpens(t, name)
		r := Restore([]source.Source{src}, []Selection{e.Selection})
		if got := fmt.Sprintf("%s %v %v %v", e.By, r.Args(), r.Depth, r.BoundBelow); got != want {
			t.Errorf("%s restores %q", name, got)
		}
	}
}

func TestFilesShareOnlyWhatTheyAllRemember(t *testing.T) {
	sources := source.Samples()[:2]
	r := Restore(sources, []Selection{{Frames: "5:", Depth: 1, LeftOut: true}, {Frames: "9:", Depth: 1}})
	if !r.Differ || r.Frames.HasFirst || r.Depth != 1 || !slices.Equal(r.Exclude, []string{sources[0].Name}) {
		t.Errorf("two files restore %+v", r)
	}
	if r := Restore(sources[:1], []Selection{{LeftOut: true}}); r.Exclude != nil {
		t.Errorf("a file that is opened alone stays left out: %+v", r)
	}
}

func checkOpens(t *testing.T, name string) Entry {
	s, data, entry := newStore(t)
	content, err := os.ReadFile("testdata/" + name)
	if err := errors.Join(err, os.WriteFile(entry, content, 0o644)); err != nil {
		t.Fatal(err)
	}
	e, err := s.Load(data)
	c, columns, _ := e.Settings()
	if err != nil || c.Dt != 0.02 || c.PixelSize != 0.16 || columns.String() != "x=1,y=2,frame=3" ||
		!slices.Equal(e.Marks, []string{"7", "12"}) {
		t.Errorf("%+v, %v", e, err)
	}
	return e
}

func TestExplorersAtOnceLoseNothing(t *testing.T) {
	s, data, _ := newStore(t)
	var explorers sync.WaitGroup
	for i := range 8 {
		explorers.Go(func() {
			if err := s.Update(data, func(e *Entry) { e.Marks = append(e.Marks, fmt.Sprint(i)) }); err != nil {
				t.Error(err)
			}
		})
	}
	explorers.Wait()
	e, err := s.Load(data)
	if left, _ := os.ReadDir(s.Dir); err != nil || len(e.Marks) != 8 || len(left) != 1 {
		t.Errorf("the marks are %v, and the folder holds %v (%v)", e.Marks, left, err)
	}
}

func TestADamagedOrNewerEntryIsSetAside(t *testing.T) {
	for content, why := range map[string]string{
		`{"version": 1, "calib`: "is damaged", `{"version": 1, "calibration": ["--dt", "soon"]}`: "is damaged",
		`{"version": 3, "selection": {"frames": "soon"}}`: "is damaged",
		`{"version": 4, "marks": {"7": true}}`:            "comes from a newer corral",
	} {
		s, data, entry := newStore(t)
		if err := os.WriteFile(entry, []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
		aside := new(SetAside)
		if err := s.Update(data, func(e *Entry) { e.Sheet = "a" }); !errors.As(err, &aside) || aside.Why != why {
			t.Fatalf("%s: %v", content, err)
		}
		kept, _ := os.ReadFile(aside.Path)
		if e, err := s.Load(data); string(kept) != content || err != nil || e.Sheet != "a" {
			t.Errorf("%q was kept, and the entry is %+v (%v)", kept, e, err)
		}
	}
}
