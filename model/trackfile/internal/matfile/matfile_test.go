package matfile

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"
	"testing"
)

const typeDouble = 9

func words(order byteOrder, values ...uint32) (out []byte) {
	for _, v := range values {
		out = order.AppendUint32(out, v)
	}
	return out
}

func tagged(order byteOrder, kind uint32, content []byte) []byte {
	return slices.Concat(words(order, kind, uint32(len(content))), content, make([]byte, -len(content)&7))
}

// doubles returns the element of a matrix whose values run down its columns.
func doubles(order byteOrder, name string, rows int, values []float64) []byte {
	const doubleClass, typeInt8, typeInt32, typeUint32 = 6, 1, 5, 6
	var data []byte
	for _, v := range values {
		data = order.AppendUint64(data, math.Float64bits(v))
	}
	return tagged(order, typeMatrix, slices.Concat(
		tagged(order, typeUint32, words(order, doubleClass, 0)),
		tagged(order, typeInt32, words(order, uint32(rows), uint32(len(values)/rows))),
		tagged(order, typeInt8, []byte(name)),
		tagged(order, typeDouble, data),
	))
}

func compressed(order byteOrder, element []byte) []byte {
	var packed bytes.Buffer
	w := zlib.NewWriter(&packed)
	w.Write(element) // a buffer cannot fail
	w.Close()
	return append(words(order, typeCompressed, uint32(packed.Len())), packed.Bytes()...)
}

// variablesOf reads a file of some elements.
func variablesOf(order byteOrder, elements ...[]byte) (all []Array, err error) {
	header := order.AppendUint16(make([]byte, 126), 'M'<<8|'I')
	file := append(header, slices.Concat(elements...)...)
	for a, err := range Variables(file, func(r io.Reader) io.Reader { return r }) {
		if err != nil {
			return all, err
		}
		all = append(all, a)
	}
	return all, nil
}

func TestAMatrixIsReadInEitherByteOrderPackedOrNot(t *testing.T) {
	for _, order := range []byteOrder{binary.LittleEndian, binary.BigEndian} {
		element := doubles(order, "xy", 3, []float64{1, 2, 3, 4, 5, 6})
		all, err := variablesOf(order, element, compressed(order, element), doubles(order, "", 1, []float64{7}))
		if err != nil || len(all) != 2 {
			t.Fatalf("%v: %d named variables, %v", order, len(all), err)
		}
		for _, a := range all {
			if m, err := a.Matrix(); err != nil || a.Name != "xy" || m.Rows != 3 || m.At(1, 1) != 5 {
				t.Errorf("%v: got %+v, %v", order, a, err)
			}
		}
	}
}

func TestAnImageIsOmittedAndPaddingIsNotKept(t *testing.T) {
	order, padded := binary.LittleEndian, make([]float64, 500*800)
	padded[500*7+3] = 2.5
	all, err := variablesOf(order,
		compressed(order, doubles(order, "image", 501, make([]float64, 501*501))),
		compressed(order, doubles(order, "tracks", 500, padded)))
	if err != nil || len(all) != 2 {
		t.Fatalf("%d variables, %v", len(all), err)
	}
	if image := all[0]; image.Class != Omitted || !slices.Equal(image.Shape, []int{501, 501}) {
		t.Errorf("the image has the class %d and the shape %v", image.Class, image.Shape)
	}
	m, err := all[1].Matrix()
	if err != nil || m.At(3, 7) != 2.5 || m.At(4, 7) != 0 || len(m.data) != entrySize {
		t.Errorf("the padded matrix takes %d bytes, or has lost its number: %v", len(m.data), err)
	}
}

func TestAFileThatIsCutShortIsDamaged(t *testing.T) {
	element := doubles(binary.LittleEndian, "x", 2, []float64{1, 2})
	if _, err := variablesOf(binary.LittleEndian, element[:len(element)-8]); !errors.Is(err, ErrDamaged) {
		t.Errorf("got %v", err)
	}
}
