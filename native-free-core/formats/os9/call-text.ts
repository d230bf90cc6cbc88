// Puts a system call into words, for a trace. Each call gives one line, with the process's id, the place of the call,
// its inputs and its results:
//
//   2 list+$0012 I$Open "/d1/startup" mode=r -> path=3
import { latin1Text } from '../../common/bytes';
import { hex } from '../../common/format';
import { formatAttributes } from './attributes';
import { errorMeaning, Os9Error } from './errors';
import { scanPathlist } from './pathlist';
import { anyRequestName, REQUEST_NAMES, Status, type RequestName } from './requests';

type Register = 'a' | 'b' | 'x' | 'y' | 'u';

/** The registers of whoever makes a call, and all 64K of its memory. */
export interface Caller {
  cpu: Readonly<Record<Register, number>>;
  memory: Uint8Array;
}

/** Puts one of a call's inputs or results into words. */
type Describe = (caller: Caller) => string;

const CR = 0x0d;
const MAX_SHOWN_BYTES = 40;
/** These calls set carry as a result, and not for an error. */
const CALLS_THAT_ANSWER_IN_CARRY: readonly RequestName[] = ['F$CmpNam', 'F$SchBit'];

function number(label: string, register: Register): Describe {
  return ({ cpu }) => `${label}=${cpu[register]}`;
}

function address(label: string, register: Register): Describe {
  const digits = register === 'a' || register === 'b' ? 2 : 4;
  return ({ cpu }) => `${label}=$${hex(cpu[register], digits)}`;
}

/** Shows an access mode or a file's attributes as letters. */
function bits(label: string, register: Register): Describe {
  return ({ cpu }) => `${label}=${formatAttributes(cpu[register]).replaceAll('-', '') || '0'}`;
}

/** Shows the first of the Y bytes that a register points at, as a quoted string. */
function bytes(start: Register, isLine: boolean): Describe {
  return ({ cpu, memory }) => {
    const length = Math.min(cpu.y, MAX_SHOWN_BYTES + 1);
    const all = Uint8Array.from({ length }, (_, index) => memory[(cpu[start] + index) & 0xffff]);
    const record = isLine && all.includes(CR) ? all.subarray(0, all.indexOf(CR) + 1) : all;
    const quoted = JSON.stringify(latin1Text(record.subarray(0, MAX_SHOWN_BYTES)));
    const escaped = quoted.replace(/[\x7f-\xff]/g, (character) => `\\x${hex(character.charCodeAt(0), 2)}`);
    return record.length > MAX_SHOWN_BYTES ? `${escaped}...` : escaped;
  };
}

const name: Describe = ({ cpu, memory }) => {
  try {
    return `"${scanPathlist(memory, cpu.x).text}"`;
  } catch (error) {
    if (error instanceof Os9Error) return '""';
    throw error;
  }
};

const status: Describe = ({ cpu }) => {
  const known = Object.entries(Status).find(([, code]) => code === cpu.b);
  return known ? `SS.${known[0]}` : `SS.$${hex(cpu.b, 2)}`;
};

const size: Describe = ({ cpu }) => `size=${cpu.a * 0x100 + cpu.b}`;
const position: Describe = ({ cpu }) => `position=${cpu.x * 0x10000 + cpu.u}`;
const path = number('path', 'a');
const count = number('count', 'y');
const type = address('type', 'a');
const mode = bits('mode', 'a');
const linked = [address('header', 'u'), address('entry', 'y')];
const launch = [name, bytes('u', false), number('pages', 'b')];

/** What to show of each call's inputs and results. A call that is not listed shows only its name. */
const SIGNATURES: Partial<Record<RequestName, [given: Describe[], returned?: Describe[]]>> = {
  F$Link: [[name, type], linked],
  F$Load: [[name, type], linked],
  F$NMLink: [[name, type], [number('storage', 'y')]],
  F$NMLoad: [[name, type], [number('storage', 'y')]],
  F$UnLink: [[address('header', 'u')]],
  F$UnLoad: [[name]],
  F$Fork: [launch, [number('child', 'a')]],
  F$Chain: [launch],
  F$Wait: [[], [number('child', 'a'), number('status', 'b')]],
  F$Exit: [[number('status', 'b')]],
  F$Mem: [[size], [size]],
  F$Send: [[number('process', 'a'), number('signal', 'b')]],
  F$Icpt: [[address('handler', 'x')]],
  F$Sleep: [[number('ticks', 'x')], [number('left', 'x')]],
  F$ID: [[], [number('process', 'a'), number('user', 'y')]],
  F$SPrior: [[number('process', 'a'), number('priority', 'b')]],
  F$SUser: [[number('user', 'y')]],
  F$PErr: [[number('error', 'b')]],
  F$PrsNam: [[name], [number('length', 'b')]],
  F$CRC: [[count]],
  F$GPrDsc: [[number('process', 'a')]],
  I$Attach: [[name]],
  I$Dup: [[path], [path]],
  I$Create: [[name, mode, bits('attributes', 'b')], [path]],
  I$Open: [[name, mode], [path]],
  I$MakDir: [[name, bits('attributes', 'b')]],
  I$ChgDir: [[name, mode]],
  I$Delete: [[name]],
  I$DeletX: [[name, mode]],
  I$Seek: [[path, position]],
  I$Read: [
    [path, count],
    [count, bytes('x', false)],
  ],
  I$ReadLn: [
    [path, count],
    [count, bytes('x', true)],
  ],
  I$Write: [[path, count, bytes('x', false)]],
  I$WritLn: [[path, bytes('x', true)], [count]],
  I$GetStt: [[path, status]],
  I$SetStt: [[path, status]],
  I$Close: [[path]],
};

/** Gives the first half of a call's line, from the caller as it is when it makes the call. */
export function callText(process: number, place: string, request: number, caller: Caller): string {
  const name = REQUEST_NAMES.get(request);
  const given = (name && SIGNATURES[name]?.[0]) ?? [];
  return [process, place, anyRequestName(request), ...given.map((describe) => describe(caller))].join(' ');
}

/** Gives the rest of the line, from the caller as it is when the call has returned. */
export function resultText(request: number, caller: Caller, hasCarry: boolean): string {
  const name = REQUEST_NAMES.get(request);
  if (hasCarry && name && CALLS_THAT_ANSWER_IN_CARRY.includes(name)) return ' -> carry set';
  if (hasCarry) return ` -> error ${caller.cpu.b} (${errorMeaning(caller.cpu.b) ?? 'a signal'})`;
  const returned = (name && SIGNATURES[name]?.[1]) ?? [];
  return returned.length > 0 ? ` -> ${returned.map((describe) => describe(caller)).join(' ')}` : '';
}
