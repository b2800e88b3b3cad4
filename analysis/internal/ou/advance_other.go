//go:build !amd64

package ou

// vectorized reports whether advance uses vector instructions.
func vectorized() bool { return false }

func advance(blocks []block, table []transition, r run, centres bool) {
	advancePlain(blocks, table, r, centres)
}
