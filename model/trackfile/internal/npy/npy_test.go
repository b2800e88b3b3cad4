package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"testing"
)

func file(descr, shape, data string) []byte {
	header := fmt.Sprintf("{'descr': %s, 'fortran_order': False, 'shape': %s, }\n", descr, shape)
	return append(binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(header))), header+data...)
}

func TestEachTypeIsWrittenWithItsValue(t *testing.T) {
	for _, c := range []struct{ descr, data, want string }{
		{"<i2", "\xfe\xff", "-2"},
		{">i2", "\x01\x00", "256"},
		{"<u8", "\xff\xff\xff\xff\xff\xff\xff\xff", "18446744073709551615"},
		{"<f2", "\x00\xbe", "-1.5"},
		{"<f2", "\x01\x00", "5.960464477539063e-08"}, // the least subnormal, 2⁻²⁴
		{">f4", "\x3e\x80\x00\x00", "0.25"},
		{"<m8[ms]", "\x19\x00\x00\x00\x00\x00\x00\x00", "0.025"},
		{"<M8[ns]", "\x00\x00\x00\x00\x00\x00\x00\x80", ""}, // not a time
		{"<U2", "\xb5\x00\x00\x00\x00\x00\x00\x00", "µ"},
		{"|S3", "ab\x00", "ab"},
	} {
		a, err := Parse(file("'"+c.descr+"'", "(1,)", c.data))
		if err != nil || !a.Readable() {
			t.Errorf("%s is not read: %v", c.descr, err)
		} else if got := string(a.Append(nil, a.Data, 0)); got != c.want {
			t.Errorf("%s gives %q, want %q", c.descr, got, c.want)
		}
	}
}

func TestAFieldIsFoundWithinItsRecord(t *testing.T) {
	a, err := Parse(file("[('id', '|u1'), ('xy', '<i2', (2,))]", "(2,)", "\x01\x02\x00\x03\x00\x04\x05\x00\x06\x00"))
	if err != nil || len(a.Fields) != 2 || !slices.Equal(a.Shape, []int{2}) {
		t.Fatalf("got %+v, %v", a, err)
	}
	if got := string(a.Fields[1].Append(nil, a.At(a.Data, 1), 1)); got != "6" {
		t.Errorf("y of the second record is %s, want 6", got)
	}
}

func TestPicklesAndFalseSizesAreRefused(t *testing.T) {
	if _, err := Parse(file("'|O'", "(1,)", "12345678")); !errors.Is(err, ErrPickled) {
		t.Errorf("a pickle gives %v", err)
	}
	if _, err := Parse(file("'<f8'", "(2,)", "12345678")); !errors.Is(err, ErrDamaged) {
		t.Errorf("a file that is cut short gives %v", err)
	}
}
