package cli

import (
	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
)

// folderTable gathers the answers for some files, to give each a row. A lone file gets its answer in sentences.
type folderTable struct {
	files record.Folder
	lone  []string
}

// add takes a file, with the lines that it would get alone.
func (t *folderTable) add(file record.FolderFile, alone []string) {
	t.files, t.lone = append(t.files, file), alone
}

func (t *folderTable) write(out *output, selection source.Selection) error {
	switch len(t.files) {
	case 0:
		return nil
	case 1:
		return out.table(t.lone)
	}
	var lines []string
	for _, alike := range t.files.ByUnits() {
		lines = append(lines, alike.Heading(selection.String()))
		lines = append(lines, show.Columns(alike.Table(), 1, 2, out.spell)...)
		if table := alike.PopulationTable(); table != nil {
			lines = append(lines, "")
			lines = append(lines, show.Columns(table, 2, 2, out.spell)...)
		}
		lines = append(lines, "")
	}
	return out.table(append(lines, prose.WithFlags(t.files.Caveats())...))
}
