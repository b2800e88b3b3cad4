#include "go_asm.h"
#include "textflag.h"

// QUARTET updates four entries of the row at SI, and adds them to sum. Y9 holds the row's entry of w, and Y10 its decay.
#define QUARTET(offset, gain, decay, sum) \
	VMULPD  Y9, gain, Y11   \
	VMULPD  Y10, decay, Y13 \
	VMOVUPD offset(SI), Y12 \
	VSUBPD  Y11, Y12, Y12   \
	VMULPD  Y13, Y12, Y12   \
	VMOVUPD Y12, offset(SI) \
	VADDPD  Y12, sum, sum

// ACCUMULATE adds Y2 times a factor to a field of the state.
#define ACCUMULATE(factor, field) \
	VMULPD  Y2, factor, Y11     \
	VADDPD  field(DI), Y11, Y11 \
	VMOVUPD Y11, field(DI)

// wide.go gives the recursion. Y0 to Y2 hold the gain, Y3 to Y5 the decays, and Y6 to Y8 the sum of the rows.
TEXT ·advanceWide(SB), NOSPLIT, $0-32
	MOVQ state+0(FP), DI
	MOVQ states+8(FP), R8
	MOVQ points+16(FP), R9
	MOVQ count+24(FP), R10

	MOVQ    $0x3ff0000000000000, AX
	VMOVQ   AX, X14                 // 1
	VMOVUPD wideState_gain(DI), Y0
	VMOVUPD wideState_gain+32(DI), Y1
	VMOVUPD wideState_gain+64(DI), Y2

point:
	MOVQ    widePoint_decay(R9), DX
	VMOVUPD (DX), Y3
	VMOVUPD 32(DX), Y4
	VMOVUPD 64(DX), Y5

	VMOVSD  widePoint_kick(R9), X11 // the other lanes become zero
	VADDPD  wideState_rows(DI), Y11, Y11
	VMOVUPD Y11, wideState_rows(DI)

	// The values were stored one at a time, and are loaded so, which spares a stall.
	VXORPD      X11, X11, X11
	VMOVHPD     widePoint_values+8(R9), X11, X11
	VMOVSD      widePoint_values+16(R9), X12
	VMOVHPD     widePoint_values+24(R9), X12, X12
	VINSERTF128 $1, X12, Y11, Y11
	VMOVUPD     wideState_own(DI), Y6
	VMOVUPD     wideState_own+32(DI), Y7
	VMOVUPD     wideState_own+64(DI), Y8
	VSUBPD      Y11, Y8, Y8

	LEAQ wideState_rows(DI), SI
	XORQ BX, BX

row:
	VBROADCASTSD wideState_sum(DI)(BX*8), Y9
	VBROADCASTSD (DX)(BX*8), Y10
	QUARTET(0, Y0, Y3, Y6)
	QUARTET(32, Y1, Y4, Y7)
	QUARTET(64, Y2, Y5, Y8)
	ADDQ         $96, SI
	INCQ         BX
	CMPQ         BX, R8
	JLT          row

	VMOVUPD Y6, wideState_sum(DI)
	VMOVUPD Y7, wideState_sum+32(DI)
	VMOVUPD Y8, wideState_sum+64(DI)

	// S is the white variance, and the first nine entries of the sum.
	VADDPD       Y6, Y7, Y11
	VADDSD       widePoint_white(R9), X8, X13
	VEXTRACTF128 $1, Y11, X12
	VADDPD       X11, X12, X11
	VUNPCKHPD    X11, X11, X12
	VADDSD       X11, X13, X13
	VADDSD       X12, X13, X13

	VDIVSD      X13, X14, X11
	VMOVDDUP    X11, X11
	VINSERTF128 $1, X11, Y11, Y11
	VMULPD      Y11, Y6, Y0
	VMULPD      Y11, Y7, Y1
	VMULPD      Y11, Y8, Y2

	VMULSD       wideState_det(DI), X13, X13
	VMOVSD       X13, wideState_det(DI)
	VBROADCASTSD wideState_sum+(8*const_ofX)(DI), Y9
	VBROADCASTSD wideState_sum+(8*const_ofTime)(DI), Y10
	ACCUMULATE(Y8, wideState_squares)
	ACCUMULATE(Y9, wideState_byX)
	ACCUMULATE(Y10, wideState_byTime)

	ADDQ $widePoint__size, R9
	DECQ R10
	JNZ  point

	VMOVUPD Y0, wideState_gain(DI)
	VMOVUPD Y1, wideState_gain+32(DI)
	VMOVUPD Y2, wideState_gain+64(DI)
	VZEROUPPER
	RET
