package trackfile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

const (
	trackMateRows = "ID7,7,0,1.5,1.25,2.5,0,0.5,1\nID8,8,,1.5,9,9,0,0.5,1\nID9,9,0,1.5,1.5,2.75,0,1.5,3\n"
	trackMateKeys = "LABEL,ID,TRACK_ID,QUALITY,POSITION_X,POSITION_Y,POSITION_Z,POSITION_T,FRAME\n"
	trackMateName = "Label,Spot ID,Track ID,Quality,X,Y,Z,T,Frame\n"
	trackMateUnit = ",,,(quality),(micron),(micron),(micron),(sec),\n"
	trackMateWant = "um 0.5 s; 0 [1 3] [1.25 1.5] [2.5 2.75]"

	tracksXML = `<?xml version="1.0" encoding="ISO-8859-1"?><Tracks spaceUnits="` + "\xb5" + `m" frameInterval="60.0" timeUnits="ms">
<particle><detection t="3" x="1" y="2" z="0"/><detection t="1" x="3" y="4" z="0"/></particle></Tracks>`
	sessionXML = `<TrackMate><Log>/home/someone</Log><Model spatialunits="nm" timeunits="min"><AllSpots><SpotsInFrame>
<Spot ID="1" FRAME="0" POSITION_T="0" POSITION_X="1000"/><Spot ID="2" FRAME="1" POSITION_T="2" POSITION_X="2000"/>
<Spot ID="3" FRAME="2" POSITION_T="4" POSITION_X="3000"/><Spot ID="4" FRAME="2" POSITION_T="4" POSITION_X="4000"/>
<Spot ID="5" FRAME="0" POSITION_T="0" POSITION_X="5"/><Spot ID="6" FRAME="1" POSITION_T="2" POSITION_X="6"/></SpotsInFrame></AllSpots>
<AllTracks><Track TRACK_ID="7"><Edge SPOT_SOURCE_ID="2" SPOT_TARGET_ID="4"/><Edge SPOT_SOURCE_ID="2" SPOT_TARGET_ID="1"/><Edge SPOT_SOURCE_ID="2" SPOT_TARGET_ID="3"/></Track>
<Track TRACK_ID="8"><Edge SPOT_SOURCE_ID="5" SPOT_TARGET_ID="6"/></Track></AllTracks><FilteredTracks><TrackID TRACK_ID="7"/></FilteredTracks></Model></TrackMate>`
	mdf = "MTrackJ 1.5.1 Data File\nCluster 1 FF\nTrack 1 FF\nPoint 1 1.5 2 1 4 1\nCluster 2 FF\nTrack 1 FF\nPoint 1 " +
		"3 4 1 4 1\nEnd of MTrackJ Data File\n"
)

var readable = map[string]struct{ content, columns, want, note string }{
	"TrackMate": {trackMateKeys + trackMateName + trackMateName + trackMateUnit + trackMateRows, "",
		trackMateWant, "1 row with no track"},
	"TrackMate, no keys":    {trackMateName + trackMateUnit + trackMateRows, "", trackMateWant, ""},
	"TrackMate, units only": {trackMateUnit + trackMateRows, "", trackMateWant, ""},
	"TrackMate, no units": {trackMateKeys + trackMateRows, "", "a.u. 0.5 s; 0 [1 3] [1.25 1.5] [2.5 2.75]",
		"taken to be in seconds"},
	"tracks XML":  {tracksXML, "", "um 0.06 s; 0 [1 3] [3 1] [4 2]", ""},
	"session XML": {sessionXML, "", "um 120 s; 7.1 [0 1] [1 2]; 7.2 [2] [3]; 7.3 [2] [4]", "branch points"},
	"ISBI":        {`<root><TrackContestISBI2012><particle><detection t="0" x="1" y="2" z="0"/></particle></TrackContestISBI2012></root>`, "", "px 1 frame; 0 [0] [1] [2]", ""},
	"Icy": {`<root><trackgroup><track id="-5"><detection t="0" x="1" y="2"/></track></trackgroup></root>`, "",
		"px 1 frame; -5 [0] [1] [2]", ""},
	"mdf": {mdf, "", "px 1 frame; 1/1 [4] [1.5] [2]; 2/1 [4] [3] [4]", ""},
	"trackpy": {"frame,y,x,frame,particle\n0,1,2,0,3.0\n1,3,4,1,3.0\n", "",
		"px 1 frame; 3 [0 1] [2 4] [1 3]", "pixels"},
	"quot": {"y,x,frame,trajectory\n1,2,0,-1\n3,4,0,0\n", "", "a.u. 1 frame; 0 [0] [4] [3]",
		"not linked"},
	"Manual Tracking": {" \tTrack n\xb0\tSlice n\xb0\tX\tY\n1\t1\t1\t5\t6\n", "",
		"px 1 frame; 1 [1] [5] [6]", ""},
	"MTrackJ table": {"Nr,CID,TID,PID,x [nm],y [um],t " +
		"[ms]\n1,1,1,1,500,2,0\n2,1,1,2,600,3,7\n3,1,1,3,700,4,15\n4,2,1,1,1,1,0\n", "",
		"um 0.0075 s; 1/1 [0 1 2] [0.5 0.6 0.7] [2 3 4]; 2/1 [0] [0.001] [1]", ""},
	"Imaris": {"\r\nPosition\r\n ==== \r\nPosition X,Position " +
		"Y,Unit,Time,Parent,ID,\r\n1,2,um,1,1000000001,5,\r\n3,4,um,3,1000000001,6,\r\n5,6,um,4,1000000001,7,\r\n", "",
		"um 1 frame; 1000000001 [1 3 4] [1 3 5] [2 4 6]", ""},
	"uneven times": {"tid,tim,x\n1,0.0103,1\n1,0.0217,2\n1,0.0389,3\n1,0.0452,4\n", "",
		"a.u. 0.0114 s; 1 [0.9035 1.904 3.412 3.965] [1 2 3 4]", "uneven"},
	"a pause": {"frame,t [s],x\n0,0,1\n1,0.025,2\n2,0.05,3\n3,1.05,4\n", "",
		"a.u. 0.025 s; 1 [0 1 2 42] [1 2 3 4]", "uneven"},
	"rounded beside frames": {"frame,t [s],x\n0,0,1\n1,0,2\n2,0.01,3\n3,0.01,4\n5,0.02,5\n", "",
		"a.u. 0.004 s; 1 [0 1 2 3 5] [1 2 3 4 5]", ""},
	"a gap in bare times": {"t,x\n0.01,1\n0.02,2\n0.04,3\n0.05,4\n", "", "a.u. 0.01 s; 1 [1 2 4 5] [1 2 3 4]", ""},
	"a clock per track": {"track,frame,t [s],x\n1,0,0,1\n1,1,0.5,2\n2,90,0,1\n2,91,0.5,2\n", "",
		"a.u. 0.5 s; 1 [0 1] [1 2]; 2 [90 91] [1 2]", ""},
	"whole times, no unit": {"t,x\n0,1\n60,2\n180,3\n", "", "a.u. 1 frame; 1 [0 1 3] [1 2 3]", "advances by 60"},
	"one column":           {"1.5\nNaN\n2.5\n", "", "a.u. 1 frame; 1 [0 2] [1.5 2.5]", "gap"},
	"one column, commas":   {"x\n1,5\n2,5\n", "", "a.u. 1 frame; 1 [0 1] [1.5 2.5]", "decimal marks"},
	"chosen by number":     {"1 2 7 4\n3 4 8 4\n", "y=1,x=2,frame=3,track=4", "a.u. 1 frame; 4 [7 8] [2 4] [1 3]", ""},
	"chosen by name": {"Run 5\nzeit (ms);lage (nm)\n0;100\n20;300\n", "t=zeit,x=Lage",
		"um 0.02 s; 1 [0 1] [0.1 0.3]", ""},
	"numpy header":          {"# made by hand\n# t_s x_m\n0 1e-8\n0.5 2e-8\n", "", "um 0.5 s; 1 [0 1] [0.01 0.02]", ""},
	"R row names":           {"\"frame\" \"x\"\n\"1\" 5 0.5\n\"2\" 6 0.7\n", "", "a.u. 1 frame; 1 [5 6] [0.5 0.7]", ""},
	"id numbers the points": {"id,frame,x\n1,0,5\n2,1,6\n", "", "a.u. 1 frame; 1 [0 1] [5 6]", "one track"},
	"grouped digits":        {"frame;x\n0;1.234,5\n1;2 345,5\n", "", "a.u. 1 frame; 1 [0 1] [1234.5 2345.5]", ""},
	"a line in a cell": {"track,note,x\n1,\"two\nlines\",5\n1,5\" dish,6\n", "",
		"a.u. 1 frame; 1 [0 1] [5 6]", ""},
	"cut short": {"frame,x,y\n0,1,2\n1,3,4\n2,5", "", "a.u. 1 frame; 1 [0 1] [1 3] [2 4]", "cut short"},
	"units in the cells": {"frame,t [s],x [nm]\n0,0 s,100 nm\n1,0.5s,200 NM\n", "",
		"um 0.5 s; 1 [0 1] [0.1 0.2]", ""},
	"times as text":        {"frame,t,x\n0,0:00,1\n1,0:01,2\n", "", "a.u. 1 frame; 1 [0 1] [1 2]", `"0:00" on line 2`},
	"accounting":           {"frame,x\n0,(1.5)\n1,2.5-\n", "", "a.u. 1 frame; 1 [0 1] [-1.5 -2.5]", ""},
	"a time only in a gap": {"frame,t,x\n0,,1\n,5,2\n", "", "a.u. 1 frame; 1 [0] [1]", "gap"},
	"a footer":             {"frame,x\n0,1\n1,3\nmean,2\n", "", "a.u. 1 frame; 1 [0 1] [1 3]", "line 4"},
	"marked IDs": {"track,frame,x\n#a,0,1\n# a remark, 1, 2, 3\n%b,0,2\n# 1,1,3\n//c,0,4\n", "",
		"a.u. 1 frame; #a [0] [1]; %b [0] [2]; //c [0] [4]", "marked as a comment"},
	"R row names, said": {"frame\tx\n1\t5\t0.5\n2\t6\t0.7\n", "", "a.u. 1 frame; 1 [5 6] [0.5 0.7]",
		"one name too few"},
	"units by number": {"# a (s);b (nm)\n0;100\n0.5;300\n", "t=1,x=2", "um 0.5 s; 1 [0 1] [0.1 0.3]", ""},
	"ISO dates": {"time,x\n2024-03-31T01:59:59.5+01:00,1\n2024-03-31T03:00:00+02:00,2\n2024-03-31 " +
		"01:00:01Z,3\n", "", "a.u. 0.5 s; 1 [0 1 3] [1 2 3]", ""},
	"past midnight": {"time,x\n23:59:58,1\n23:59:59,2\n00:00:01,3\n", "",
		"a.u. 1 s; 1 [8.64e+04 8.64e+04 8.64e+04] [1 2 3]", "midnight"},
	"pandas durations": {"t,x\n0 days 00:00:00,1\n0 days 00:00:00.025000,2\n", "",
		"a.u. 0.025 s; 1 [0 1] [1 2]", ""},
	"wide, numbered": {"t [ms],X1 (nm),Y1 (nm),X2 (nm),Y2 (nm)\n0,100,200,,\n5,300,400,500,600\n", "",
		"um 0.005 s; 1 [0 1] [0.1 0.3] [0.2 0.4]; 2 [1] [0.5] [0.6]", "Each group"},
	"wide, named": {"head_x,head_y,tail_x,tail_y\n1,2,3,4\n,,5,6\n7,8,9,10\n", "",
		"a.u. 1 frame; head [0 2] [1 7] [2 8]; tail [0 1 2] [3 5 9] [4 6 10]", ""},
	"wide, own clocks": {"frame,x,frame,x\n0,1.5,7,3\n2,2.5,8,4\n", "",
		"a.u. 1 frame; 1 [0 2] [1.5 2.5]; 2 [7 8] [3 4]", ""},
	"wide, from pandas": {"x [um],y [um],x [um].1,y [um].1\n1,2,3,4\n", "",
		"um 1 frame; 1 [0] [1] [2]; 2 [0] [3] [4]", ""},
	"two units, not wide": {"frame,x [px],x [um]\n0,10,1.6\n", "", "um 1 frame; 1 [0] [1.6]", ""},
	"DeepLabCut":          {"scorer,m,m,m,m,m,m\nindividuals,a,a,a,b,b,b\nbodyparts,n,n,n,n,n,n\ncoords,x,y,likelihood,x,y,likelihood\n0,1,2,1,3,4,1\n2,5,6,1,7,8,1\n", "", "px 1 frame; a/n [0 2] [1 5] [2 6]; b/n [0 2] [3 7] [4 8]", ""},
	"DiaTrack": {"format (columnwise): Frame1 row n+1: (y(tn) x(tn) z(tn)), row n+1: ...\n3 0 0 9 0 " +
		"0\n1.5 2.5 1 5.5 6.5 1\n3.5 4.5 1 0 0 0\n", "", "px 1 frame; 1 [3 4] [2.5 4.5] [1.5 3.5]; 2 [9] [6.5] [5.5]",
		""},
	"a partner beside": {"track,frame,x,y,x2,y2\n1,0,1,2,3,4\n", "", "a.u. 1 frame; 1 [0] [1] [2]", "x=5,y=6"},
	"a spare clock": {"x,bild\n1.5,1\n0.5,2\n2.5,3\n1.5,5\n1.0,6\n", "",
		"a.u. 1 frame; 1 [0 1 2 3 4] [1.5 0.5 2.5 1.5 1]", "frame=2"},
	"a spare track": {"x,spur\n1.5,1\n1.6,1\n9.5,2\n9.6,2\n", "", "a.u. 1 frame; 1 [0 1 2 3] [1.5 1.6 9.5 9.6]",
		"track=2"},
	"two track columns": {"track,particle,frame,x\n1,7,0,1\n", "", "px 1 frame; 1 [0] [1]", "track=2"},
	"trackpy, x first":  {"particle,frame,x,y\n3,0,1,2\n", "", "px 1 frame; 3 [0] [1] [2]", ""},
	"a shifted header":  {"\tframe\tx\ty\n0\t1.5\t2.5\n", "", "a.u. 1 frame; 1 [0] [1.5] [2.5]", "run of tabs"},
	"a branch": {"track,frame,x\n1,0,1\n1,0,2\n2,0,3\n", "", "a.u. 1 frame; 1 [0 0] [1 2]; 2 [0] [3]",
		`one frame ("1")`},
}

func TestReadsEachFormat(t *testing.T) {
	for name, c := range readable {
		f, err := readText(c.content, c.columns)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := digest(f); got != c.want || !strings.Contains(strings.Join(f.Notes, " "), c.note) {
			t.Errorf("%s:\n got %s %q\nwant %s %q", name, got, f.Notes, c.want, c.note)
		}
	}
}

func gzipped(content string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = io.WriteString(w, content) // a buffer takes it all
	_ = w.Close()
	return out.String()
}

func TestRefusalsNameTheCause(t *testing.T) {
	long := gzipped("frame,x\n" + strings.Repeat("0,1\n", 9) + fmt.Sprint(make([]int, 5000)))
	for want, content := range map[string]string{
		"is empty":                   " \n\n",
		"no points":                  "track,frame,x\n",
		"no rows of numbers":         "Dear reader,\nthis is prose.\n",
		"--columns x=1,y=2,frame=3":  "1.5,2.5,3\n4.5,0.5,4\n",
		"no column is named x":       "a,b\n1,2\n",
		"either could be":            "track,x,y,x,y\n1,1,2,3,4\n",
		"unlinked":                   "id,frame,x [nm]\n1,1,5\n2,1,6\n",
		"no row belongs":             "track,frame,x\nNone,1,5\n",
		"edges table":                "LABEL,TRACK_ID,SPOT_SOURCE_ID,SPOT_TARGET_ID\na,1,2,3\n",
		"tracks table":               "LABEL,TRACK_ID,NUMBER_SPOTS,TRACK_X_LOCATION\na,1,2,3\n",
		"decimal commas":             "frame,x\n0,1,5\n1,2,5\n",
		"line 4: the row has 3":      "frame,x\n0,1\n1,2\n2,3,5\n3,4\n",
		"line 3: the row has 2":      "frame x y\n0 1 2\n1 2\n2 3 4\n3 4 5\n",
		"thousands":                  "frame;x\n0;1.5\n1;1,234\n",
		"line 2: the frame":          "frame,x\n0.5,1\n",
		"not a number":               "frame,x\n0,1 um\n1,2 um\n",
		"other columns":              "frame,x,y\n0,1,2\nframe,y,x\n1,2,3\n",
		"y is in":                    "x [um],y [px]\n1,2\n",
		"never closed":               "frame,x\n0,\"1\n1,2\n",
		"damaged or cut short":       "MATLAB 5.0 MAT-file",
		"-v7":                        "MATLAB 7.3 MAT-file",
		"limit of 10000 columns":     strings.Repeat("1,", 10_001),
		"--columns track=3":          "frame,x,spur\n0,1.5,1\n0,9.5,2\n1,1.6,1\n1,9.6,2\n",
		"image":                      "II*\x00....",
		"binary":                     "\x01\x02\x00\x03 and more",
		"damaged workbook":           "PK\x03\x04 and nothing",
		"line 2: the XML is damaged": tracksXML[:len(tracksXML)-20],
		"holds no tracks":            "<html><body/></html>",
		"limit of 64":                strings.Repeat("<a>", 100),
		"limit of 1 MiB":             strings.Repeat("1,", 1<<20),
		"unpacks to over": gzipped("x\n" + strings.Repeat("1\n", 30) +
			strings.Repeat(strings.Repeat(" ", 999)+"\n", 40_000)),
		"reading failed":   long[:len(long)-12],
		"line 2: expected": "MTrackJ 1 Data File\nPoint 1 2\n",
	} {
		_, err := readText(content, "")
		if e := new(Error); !errors.As(err, &e) || !strings.Contains(err.Error(), want) || e.File != "test" ||
			e.Remedy == "" {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for want, o := range map[string]Options{"limit of 2 points": {MaxPoints: 2},
		"larger than the limit": {MaxBytes: 5000}} {
		if _, err := Read("test", strings.NewReader(strings.Repeat("1.5\n", 50_000)), o); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCoarselyRoundedTimes(t *testing.T) {
	content := "t [s],x\n"
	for i := range 200 {
		content += fmt.Sprintf("%.3f,%d\n", float64(i)*0.00147, i)
	}
	f, err := readText(content, "")
	if err != nil || math.Abs(f.Dt/0.00147-1) > 0.005 || f.Track(0).Frame[199] != 199 {
		t.Fatalf("%+v, %v", f, err)
	}
}

func TestWorkbookSheets(t *testing.T) {
	book := excelize.NewFile()
	style, err := book.NewStyle(&excelize.Style{NumFmt: 1}) // shown with no decimals
	for _, sheet := range []string{"Cell 1", "Cell 2"} {
		_, sheetErr := book.NewSheet(sheet)
		err = errors.Join(err, sheetErr, book.SetSheetRow(sheet, "B2", &[]string{"track", "x [um]"}),
			book.SetSheetRow(sheet, "B3", &[]float64{float64(book.SheetCount), 1.25}),
			book.SetCellStyle(sheet, "C3", "C3", style))
	}
	data, writeErr := book.WriteToBuffer()
	if err = errors.Join(err, writeErr); err != nil {
		t.Fatal(err)
	}
	for sheet, want := range map[string]string{"": "um 1 frame; 2 [0] [1.25]", "cell 2": "um 1 frame; 3 [0] [1.25]"} {
		f, err := Read("test", bytes.NewReader(data.Bytes()), Options{Sheet: sheet})
		if err != nil {
			t.Fatal(err)
		}
		if digest(f) != want || strings.Contains(strings.Join(f.Notes, ""), "Cell 2") != (sheet == "") {
			t.Errorf("sheet %q: %s %q", sheet, digest(f), f.Notes)
		}
	}
}

type failingReader struct{ error }

func (r failingReader) Read([]byte) (int, error) { return 0, r.error }

func TestAnErrorKeepsItsCause(t *testing.T) {
	if _, err := Read("a", failingReader{fs.ErrPermission}, Options{}); !errors.Is(err, fs.ErrPermission) {
		t.Errorf("got %v", err)
	}
}
