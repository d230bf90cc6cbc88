// The reference text for the directives of both 6809 assemblers. Each line of a table is a usage, a tab and a
// description.
import { entriesFromTable, type ReferenceEntry } from '../../../common/language';
import { SYNONYMS } from '../asm/absolute/synonyms';

const OF_BOTH_DIALECTS = `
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
iflt value	Assembles what follows if the value is below zero.
ifle value	Assembles what follows if the value is zero or below.
ifgt value	Assembles what follows if the value is above zero.
ifge value	Assembles what follows if the value is zero or above.
ifp1	Assembles what follows in the first pass only.
else	Turns a condition round.
endc	Ends a condition.
ends	Ends a section in RMA, and a struct in a mod/emod source.
fail text	Reports an error.
nam text	Names the listing.
ttl text	Gives the listing a title.
pag	Begins a new page of the listing.
spc [count]	Leaves blank lines in the listing.
opt letters	Sets options of the listing.
end	Ends the source.`;

const OF_RMA = `
psect name,type,attributes,edition,stack,entry	Begins the code of a relocatable source. Only the main one has a type.
vsect [dp]	Begins variables, in the data area or in its direct page.
csect [start]	Begins a list of offsets, which rmb counts out.
endsect	Ends a section.
common size	Reserves bytes that are shared by every psect with a common block of the label's name.`;

const OF_ABSOLUTE_DIALECT = `
mod size,name,type,attributes,entry,storage	Begins a whole module, with its header.
emod	Ends a module with its CRC.
org address	Sets the counter of the data area.
setdp page	Says what DP will hold.
rmd count	Reserves words of two bytes.
rmq count	Reserves words of four bytes.
zmb count	Bytes of zero.
zmd count	Two-byte words of zero.
zmq count	Four-byte words of zero.
fqb value,...	Words of four bytes, the high byte first.
fdbs word,...	Words, the low byte first.
fcn /text/	Characters, and then a zero.
fill byte,count	The same byte, so many times.
align unit[,byte]	Fills up to the next multiple of the unit, with zeros or with the byte.
includebin file[,start[,length]]	The bytes of a file, or of a part of it.
dts	The time of assembly, as text.
dtb	The time of assembly, as OS-9's six bytes.
ifdef name	Assembles what follows if the name is defined.
ifndef name	Assembles what follows if the name is not defined.
struct	Begins a structure, which the label names. Its fields are reserved with rmb.
endstruct	Ends a structure.
pragma name,...	Sets options of the assembler, by lwasm's names.
error text	Reports an error.
warning text	Reports a warning.`;

function synonymEntries({ name, kind, heading = '' }: ReferenceEntry): ReferenceEntry[] {
  return (SYNONYMS[name] ?? []).map((synonym) => ({
    name: synonym,
    kind,
    heading: heading.replace(name, synonym),
    text: [`The same as ${name}, in a mod/emod source.`],
  }));
}

const PRIMARY_ENTRIES = [OF_BOTH_DIALECTS, OF_RMA, OF_ABSOLUTE_DIALECT].flatMap((table) =>
  entriesFromTable(table, 'keyword'),
);

export const DIRECTIVE_ENTRIES = [...PRIMARY_ENTRIES, ...PRIMARY_ENTRIES.flatMap(synonymEntries)];
