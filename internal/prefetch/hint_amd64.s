#include "textflag.h"

// func span(address unsafe.Pointer, bytes uintptr)
TEXT ·span(SB), NOSPLIT, $0-16
	MOVQ address+0(FP), AX
	MOVQ bytes+8(FP), BX
	ADDQ AX, BX
	ANDQ $-64, AX

line:
	PREFETCHT0 (AX)
	ADDQ       $64, AX
	CMPQ       AX, BX
	JB         line
	RET

// func each(base unsafe.Pointer, stride, bytes uintptr, indices []int32)
TEXT ·each(SB), NOSPLIT, $0-48
	MOVQ base+0(FP), R8
	MOVQ stride+8(FP), R9
	MOVQ bytes+16(FP), R10
	MOVQ indices_base+24(FP), SI
	MOVQ indices_len+32(FP), CX

element:
	DECQ    CX
	JL      done
	MOVLQSX (SI), AX
	ADDQ    $4, SI
	IMULQ   R9, AX
	ADDQ    R8, AX
	LEAQ    (AX)(R10*1), BX
	ANDQ    $-64, AX

line:
	PREFETCHT0 (AX)
	ADDQ       $64, AX
	CMPQ       AX, BX
	JB         line
	JMP        element

done:
	RET
