package source

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/model/trackfile"
)

// Opener reaches files.
type Opener struct {
	// Jail, unless nil, is all that can be reached, by slash-separated paths.
	Jail    fs.FS
	Stdin   io.Reader
	Options trackfile.Options
	// Defaults calibrate a file in whatever it does not state itself.
	Defaults param.Calibration
	// Checksums means that each source gets one.
	Checksums bool
}

// Join returns the path of an entry of a folder.
func (o Opener) Join(dir, name string) string {
	if o.Jail != nil {
		return path.Join(dir, name)
	}
	return filepath.Join(dir, name)
}

// IsDir reports whether the name leads to a folder.
func (o Opener) IsDir(name string) bool {
	info, err := o.stat(name)
	return err == nil && info.IsDir()
}

func (o Opener) stat(name string) (fs.FileInfo, error) {
	if o.Jail != nil && name != "." && slices.ContainsFunc(strings.Split(name, "/"), hidden) {
		return nil, fs.ErrNotExist
	}
	if o.Jail != nil {
		return fs.Stat(o.Jail, name)
	}
	return os.Stat(name)
}

// hidden reports whether a name is left out of lists. In a jail it cannot be opened either.
func hidden(name string) bool { return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") }

// Entry is a file or a folder within a folder.
type Entry struct {
	Name string
	Dir  bool
}

// List returns the folders and ordinary files in dir that are not hidden.
func (o Opener) List(dir string) ([]Entry, error) {
	read := os.ReadDir
	if o.Jail != nil {
		read = func(dir string) ([]fs.DirEntry, error) { return fs.ReadDir(o.Jail, dir) }
	}
	if _, err := o.stat(dir); err != nil {
		return nil, o.explain(dir, err)
	}
	found, err := read(dir)
	if err != nil {
		return nil, o.explain(dir, err)
	}
	var entries []Entry
	for _, e := range found {
		mode := e.Type()
		if mode&fs.ModeSymlink != 0 {
			if info, err := o.stat(o.Join(dir, e.Name())); err == nil {
				mode = info.Mode()
			}
		}
		if !hidden(e.Name()) && (mode.IsDir() || mode.IsRegular()) {
			entries = append(entries, Entry{e.Name(), mode.IsDir()})
		}
	}
	return entries, nil
}

// Expand replaces each folder with the files under it. A folder that is
// unreadable or has none stays, for [Opener.Open] to explain.
func (o Opener) Expand(names []string) []string {
	var files []string
	for _, name := range names {
		var found []string
		if name != Stdin && o.IsDir(name) {
			found = o.walk(name, new([]fs.FileInfo))
		}
		files = append(files, found...)
		if len(found) == 0 {
			files = append(files, name)
		}
	}
	return files
}

// walk follows links, and passes over a folder that it has seen, so that it ends and lists no file twice.
func (o Opener) walk(dir string, seen *[]fs.FileInfo) (files []string) {
	entries, err := o.List(dir)
	info, statErr := o.stat(dir)
	if err != nil || statErr != nil {
		return []string{dir}
	}
	if slices.ContainsFunc(*seen, func(other fs.FileInfo) bool { return os.SameFile(info, other) }) {
		return nil
	}
	*seen = append(*seen, info)
	for _, e := range entries {
		if !e.Dir {
			files = append(files, o.Join(dir, e.Name))
		} else {
			files = append(files, o.walk(o.Join(dir, e.Name), seen)...)
		}
	}
	return files
}

// Progress counts the bytes of a file that is being read.
type Progress struct{ Done, Total atomic.Int64 }

// Open reads one file. Any error is a [*trackfile.Error].
func (o Opener) Open(ctx context.Context, name string, progress *Progress) (Source, error) {
	progress.Done.Store(0)
	progress.Total.Store(0)
	in := &watched{progress: progress}
	if o.Checksums {
		in.sha = sha256.New()
	}
	var r io.Reader = in
	if name == Stdin && o.Stdin != nil {
		in.r = o.Stdin
	} else {
		file, err := o.open(name, progress)
		if err != nil {
			return Source{}, o.explain(name, err)
		}
		defer file.Close()
		in.r, r = file, watchedFile{in, file}
	}
	f, err := trackfile.ReadContext(ctx, name, r, o.Options)
	src := Source{Name: name, File: f, Reading: o.Options, cache: new(cache)}
	if err == nil {
		src.Digest = fmt.Sprintf("%d:%08x", progress.Done.Load(), in.checksum)
		src.Checksum = in.finishChecksum()
		src.examine()
		src.Calibration = o.Defaults.For(src.Like())
	}
	return src, err
}

var errNoFiles = errors.New("no files")

func (o Opener) open(name string, progress *Progress) (fs.File, error) {
	info, err := o.stat(name)
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		_, err := o.List(name)
		return nil, errors.Join(err, errNoFiles)
	case o.Jail != nil && !info.Mode().IsRegular(): // a pipe would block for ever
		return nil, fs.ErrPermission
	}
	progress.Total.Store(info.Size())
	if o.Jail != nil {
		return o.Jail.Open(name)
	}
	return os.Open(name)
}

func (o Opener) explain(name string, err error) *trackfile.Error {
	e := &trackfile.Error{File: name, Err: err}
	switch pathErr := new(fs.PathError); {
	case errors.As(err, &e):
	case errors.Is(err, errNoFiles):
		e.Cause, e.Remedy = "the folder holds no files", "Choose another"
	case o.Jail != nil: // one answer for all, so that nothing outside can be probed
		e.Cause, e.Remedy = "there is no such file in the shared folder", "Check its name"
	case errors.Is(err, fs.ErrNotExist):
		e.Cause, e.Remedy = "there is no such file", "Check the name and the folder"
	case errors.As(err, &pathErr):
		err = pathErr.Err
		fallthrough
	default:
		e.Cause, e.Remedy = "it cannot be opened: "+err.Error(), "Check the path and its permissions"
	}
	return e
}

// watched reports progress, and keeps a checksum.
type watched struct {
	r        io.Reader
	progress *Progress
	checksum uint32
	// sha may be nil.
	sha hash.Hash
}

// finishChecksum reads whatever the format has left, and returns the SHA-256. It is empty if there is none.
func (w *watched) finishChecksum() string {
	if w.sha == nil {
		return ""
	}
	if _, err := io.Copy(w.sha, w.r); err != nil {
		return ""
	}
	return hex.EncodeToString(w.sha.Sum(nil))
}

func (w *watched) Read(p []byte) (int, error) {
	n, err := w.r.Read(p)
	w.progress.Done.Add(int64(n))
	w.checksum = crc32.Update(w.checksum, crc32.IEEETable, p[:n])
	if w.sha != nil {
		w.sha.Write(p[:n])
	}
	return n, err
}

// watchedFile lets the reader see the file's size, to refuse a huge one at once.
type watchedFile struct {
	in *watched
	fs.File
}

func (w watchedFile) Read(p []byte) (int, error) { return w.in.Read(p) }
