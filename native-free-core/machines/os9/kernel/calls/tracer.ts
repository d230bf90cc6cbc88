// One line for each service request: `2 list+$0012 I$Open mode=r "/d1/startup" -> path=3`.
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
type Describe = (process: Process) => string;

const SHOWN_BYTES = 40;

const number =
  (label: string, register: Register): Describe =>
  ({ cpu }) =>
    `${label}=${cpu[register]}`;
const address =
  (label: string, register: Register): Describe =>
  ({ cpu }) =>
    `${label}=$${hex(cpu[register], register === 'a' || register === 'b' ? 2 : 4)}`;
const bits =
  (label: string, register: Register): Describe =>
  ({ cpu }) =>
    `${label}=${formatAttributes(cpu[register]).replaceAll('-', '') || '0'}`;

const bytes =
  (start: Register, line: boolean): Describe =>
  ({ cpu, memory }) => {
    const all = memory.read(cpu[start], Math.min(cpu.y, SHOWN_BYTES + 1));
    const shown = line ? firstLine(all) : all;
    return (
      JSON.stringify(latin1Text(shown.subarray(0, SHOWN_BYTES))).replace(
        /[\x7f-\xff]/g,
        (byte) => `\\x${hex(byte.charCodeAt(0), 2)}`,
      ) + (shown.length > SHOWN_BYTES ? '...' : '')
    );
  };

const name: Describe = ({ cpu, memory }) => {
  try {
    return `"${scanPathlist(memory.bytes, cpu.x).text}"`;
  } catch (error) {
    if (error instanceof Os9Error) return '""';
    throw error;
  }
};

const status: Describe = ({ cpu }) =>
  `SS.${Object.entries(Status).find(([, code]) => code === cpu.b)?.[0] ?? `$${hex(cpu.b, 2)}`}`;
const size: Describe = ({ cpu }) => `size=${getD(cpu)}`;
const position: Describe = (process) => `position=${longArgument(process)}`;
const [path, count, type, mode] = [number('path', 'a'), number('count', 'y'), address('type', 'a'), bits('mode', 'a')];
const linked = [address('header', 'u'), address('entry', 'y')];
const launch = [name, bytes('u', false), number('pages', 'b')];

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
    const { cc, b } = process.cpu;
    const failure = ['F$CmpNam', 'F$SchBit'].includes(call.request)
      ? 'carry set'
      : `error ${b} (${errorMeaning(b) ?? 'a signal'})`;
    const returned =
      cc & Flag.carry ? [failure] : (SIGNATURES[call.request]?.[1] ?? []).map((describe) => describe(process));
    this.listener(returned.length > 0 ? `${call.text} -> ${returned.join(' ')}` : call.text);
  }
}
