import { hex } from '@core/common/format';
import { ALIASES, INSTRUCTIONS, operationsOf } from '@core/chips/m6809/instructions';
import { instructionReference } from '@core/chips/m6809/reference';
import { ErrorCode, errorMeaning } from '@core/formats/os9/errors';
import { SYSTEM_NAMES } from '@core/toolchains/os9/sdk/defs';
import { REQUEST_REFERENCE } from '@core/toolchains/os9/reference/requests';
import { assemblyHighlighting } from './assembly-highlighting';
import { topicsFrom, type Language, type Topic } from './language';

const DIRECTIVES = `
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

function instructionTopic(mnemonic: string): Topic {
  const forms = INSTRUCTIONS.filter((instruction) => instruction.mnemonic === (ALIASES[mnemonic] ?? mnemonic));
  const { effect = '', flags = '' } = instructionReference(mnemonic) ?? {};
  const cycles = forms.map(({ mode, cycles }) => {
    const varies = mode === 'indexed' || mode === 'registerList';
    return `${cycles}${varies ? '+' : ''}${forms.length > 1 ? ` ${mode.replace(/\d+$/, '')}` : ''}`;
  });
  const heading = forms[0]?.processor === '6309' ? `${mnemonic} (6309 only)` : mnemonic;
  return {
    name: mnemonic,
    kind: 'keyword',
    heading,
    text: [effect, `Flags: ${flags.replace(/([01])/g, '=$1') || 'none'}`, `Cycles: ${cycles.join(', ')}`],
  };
}

const OPERATIONS = [...Array.from(operationsOf('6309').keys(), instructionTopic), ...topicsFrom(DIRECTIVES, 'keyword')];

const REQUESTS = Object.entries(REQUEST_REFERENCE).map(([name, [purpose, given, returned, errors = []]]): Topic => {
  const failures = errors.map((error) => `${ErrorCode[error]} (${errorMeaning(ErrorCode[error])})`).join(', ');
  const lines = Object.entries({ In: given, Out: returned, Errors: failures }).flatMap(([label, text]) =>
    text ? [`${label}: ${text}`] : [],
  );
  return { name, kind: 'function', heading: `os9 ${name}`, text: [purpose, ...lines] };
});

const CONSTANTS = Object.entries(SYSTEM_NAMES).map(([name, value]): Topic => {
  const meaning = name.startsWith('E$') ? errorMeaning(value) : undefined;
  return { name, kind: 'constant', heading: `${name} = $${hex(value, 2)} (${value})`, text: meaning ? [meaning] : [] };
});

export const assembly: Language = {
  highlighting: assemblyHighlighting,
  word: /(?<![$\w])[A-Za-z_.@][\w.$@?]*/g,
  // Blanks, since Microware's own RMA takes no tabs.
  columns: [9, 15, 28],
  definition: /^([A-Za-z_.@][\w.$@?]*)/g,
  topics: (before) =>
    /^\s*[*;]|^$/.test(before)
      ? []
      : /^\S*\s+$/.test(before)
        ? OPERATIONS
        : /^\S*\s+os9\s+$/i.test(before)
          ? REQUESTS
          : /^\S*\s+\S+\s+\S*$/.test(before)
            ? CONSTANTS
            : [],
};
