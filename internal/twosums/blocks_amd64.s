//go:build !purego

#include "textflag.h"

// The first message has its state in X1 and X2, and its last 16 words in X3 to X6.
// The second has X7 and X8, and X9 to X12.

// ROUNDS does four rounds with four words, and with the constants at an offset.
#define ROUNDS(abef, cdgh, words, offset) \
	MOVOU       offset(R8), X0 \
	PADDL       words, X0      \
	SHA256RNDS2 X0, abef, cdgh \
	PSHUFD      $0x0e, X0, X0  \
	SHA256RNDS2 X0, cdgh, abef

// EXPAND replaces the oldest four words by the next four.
#define EXPAND(oldest, older, newer, newest) \
	SHA256MSG1 older, oldest  \
	MOVO       newest, X13    \
	PALIGNR    $4, newer, X13 \
	PADDL      X13, oldest    \
	SHA256MSG2 newest, oldest

// FIRST does four of the rounds whose words are in the blocks.
#define FIRST(a, b, offset) \
	MOVOU  offset(SI), a      \
	MOVOU  offset(DX), b      \
	PSHUFB X14, a             \
	PSHUFB X14, b             \
	ROUNDS(X1, X2, a, offset) \
	ROUNDS(X7, X8, b, offset)

// LATER does four of the other rounds.
#define LATER(a0, a1, a2, a3, b0, b1, b2, b3, offset) \
	EXPAND(a0, a1, a2, a3)     \
	EXPAND(b0, b1, b2, b3)     \
	ROUNDS(X1, X2, a0, offset) \
	ROUNDS(X7, X8, b0, offset)

// SIXTEEN does sixteen of those.
#define SIXTEEN(at0, at1, at2, at3) \
	LATER(X3, X4, X5, X6, X9, X10, X11, X12, at0) \
	LATER(X4, X5, X6, X3, X10, X11, X12, X9, at1) \
	LATER(X5, X6, X3, X4, X11, X12, X9, X10, at2) \
	LATER(X6, X3, X4, X5, X12, X9, X10, X11, at3)

// KEEP adds half a state to what it was before the block, and stores it.
#define KEEP(half, offset) \
	MOVOU offset(DI), X13 \
	PADDL X13, half       \
	MOVOU half, offset(DI)

// bigEndian turns the bytes of each word around.
DATA bigEndian<>+0(SB)/8, $0x0405060700010203
DATA bigEndian<>+8(SB)/8, $0x0c0d0e0f08090a0b
GLOBL bigEndian<>(SB), RODATA|NOPTR, $16

// func hashBlocks(states *[2]state, a, b *byte, blocks int, rounds *[64]uint32)
TEXT ·hashBlocks(SB), NOSPLIT, $0-40
	MOVQ  states+0(FP), DI
	MOVQ  a+8(FP), SI
	MOVQ  b+16(FP), DX
	MOVQ  blocks+24(FP), CX
	MOVQ  rounds+32(FP), R8
	MOVOU bigEndian<>(SB), X14
	MOVOU (DI), X1
	MOVOU 16(DI), X2
	MOVOU 32(DI), X7
	MOVOU 48(DI), X8

block:
	FIRST(X3, X9, 0)
	FIRST(X4, X10, 16)
	FIRST(X5, X11, 32)
	FIRST(X6, X12, 48)
	SIXTEEN(64, 80, 96, 112)
	SIXTEEN(128, 144, 160, 176)
	SIXTEEN(192, 208, 224, 240)
	KEEP(X1, 0)
	KEEP(X2, 16)
	KEEP(X7, 32)
	KEEP(X8, 48)
	ADDQ $64, SI
	ADDQ $64, DX
	DECQ CX
	JNZ  block
	RET

// func extendedFeatures() uint32
TEXT ·extendedFeatures(SB), NOSPLIT, $0-4
	MOVL $7, AX
	XORL CX, CX
	CPUID
	MOVL BX, ret+0(FP)
	RET
