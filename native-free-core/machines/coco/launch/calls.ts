// What the launcher needs in order to listen to a guest's reads and writes, and to answer a read in the guest's place.
//
// A call cannot be kept from the kernel. But one on a path that cannot exist fails at once, so a read is answered in two
// halves: its path is spoilt on the way in, and its results are filled in on the way out.
import { Flag, type Cpu } from '../../../chips/m6809/cpu';
import { latin1Bytes } from '../../../common/bytes';
import { characterByte, CR } from '../../../common/text';
import { DeviceClass, Request, SCF_OPTIONS, type ScfOption } from '../../../formats/os9/requests';
import type { AddressMap } from '../kernel/address-map';
import { PATH } from '../kernel/layout';
import type { SystemCall } from '../kernel/system-call';
import type { GuestProcess, KernelTables } from '../kernel/tables';

/** The caller's A lies this far into the frame that SWI2 has pushed, after CC. */
const STACKED_A = 1;
const NO_SUCH_PATH = 0x7f;
/** The offset of the options in a path's descriptor. */
const PATH_OPTIONS = 0x20;

/** A call that a process has made from its own code. */
export type UserCall = SystemCall & { process: GuestProcess };

export const isUserCall = (call: SystemCall): call is UserCall => call.process !== undefined && !call.isFromSystem;
export const isRead = ({ request }: SystemCall): boolean => request === Request.I$Read || request === Request.I$ReadLn;
export const isWrite = ({ request }: SystemCall): boolean =>
  request === Request.I$Write || request === Request.I$WritLn;
export const hasFailed = ({ cc }: Readonly<Cpu>): boolean => (cc & Flag.carry) !== 0;

/** An open path to a keyboard, a screen or a printer. */
export interface CharacterPath {
  /** The address of the device's entry in the kernel's table. */
  device: number;
  option(name: ScfOption): number;
  setOption(name: ScfOption, value: number): void;
}

/** Returns undefined if the process's path is closed, or leads to a file or a pipe. */
export function characterPath(tables: KernelTables, process: GuestProcess, path: number): CharacterPath | undefined {
  const { system } = tables;
  const address = tables.pathAddress(tables.pathNumbersOf(process).at(path) ?? 0);
  if (address === undefined || system.byte(address + PATH_OPTIONS) !== DeviceClass.SCF) return undefined;
  const addressOf = (name: ScfOption): number => address + PATH_OPTIONS + SCF_OPTIONS[name][0];
  return {
    device: system.field(address, PATH.device),
    option: (name) => system.byte(addressOf(name)),
    setOption: (name, value) => system.setByte(addressOf(name), value),
  };
}

/** The bytes that an I$Write or an I$WritLn is about to write. */
export function bytesWritten({ request, memory, registers }: SystemCall): Uint8Array {
  const bytes = memory.read(registers.x, registers.y);
  const lineEnd = request === Request.I$WritLn ? bytes.indexOf(CR) : -1;
  return lineEnd < 0 ? bytes : bytes.subarray(0, lineEnd + 1);
}

function writeBytes(memory: AddressMap, address: number, bytes: Iterable<number>): void {
  Array.from(bytes).forEach((byte, index) => memory.setByte(address + index, byte));
}

/** Makes a read or a write that has just been made fail, with nothing done. */
export function holdBack({ memory }: SystemCall, cpu: Readonly<Cpu>): void {
  memory.setByte(cpu.s + STACKED_A, NO_SUCH_PATH);
}

/** Gives a call that has been held back the registers that it was made with. */
export function undoFailure({ registers }: SystemCall, cpu: Cpu): void {
  Object.assign(cpu, { a: registers.a, b: registers.b, y: registers.y, cc: registers.cc });
}

/** Makes a read that is returning give these bytes, or as many of them as it asked for. */
export function answer({ memory, registers }: SystemCall, cpu: Cpu, bytes: Uint8Array): void {
  const given = bytes.subarray(0, registers.y);
  writeBytes(memory, registers.x, given);
  succeed(cpu, given.length);
}

export function succeed(cpu: Cpu, count: number): void {
  cpu.y = count;
  cpu.cc &= ~Flag.carry;
}

export function answerWithLine(call: SystemCall, cpu: Cpu, text: string): void {
  const line = Array.from(text, (character) => characterByte(character) ?? latin1Bytes('?')[0]);
  answer(call, cpu, Uint8Array.of(...line, CR));
}

export function answerWithError(cpu: Cpu, code: number): void {
  cpu.b = code;
  cpu.cc |= Flag.carry;
}
