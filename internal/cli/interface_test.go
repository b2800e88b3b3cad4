package cli

import (
	"regexp"
	"slices"
	"strings"
	"testing"
)

// TestReleasedColumns holds each table to the columns of release 89dc637, in their order. New ones may follow.
func TestReleasedColumns(t *testing.T) {
	t.Chdir("testdata")
	for line := range strings.Lines(load(t, "release/columns_89dc637.txt")) {
		command, released, _ := strings.Cut(strings.TrimSpace(line), "|")
		t.Run(command, func(t *testing.T) {
			header, _, _ := strings.Cut(stdoutOf(t, command+" --format csv"), "\n")
			got := strings.Split(header, ",")
			for i, want := range strings.Split(released, ",") {
				if i >= len(got) || got[i] != want {
					t.Fatalf("column %d is not %s in %s", i+1, want, header)
				}
			}
		})
	}
}

// TestReleasedFlags holds each command to the flags of release 89dc637. New ones may be added.
func TestReleasedFlags(t *testing.T) {
	for line := range strings.Lines(load(t, "testdata/release/flags_89dc637.txt")) {
		command, released, _ := strings.Cut(line, "|")
		t.Run(command, func(t *testing.T) {
			help := stdoutOf(t, strings.TrimPrefix(command, "corral")+" --help")
			if !strings.Contains(help, "Usage:\n  "+command+" ") {
				t.Fatalf("the command is gone:\n%s", help)
			}
			got := flagsIn(help)
			for want := range strings.FieldsSeq(released) {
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
