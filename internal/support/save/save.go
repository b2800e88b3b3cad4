// Package save writes a file whole or not at all, and never over an input.
//
// Start at [File].
package save

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// ErrInput is the refusal to write over a file that is being read.
var ErrInput = errors.New("that is an input file; choose another name")

// CheckFree returns the error with which [File] would refuse a name, or nil.
func CheckFree(name string, overwrite bool, inputs []string) error {
	target, err := os.Stat(name)
	if err != nil {
		if _, err := os.Stat(filepath.Dir(followLinks(name))); err != nil {
			return unwritable(name, err)
		}
		return nil
	}
	for _, input := range inputs {
		if info, err := os.Stat(input); err == nil && os.SameFile(info, target) {
			return fmt.Errorf("%s: %w", name, ErrInput)
		}
	}
	if !target.Mode().IsRegular() {
		return fmt.Errorf("%s: that is not an ordinary file; choose another name", name)
	}
	if !overwrite {
		return fmt.Errorf("%s: %w", name, fs.ErrExist)
	}
	return nil
}

func unwritable(name string, err error) error {
	return fmt.Errorf("%s: %w; check that its folder exists and can be written", name, errors.Unwrap(err))
}

// File writes a file whole or not at all. It fails with [fs.ErrExist] if the
// file exists and overwrite is not set, and never writes over one of the inputs.
// A file that is replaced keeps its mode, and a link to it stays a link.
func File(name string, overwrite bool, inputs []string, write func(io.Writer) error) error {
	if err := CheckFree(name, overwrite, inputs); err != nil {
		return err
	}
	path := followLinks(name)
	temporary := filepath.Join(filepath.Dir(path), ".corral-"+rand.Text())
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return unwritable(name, err)
	}
	defer os.Remove(temporary)
	if target, err := os.Stat(name); err == nil {
		_ = file.Chmod(target.Mode().Perm()) // some file systems have no modes
	}
	out := bufio.NewWriter(file)
	if err := errors.Join(write(out), out.Flush(), file.Sync(), file.Close()); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if !overwrite {
		// A link fails if the name was taken meanwhile. Where there are no links, a rename must do.
		if err := os.Link(temporary, path); err == nil {
			return nil
		} else if errors.Is(err, fs.ErrExist) {
			return fmt.Errorf("%s: %w", name, fs.ErrExist)
		}
	}
	return os.Rename(temporary, path)
}

// followLinks returns where a name leads, whether or not there is a file yet.
func followLinks(name string) string {
	const mostLinks = 40
	for range mostLinks {
		next, err := os.Readlink(name)
		if err != nil {
			break
		}
		if dir, err := filepath.EvalSymlinks(filepath.Dir(name)); err == nil && !filepath.IsAbs(next) {
			next = filepath.Join(dir, next)
		}
		name = next
	}
	return name
}
