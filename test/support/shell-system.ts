// A boot track of our own with just enough of a Level 1 system to run a command: the kernel's tables, a text screen, a
// keyboard for letters, and a shell that forks a program from the root directory, or the module `echo` from memory.
// It asks "TIME ?" first, as `setime` does. The offsets are written out from OS-9's defs.
import { asm, made } from './assembling';

const moduleBytes = (label: string, name: string, type: number, header: string, body = '') => {
  const isProgram = header === '';
  const source = ` mod end,name,${type},$81,${isProgram ? 'start,0' : '0,0'}\n${header}\nname fcs "${name}"\nstart\n${body}\n emod\nend equ *\n`;
  const bytes = [...made(asm(source, {}, 'os9'), 'output')];
  return `${label}\n${bytes.map((byte) => ` fcb ${byte}`).join('\n')}`;
};

/** With `firstProgram` "Game", the shell is never reached. */
export const shellSystem = (firstProgram = 'Setime') => `
Shell equ $0280
Child equ $02C0
Sector equ $0A00
Line equ $0B00
Loaded equ $4000
 orcc #$50
 lds #$1F00
 ldx #0
wipe clr ,x+
 cmpx #$0C00
 bne wipe
 ldx #$400
 stx cursor
 lda #$60
blank sta ,x+
 cmpx #$600
 bne blank
 ldy #pokes
poke ldx ,y++
 beq tables
 ldd ,y++
 std ,x
 bra poke
pokes fdb $0103,$127E,$0105,request,$26,$0700,$28,$0708,$0700,echo,$2A,init,$49,$0200,$4B,Shell,$60,$0600,$64,$0300
 fdb $0200,$0200,Shell,$0201,Shell+$12,first,Shell+$26,$0101,Shell+$28,$0100,Shell+$20,$0609
 fdb $0300,$0300,$0340,$0103,$0343,$0600,$0364,$0100
 fdb $0600,driver,$0602,$0800,$0604,term,$0606,driver,$0609,driver,$060B,$0900,$060D,d0,$060F,driver,0
tables ldd #0
 lbsr fetch
 ldd Sector+9
 std Shell+$24
 ldx #question
 ldy #6
 lda #1
 os9 $8A
 bsr getline
 ${firstProgram === 'Game' ? 'bra tables' : ''}
 ldx #shellmod
 stx Shell+$12
prompt ldx #ready
 ldy #4
 lda #1
 os9 $8A
 bsr getline
 ldx #Line
 lda ,x
 cmpa #13
 beq prompt
 os9 $03
 bcs failed
 os9 $04
 bra prompt
failed os9 $0F
 bra prompt
getline ldx #Line
 ldy #80
 clra
 os9 $8B
 rts
question fcc "TIME ?"
ready fcc "OS9:"

request ldx 10,s
 ldb ,x+
 stx 10,s
 lda ,s
 anda #$FE
 sta ,s
 cmpb #$03
 lbeq fork
 cmpb #$04
 beq wait
 cmpb #$06
 beq exit
 cmpb #$89
 blo done
 lda 1,s
 cmpa #2
 bhi badpath
 ldx 4,s
 ldy 6,s
 bitb #1
 bne read
write lda ,x+
 lbsr show
 cmpa #13
 beq done
 leay -1,y
 bne write
done rti
badpath ldb #201
error stb 2,s
 inc ,s
 rti
read lbsr key
 sta ,x+
 lbsr show
 cmpa #13
 bne read
 tfr x,d
 subd 4,s
 std 6,s
 rti
wait sts stack
 ldx #Child
 stx $4B
 lds #$1800
 ldx rest
 ldy Child+$12
 ldd 9,y
 leay d,y
 pshs y
 leas -4,s
 pshs x
 ldd #$D000
 pshs b
 pshs b
 pshs d
 rti
exit clr Child
 ldx #Shell
 stx $4B
 lds stack
 rti

fork ldu #echo+13
 ldy #echo
 bsr match
 beq start
 ldd Shell+$24
 bsr content
 ldu #Loaded
entry tst ,u
 beq next
 bsr match
 beq found
next leau 32,u
 cmpu size
 blo entry
 ldb #216
 bra error
found ldd 30,u
 bsr content
 ldy #Loaded
 sty $0704
start sty Child+$12
 ldd #$0302
 std Child
 ldd #$0101
 std Child+$26
 sta Child+$28
 rti
match pshs u
 ldx #Line
letter lda ,u
 eora ,x+
 anda #$5F
 bne matched
 tst ,u+
 bpl letter
 stx rest
 clra
matched puls u,pc

content bsr fetch
 ldd Sector+11
 addd #Loaded
 std size
 ldx #Loaded
 ldu #Sector+16
segment ldy 3,u
 beq fetched
 ldd 1,u
 leau 5,u
more bsr fetchto
 addd #1
 leax 256,x
 leay -1,y
 bne more
 bra segment
fetch ldx #Sector
fetchto clr $FF86
 clr $FF80
 std $FF81
 stx $FF84
 pshs a
 clra
 sta $FF83
 puls a
fetched rts

show pshs d,x
 ldx cursor
 cmpa #13
 bne plain
 ldd cursor
 orb #31
 tfr d,x
 leax 1,x
 bra moved
plain cmpa #$60
 blo upper
 suba #$20
upper ora #$40
 sta ,x+
moved cmpx #$600
 blo kept
 ldx #$400
kept stx cursor
 puls d,x,pc

key pshs b,x
frame lda $FF02
 sync
 clrb
 lda #$FE
 pshs a
column lda ,s
 sta $FF02
 lda $FF00
 coma
 anda #$7F
 cmpb #7
 bne unshifted
 anda #$3F
unshifted tsta
 bne row
 orcc #1
 rol ,s
 incb
 cmpb #8
 bne column
 puls a
 clr last
 bra frame
row lsra
 bcs pressed
 addb #8
 bra row
pressed puls a
 cmpb last
 beq frame
 stb last
 lda #13
 cmpb #48
 beq typed
 lda #32
 cmpb #26
 bhi typed
 tfr b,a
 ora #$60
typed puls b,x,pc

cursor fdb 0
stack fdb 0
size fdb 0
rest fdb 0
last fcb 0
${moduleBytes('init', 'Init', 0xc0, ' fcb 2')}
${moduleBytes('driver', 'Drv', 0xe1, '')}
${moduleBytes('term', 'Term', 0xf1, ' fcb 0,0,0,0,0,0,0')}
${moduleBytes('d0', 'D0', 0xf1, ' fcb 0,0,0,0,0,1,0')}
${moduleBytes('first', firstProgram, 0x11, '')}
${moduleBytes('shellmod', 'Shell', 0x11, '')}
${moduleBytes('echo', 'echo', 0x11, '', ' ldb #99\n os9 6')}
`;

/** The source of a program that writes its arguments, copies lines until an empty one or the end, and exits with 7. */
export const copier = (name: string, padding = 0) => ` mod end,name,$11,$81,start,256
name fcs "${name}"
start ldy #80
 lda #1
 os9 $8C
again
 ldx #$0C00
 ldy #80
 clra
 os9 $8B
 bcs done
 cmpy #1
 beq done
 lda #1
 os9 $8C
 bra again
done leax bye,pcr
 ldy #4
 lda #2
 os9 $8C
 ldb status,pcr
 os9 6
bye fcc "bye"
 fcb 13
 rzb ${padding}
status fcb 7
 emod
end equ *
`;
