package ui

// size is a number of cells.
type size struct{ width, height int }

// smallest is the least size at which the views are drawn.
var smallest = size{60, 16}

func (s size) inner() size { return size{max(s.width-2, 0), max(s.height-2, 0)} }

// cutLeft splits off the given width.
func (s size) cutLeft(width int) (left, rest size) {
	width = min(max(width, 0), s.width)
	return size{width, s.height}, size{s.width - width, s.height}
}

// cutTop splits off the given height.
func (s size) cutTop(height int) (top, rest size) {
	height = min(max(height, 0), s.height)
	return size{s.width, height}, size{s.width, s.height - height}
}

// roomy reports whether a view's body can show all its plots at once.
func (s size) roomy() bool { return s.width >= 110 && s.height >= 30 }

// controlsWidth is the width of the pane of parameters.
func (s size) controlsWidth() int { return min(max(s.width/3-1, 22), 30) }

// threeAbreast is the width from which three plots can be read in one row.
const threeAbreast = 76

// fitLayout is the arrangement of a fit: the answer on top, a picture over the parameters on the left, and the
// estimates over the plots on the right. A low one has the parameters beside the estimates, and the picture beside
// the plots. The first two then do without their top and bottom edges.
type fitLayout struct {
	answer, picture, controls, estimates, plots size
	low                                         bool
}

// layOutFit gives the answer so many lines.
func layOutFit(body size, answerLines int) (l fitLayout) {
	var rest size
	l.answer, rest = body.cutTop(answerLines)
	if l.low = body.height < 19 || body.width < threeAbreast; l.low {
		numbers, pictures := rest.cutTop(min(max(rest.height-9, 4), 6))
		l.controls, l.estimates = numbers.cutLeft(min(max(body.width-55, 20), 30))
		l.picture, l.plots = pictures.cutLeft(min(max(2*pictures.height, 25), body.width*5/12))
		return l
	}
	left, right := rest.cutLeft(min(max(body.width-55, 22), max(body.width*3/8-5, 25)))
	l.picture, l.controls = left.cutTop(min(left.width/2+1, left.height-min(max(left.height/3, 6), 7+left.height/4)))
	estimates := min(8, right.height-6)
	if body.roomy() {
		estimates += 2 // for what is said of the file
	}
	l.estimates, l.plots = right.cutTop(estimates)
	return l
}

// arrange puts the parts together. It draws the parameters and the estimates as panes of the size that they need.
func (l fitLayout) arrange(answer, picture, plots block, controls, estimates func(size) block) block {
	if !l.low {
		return above(answer, beside(above(picture, controls(l.controls)), above(estimates(l.estimates), plots)))
	}
	bare := func(draw func(size) block, s size) block { return draw(size{s.width, s.height + 2}).withoutEdges() }
	return above(answer, beside(bare(controls, l.controls), bare(estimates, l.estimates)), beside(picture, plots))
}
