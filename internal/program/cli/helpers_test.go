package cli

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// csvRow is one row of CSV output, by field.
type csvRow map[string]string

// number returns a field's value, or NaN if it is empty.
func (r csvRow) number(field string) float64 {
	v, err := strconv.ParseFloat(r[field], 64)
	if err != nil {
		return math.NaN()
	}
	return v
}

func (r csvRow) warns(code string) bool { return strings.Contains(";"+r["warnings"]+";", ";"+code+";") }

func parseCSV(t *testing.T, text string) (rows []csvRow) {
	t.Helper()
	table, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil || len(table) == 0 {
		t.Fatalf("%v in %.200q", err, text)
	}
	for _, cells := range table[1:] {
		row := csvRow{}
		for i, name := range table[0] {
			row[name] = cells[i]
		}
		rows = append(rows, row)
	}
	return rows
}

// call runs a command line, whose words are apart by spaces, in this process.
func call(t *testing.T, line string) (stdout, stderr string, code int) {
	var out, errs strings.Builder
	code = run(t.Context(), strings.Fields(line), []string{"LANG=C.UTF-8"}, strings.NewReader(""), &out, &errs)
	return out.String(), errs.String(), code
}

// stdoutOf returns what a command that must succeed writes.
func stdoutOf(t *testing.T, line string) string {
	t.Helper()
	stdout, stderr, code := call(t, line)
	if code != 0 {
		t.Fatalf("%s: exit %d: %s", line, code, stderr)
	}
	return stdout
}

func rowsOf(t *testing.T, line string) []csvRow {
	t.Helper()
	if verb, rest, _ := strings.Cut(line, " "); verb == "pool" || verb == "populations" || verb == "compare" ||
		verb == "segment" && strings.Contains(rest, "--summary") {
		line = verb + " --quick " + rest // the checks have tests of their own
	}
	return parseCSV(t, stdoutOf(t, line+" --format csv"))
}

// fileOf writes a file in a temporary folder, and returns its path.
func fileOf(t *testing.T, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func simulated(t *testing.T, flags string) string {
	t.Helper()
	return fileOf(t, "simulated.csv", stdoutOf(t, "simulate "+flags))
}

func load(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// within fails unless got lies within a fraction of want.
func within(t *testing.T, name string, got, want, share float64) {
	t.Helper()
	if !(math.Abs(got-want) <= share*math.Abs(want)) {
		t.Errorf("%s = %.9g, want %.9g within %g of it", name, got, want, share)
	}
}
