package ou

import "golang.org/x/sys/cpu"

// vectorized reports whether advance uses vector instructions.
func vectorized() bool { return cpu.X86.HasAVX }

// advance is [advancePlain], four lanes to an instruction where it can be.
func advance(blocks []block, table []transition, r run, centres bool) {
	if vectorized() {
		advanceAVX(&blocks[0], len(blocks), &table[0], &r.y[0], &r.weight[0], &r.class[0], len(r.y), centres)
	} else {
		advancePlain(blocks, table, r, centres)
	}
}

//go:noescape
func advanceAVX(blocks *block, count int, table *transition, y, weight *float64, class *uint8, points int, centres bool)
