package record

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/result/inspect/inspecttest"
	"github.com/corral/corral/model"
)

// fieldsOf returns a record as it is read back from JSON.
func fieldsOf(t *testing.T, r Record) (numbers map[string]float64, texts map[string]string) {
	t.Helper()
	var out bytes.Buffer
	var rows []map[string]json.RawMessage
	if err := errors.Join(WriteAll(&out, JSON, []Record{r}), json.Unmarshal(out.Bytes(), &rows)); err != nil {
		t.Fatal(err)
	}
	numbers, texts = map[string]float64{}, map[string]string{}
	for name, value := range rows[0] {
		if number, err := strconv.ParseFloat(string(value), 64); err == nil {
			numbers[name] = number
		}
		texts[name] = strings.Trim(string(value), `"`)
	}
	return numbers, texts
}

func hasNumbers(t *testing.T, r Record, want map[string]float64) {
	t.Helper()
	got, _ := fieldsOf(t, r)
	for name, value := range want {
		inspecttest.Near(t, name, got[name], value, 1e-10)
	}
}

func nm(length float64) string { return fmt.Sprintf("%.0f", 1e3*length) }

func TestARowHasEachEstimateUnderItsName(t *testing.T) {
	in, r := inspecttest.Track(t, inspecttest.Source(1, nil))
	row := NewRow(in, r)
	hasNumbers(t, &row, map[string]float64{
		"n": 100, "dt": 0.025, "kappa_raw": r.Raw.Kappa, "D_raw": r.Raw.D, "noise_raw": r.Raw.Noise, "L_raw": r.Raw.L(),
		"radius_raw": r.Raw.L() / math.Sqrt(6), "kappa_corrected": r.Corrected.Kappa, "L_corrected": r.Corrected.L(),
		"radius_corrected": r.Corrected.L() / math.Sqrt(6), "L_best": r.Best.L.Value, "L_lo": r.Best.L.Lo,
		"L_hi": r.Best.L.Hi, "kappa_best": r.Best.Kappa.Value, "p_free": r.PFree, "p_noise": r.PNoise,
	})
	want := []string{nm(r.Raw.L()), nm(r.Corrected.L()), nm(r.Raw.Radius()), nm(r.Corrected.Radius())}
	inspecttest.Says(t, strings.Join(strings.Fields(listing([]Row{row}, strings.Clone)[2]), " "), strings.Join(want, " "))
}

func TestTheTableOfEstimatesSetsCorrectedAgainstRaw(t *testing.T) {
	in, _ := inspecttest.Track(t, inspecttest.Source(1, nil))
	in.Fit.Raw, in.Fit.Corrected = model.Params{Kappa: 20, D: 0.225}, model.Params{Kappa: 10, D: 0.2}
	table := Estimates(in, nil)
	for row, want := range map[int]string{RowKappa: "κ, 1/s 20.0 10.0 -50%   15.0", RowRadius: "radius, nm 150 200 +33%   163"} {
		if got := strings.Join(table[row], " "); got != want {
			t.Errorf("a row is %q, want %q", got, want)
		}
	}
}

func TestASegmentHasItsFramesItsDwellAndItsOwnFit(t *testing.T) {
	s := inspecttest.Hopping(t)
	row, _ := NewSegmentRow(t.Context(), s, 1, false)
	d, _ := analysis.Prepare(model.XY, analysis.Options{}, s.Track.Used.Part(40, 100))
	own, _ := d.Analyze(t.Context())
	hasNumbers(t, &row, map[string]float64{
		"stretch": 2, "first_frame": 40, "last_frame": 99, "dwell": 1.5, "sure": 0.9, "L_best": own.Best.L.Value,
	})
	line := SegmentTable([]SegmentRow{row})[2]
	inspecttest.Says(t, strings.Join(line, " "), "40–99 90% >1.50",
		strings.Join([]string{nm(own.Raw.L()), nm(own.Corrected.L()), nm(own.Best.L.Value)}, " "))
	row.Stretch.Motion = analysis.MotionFree
	inspecttest.Says(t, strings.Join(SegmentTable([]SegmentRow{row})[2], " "), fmt.Sprintf(" %.3f", own.Free.D))
}

func between(value, lo, hi float64) analysis.Estimate {
	return analysis.Estimate{Value: value, Interval: analysis.Interval{Lo: lo, Hi: hi}}
}

func TestAFilesRowAndItsLineInAFolderGiveItsAnswer(t *testing.T) {
	row := NewFileRow(inspecttest.Cell(t))
	a := &row.Answer
	a.Bound, a.InCorrals, a.Mobile = between(0.3, 0.25, 0.35), between(0, 0, 0.4), between(0.7, 0.65, 0.75)
	a.MobileD, a.Dwell = between(2, 1.5, 2.5), between(math.NaN(), 0.3, math.NaN())
	a.MostMobileInCorrals, a.CorralsBelow, a.BoundBelow = 0.09, 0.5, 0.02
	hasNumbers(t, row, map[string]float64{
		"tracks": 100, "share_bound": 0.3, "share_bound_lo": 0.25, "share_corral_hi": 0.4, "share_mobile": 0.7,
		"share_corral_mobile_hi": 0.09, "corrals_below": 0.5, "bound_below": 0.02, "D_outside": 2, "dwell_lo": 0.3,
	})
	if _, texts := fieldsOf(t, row); texts["dwell"] != "null" {
		t.Errorf("a dwell that is not measured is %s", texts["dwell"])
	}
	inspecttest.Says(t, strings.Join(Folder{{FileRow: *row}}.Table()[2], "|"),
		"100|30 (25–35)|0 (0–40)|70 (65–75)|2.00 (1.50–2.50)|> 0.300|0.0200|9|500")
}

func TestADifferenceIsOfTheLaterConditionOverTheFirst(t *testing.T) {
	c, q := inspecttest.Comparison(t)
	numbers, texts := fieldsOf(t, DifferenceRows(c)[q])
	inspecttest.Near(t, "a", numbers["a"], 0.2, 0.15)
	inspecttest.Near(t, "b", numbers["b"], 0.8, 0.15)
	inspecttest.Near(t, "the ratio", numbers["ratio"], numbers["b"]/numbers["a"], 1e-9)
	inspecttest.Says(t, texts["file_a"]+" "+texts["file_b"], "slow fast")
}

func TestATextStaysTextInASpreadsheet(t *testing.T) {
	for text, want := range map[string]string{"=1+1": "'=1+1", "a,b": `"a,b"`, "7": "7"} {
		if got := csvCell(text); got != want {
			t.Errorf("%s is written as %s", text, got)
		}
	}
}
