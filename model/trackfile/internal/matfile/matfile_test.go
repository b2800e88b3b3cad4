package matfile

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"math/rand/v2"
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

// Large arrays take other paths than small ones, and those that pack very well are kept as runs.
func TestAPaddedMatrixHasTheSameValuesAtEverySize(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	const edge = smallArray / 8
	for _, shape := range [][2]int{{3, 5}, {edge - 9, 1}, {edge, 1}, {1, edge + 1}, {201, 400}, {401, 201}, {1500, 1600}} {
		for _, padding := range []float64{math.NaN(), 0, -1} {
			values := slices.Repeat([]float64{padding}, shape[0]*shape[1])
			for range 40 {
				values[random.IntN(len(values))] = []float64{random.NormFloat64(), 0, math.NaN()}[random.IntN(3)]
			}
			order := []byteOrder{binary.LittleEndian, binary.BigEndian}[random.IntN(2)]
			all, err := variablesOf(order, compressed(order, doubles(order, "x", shape[0], values)))
			if err != nil || len(all) != 1 {
				t.Fatalf("%v: %d variables, %v", shape, len(all), err)
			}
			m, err := all[0].Matrix()
			if err != nil || m.Len() != len(values) {
				t.Fatalf("%v: %d values, %v", shape, m.Len(), err)
			}
			for i, want := range values {
				if got := m.At(i, 0); math.Float64bits(got) != math.Float64bits(want) {
					t.Fatalf("%v padded with %g: value %d is %g, not %g", shape, padding, i, got, want)
				}
			}
			if len(values) > 2e6 && len(m.data) > 100*runSize {
				t.Errorf("%v: the padding takes %d bytes", shape, len(m.data))
			}
		}
	}
}

func TestAFileThatIsCutShortIsDamaged(t *testing.T) {
	element := doubles(binary.LittleEndian, "x", 2, []float64{1, 2})
	if _, err := variablesOf(binary.LittleEndian, element[:len(element)-8]); !errors.Is(err, ErrDamaged) {
		t.Errorf("got %v", err)
	}
}
