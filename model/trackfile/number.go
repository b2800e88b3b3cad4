package trackfile

import (
	"bytes"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// parseNumber reads a finite number with a point or a comma as its decimal
// mark, and returns that mark, or 0 if there is none.
func parseNumber(cell []byte) (v float64, mark byte, ok bool) {
	if bytes.IndexByte(cell, '.') >= 0 {
		mark = '.'
	} else if bytes.IndexByte(cell, ',') >= 0 {
		mark = ','
	}
	if v, end := scanDecimal(cell, 0, mark); end > 0 && end == len(cell) {
		return v, mark, true
	}
	return parseUnusual(cell)
}

// scanDecimal reads up to 15 digits from the start, with at most one decimal mark
// among them. It returns where they end, or the start if there is no such number.
func scanDecimal(line []byte, start int, mark byte) (v float64, end int) {
	from, sign := start, 1.0
	if from < len(line) && line[from] == '-' {
		from, sign = from+1, -1
	}
	var whole int64
	point := -1
	for end = from; end < len(line); end++ {
		if c := line[end]; c-'0' <= 9 {
			whole = whole*10 + int64(c-'0')
		} else if c == mark && mark != 0 && point < 0 {
			point = end
		} else {
			break
		}
	}
	switch {
	case end == from || end-from > 15 || point == end-1:
		return 0, start
	case point < 0:
		return sign * float64(whole), end
	}
	// Both numbers are exact, so the quotient is correctly rounded.
	return sign * float64(whole) / math.Pow10(end-1-point), end
}

// grouped matches digits in groups of three whose reading is not in doubt.
var grouped = regexp.MustCompile(`^[-+]?\d{1,3}(?:` +
	`((?:,\d{3})+)\.\d+|` + // 1,234.5
	`((?:\.\d{3})+),\d+|` + // 1.234,5
	`((?:[ '’\x{a0}\x{202f}\x{2009}]\d{3})+)(?:[.,]\d+)?)$`) // 1 234.5 or 1'234

// accounting matches a spreadsheet's other ways to write a negative decimal.
var accounting = regexp.MustCompile(`^(?:\((\d+[.,]\d+)\)|(\d+[.,]\d+)-)$`)

// parseWithUnit reads a number that repeats its column's unit.
func parseWithUnit(cell []byte, unit string) (v float64, mark byte, ok bool) {
	if at := len(cell) - len(unit); unit != "" && at > 0 && bytes.EqualFold(cell[at:], []byte(unit)) {
		return parseNumber(bytes.TrimSpace(cell[:at]))
	}
	return 0, 0, false
}

func parseUnusual(cell []byte) (v float64, mark byte, ok bool) {
	if len(cell) == 0 || len(cell) > 400 || cell[len(cell)-1] == ',' || cell[0]|0x20 >= 'a' && cell[0]|0x20 <= 'z' ||
		bytes.ContainsAny(cell, "xX_") {
		return 0, 0, false
	}
	v, err := strconv.ParseFloat(string(cell), 64)
	if err == nil {
		if bytes.IndexByte(cell, '.') >= 0 {
			mark = '.'
		}
		return v, mark, !math.IsInf(v, 0)
	}
	s := strings.Replace(string(cell), "−", "-", 2)
	if last := s[len(s)-1]; last == ')' || last == '-' {
		s = accounting.ReplaceAllString(s, "-$1$2")
	}
	if parts := grouped.FindStringSubmatch(s); parts != nil {
		groups := parts[1] + parts[2] + parts[3]
		s = strings.Replace(s, groups, strings.Map(keepDigit, groups), 1)
	}
	if at := strings.IndexAny(s, ".,"); at >= 0 {
		mark = s[at]
	}
	v, err = strconv.ParseFloat(strings.Replace(s, ",", ".", 1), 64)
	return v, mark, err == nil && !math.IsInf(v, 0) && !math.IsNaN(v)
}

func keepDigit(r rune) rune {
	if r < '0' || r > '9' {
		return -1
	}
	return r
}

func numberOrNaN(cell []byte) float64 {
	if v, _, ok := parseNumber(cell); ok {
		return v
	}
	return math.NaN()
}

func isNumber(cell []byte) bool {
	_, _, ok := parseNumber(cell)
	return ok
}

// isMissing reports whether the cell is one of the ways to say "no value".
func isMissing(cell []byte) bool {
	if len(cell) > 9 || len(cell) > 0 && cell[0]-'0' <= 9 {
		return false
	}
	switch strings.ToLower(string(cell)) {
	case "", "nan", "-nan", "na", "n/a", "#n/a", "<na>", "none", "null", "missing", "-", "--", "–", "—", ".", "?",
		"inf", "-inf", "+inf", "infinity", "-infinity", "#num!", "#div/0!", "#value!":
		return true
	}
	return false
}
