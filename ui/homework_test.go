package ui

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

// It does the homework as a student would, and looks for each number of the screen among the answers.
func TestTheHomeworksAnswersAreTrue(t *testing.T) {
	page, err := os.ReadFile("../docs/class.md")
	if err != nil {
		t.Fatal(err)
	}
	_, answers, _ := strings.Cut(strings.Join(strings.Fields(string(page)), " "), "### Answers")
	says := func(format string, values ...float64) {
		t.Helper()
		text := format
		for _, v := range values {
			text = strings.Replace(text, "#", fmt.Sprint(v), 1)
		}
		if !strings.Contains(answers, text) {
			t.Errorf("the answers do not say %q", text)
		}
	}
	d := start(t, Config{})
	d.size = size{140, 45}
	frames := func() float64 { return d.keys("3").quoted("needs about") }
	called := func() (percent float64) {
		before, _, _ := strings.Cut(d.keys("4").lab().run.readings, "% corral")
		_, _ = fmt.Sscan(before[strings.LastIndex(before, " ")+1:], &percent) // it stays zero otherwise, which is no answer
		return percent
	}
	d.set("true D", "0.02")
	says("About # frames", frames())
	says("In #% of the tracks", called())
	d.keys("1").set("Δt", "200")
	says("at Δt = 200 ms, #% are called a corral, and # frames", called(), frames())
	l := d.sample("9_many").keys("a").row("L, nm")
	says("give a best L of # nm for a true #, where raw stays at # nm", l[bestAt], last(l), l[rawAt])
}
