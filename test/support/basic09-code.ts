// The code of stand-ins for Basic09 and RunB, which are Microware's and cannot be part of the tests. The window's specs
// cannot import the assembler, so the modules are made elsewhere (basic09.ts).
import fs from 'node:fs';
import { headerParity, MODULE_HEADER, PACKED_BASIC09, writeCrc } from '@core/formats/os9/module';

const FIXTURES = `${import.meta.dirname}/../fixtures/basic09`;

export const basic09Source = (name: string) => fs.readFileSync(`${FIXTURES}/${name}`, 'latin1');

/** The source of a module whose code starts at its first line. */
export const moduleSource = (name: string, code: string, type = '$11', storage = 1024) =>
  ` use os9defs\n mod eom,name,${type},$81,start,${storage}\nname fcs "${name}"\n fcb 1\nstart\n${code}\n emod\neom equ *\n`;

/** Makes a module a packed procedure, which only a stand-in can run. */
export function asPacked(module: Uint8Array) {
  const bytes = new Uint8Array(module);
  bytes[MODULE_HEADER.typeLanguage[0]] = PACKED_BASIC09;
  bytes[MODULE_HEADER.parity[0]] = headerParity(bytes);
  return writeCrc(bytes);
}

/** Prints its parameters, and does whatever `then` says. */
export const runBCode = (then = ' clrb') => ` lda #1\n ldy #200\n os9 I$WritLn\n${then}\n os9 F$Exit`;

/** The stand-in ends with this status if it is given a line that the real Basic09 was not, or runs out of record. */
const OFF_THE_RECORD = 99;

// Each routine takes a text at X, with its length in Y. The source's path number is at 0, and a buffer at 2.
const ROUTINES = `
consoleWrites os9 I$WritLn
 rts
programWrites os9 I$WritLn
 rts
plainWrites os9 I$Write
 rts
programReads pshs x,y
 ldx #2
 ldy #256
 os9 I$ReadLn
 bra compare
consoleReads pshs x,y
 ldx #2
 ldy #256
 os9 I$ReadLn
compare bcc got
 ldy #0
got cmpy 2,s
 bne astray
 puls u
 puls y
next cmpy #0
 beq done
 lda ,x+
 cmpa ,u+
 bne astray
 leay -1,y
 bra next
done rts
astray ldb #${OFF_THE_RECORD}
 os9 F$Exit
file fcc "source"
 fcb 13`;

function codeFor(entry: string, index: number) {
  const [, kind, path, rest] = /^([a-z]+(?:-[a-z]+)?)(?:-(\d))? ?(.*)/.exec(entry)!;
  if (kind === 'error') return ` ldb #${rest}\n os9 F$PErr`;
  if (kind === 'opens') return ' leax file,pcr\n lda #1\n os9 I$Open\n sta <0';
  if (kind === 'closes') return ' lda <0\n os9 I$Close';
  const bytes = [...Buffer.from(rest ? JSON.parse(rest) : '', 'latin1')];
  const routine = kind === 'loads' ? 'consoleReads' : kind.replace(/-(.)/, (_, letter) => letter.toUpperCase());
  return [
    ` lbra after${index}`,
    `text${index}`,
    ...bytes.map((byte) => ` fcb ${byte}`),
    `after${index} leax text${index},pcr`,
    ` ldy #${bytes.length}`,
    kind === 'loads' ? ' lda <0' : ` lda #${path ?? 0}`,
    ` lbsr ${routine}`,
  ].join('\n');
}

/** Makes the calls of a list, in the notation of test/fixtures/basic09. `opening` is code to start with. */
export const basic09Code = (entries: string[], opening = '') =>
  [opening, ...entries.map(codeFor), ' lbra astray', ROUTINES].join('\n');

export function recordOf(source: string, edition = 'nitros9-6809') {
  const records = fs.readFileSync(`${FIXTURES}/${edition}.txt`, 'utf8').trim().split('\n\n');
  const record = records.find((text) => text.startsWith(`source "${source}"`))!;
  return record.split('\n').slice(1);
}
