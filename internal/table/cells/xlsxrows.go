package cells

import (
	"encoding/xml"
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// xlsxRows streams the rows of one sheet.
type xlsxRows struct {
	book    *xlsxBook
	sheet   string
	decoder *xml.Decoder
	// line and column are those of the last cell, from 1. A file need not number either.
	line, column int
}

type xlsxCell struct {
	Name    string   `xml:"r,attr"`
	Style   int      `xml:"s,attr"`
	Type    string   `xml:"t,attr"`
	Value   string   `xml:"v"`
	Formula *string  `xml:"f"`
	Inline  xlsxText `xml:"is"`
}

func (r *xlsxRows) next() (storedRow, error) {
	var cells []stored
	for {
		token, err := r.decoder.Token()
		if errors.Is(err, io.EOF) {
			return storedRow{}, io.EOF
		}
		if err != nil {
			return storedRow{}, unreadable(err)
		}
		switch element := token.(type) {
		case xml.StartElement:
			switch element.Name.Local {
			case "row":
				err = r.startRow(element)
			case "c":
				cells, err = r.appendCell(cells, element)
			}
		case xml.EndElement:
			if element.Name.Local == "sheetData" {
				return storedRow{}, io.EOF
			}
			if element.Name.Local == "row" && len(cells) > 0 {
				return storedRow{line: r.line, cells: cells}, nil
			}
		}
		if err != nil {
			return storedRow{}, damaged()
		}
	}
}

func (r *xlsxRows) startRow(element xml.StartElement) (err error) {
	r.line++
	r.column = 0
	for _, attribute := range element.Attr {
		if attribute.Name.Local == "r" {
			r.line, err = strconv.Atoi(attribute.Value)
		}
	}
	if r.line < 1 || r.line > excelize.TotalRows {
		return errDamaged
	}
	return err
}

// decodeCell reads a cell, and moves to its column.
func (r *xlsxRows) decodeCell(element xml.StartElement) (c xlsxCell, err error) {
	if err := r.decoder.DecodeElement(&c, &element); err != nil {
		return c, err
	}
	r.column++
	if c.Name != "" {
		r.column, _, err = excelize.CellNameToCoordinates(c.Name)
	}
	if err != nil || r.column < 1 || r.column > excelize.MaxColumns {
		return c, errDamaged
	}
	return c, nil
}

func (r *xlsxRows) appendCell(cells []stored, element xml.StartElement) ([]stored, error) {
	c, err := r.decodeCell(element)
	if err != nil || len(cells) >= excelize.MaxColumns {
		return nil, errDamaged
	}
	cell, err := r.cell(c)
	if cell.isNumber || cell.text != "" {
		cells = append(cells, cell)
	}
	return cells, err
}

func (r *xlsxRows) cell(c xlsxCell) (stored, error) {
	cell := stored{column: r.column - 1, text: c.Value}
	lacksResult := c.Value == "" && c.Type != "str"
	placeholder := r.book.stale && (c.Value == "" || c.Value == "0")
	if c.Formula != nil && (lacksResult || placeholder) {
		cell.text = r.book.formulas.result(r.sheet, r.column, r.line)
		c.Type = "n"
	}
	switch c.Type {
	case "s":
		if c.Value == "" {
			break
		}
		index, err := strconv.Atoi(strings.TrimSpace(c.Value))
		if err != nil || index < 0 || index >= len(r.book.strings) {
			return cell, errDamaged
		}
		cell.text = r.book.strings[index]
	case "inlineStr":
		cell.text = c.Inline.String()
	case "d":
		cell.text, _, _ = strings.Cut(c.Value, "T")
	case "", "n":
		number, err := strconv.ParseFloat(strings.TrimSpace(cell.text), 64)
		if err == nil {
			cell = stored{column: cell.column, isNumber: true, number: number}
		}
		if c.Style >= 0 && c.Style < len(r.book.formats) {
			cell.format = r.book.formats[c.Style]
		}
	}
	return cell, nil
}
