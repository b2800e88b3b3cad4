// Package state remembers, for the explorer, what was set for each data file (docs/use.md,
// "What is remembered"). The commands never read it.
//
// Start at [Store]. recall.go decides what still holds of a file that has changed.
package state

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/support/save"
	"github.com/corral/corral/model/trackfile"
)

// version is that of the format. Version 1 lacks Digest and Warning, and both it and version 2 lack the
// selection. They are read as they are.
const version = 3

// Entry is what is remembered of one data file.
type Entry struct {
	Version int    `json:"version"`
	Path    string `json:"path"`
	// Digest is that of the data file for which the rest was set.
	Digest string `json:"digest,omitempty"`
	// Warning, unless empty, says that the file has since changed, and what was dropped for that.
	Warning string `json:"warning,omitempty"`
	// Calibration holds flags, each followed by its value.
	Calibration []string `json:"calibration,omitempty"`
	Columns     string   `json:"columns,omitempty"`
	Sheet       string   `json:"sheet,omitempty"`
	// Marks holds the IDs of tracks.
	Marks []string `json:"marks,omitempty"`
	// By is the column that gives the conditions.
	By string `json:"by,omitempty"`
	// Selection is what was chosen of the file.
	Selection Selection `json:"selection,omitzero"`
	// Asked means that the calibration was asked for, and was not given.
	Asked bool `json:"asked,omitempty"`

	// older means that the data file was modified after the entry.
	older bool
}

// Settings returns the calibration and the columns. They are zero if the entry has none.
func (e Entry) Settings() (c param.Calibration, columns trackfile.Columns, err error) {
	if e.Columns != "" {
		columns, err = trackfile.ParseColumns(e.Columns)
	}
	if err == nil {
		c, err = param.ParseCalibration(e.Calibration)
	}
	return c, columns, err
}

func (e Entry) empty() bool {
	return len(e.Calibration)+len(e.Marks) == 0 && e.Columns+e.Sheet+e.By+e.Warning == "" && !e.Asked &&
		e.Selection.IsZero()
}

// Store is a folder with a file for each entry. Several programs may use one at once.
// With no Dir it remembers nothing.
type Store struct{ Dir string }

// DefaultDir returns the user's state folder for corral, or "" if there is none.
func DefaultDir() string {
	base := os.Getenv("XDG_STATE_HOME")
	home, err := os.UserHomeDir()
	switch {
	case filepath.IsAbs(base):
	case runtime.GOOS == "windows" && os.Getenv("LocalAppData") != "":
		base = os.Getenv("LocalAppData")
	case err != nil:
		return ""
	default:
		base = filepath.Join(home, ".local", "state")
	}
	return filepath.Join(base, "corral")
}

// locate returns a data file's full path, and that of its entry, which is empty if it can have none.
func (s Store) locate(name string) (data, entry string) {
	data, err := filepath.Abs(name)
	if err == nil {
		data, err = filepath.EvalSymlinks(data)
	}
	if info, statErr := os.Stat(data); s.Dir == "" || cmp.Or(err, statErr) != nil || !info.Mode().IsRegular() {
		return "", ""
	}
	sum := sha256.Sum256([]byte(data))
	return data, filepath.Join(s.Dir, fmt.Sprintf("%x.json", sum[:12]))
}

// Load returns what is remembered of a data file. An entry that is damaged or of a newer
// version is set aside under another name, and the error says so.
func (s Store) Load(name string) (Entry, error) {
	data, path := s.locate(name)
	if path == "" {
		return Entry{}, nil
	}
	e, err := read(path)
	e.older = modified(data).After(modified(path))
	return e, err
}

// modified returns the zero time for a file that is not there.
func modified(path string) time.Time {
	info, err := os.Stat(path)
	if err != nil {
		return time.Time{}
	}
	return info.ModTime()
}

func read(path string) (e Entry, err error) {
	content, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return e, nil
	} else if err != nil {
		return e, fmt.Errorf("what was remembered cannot be read: %w", err)
	}
	err = json.Unmarshal(content, &e)
	if err == nil {
		_, _, err = e.Settings()
	}
	if err == nil {
		_, err = e.Selection.parse()
	}
	if err == nil && e.Version >= 1 && e.Version <= version {
		return e, nil
	}
	why := "is damaged"
	if e.Version > version {
		why = "comes from a newer corral"
	}
	aside := path + "." + rand.Text()[:6] + ".aside"
	if err := os.Rename(path, aside); err != nil {
		return Entry{}, fmt.Errorf("what was remembered %s, and cannot be set aside: %w", why, err)
	}
	return Entry{}, &SetAside{why, aside}
}

// SetAside is the error for an entry that could not be used, and was kept under another name.
type SetAside struct{ Why, Path string }

func (e *SetAside) Error() string {
	return fmt.Sprintf("what was remembered %s, so it was set aside as %s", e.Why, e.Path)
}

// Update changes a data file's entry as it now stands, so that what another explorer has stored
// is kept. An entry with nothing in it is removed. After a [*SetAside] the change is still made.
func (s Store) Update(name string, change func(e *Entry)) error {
	data, path := s.locate(name)
	if path == "" {
		return nil
	}
	if err := os.MkdirAll(s.Dir, 0o700); err != nil {
		return fmt.Errorf("nothing can be remembered: %w", err)
	}
	defer lock(path)()
	e, unread := read(path)
	if unread != nil && !errors.As(unread, new(*SetAside)) {
		return unread
	}
	change(&e)
	if e.empty() {
		if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
			return cmp.Or(err, unread)
		}
		return unread
	}
	e.Version, e.Path = version, data
	err := save.File(path, true, nil, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(e)
	})
	return cmp.Or(err, unread)
}

// lock keeps other explorers from an entry. A lock that is seconds old was left by one that crashed, and is taken over.
func lock(path string) (unlock func()) {
	const stale = 3 * time.Second
	name := path + ".lock"
	for start := time.Now(); time.Since(start) < stale && errors.Is(os.Mkdir(name, 0o700), fs.ErrExist); {
		if info, err := os.Stat(name); err == nil && time.Since(info.ModTime()) > stale {
			break
		}
		time.Sleep(2 * time.Millisecond)
	}
	return func() { _ = os.Remove(name) } // one that stays only goes stale
}
