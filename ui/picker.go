package ui

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
)

// picker browses folders for something to open.
type picker struct {
	*workspace
	dir     string
	choices []pick
	list    list
	job     job
}

type pick struct {
	label string
	take  func()
}

// folder returns the folder of the open file.
func (w *workspace) folder() string {
	if w.files.simulated() || w.files.source().Name == source.Stdin {
		return "."
	}
	return w.cfg.Opener.Join(w.files.source().Name, "..")
}

func (w *workspace) openPicker() {
	p := &picker{workspace: w, dir: w.folder()}
	w.overlay = p
	p.visit(p.dir)
}

// visit lists a folder.
func (p *picker) visit(dir string) {
	opener := p.cfg.Opener
	p.start(&p.job, func(context.Context) func() {
		entries, err := opener.List(dir)
		return func() {
			p.complain(err)
			if err == nil || p.choices == nil {
				p.dir, p.list, p.choices = dir, list{}, p.picks(dir, entries)
			}
		}
	})
}

func (p *picker) picks(dir string, entries []source.Entry) []pick {
	opener := p.cfg.Opener
	var folders, files []pick
	if opener.Jail == nil || dir != "." {
		entries = slices.Insert(entries, 0, source.Entry{Name: "..", Dir: true})
	}
	for _, e := range entries {
		if name := opener.Join(dir, e.Name); e.Dir {
			folders = append(folders, pick{show.Clean(e.Name) + "/", func() { p.visit(name) }})
		} else {
			files = append(files, pick{show.Clean(e.Name), func() { p.open(name) }})
		}
	}
	choices := []pick{{"[the samples]", p.showSamples}}
	if len(files) > 1 || len(folders) > 2 {
		choices = append(choices, pick{"[everything in this folder]", func() { p.open(dir) }})
	}
	return slices.Concat(choices, folders, files)
}

func (p *picker) take() {
	if len(p.choices) > 0 {
		p.choices[p.list.cursor].take()
	}
}

func (p *picker) screen() screen {
	actions := append(listActions("choose", func(by int) { p.list.move(by, len(p.choices)) }),
		bind("enter right l", "enter", "open", "open", just(p.take)),
		bind("/ tab", "/", "type a path", "type a path", just(func() {
			p.askPath("Path:", p.dir, func(name string) {
				if p.cfg.Opener.IsDir(name) {
					p.visit(name)
				} else {
					p.open(name)
				}
			})
		})),
		bind("esc q o", "esc/q", "close", "close", just(func() { p.job.stop(); p.dismiss() })),
	)
	return screen{actions: actions, hint: "Formats are told by content, so any file can be tried.",
		draw: func(body size) block {
			labels := make([]string, len(p.choices))
			for i, c := range p.choices {
				labels[i] = c.label
			}
			return p.list.menu(p.theme, "Open: "+show.Clean(p.dir), nil, labels, p.take, body)
		}}
}

// askPath asks for a path that starts from a folder, and completes it at the tab key.
func (sh *shell) askPath(label, dir string, use func(name string)) {
	opener := sh.cfg.Opener
	sh.ask(label, "", "A file or a folder, from "+show.Clean(dir)+". tab completes, and esc cancels.",
		func(typed string) error {
			name, err := resolve(opener, dir, typed)
			if err == nil {
				use(name)
			}
			return err
		})
	sh.prompt.complete = func(typed string) (candidates []string) {
		parent, start := filepath.Split(typed)
		folder, err := resolve(opener, dir, parent)
		if err != nil {
			return nil
		}
		entries, _ := opener.List(folder) // what cannot be listed has no candidates
		for _, e := range entries {
			if strings.HasPrefix(e.Name, start) && e.Dir {
				candidates = append(candidates, parent+e.Name+"/")
			} else if strings.HasPrefix(e.Name, start) {
				candidates = append(candidates, parent+e.Name)
			}
		}
		return candidates
	}
}

// resolve returns what a path that was typed in a folder leads to.
func resolve(opener source.Opener, dir, name string) (string, error) {
	if opener.Jail != nil {
		if path.IsAbs(name) || !fs.ValidPath(path.Join(dir, name)) {
			return "", errors.New("guests can open only what is in the shared folder")
		}
		return path.Join(dir, name), nil
	}
	name = expandHome(name)
	if filepath.IsAbs(name) {
		return name, nil
	}
	return filepath.Join(dir, name), nil
}

// expandHome does for "~/" what a shell would.
func expandHome(name string) string {
	if home, err := os.UserHomeDir(); err == nil && (name == "~" || strings.HasPrefix(name, "~/")) {
		return filepath.Join(home, name[1:])
	}
	return name
}
