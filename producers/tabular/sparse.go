package tabular

import "slices"

// sparseCells lets a row locate only the cells that were asked for in earlier rows. A register has 183 columns, of which 17 are read.
type sparseCells struct {
	isAsked []bool   // by cell
	ranks   []int    // of the delimiters before and after those cells, rising
	bitmap  []uint64 // of the current row
}

// longestPlainRow is how far the vector path looks for the end of a row, in blocks.
const longestPlainRow = 256

// plainRow makes the row with which data starts the current one, if it has no quote and is nothing special. It needs vector instructions.
func (s *scanner) plainRow(data string) bool {
	c := &s.sparse
	if s.plain == nil {
		s.plain = make([]uint64, longestPlainRow)
	}
	blocks := min(len(data)/blockSize, longestPlainRow)
	if blocks == 0 {
		return false
	}
	end, count := matchUntilSpecial(s.plain[:blocks], &s.buffer[s.start], s.delimiter)
	if end < 0 || data[end] == '"' || end+len(longestLineEnd) > len(data) || end > s.limits.RowBytes || count >= s.limits.Columns {
		return false
	}
	s.row.line, s.row.data, s.row.unended = s.line, data[:end], false
	c.use(&s.row, s.plain, count)
	s.start += end + lineEndSize(data[end:])
	s.line++
	return true
}

// use makes a row sparse. The bitmap has its delimiters, whose number is count. It needs vector instructions.
func (c *sparseCells) use(r *row, bitmap []uint64, count int) {
	r.sparse, c.bitmap = c, bitmap
	r.ends = slices.Grow(r.ends[:0], count+1)[:count+1]
	ranks := c.ranks
	for len(ranks) > 0 && ranks[len(ranks)-1] >= count {
		ranks = ranks[:len(ranks)-1]
	}
	selectPositions(&r.ends[0], &bitmap[0], ranks)
	r.ends[count] = len(r.data)
}

// locate finds all the cells of a sparse row, and notes that later rows will be asked for one of them too.
func (r *row) locate(cell int) {
	c := r.sparse
	r.ends, r.sparse = append(positions(r.ends, c.bitmap[:len(r.data)/blockSize+1]), len(r.data)), nil
	for len(c.isAsked) <= cell {
		c.isAsked = append(c.isAsked, false)
	}
	c.isAsked[cell] = true
	for _, rank := range []int{max(cell-1, 0), cell} {
		if i, found := slices.BinarySearch(c.ranks, rank); !found {
			c.ranks = slices.Insert(c.ranks, i, rank)
		}
	}
}
