package cells

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

// cube walks the DATA of a PC-Axis file.
type cube struct {
	*pcAxis
	variables []variable
	// stub is how many of the variables label the rows. They come first.
	stub int
	// rows and columns are the combinations of the stub's and the heading's values.
	rows, columns int
	// row and column are the place of the next value; read counts the rows done.
	row, column, read int
	// listed marks the rows that a file with KEYS has given. The others are 0.
	listed []bool
	// ended says that DATA is used up, and that only rows left out of it remain.
	ended bool
	// headed says that the row of headings has been given.
	headed bool
	// cells is storage that each row uses in turn.
	cells []string
}

// maxCells keeps a cube within MaxBytes, at eight bytes a number.
const maxCells = MaxBytes / 8

func tooManyCells() error {
	return input.Errorf("has more cells than fit in the limit of 1 GiB for a table")
}

func newCube(p *pcAxis, stub, heading []variable) (*cube, error) {
	c := &cube{pcAxis: p, variables: slices.Concat(stub, heading), stub: len(stub), rows: 1, columns: 1}
	for i, v := range c.variables {
		if i < len(stub) {
			c.rows *= v.size()
		} else {
			c.columns *= v.size()
		}
		if c.rows*c.columns > maxCells {
			return nil, tooManyCells()
		}
	}
	if len(c.variables) == 0 {
		return nil, input.Errorf("is a PC-Axis file with no STUB or HEADING; download it again")
	}
	if slices.ContainsFunc(stub, func(v variable) bool { return v.keys != nil }) {
		if slices.ContainsFunc(stub, func(v variable) bool { return v.keys == nil }) {
			return nil, input.Errorf("gives KEYS for only some of its STUB variables")
		}
		c.listed = make([]bool, c.rows)
	}
	return c, nil
}

// next returns the headings, and then a row for each value.
func (c *cube) next() (Row, error) {
	c.cells = c.cells[:0]
	if !c.headed {
		c.headed = true
		return Row{c.line, cubeHeadings(c.variables)}, nil
	}
	if c.column == 0 {
		if err := c.startRow(); err != nil {
			return Row{}, err
		}
	}
	value := "0"
	if !c.ended {
		var err error
		value, err = c.datum()
		if errors.Is(err, io.EOF) {
			return Row{}, input.At("", c.line, "DATA ends after %d of its %d values; download the file again",
				c.read*c.columns+c.column, c.rows*c.columns)
		}
		if err != nil {
			return Row{}, err
		}
	}
	c.cells = appendLabels(c.cells, c.variables, c.row*c.columns+c.column, c.rows*c.columns)
	c.column++
	if c.column == c.columns {
		c.column = 0
		c.read++
	}
	c.cells = append(c.cells, value)
	return Row{c.line, tidy(c.cells)}, nil
}

// datum returns the next value or key. Some publishers end every line with a semicolon.
func (c *cube) datum() (string, error) {
	for {
		token, quoted, err := c.token()
		if err != nil || quoted || (token != ";" && token != ",") {
			return token, err
		}
	}
}

// startRow finds the place of the next row of the cube.
func (c *cube) startRow() error {
	if c.listed == nil {
		c.row = c.read
		if c.read < c.rows {
			return nil
		}
		if _, err := c.datum(); err != nil {
			return err
		}
		return input.At("", c.line,
			"DATA has more than the %d values that its variables allow; download the file again", c.rows*c.columns)
	}
	if !c.ended {
		if err := c.readKeys(); !errors.Is(err, io.EOF) {
			return err
		}
		c.ended = true
		c.row = 0
	}
	for ; c.row < c.rows; c.row++ {
		if !c.listed[c.row] {
			c.listed[c.row] = true
			return nil
		}
	}
	return io.EOF
}

// readKeys finds a row's place from the labels that start it.
func (c *cube) readKeys() error {
	c.row = 0
	for i, v := range c.variables[:c.stub] {
		key, err := c.datum()
		if err != nil && i == 0 {
			return err
		}
		at := slices.IndexFunc(v.keys, func(k string) bool { return strings.TrimSpace(k) == strings.TrimSpace(key) })
		if at < 0 {
			return input.At("", c.line, "%q is not one of the KEYS of %q; download the file again", key, v.names[0])
		}
		c.row = c.row*v.size() + at
	}
	c.listed[c.row] = true
	return nil
}
