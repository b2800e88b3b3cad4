package cli

import (
	"iter"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// released returns the lines that each release has in testdata/release for a kind of name.
func released(t *testing.T, kind string) iter.Seq[string] {
	var all string
	for _, release := range []string{"89dc637", "29a415e"} {
		all += load(t, "release/"+kind+"_"+release+".txt")
	}
	return strings.Lines(all)
}

// TestReleasedColumns holds each table to the columns of each release, in their order. New ones may follow.
func TestReleasedColumns(t *testing.T) {
	t.Chdir("testdata")
	for line := range released(t, "columns") {
		command, columns, _ := strings.Cut(strings.TrimSpace(line), "|")
		t.Run(command, func(t *testing.T) {
			header, _, _ := strings.Cut(tableOf(t, command), "\n")
			got := strings.Split(header, ",")
			for i, want := range strings.Split(columns, ",") {
				if i >= len(got) || got[i] != want {
					t.Fatalf("column %d is not %s in %s", i+1, want, header)
				}
			}
		})
	}
}

// tableOf returns the CSV that a command writes. That of a report is its table of the cells.
func tableOf(t *testing.T, command string) string {
	if !strings.HasPrefix(command, "report") {
		return stdoutOf(t, command+" --format csv")
	}
	page := filepath.Join(t.TempDir(), "report.html")
	stdoutOf(t, command+" -o "+page)
	return download(t, load(t, page), "cells.csv")
}

// TestReleasedFlags holds each command to the flags of each release. New ones may be added.
func TestReleasedFlags(t *testing.T) {
	t.Chdir("testdata")
	for line := range released(t, "flags") {
		command, flags, _ := strings.Cut(line, "|")
		t.Run(command, func(t *testing.T) {
			help := stdoutOf(t, strings.TrimPrefix(command, "corral")+" --help")
			if !strings.Contains(help, "Usage:\n  "+command+" ") {
				t.Fatalf("the command is gone:\n%s", help)
			}
			got := flagsIn(help)
			for want := range strings.FieldsSeq(flags) {
				if !slices.Contains(got, want) {
					t.Errorf("%s is not among %v", want, got)
				}
			}
		})
	}
}

// flagsIn lists the flags of a help text: "--force" for a switch, and "--output=" for one
// that takes a value. One with a short form is listed a second time, as "-o/--output=".
func flagsIn(help string) (flags []string) {
	entry := regexp.MustCompile(`(?m)^  (?:(-\w), |    )(--[\w-]+)( \S+)?  `)
	for _, match := range entry.FindAllStringSubmatch(help, -1) {
		flag := match[2]
		if match[3] != "" {
			flag += "="
		}
		flags = append(flags, flag)
		if short := match[1]; short != "" {
			flags = append(flags, short+"/"+flag)
		}
	}
	return flags
}
