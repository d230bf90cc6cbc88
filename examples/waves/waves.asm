* Waves: a boot track for the Color Computer 3 that needs no operating system.
*
* It adds three waves together to choose the colour of each pixel, and then
* turns the palette, so that the picture moves though no pixel changes.

Keyboard equ   $FF00      reading gives the rows in which a key is down, as 0s
Columns  equ   $FF02      a 0 selects a column; reading clears the frame flag
Frame    equ   $FF03      bit 7 is set at the end of each frame
Init0    equ   $FF90      the GIME's registers
Video    equ   $FF98
Palette  equ   $FFB0
Fast     equ   $FFD9      the SAM's switches
AllRam   equ   $FFDF

Screen   equ   $4000      which is $74000 in physical memory
Width    equ   320
Height   equ   204        the caption is below these lines
RowBytes equ   Width/2
Shades   equ   14         colours 0 to 13 turn, 14 is black, and 15 is white
Black    equ   $EE        two pixels
White    equ   $FF
Pace     equ   4          frames for each turn of the palette

Across   equ   $1000      the heights of the three waves
Down     equ   Across+Width
Slant    equ   Down+Height

* These variables are in the direct page.
pattern  equ   0          the address of the present pattern's waves
scheme   equ   2          the address of the present colours
line     equ   4          the next line to draw
turn     equ   5          how far the palette has turned
step     equ   6          what is added to that
delay    equ   7          frames until the next turn
held     equ   8          the action of the key that was down last frame
level    equ   10         the height of the wave, in 256ths
slope    equ   12
bend     equ   14
left     equ   16         steps until the wave bends the other way
last     equ   18         the end of the table that is being filled

         org   $2600
         fcc   "OS"       the mark of a boot track
start    orcc  #$50
         lds   #$2600
         sta   Fast
         sta   AllRam
         ldx   #0
wipe     clr   ,x+
         cmpx  #last
         bne   wipe
         inc   step
         inc   delay
         ldx   #Screen
         ldd   #Black*256+Black
clear    std   ,x++
         cmpx  #Screen+225*RowBytes
         bne   clear
         lda   #$4C       the GIME's own modes, with the MMU on
         sta   Init0
         ldd   #$807E     graphics: 225 lines of 160 bytes, in 16 colours
         std   Video
         ldd   #0         a black border; no banks, scrolling or offset
         std   Video+2
         sta   Video+4
         sta   Video+7
         ldd   #$74000/8
         std   Video+5
         ldd   #$003F
         std   Palette+Shades
         lbsr  caption
         ldx   #schemes
         stx   scheme
         ldu   #patterns
         lbsr  usewaves

* Draws a line at a time, so that keys are answered in the meantime.
main     lda   line
         cmpa  #Height
         bne   busy
         sync
         bra   look
busy     lbsr  drawline
look     tst   Frame
         bpl   main
         tst   Columns
         bsr   animate
         bsr   readkeys
         bra   main

animate  dec   delay
         bne   done
         lda   #Pace
         sta   delay
         ldb   turn
         addb  step
         cmpb  #Shades
         blo   turned
         subb  #Shades
turned   stb   turn
         ldx   scheme
         ldu   #Palette
shade    lda   b,x
         sta   ,u+
         incb
         cmpb  #Shades
         bne   inrange
         clrb
inrange  cmpu  #Palette+Shades
         bne   shade
done     rts

* Does a key's action once, when the key goes down.
readkeys ldu   #keys
nextkey  pulu  a,b,x
         sta   Columns
         bitb  Keyboard
         beq   pressed
         cmpu  #keysend
         bne   nextkey
         ldx   #done
pressed  cmpx  held
         beq   done
         stx   held
         jmp   ,x

reverse  lda   #Shades
         suba  step
         sta   step
         rts

recolour ldx   scheme
         leax  Shades,x
         cmpx  #schemend
         bne   coloured
         ldx   #schemes
coloured stx   scheme
         rts

newwaves ldu   pattern
         leau  3*WaveSize,u
         cmpu  #pattend
         bne   usewaves
         ldu   #patterns

* Works out the waves of the pattern at U, and starts to draw it.
usewaves stu   pattern
         clr   line
         ldx   #Across
         ldd   #Down
         bsr   makewave
         ldd   #Slant
         bsr   makewave
         ldd   #Slant+Width+Height

* Fills the table from X up to D with the wave at U, and moves U past the wave.
* A wave is a row of parabolas, so adding is all that it takes.
makewave std   last
         clr   level
         clr   level+1
         ldd   ,u
         std   slope
         ldd   2,u
swing    std   bend
         ldd   4,u
         std   left
point    ldd   slope
         addd  bend
         std   slope
         addd  level
         std   level
         sta   ,x+
         cmpx  last
         beq   made
         ldd   left
         subd  #1
         std   left
         bne   point
         subd  bend       D was 0
         bra   swing
made     leau  WaveSize,u
         rts

* Gives in A the shade of the next pixel.
pixel    macro
         lda   ,x+
         adda  ,y+
         adda  level
         ldb   #Shades
         mul
         endm

drawline lda   line
         ldb   #RowBytes
         mul
         addd  #Screen
         tfr   d,u
         clra
         ldb   line
         ldx   #Down
         ldy   #Slant
         leay  d,y
         lda   d,x
         sta   level
         ldx   #Across
pair     pixel
         ldb   #16
         mul
         stb   ,u
         pixel
         ora   ,u
         sta   ,u+
         cmpx  #Down
         bne   pair
         inc   line
         rts

* Writes the words below the picture. A dot of a letter is 2 pixels by 2 lines.
caption  ldy   #words
         ldu   #Screen+(Height+8)*RowBytes+(RowBytes-4*(wordsend-words))/2
letter   ldb   ,y+
         subb  #'A
         bmi   nextchar
         aslb
         ldx   #font
         ldd   b,x
         std   level
         ldx   #dots
dot      asl   level+1
         rol   level
         bpl   nextdot
         ldd   ,x
         pshs  u
         leau  d,u
         lda   #White
         sta   ,u
         sta   RowBytes,u
         puls  u
nextdot  leax  2,x
         cmpx  #dotsend
         bne   dot
nextchar leau  4,u
         cmpy  #wordsend
         bne   letter
         rts

words    fcc   "SPACE PATTERN   C COLOURS   R REVERSE"
wordsend equ   *

* Where each of a letter's 15 dots is.
dotrow   macro
         fdb   \1*2*RowBytes,\1*2*RowBytes+1,\1*2*RowBytes+2
         endm
dots     dotrow 0
         dotrow 1
         dotrow 2
         dotrow 3
         dotrow 4
dotsend  equ   *

* The letters from A to Z. Each octal digit is a row of three dots.
font     fdb   @25755,@65656,@34443,@65556,@74647,@74644,@34553,@55755,@72227
         fdb   @11152,@55655,@44447,@57755,@65555,@25552,@65644,@25563,@65655
         fdb   @34216,@72222,@55557,@55552,@55775,@55255,@55222,@71247

* Each key has its column, its row and its action.
keys     fcb   %01111111,%00001000 space
         fdb   newwaves
         fcb   %11110111,%00000001 C
         fdb   recolour
         fcb   %11111011,%00000100 R
         fdb   reverse
keysend  equ   *

* "wave BEND,LENGTH" bends one way for so many pixels, and then the other way.
wave     macro
         fdb   -(\1)*\2/2,\1,\2
         endm
WaveSize equ   6

* A pattern is a wave across, a wave down, and a slanting wave.
patterns wave  30,110     clouds
         wave  64,68
         wave  14,146
         wave  22,Width   rings
         wave  30,Height
         wave  0,1
         wave  160,40     a quilt
         wave  220,34
         wave  0,1
         wave  26,Width   a saddle
         wave  -36,Height
         wave  0,1
         wave  8,Width    ripples
         wave  12,Height
         wave  130,24
pattend  equ   *

* The three strengths of red, green and blue on an RGB monitor.
R1       equ   %000100
R2       equ   %100000
R3       equ   %100100
G1       equ   %000010
G2       equ   %010000
G3       equ   %010010
B1       equ   %000001
B2       equ   %001000
B3       equ   %001001

schemes  fcb   B1,R1+B1,R1+B2,R2+B2,R2+B1,R3+B1,R3+G1+B1 sunset
         fcb   R3+G2+B1,R3+G3+B2,R3+G2,R3+G1,R2,R1,0
         fcb   B1,B2,G1+B2,G1+B3,G2+B3,G3+B3,R2+G3+B3 sea
         fcb   R3+G3+B3,R2+G3+B2,R1+G3+B2,G2+B2,G2+B1,G1+B1,0
         fcb   R3,R3+G1,R3+G2,R3+G3,R2+G3,G3,G3+B2 rainbow
         fcb   G3+B3,G2+B3,G1+B3,R1+B3,R2+B3,R3+B3,R3+B1
schemend equ   *
