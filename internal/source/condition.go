package source

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// Condition is the cells of a file or a folder that was named. Each file is one cell.
type Condition struct {
	Path string
	Parts
	// Excluded means that the selection leaves out all its files.
	Excluded bool
}

// Conditions returns those of a path: one for each value of the column that its files were read by, or else one.
func Conditions(path string, parts Parts) (conditions []Condition) {
	for _, own := range parts.ByCondition() {
		conditions = append(conditions, Condition{Path: path, Parts: own})
	}
	if conditions == nil {
		return []Condition{{Path: path}}
	}
	return conditions
}

// Label is the path, and then any value of that column.
func (c Condition) Label() string {
	if len(c.Parts) == 0 || c.Parts[0].Condition() == "" {
		return c.Path
	}
	return c.Path + ":" + c.Parts[0].Condition()
}

// ConditionNames returns a short name for each that is safe to print. The values of one path's column need no path.
func ConditionNames(conditions []Condition) []string {
	onePath := !slices.ContainsFunc(conditions, func(c Condition) bool { return c.Path != conditions[0].Path })
	var labels []string
	for _, c := range conditions {
		label := strings.ReplaceAll(c.Parts[0].Condition(), "/", " ")
		if label == "" || !onePath {
			label = strings.TrimSuffix(filepath.Clean(c.Path)+":"+label, ":")
		}
		labels = append(labels, label)
	}
	return ShortNames(labels)
}

// CommonAxes returns those that every condition has.
func CommonAxes(conditions []Condition) []model.Axis {
	common := conditions[0].Axes()
	for _, c := range conditions[1:] {
		own := c.Axes()
		common = slices.DeleteFunc(common, func(a model.Axis) bool { return !slices.Contains(own, a) })
	}
	return common
}

// ShortNames returns a name for each path that is safe to print: its last
// part, or as many as tell it from the others. One that is given twice gets a number.
func ShortNames(paths []string) []string {
	parts := make([][]string, len(paths))
	for i, path := range paths {
		path = filepath.Clean(path)
		if base := filepath.Base(path); base == "." || base == ".." {
			path, _ = filepath.Abs(path) // if that fails, the name is empty
		}
		parts[i] = strings.Split(filepath.ToSlash(show.Clean(path)), "/")
	}
	last := func(i, count int) string { return strings.Join(parts[i][max(len(parts[i])-count, 0):], "/") }
	names := make([]string, len(paths))
	for i := range names {
		count, before := 1, 0
		for j := range parts {
			same := slices.Equal(parts[i], parts[j])
			for !same && last(i, count) == last(j, count) {
				count++
			}
			if same && j < i {
				before++
			}
		}
		names[i] = last(i, count)
		if before > 0 {
			names[i] += fmt.Sprintf(" (%d)", before+1)
		}
	}
	return names
}
