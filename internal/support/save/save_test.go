package save

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

func writing(text string, err error) func(io.Writer) error {
	return func(w io.Writer) error {
		io.WriteString(w, text) // it is buffered
		return err
	}
}

func TestAFileIsReplacedOnlyWholeAndWhenAsked(t *testing.T) {
	dir := t.TempDir()
	name := filepath.Join(dir, "a.csv")
	for _, step := range []struct {
		overwrite  bool
		inputs     []string
		text       string
		fails, err error
		want       string
	}{
		{text: "first", want: "first"},
		{text: "unasked", err: fs.ErrExist, want: "first"},
		{overwrite: true, inputs: []string{name}, text: "an input", err: ErrInput, want: "first"},
		{overwrite: true, text: "half", fails: io.ErrShortWrite, err: io.ErrShortWrite, want: "first"},
		{overwrite: true, text: "second", want: "second"},
	} {
		err := File(name, step.overwrite, step.inputs, writing(step.text, step.fails))
		content, _ := os.ReadFile(name)
		entries, _ := os.ReadDir(dir)
		if !errors.Is(err, step.err) || string(content) != step.want || len(entries) != 1 {
			t.Errorf("%s: it holds %q, among %d files, after %v", step.text, content, len(entries), err)
		}
	}
}
