// A boot track of our own that works the keyboard, the right joystick and the speaker, and shows what it finds as text:
//
//   READY
//   Abc        the letters and spaces that have been typed
//   20 20 0    the joystick's axes and its buttons, in hexadecimal
//
// It plays a tone while a button is down. Between frames it waits, as an idle system does.
export const TYPEWRITER = `
 orcc #$50
 ldx #$400
 lda #$60
clear sta ,x+
 cmpx #$600
 bne clear
 ldx #$400
 leay ready,pcr
title lda ,y+
 sta ,x+
 cmpx #$405
 bne title
 ldu #$420
frame lda $FF02
 sync
 lbsr scan
 cmpa last
 beq stick
 sta last
 bmi stick
 cmpa #31
 bne letter
 lda #$60
 bra put
letter ldb #$7F
 stb $FF02
 ldb $FF00
 bitb #$40
 bne put
 ora #$40
put sta ,u+
stick ldx #$5E0
 lda #$34
 lbsr axis
 lda #$3C
 lbsr axis
 lda #$34
 sta $FF01
 lda #$FF
 sta $FF02
 lda $FF00
 coma
 anda #15
 beq quiet
 lbsr digit
 lbsr tone
 lbra frame
quiet lbsr digit
 lbra frame

* Returns in A the number of a key of the first four rows that is down, or $FF. Buttons hide the keyboard.
scan ldd #$FFFF
 stb $FF02
 ldb $FF00
 comb
 andb #15
 bne none
 clra
 ldb #$FE
 stb $FF02
column ldb $FF00
 comb
 andb #15
 bne row
 inca
 orcc #1
 rol $FF02
 bcs column
 lda #$FF
none rts
row lsrb
 bcs none
 adda #8
 bra row

* Shows the axis that A selects, which it finds by lowering the DAC until the comparator is set.
axis sta $FF01
 ldb #$FC
lower stb $FF20
 tst $FF00
 bmi found
 subb #4
 bcc lower
 clrb
found lsrb
 lsrb
 tfr b,a
 lsra
 lsra
 lsra
 lsra
 lbsr digit
 tfr b,a
 anda #15
 lbsr digit
 leax 1,x
 rts

digit adda #$70
 cmpa #$7A
 blo shown
 suba #$39
shown sta ,x+
 rts

tone lda #$3C
 sta $FF23
 ldy #8
flip lda $FF20
 eora #$80
 sta $FF20
 clrb
pause decb
 bmi pause
 leay -1,y
 bne flip
 lda #$34
 sta $FF23
 rts

ready fcc "READY"
last fcb $FF
`;
