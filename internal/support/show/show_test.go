package show

import (
	"math"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"github.com/corral/corral/analysis"
)

func TestWidthEqualsTheLibrarys(t *testing.T) {
	texts := []string{"", "\x1b[31;22mκ, µm²\x1b[m", "日本m", "e\u0301", "\x1b[2Ja", "•\ufe0f", "\x1b[1m▲"}
	for r := range rune(0x3000) {
		texts = append(texts, string(r))
	}
	for _, s := range texts {
		if got, want := Width(s), ansi.StringWidth(s); got != want {
			t.Errorf("%q is %d wide, not %d", s, want, got)
		}
	}
}

func TestText(t *testing.T) {
	nm := Unit{"nm", 1000}
	for _, c := range [][2]string{
		{Number(15), "15.0"}, {Number(99.96), "100"}, {Number(12345), "12300"}, {Number(0.0012345), "0.00123"},
		{Number(-2.5e-8), "-2.50e-8"}, {Number(math.NaN()), "–"}, {Number(math.Inf(1)), "–"},
		{Within(0.004612, 6), "0.0046"}, {Within(4.76e-4, 6), "4.8e-4"}, {Within(0.123, 6), "0.123"},
		{Wrap("give --columns", 10)[1], "--columns"},
		{Change(100, 112), "+12%"}, {Change(1, math.NaN()), "–"},
		{nm.Interval(analysis.Interval{Lo: 0.3, Hi: math.Inf(1)}), "> 300"},
		{Clean("a\x1b[2J\u009b\u202eb\xff"), "a?[2J??b?"}, {ASCII("κ, µm² 日"), "k, um2 ?"},
		{Columns([][]string{{"日本", "1"}, {"a", "22"}}, 1, 1, Clean)[1], "a    22"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestShortenedNamesKeepWhatTellsThemApart(t *testing.T) {
	for names, want := range map[string]string{
		"2024-05-01_drug_10nM_dish_A 2024-05-01_drug_20nM_dish_A": "10nM_dish_A 20nM_dish_A",
		"wt_1 wt_2": "wt_1 wt_2", "abcdefghijklmnopq x": "abcde…lmnopq x",
	} {
		if got := strings.Join(Shortened(strings.Fields(names), 12), " "); got != want {
			t.Errorf("%q gives %q", names, got)
		}
	}
}
