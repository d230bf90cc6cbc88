// Traces system calls. Each call gives one line, with the process's id, the place of the call, its inputs and its
// results:
//
//   2 list+$0012 I$Open "/d1/startup" mode=r -> path=3
import { latin1Text } from '../../../../common/bytes';
import { hex } from '../../../../common/format';
import { Flag, getD } from '../../../../chips/m6809/cpu';
import { formatAttributes } from '../../../../formats/os9/attributes';
import { errorMeaning, Os9Error } from '../../../../formats/os9/errors';
import { CALL_LENGTH, Status, type RequestName } from '../../../../formats/os9/requests';
import { longArgument } from '../io/file-path';
import { firstLine } from '../io/path-table';
import { scanPathlist } from '../io/pathlist';
import type { Process } from '../process';

type Register = 'a' | 'b' | 'x' | 'y' | 'u';
/** Puts one of a call's inputs or results into words. */
type Describe = (process: Process) => string;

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
    const all = memory.read(cpu[start], Math.min(cpu.y, MAX_SHOWN_BYTES + 1));
    const record = isLine ? firstLine(all) : all;
    const quoted = JSON.stringify(latin1Text(record.subarray(0, MAX_SHOWN_BYTES)));
    const escaped = quoted.replace(/[\x7f-\xff]/g, (character) => `\\x${hex(character.charCodeAt(0), 2)}`);
    return record.length > MAX_SHOWN_BYTES ? `${escaped}...` : escaped;
  };
}

const name: Describe = ({ cpu, memory }) => {
  try {
    return `"${scanPathlist(memory.bytes, cpu.x).text}"`;
  } catch (error) {
    if (error instanceof Os9Error) return '""';
    throw error;
  }
};

const status: Describe = ({ cpu }) => {
  const known = Object.entries(Status).find(([, code]) => code === cpu.b);
  return known ? `SS.${known[0]}` : `SS.$${hex(cpu.b, 2)}`;
};

const size: Describe = ({ cpu }) => `size=${getD(cpu)}`;
const position: Describe = (process) => `position=${longArgument(process)}`;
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

export class Tracer {
  /** A call may block, so the first half of its line is kept here until the call ends. */
  private readonly begun = new WeakMap<Process, { request: RequestName; text: string }>();

  constructor(private readonly listener: (line: string) => void) {}

  begin(process: Process, request: RequestName): void {
    const place = process.memory.describe((process.cpu.pc - CALL_LENGTH) & 0xffff);
    const given = (SIGNATURES[request]?.[0] ?? []).map((describe) => describe(process));
    this.begun.set(process, { request, text: [process.id, place, request, ...given].join(' ') });
  }

  end(process: Process): void {
    const call = this.begun.get(process);
    if (!call) return;
    this.begun.delete(process);
    const results = resultsOf(process, call.request);
    this.listener(results.length > 0 ? `${call.text} -> ${results.join(' ')}` : call.text);
  }
}

function resultsOf(process: Process, request: RequestName): string[] {
  const { cc, b } = process.cpu;
  if ((cc & Flag.carry) === 0) return (SIGNATURES[request]?.[1] ?? []).map((describe) => describe(process));
  if (CALLS_THAT_ANSWER_IN_CARRY.includes(request)) return ['carry set'];
  return [`error ${b} (${errorMeaning(b) ?? 'a signal'})`];
}
