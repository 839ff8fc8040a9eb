//go:build !purego

#include "textflag.h"

// MASK sets into to a bit for each byte that is set in the registers low and high.
#define MASK(low, high, into) \
	VPMOVMSKB low, into \
	VPMOVMSKB high, R11 \
	SHLQ      $32, R11  \
	ORQ       R11, into

// BROADCAST fills a register with a byte.
#define BROADCAST(from, x, y) \
	VMOVD        from, x \
	VPBROADCASTB x, y

// func matchBlocksVector(bitmap []uint64, data *byte, c byte)
TEXT ·matchBlocksVector(SB), NOSPLIT, $0-33
	MOVQ    bitmap_base+0(FP), DI
	MOVQ    bitmap_len+8(FP), CX
	MOVQ    data+24(FP), SI
	MOVBLZX c+32(FP), AX
	BROADCAST(AX, X0, Y0)

block:
	VPCMPEQB (SI), Y0, Y1
	VPCMPEQB 32(SI), Y0, Y2
	MASK(Y1, Y2, AX)
	MOVQ     AX, (DI)
	ADDQ     $64, SI
	ADDQ     $8, DI
	DECQ     CX
	JNZ      block
	VZEROUPPER
	RET

// func matchUntilSpecial(bitmap []uint64, data *byte, delimiter byte) (stop, count int)
TEXT ·matchUntilSpecial(SB), NOSPLIT, $0-56
	MOVQ    bitmap_base+0(FP), DI
	MOVQ    bitmap_len+8(FP), CX
	MOVQ    data+24(FP), SI
	MOVBLZX delimiter+32(FP), AX
	BROADCAST(AX, X0, Y0)
	MOVL    $0x0a, AX
	BROADCAST(AX, X1, Y1)
	MOVL    $0x0d, AX
	BROADCAST(AX, X2, Y2)
	MOVL    $0x22, AX
	BROADCAST(AX, X3, Y3)
	XORQ    R8, R8 // the offset of the block
	XORQ    R9, R9 // the delimiters so far

block:
	VMOVDQU  (SI)(R8*1), Y4
	VMOVDQU  32(SI)(R8*1), Y5
	VPCMPEQB Y4, Y0, Y6
	VPCMPEQB Y5, Y0, Y7
	MASK(Y6, Y7, AX)
	VPCMPEQB Y4, Y1, Y6
	VPCMPEQB Y4, Y2, Y8
	VPCMPEQB Y4, Y3, Y9
	VPOR     Y8, Y6, Y6
	VPOR     Y9, Y6, Y6
	VPCMPEQB Y5, Y1, Y7
	VPCMPEQB Y5, Y2, Y8
	VPCMPEQB Y5, Y3, Y9
	VPOR     Y8, Y7, Y7
	VPOR     Y9, Y7, Y7
	MASK(Y6, Y7, BX)
	TESTQ    BX, BX
	JNZ      special
	MOVQ     AX, (DI)
	POPCNTQ  AX, AX
	ADDQ     AX, R9
	ADDQ     $64, R8
	ADDQ     $8, DI
	DECQ     CX
	JNZ      block
	MOVQ     $-1, R8
	JMP      done

special:
	TZCNTQ  BX, BX
	BZHIQ   BX, AX, AX // Delimiters after it do not count.
	MOVQ    AX, (DI)
	POPCNTQ AX, AX
	ADDQ    AX, R9
	ADDQ    BX, R8

done:
	MOVQ R8, stop+40(FP)
	MOVQ R9, count+48(FP)
	VZEROUPPER
	RET

// func selectPositions(list *int, bitmap *uint64, ranks []int)
TEXT ·selectPositions(SB), NOSPLIT, $0-40
	MOVQ    list+0(FP), DI
	MOVQ    bitmap+8(FP), SI
	MOVQ    ranks_base+16(FP), DX
	MOVQ    ranks_len+24(FP), CX
	TESTQ   CX, CX
	JZ      done
	XORQ    R8, R8    // the position of the word's first bit
	XORQ    R9, R9    // the bits that are set before the word
	MOVQ    (SI), R10 // the word
	POPCNTQ R10, R11  // the bits that are set up to its end
	MOVQ    $1, R12

rank:
	MOVQ (DX), AX

seek:
	CMPQ    AX, R11
	JLT     found
	ADDQ    $8, SI
	ADDQ    $64, R8
	MOVQ    R11, R9
	MOVQ    (SI), R10
	POPCNTQ R10, BX
	ADDQ    BX, R11
	JMP     seek

found:
	MOVQ   AX, BX
	SUBQ   R9, BX
	SHLXQ  BX, R12, BX
	PDEPQ  R10, BX, BX // This leaves only the set bit of that rank.
	TZCNTQ BX, BX
	ADDQ   R8, BX
	MOVQ   BX, (DI)(AX*8)
	ADDQ   $8, DX
	DECQ   CX
	JNZ    rank

done:
	RET
