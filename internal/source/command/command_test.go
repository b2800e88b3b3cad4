package command

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/corral/corral/internal/support/show"
)

func TestQuotedWordsSurviveEveryShell(t *testing.T) {
	words := []string{"plain.csv", "x=1,y=2", "n>=5", "it's $HOME `id` 100%", "细胞 1.csv", "-a\x1b[2J\\n", "=b", "~"}
	for _, shell := range []string{"sh", "dash", "bash"} {
		if _, err := exec.LookPath(shell); err != nil {
			continue
		}
		for _, q := range []Quoting{{}, {ASCII: true}} {
			line := q.Text(Line{append([]string{"printf", "%s|"}, words...)})
			got, err := exec.Command(shell, "-c", line).Output()
			if want := strings.Join(words, "|") + "|"; err != nil || string(got) != want || q.ASCII &&
				line != show.ASCII(line) {
				t.Errorf("%s made %q of %s (%v)", shell, got, line, err)
			}
		}
	}
	got := Quoting{Windows: true}.Text(Line{{"corral", `C:\my cells\细胞.csv`, "n>=5", "x=1,y=2"}})
	if want := `corral "C:\my cells\细胞.csv" "n>=5" "x=1,y=2"`; got != want {
		t.Errorf("for Windows: %s", got)
	}
}
