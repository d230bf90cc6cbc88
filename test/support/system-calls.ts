// An OS-9 system whose processes make the calls that a test tells them to, with no program in between.
import assert from 'node:assert/strict';
import { NO_PROBES } from '@core/common/processor';
import { Flag, getD, setD } from '@core/chips/m6809/cpu';
import { PROGRAM_ATTRIBUTES } from '@core/formats/os9/attributes';
import { moduleHeader, writeCrc } from '@core/formats/os9/module';
import { Request, type RequestName } from '@core/formats/os9/requests';
import { dispatch } from '@core/machines/os9/kernel/calls/dispatch';
import type { Os9Machine } from '@core/machines/os9/kernel/os9-machine';
import type { Process } from '@core/machines/os9/kernel/process';
import { writeFile } from '@core/disks/rbf/volume/tree';
import { diskWith } from './disks';
import { bytesOf, textOf } from './files';
import { deviceOf, Guest, keys, type GuestOptions } from './guest';

/** The bits of an access mode. */
export const Mode = { read: 1, write: 2, update: 3, execute: 4, share: 0x40, directory: 0x80 };
/** Text that a test gives for a register is put at this address, and the register points at it. */
export const TEXT = { x: 0x100, y: 0x600, u: 0x700 };
/** This part of a process's data area is free for a test's own bytes. */
export const BUFFER = 0x800;
/** The size of the data area that a module made by `moduleOf` asks for. */
export const STORAGE = 0x2000;
/** Where the code of a module made by `moduleOf` starts. Its name comes after the code. */
export const ENTRY = 13;

const REGISTERS = ['a', 'b', 'dp', 'x', 'y', 'u', 's', 'pc'] as const;
const KEPT_FLAGS = Flag.entire | Flag.firqMask | Flag.halfCarry | Flag.irqMask;
/** A register that a test says nothing of holds this, so that it shows if the call changes it. */
const UNUSED = { a: 0xa5, b: 0xb5, x: 0x1a1a, y: 0x1b1b, u: 0x1c1c };

/** The registers with which a call is made. */
type Given = Partial<Record<'a' | 'b' | 'd', number> & Record<'x' | 'y' | 'u', number | string>>;
/** The registers that a call has changed. If it has set carry, B is given as `error`. */
export type Outcome = Partial<Record<(typeof REGISTERS)[number] | 'error', number>> & { blocked?: true };

/** The tests of each system call, by their titles. */
export type Cases = Partial<Record<RequestName, Record<string, (system: System) => void>>>;

/** Makes a module. Unless the options say otherwise, it is a re-entrant program that only loops. */
export function moduleOf(
  name: string,
  { type = 0x11, attributes = 0x81, edition = 1, storage = STORAGE, code = [0x20, 0xfe] } = {},
) {
  const nameOffset = ENTRY + code.length;
  const size = nameOffset + name.length + 4;
  const header = moduleHeader({
    size,
    nameOffset,
    typeLanguage: type,
    attributesRevision: attributes,
    entry: ENTRY,
    storage,
  });
  return writeCrc(Uint8Array.from([...header, ...code, ...bytesOf(ended(name)), edition, 0, 0, 0]));
}

/** A name with bit 7 set in its last character. */
export const ended = (name: string) => name.slice(0, -1) + String.fromCharCode(name.charCodeAt(name.length - 1) | 0x80);

/** A process, on whose behalf a test makes calls and looks at memory. */
export class Caller {
  constructor(
    private readonly system: System,
    readonly process: Process,
  ) {}

  get id() {
    return this.process.id;
  }

  get cpu() {
    return this.process.cpu;
  }

  get d() {
    return getD(this.cpu);
  }

  /** Makes a call. The flags that a call must keep are all set beforehand, and are checked afterwards. */
  call(request: RequestName | number, given: Given = {}): Outcome {
    const { cpu } = this;
    Object.assign(cpu, UNUSED, { a: given.a ?? UNUSED.a, b: given.b ?? UNUSED.b, cc: KEPT_FLAGS | Flag.carry });
    if (given.d !== undefined) setD(cpu, given.d);
    for (const register of ['x', 'y', 'u'] as const) {
      const value = given[register] ?? UNUSED[register];
      if (typeof value === 'string') this.poke(TEXT[register], `${value}\r`);
      cpu[register] = typeof value === 'string' ? TEXT[register] : value;
    }
    this.process.call = typeof request === 'number' ? request : Request[request];
    this.system.made.add(request);
    return this.retry();
  }

  /** Tries a blocked call again, as the scheduler does between turns. */
  retry(): Outcome {
    const { cpu, memory } = this.process;
    const before = { ...cpu };
    if (!dispatch(this.process, this.system.kernel)) {
      assert.deepEqual(cpu, before);
      return { blocked: true };
    }
    if (this.process.memory === memory) assert.equal(cpu.cc & KEPT_FLAGS, KEPT_FLAGS);
    const failed = (cpu.cc & Flag.carry) !== 0;
    const changed = REGISTERS.filter((name) => cpu[name] !== before[name] && !(failed && name === 'b'));
    const outcome: Outcome = Object.fromEntries(changed.map((name) => [name, cpu[name]]));
    if (failed) outcome.error = cpu.b;
    return outcome;
  }

  /** Makes a call that must succeed, and returns the registers. */
  must(request: RequestName, given: Given = {}) {
    const { error, blocked } = this.call(request, given);
    if (error !== undefined || blocked) throw new Error(`${request} gave ${error ?? 'no answer'}`);
    return { ...this.cpu };
  }

  peek(address: number, length: number) {
    return textOf(this.process.memory.read(address, length));
  }

  bytes(address: number, length: number) {
    return [...this.process.memory.read(address, length)];
  }

  word(address: number) {
    const [high, low] = this.bytes(address, 2);
    return high * 256 + low;
  }

  poke(address: number, content: string | number[]) {
    this.process.memory.write(address, typeof content === 'string' ? bytesOf(content) : content);
  }

  open(name: string, mode = Mode.read) {
    return this.must('I$Open', { a: mode, x: name }).a;
  }

  create(name: string, attributes = 0x03) {
    return this.must('I$Create', { a: Mode.update, b: attributes, x: name }).a;
  }

  /** Makes an empty file, and closes it. */
  touch(name: string, attributes: number) {
    this.must('I$Close', { a: this.create(name, attributes) });
  }

  /** Follows a device table entry to its descriptor module, and that to its name. */
  deviceName(entry: number, length: number) {
    const module = this.word(entry + 4);
    return this.peek(module + this.word(module + 4), length);
  }

  /** Gives the text that is read, or the outcome if the call fails or blocks. */
  read(path: number, count: number, request: RequestName = 'I$Read') {
    return this.received(this.call(request, { a: path, x: BUFFER, y: count }));
  }

  received(outcome: Outcome) {
    return outcome.blocked || outcome.error !== undefined ? outcome : this.peek(BUFFER, this.cpu.y);
  }

  write(path: number, text: string, request: RequestName = 'I$Write') {
    return this.call(request, { a: path, x: text, y: text.length });
  }

  seek(path: number, position: number) {
    this.must('I$Seek', { a: path, x: position >>> 16, u: position & 0xffff });
  }

  options(path: number) {
    this.must('I$GetStt', { a: path, b: 0, x: BUFFER });
    return this.bytes(BUFFER, 32);
  }

  /** Changes the option bytes at these offsets. */
  setOptions(path: number, changes: Record<number, number>) {
    this.poke(BUFFER, Object.assign(this.options(path), changes));
    this.must('I$SetStt', { a: path, b: 0, x: BUFFER });
  }

  fork(name = 'child') {
    return this.system.caller(this.must('F$Fork', { d: 0, x: name, y: 0 }).a);
  }

  become(user: number) {
    this.must('F$SUser', { y: user });
    return this;
  }

  /** Does what the kernel does just before the process goes on with its own code. */
  takeSignal() {
    this.system.kernel.processes.deliverSignal(this.process);
  }
}

/**
 * A machine with one process, `first`. The data directory is /d0, which holds `data`, `lines` and `DIR/inner`. The
 * execution directory is /d0/CMDS, which holds the program `child`.
 */
export class System extends Guest {
  /** Every call that has been made, so that a test can tell that none was left out. */
  readonly made = new Set<RequestName | number>();
  readonly kernel = (this.machine as Os9Machine).kernel;
  readonly first = this.caller(2);
  readonly disk;

  constructor(options: GuestOptions = {}) {
    const disk = diskWith({ data: '0123456789', lines: 'one\rtwo', 'DIR/inner': 'in', 'CMDS/text': 'text' });
    super({ name: 'first', bytes: moduleOf('first') }, { disk, executionDirectory: '/d0/CMDS', ...options });
    this.disk = disk;
    this.install('child', moduleOf('child'));
  }

  caller(id: number): Caller {
    return new Caller(this, this.kernel.processes.find(id)!);
  }

  install(name: string, ...modules: Uint8Array[]) {
    const bytes = new Uint8Array(Buffer.concat(modules));
    this.disk.change(name, (volume) =>
      writeFile(volume, `CMDS/${name}`, bytes, { attributes: PROGRAM_ATTRIBUTES, replace: true }),
    );
  }

  table(title: string) {
    return deviceOf(this.machine, 'inspector')
      .view()
      .find((table) => table.title === title)!.rows;
  }

  /** Gives a module's link count, or undefined if the module is not in memory. */
  links(name: string) {
    const row = this.table('Modules').findLast(([listed]) => listed === name);
    return row && Number(row.at(-1));
  }

  /** Runs so many instructions, of whichever processes the scheduler chooses. */
  step(count = 1, probes = NO_PROBES) {
    return this.machine.runTo(this.machine.statistics().instructions + count, probes);
  }

  /** Sends keys or piped text, without running anything. */
  send(text: string, terminal?: string) {
    this.machine.input(keys(text, terminal));
  }

  /** What has been written to a channel since this was last asked. */
  written(channel = 'output') {
    const text = this.channels[channel];
    this.channels[channel] = '';
    return text;
  }
}
