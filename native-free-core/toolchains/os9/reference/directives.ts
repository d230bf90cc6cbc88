// The reference text for the directives of both 6809 assemblers. Each line is a usage, a tab and a description.
import { entriesFromTable } from '../../../common/language';

const TABLE = `
psect name,type,attributes,edition,stack,entry	Begins the code of a relocatable source. Only the main one has a type.
vsect [dp]	Begins variables, in the data area or in its direct page.
csect [start]	Begins a list of offsets, which rmb counts out.
endsect	Ends a section.
mod size,name,type,attributes,entry,storage	Begins a whole module, with its header.
emod	Ends a module with its CRC.
org address	Sets the counter of the data area.
setdp page	Says what DP will hold.
equ value	Gives the label a value for good.
set value	Gives the label a value that may change.
rmb count	Reserves bytes.
rzb count	Bytes of zero.
fcb byte,...	Bytes.
fdb word,...	Words, the high byte first.
fcc /text/	Characters.
fcs /text/	Characters, with bit 7 set in the last.
os9 request	A request to the system: SWI2 and its code.
use file	Reads another file here.
macro	Begins a macro, which the label names. \\1 to \\9 are its arguments.
endm	Ends a macro.
rept count	Repeats the lines up to endr.
endr	Ends a repetition.
ifeq value	Assembles what follows if the value is zero.
ifne value	Assembles what follows if the value is not zero.
ifp1	Assembles what follows in the first pass only.
else	Turns a condition round.
endc	Ends a condition.
fail text	Reports an error.
nam text	Names the listing.
ttl text	Gives the listing a title.
opt letters	Sets options of the listing.
end	Ends the source.`;

export const DIRECTIVE_ENTRIES = entriesFromTable(TABLE, 'keyword');
