#include "textflag.h"

// func span(address unsafe.Pointer, bytes uintptr)
TEXT ·span(SB), NOSPLIT, $0-16
	MOVD address+0(FP), R0
	MOVD bytes+8(FP), R1
	ADD  R0, R1
	AND  $-64, R0

line:
	PRFM (R0), PLDL1KEEP
	ADD  $64, R0
	CMP  R1, R0
	BLO  line
	RET

// func each(base unsafe.Pointer, stride, bytes uintptr, indices []int32)
TEXT ·each(SB), NOSPLIT, $0-48
	MOVD base+0(FP), R2
	MOVD stride+8(FP), R3
	MOVD bytes+16(FP), R4
	MOVD indices_base+24(FP), R5
	MOVD indices_len+32(FP), R6

element:
	CBZ    R6, done
	SUB    $1, R6
	MOVW.P 4(R5), R0
	MUL    R3, R0
	ADD    R2, R0
	ADD    R0, R4, R1
	AND    $-64, R0

line:
	PRFM (R0), PLDL1KEEP
	ADD  $64, R0
	CMP  R1, R0
	BLO  line
	B    element

done:
	RET
