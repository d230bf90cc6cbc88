// What OS-9's console driver has in memory about the keyboard and the mouse: its case lock, how full its buffer is, and
// where it has put the pointer. The keyboard and the mouse look at these to give the guest what it expects, so that the
// user has nothing to set. A guest that is not OS-9 has none of them, and gets the plain hardware.
//
// Level 2 keeps them at the same places in every release. Level 1's places differ, so they are taken from the
// instructions that use them, in the driver's interrupt routine.
import { latin1Text } from '../../common/bytes';
import { AddressMap } from './kernel/address-map';
import type { KeyHabits } from './key-map';
import type { Reader } from './keyboard';

/** Level 2's variables, by physical address. */
const Level2 = { systemMap: 0x4c, consoleMemory: 0xa5, currentWindow: 0x1020, mousePacket: 0x103c } as const;
const CONSOLE_MEMORY = 0x1000;
const Window = { keyFlags: 0x21, bufferHead: 0x33, bufferTail: 0x34 } as const;
/** NitrOS-9 has a bit for the case lock. Tandy's driver sets the whole byte. */
const CASE_LOCK_BIT = 0x04;
const Packet = { port: 0x01, isHighResolution: 0x17, y: 0x1a } as const;
const LEFT_PORT = 2;

const Level1 = { interruptRoutine: 0x6b, storage: 0x6d } as const;
const LEVEL_1_ROUTINE_BYTES = 0x200;
/** EORB lock,U; ANDB #1; BNE; ADDA #$20 */
const READS_CASE_LOCK = /\xe8\xc8(.)\xc4.{3}\x8b\x20/s;
/** LDB head,U; LEAX buffer,U; ABX, where each offset has 8 bits or 16. The tail follows the head. */
const READS_BUFFER_HEAD = /\xe6(?:\xc8|\xc9\0)(.)\x30(?:\xc8|\xc9\0).\x3a/s;

const BUFFER_BYTES = 128;
/** The buffer counts as full a little early, to leave room for the keys that the user presses. */
const MAX_WAITING = 96;

interface ConsoleState extends KeyHabits {
  /** The number of characters that have been typed and not read. */
  waiting: number;
}

export interface MousePacket {
  isLeftPort: boolean;
  isHighResolution: boolean;
  /** The line at which the guest has its pointer. */
  y: number;
}

const waitingBetween = (head: number, tail: number): number => (head - tail) & (BUFFER_BYTES - 1);

function level2State(system: AddressMap): ConsoleState {
  const field = (offset: number): number => system.byte(system.word(Level2.currentWindow) + offset);
  return {
    isCaseLocked: (field(Window.keyFlags) & CASE_LOCK_BIT) !== 0,
    isAtSignAlt: false,
    waiting: waitingBetween(field(Window.bufferHead), field(Window.bufferTail)),
  };
}

function level1State(memory: AddressMap): ConsoleState {
  const code = latin1Text(memory.read(memory.word(Level1.interruptRoutine), LEVEL_1_ROUTINE_BYTES));
  const lock = READS_CASE_LOCK.exec(code)?.[1].charCodeAt(0);
  const head = READS_BUFFER_HEAD.exec(code)?.[1].charCodeAt(0);
  const field = (offset: number): number => memory.byte(memory.word(Level1.storage) + offset);
  return {
    isCaseLocked: lock !== undefined && field(lock) !== 0,
    isAtSignAlt: lock !== undefined,
    waiting: head === undefined ? 0 : waitingBetween(field(head), field(head + 1)),
  };
}

export class GuestConsole implements Reader {
  constructor(private readonly ram: Uint8Array) {}

  habits(): KeyHabits {
    return this.state();
  }

  isFull(): boolean {
    return this.state().waiting >= MAX_WAITING;
  }

  mousePacket(): MousePacket | undefined {
    const system = this.level2Map();
    if (!system) return undefined;
    return {
      isLeftPort: system.byte(Level2.mousePacket + Packet.port) === LEFT_PORT,
      isHighResolution: system.byte(Level2.mousePacket + Packet.isHighResolution) !== 0,
      y: system.word(Level2.mousePacket + Packet.y),
    };
  }

  private state(): ConsoleState {
    const system = this.level2Map();
    return system ? level2State(system) : level1State(AddressMap.ofLevel1(this.ram));
  }

  /** Returns the system's map, if the guest is Level 2 and has a window. */
  private level2Map(): AddressMap | undefined {
    const low = AddressMap.ofBlocks(this.ram, (slot) => slot);
    const hasWindow = low.word(Level2.consoleMemory) === CONSOLE_MEMORY && low.word(Level2.currentWindow) !== 0;
    return hasWindow ? low.imageAt(low.word(Level2.systemMap)) : undefined;
  }
}
