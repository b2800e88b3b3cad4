package cli

import (
	"encoding/json"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// browser returns a function that runs headless Chromium on a file, or skips the test if there is none.
func browser(t *testing.T) func(file string, flags ...string) string {
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		program, err := exec.LookPath(name)
		if err != nil {
			continue
		}
		return func(file string, flags ...string) string {
			flags = append(flags, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
				"--disable-background-networking", "--disable-component-update", "--user-data-dir="+t.TempDir())
			if os.Geteuid() == 0 { // it refuses to start as root otherwise
				flags = append(flags, "--no-sandbox")
			}
			path, _ := filepath.Abs(file)
			out, err := exec.CommandContext(t.Context(), program, append(flags, "file://"+path)...).Output()
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			return string(out)
		}
	}
	t.Skip("Chromium is not installed")
	return nil
}

// measuring shows a page in a frame as wide as a desktop's window and one as wide as a phone, and writes what it finds.
const measuring = `<!DOCTYPE html><meta charset="utf-8">
<iframe width="1280" height="800" srcdoc="PAGE"></iframe><iframe width="360" height="800" srcdoc="PAGE"></iframe>
<script>onload = () => {
  const found = [...document.querySelectorAll("iframe")].map(frame => {
    const page = frame.contentDocument, texts = [...page.querySelectorAll("svg text")];
    const cutOff = text => {
      const own = text.getBoundingClientRect(), panel = text.ownerSVGElement.getBoundingClientRect();
      return own.left < panel.left - 1 || own.right > panel.right + 1 || own.bottom > panel.bottom + 1;
    };
    const size = text => parseFloat(getComputedStyle(text).fontSize) * text.ownerSVGElement.getScreenCTM().a;
    return {
      Overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
      ScrollingTables: [...page.querySelectorAll(".scroll")].filter(e => e.scrollWidth > e.clientWidth).length,
      SmallestText: Math.min(...texts.map(size)), CutOff: texts.filter(cutOff).map(text => text.textContent),
      Panels: page.querySelectorAll("svg").length, Markup: page.querySelectorAll("i, script").length,
      Fetched: frame.contentWindow.performance.getEntriesByType("resource").length,
      Named: page.body.innerText.includes("<i>a.csv"),
    };
  });
  document.body.textContent = JSON.stringify(found);
}</script>`

func TestThePageInABrowser(t *testing.T) {
	open := browser(t)
	t.Chdir(t.TempDir())
	experiment(t, 3)
	call(t, "report control low high -o report.html")
	put(t, "frames.html", strings.ReplaceAll(measuring, "PAGE", html.EscapeString(load(t, "report.html"))))
	var found []struct {
		Overflow, ScrollingTables, Panels, Markup, Fetched int
		SmallestText                                       float64
		CutOff                                             []string
		Named                                              bool
	}
	body := regexp.MustCompile(`\[\{"Overflow.*\]`).FindString(open("frames.html", "--dump-dom"))
	if err := json.Unmarshal([]byte(html.UnescapeString(body)), &found); err != nil || len(found) != 2 {
		t.Fatalf("%v in %q", err, body)
	}
	for i, f := range found {
		if f.Overflow > 0 || f.ScrollingTables > 0 || f.SmallestText < 9.5 || len(f.CutOff) > 0 ||
			f.Panels < 15 || f.Markup > 0 || f.Fetched > 0 || !f.Named {
			t.Errorf("on a %s: %+v", [...]string{"desktop", "phone"}[i], f)
		}
	}

	open("report.html", "--print-to-pdf=printed.pdf", "--no-pdf-header-footer")
	if pages := strings.Count(load(t, "printed.pdf"), "/Type /Page\n"); pages < 3 || pages > 7 {
		t.Errorf("it prints on %d pages", pages)
	}
	// The last column of the widest table is on the paper.
	if text, err := exec.Command("pdftotext", "printed.pdf", "-").Output(); err == nil {
		inOrder(t, string(text), "The answer", "Dwell,", "<i>a.csv", "Methods")
	}
}
