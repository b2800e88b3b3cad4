#include "go_asm.h"
#include "textflag.h"

// advanceAVX is advancePlain, operation for operation. It fuses no multiply
// with an add, so that the two agree to the last bit.
TEXT ·advanceAVX(SB), NOSPLIT, $0-57
	MOVQ    blocks+0(FP), R8
	MOVQ    count+8(FP), R9
	MOVQ    table+16(FP), R10
	MOVQ    y+24(FP), R11
	MOVQ    weight+32(FP), R12
	MOVQ    class+40(FP), R13
	MOVBQZX centres+56(FP), DX
	XORQ    BX, BX                      // the point

	MOVQ        $0x3ff0000000000000, AX
	VMOVQ       AX, X14
	VMOVDDUP    X14, X14
	VINSERTF128 $1, X14, Y14, Y14       // 1 in every lane

point:
	VBROADCASTSD (R11)(BX*8), Y0        // y
	VBROADCASTSD (R12)(BX*8), Y1        // weight
	MOVBQZX      (R13)(BX*1), SI
	IMULQ        R9, SI
	IMULQ        $transition__size, SI
	ADDQ         R10, SI                // the row of transitions
	MOVQ         R8, DI                 // the block
	MOVQ         R9, CX

block:
	VMULPD  block_noise(DI), Y1, Y2
	VSUBPD  block_blurLoss(DI), Y2, Y2  // noise
	VMOVUPD block_predicted(DI), Y3
	VADDPD  Y2, Y3, Y4                  // variance
	VDIVPD  Y4, Y14, Y5                 // inverse
	VMOVUPD transition_decay(SI), Y6
	VMULPD  Y6, Y3, Y3
	VMULPD  Y5, Y3, Y3                  // kalmanGain
	VMOVUPD block_x(DI), Y7
	VSUBPD  Y7, Y0, Y8                  // e

	VMULPD  block_det(DI), Y4, Y4
	VMOVUPD Y4, block_det(DI)

	VMULPD  Y5, Y8, Y9                  // e·inverse
	VMULPD  Y8, Y9, Y4
	VADDPD  block_yy(DI), Y4, Y4
	VMOVUPD Y4, block_yy(DI)

	VMULPD  Y6, Y7, Y7
	VMULPD  Y3, Y8, Y8
	VADDPD  Y8, Y7, Y7
	VMOVUPD Y7, block_x(DI)

	VMULPD  Y6, Y2, Y2
	VMULPD  Y3, Y2, Y2
	VMOVUPD block_stationary(DI), Y4
	VMULPD  transition_renewal(SI), Y4, Y4
	VADDPD  Y4, Y2, Y2
	VMOVUPD Y2, block_predicted(DI)

	TESTQ DX, DX
	JZ    next

	VMOVUPD block_x1(DI), Y7
	VSUBPD  Y7, Y14, Y8                 // e1

	VMULPD  Y8, Y9, Y9
	VADDPD  block_y1(DI), Y9, Y9
	VMOVUPD Y9, block_y1(DI)

	VMULPD  Y5, Y8, Y4
	VMULPD  Y8, Y4, Y4
	VADDPD  block_ones(DI), Y4, Y4
	VMOVUPD Y4, block_ones(DI)

	VMULPD  Y6, Y7, Y7
	VMULPD  Y3, Y8, Y8
	VADDPD  Y8, Y7, Y7
	VMOVUPD Y7, block_x1(DI)

next:
	ADDQ $block__size, DI
	ADDQ $transition__size, SI
	DECQ CX
	JNZ  block

	INCQ BX
	CMPQ BX, points+48(FP)
	JLT  point

	VZEROUPPER
	RET
