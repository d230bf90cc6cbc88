import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { HostKey } from '@core/common/controls';
import { devicesOfKind, KEYBOARD } from '@core/common/devices';
import { GuestConsole } from '@core/machines/coco/guest-console';
import { Keyboard, type FrameReport } from '@core/machines/coco/keyboard';
import { boot } from '../../support/coco';
import { TYPEWRITER } from '../../support/typewriter';

/** OS-9's reading of the rows from "0" on, as its manual has it: plain, with SHIFT, and with CTRL. */
const SYMBOLS = [
  '00?',
  '1!|',
  '2"?',
  '3#~',
  '4$?',
  '5%?',
  '6&?',
  "7'^",
  '8([',
  '9)]',
  ':*?',
  ';+?',
  ',<{',
  '-=_',
  '.>}',
];
const LAST_SYMBOLS = ['/?\\', '\r\r\r', '???', '\x05\x03\x1b'];
const ARROWS = '\x0c\n\b\t ';
const [CTRL, SHIFT] = [52, 55];

/** A model of OS-9's driver, which scans in some frames and takes a key when it differs from the last. */
class Guest {
  text = '';
  isCaseLocked = false;
  isAtSignAlt = false;
  isBufferFull = false;
  private last = '';
  readonly keyboard = new Keyboard({ habits: () => this, isFull: () => this.isBufferFull }, 'CTRL');

  /** The numbers of the keys that are down, as row × 8 + column. */
  get down() {
    const all = Array.from({ length: 56 }, (_, key) => key);
    return all.filter((key) => (this.keyboard.rowsFor(~(1 << (key % 8))) & (1 << (key >> 3))) === 0);
  }

  run(frames: number, report: Partial<FrameReport> = {}) {
    for (let frame = 0; frame < frames; frame++) {
      const whole = { isScanned: true, isScanning: false, isDiskBusy: false, ...report };
      if (whole.isScanned) this.scan();
      this.keyboard.onFrame(whole);
    }
    return this.text;
  }

  hold(...keys: (string | HostKey)[]) {
    this.keyboard.hold(keys.map((key) => (typeof key === 'string' ? { key } : key)));
  }

  private scan() {
    const { down } = this;
    const key = down.find((number) => number < 51);
    const character = key === undefined ? '' : this.decode(key, down.includes(SHIFT), down.includes(CTRL));
    if (character !== this.last) this.text += character;
    this.last = character;
  }

  private decode(key: number, shift: boolean, control: boolean) {
    const modifier = shift ? 1 : 2 * Number(control);
    if (key === 0) return (this.isAtSignAlt ? '?@`' : '@`?')[modifier];
    if (key > 31) return [...SYMBOLS, ...LAST_SYMBOLS][key - 32][modifier];
    if (key > 26) return ARROWS[key - 27];
    if (control) return String.fromCharCode(key);
    return String.fromCharCode(key + (shift === this.isCaseLocked ? 0x60 : 0x40));
  }
}

describe('typing', () => {
  test('any ASCII text arrives whole, whatever the case lock, the level, and the frames that go unscanned', () => {
    const scans = fc.array(fc.nat(30), { minLength: 1, maxLength: 5 });
    fc.assert(
      fc.property(fc.string({ maxLength: 30 }), fc.boolean(), fc.boolean(), scans, (text, lock, level1, gaps) => {
        const guest = Object.assign(new Guest(), { isCaseLocked: lock, isAtSignAlt: level1 });
        guest.keyboard.type(text);
        for (let turn = 0; guest.keyboard.isTyping; turn++) {
          guest.run(gaps[turn % gaps.length], { isScanned: false });
          guest.run(1);
        }
        expect(guest.text).toBe(text);
      }),
    );
  });

  test.each([
    ['a\r\nb\nc\r', 'a\rb\rc\r'],
    ['\ufeff“naïve”\t— x…', '"naive" - x...'],
    ['a€b', 'ab'],
    ['\x01\x1a\x1b', '\x01\x1a\x1b'],
  ])('%j is typed as %j', (text, typed) => {
    const guest = new Guest();
    guest.keyboard.type(text);
    expect(guest.run(60)).toBe(typed);
  });

  test('text waits while a disk is busy or the buffer is full, and the machine does not hurry for it meanwhile', () => {
    const guest = new Guest();
    guest.keyboard.type('a long line of text');
    expect(guest.run(500, { isDiskBusy: true })).toBe('');
    guest.isBufferFull = true;
    expect(guest.run(500)).toBe('');
    expect(guest.keyboard.isPasting).toBe(false);
    guest.isBufferFull = false;
    expect(guest.run(2)).toBe('a');
    expect(guest.keyboard.isPasting).toBe(true);
    expect(guest.run(40)).toBe('a long line of text');
  });

  test('BREAK drops the rest of a paste, and gets through to a guest that is not reading', () => {
    const guest = Object.assign(new Guest(), { isBufferFull: true });
    guest.keyboard.type('del everything\r');
    guest.hold('Escape');
    guest.hold();
    expect(guest.run(10)).toBe('\x05');
    guest.isBufferFull = false;
    expect(guest.run(50)).toBe('\x05');
  });

  test('a guest that never scans does not keep keys for ever', () => {
    const guest = new Guest();
    guest.keyboard.type('a');
    guest.run(250, { isScanned: false });
    expect(guest.keyboard.isTyping).toBe(false);
  });
});

describe("the host's keys", () => {
  test.each<[HostKey, string]>([
    [{ key: ':', shift: true }, ':'],
    [{ key: '=' }, '='],
    [{ key: '{', shift: true }, '{'],
    [{ key: 'Backspace' }, '\b'],
    [{ key: 'Tab' }, '\t'],
    [{ key: 'ArrowUp' }, '\x0c'],
    [{ key: 'Enter' }, '\r'],
    [{ key: 'Escape', shift: true }, '\x03'],
    [{ key: 'e', control: true }, '\x05'],
    [{ key: '[', control: true }, '\x1b'],
    [{ key: 'F9' }, ''],
  ])('%j makes %j, even if it is let go within the frame', (key, character) => {
    const guest = new Guest();
    const modifiers = [...(key.shift ? ['Shift'] : []), ...(key.control ? ['Control'] : [])];
    guest.hold(...modifiers);
    guest.hold(...modifiers, key);
    guest.hold();
    expect(guest.run(10)).toBe(character);
    expect(guest.down).toEqual([]);
  });

  test.each([
    ['Home', 49],
    ['Alt', 51],
    ['F1', 53],
    ['F2', 54],
  ])('%s is key %i of the matrix', (key, number) => {
    const guest = new Guest();
    guest.hold(key);
    guest.run(1);
    expect(guest.down).toEqual([number]);
  });

  test('keys that overlap are each typed once, in whichever order they are let go', () => {
    const guest = new Guest();
    for (const keys of ['a', 'ab', 'a', '', ':', ':*', '*', '', 'l', '', 'l', '']) {
      guest.hold(...keys);
      guest.run(2);
    }
    expect(guest.run(20)).toBe('ab:*ll');
  });

  test("a player's keys stay down together", () => {
    const guest = new Guest();
    guest.hold('ArrowLeft');
    guest.hold('ArrowLeft', ' ');
    guest.run(3);
    expect(guest.down).toEqual([29, 31]);
    guest.hold('ArrowLeft', ' ', 'z');
    guest.run(600);
    expect(guest.down).toEqual([26, 29, 31]);
  });
});

describe("the guest's console", () => {
  test("Level 2's case lock and buffer are those of the window in front, through the system's map", () => {
    const ram = new Uint8Array(512 * 1024);
    ram.set([0x06, 0x40], 0x4c);
    ram.set([0, 0, 0, 0, 0, 0, 0, 9], 0x640);
    ram.set([0x10, 0x00], 0xa5);
    ram.set([0x61, 0x00], 0x1020);
    const window = 9 * 0x2000 + 0x100;
    const guest = new GuestConsole(ram);
    expect([guest.habits().isCaseLocked, guest.isFull()]).toEqual([false, false]);
    ram[window + 0x21] = 0x04;
    ram.set([10, 20], window + 0x33);
    expect([guest.habits().isCaseLocked, guest.isFull()]).toEqual([true, true]);
  });

  test("Level 1's are wherever its driver's instructions say", () => {
    const { board, runFrames } = boot(
      ` ldx #routine\n stx <$6B\n ldx #$3000\n stx <$6D\n com $3042\n lda #100\n sta $3090\n bra done
routine ldb $90,u\n leax $A0,u\n abx\n eorb $42,u\n andb #1\n bne done\n adda #$20\ndone nop`,
      { machine: 'coco2' },
    );
    const guest = new GuestConsole(board.bus.ram);
    expect(guest.habits()).toMatchObject({ isCaseLocked: false, isAtSignAlt: false });
    runFrames(1);
    expect(guest.habits()).toMatchObject({ isCaseLocked: true, isAtSignAlt: true });
    expect(guest.isFull()).toBe(true);
  });
});

describe('on the board', () => {
  test.each(['coco2', 'coco3'])('a %s reads typed text through its PIA', (model) => {
    const { machine, display, runFrames } = boot(TYPEWRITER, { machine: model });
    machine.input({ device: KEYBOARD, kind: 'type', text: 'Hello all' });
    runFrames(25);
    expect(display.text()?.[1].trim()).toBe('Hello all');
    expect(devicesOfKind(machine.devices(), 'keyboard')[0].untypable('é€x€')).toEqual(['€']);
  });

  test('going back in the middle of a paste types the same again', () => {
    const { machine, display, runFrames } = boot(TYPEWRITER);
    machine.input({ device: KEYBOARD, kind: 'type', text: 'once only' });
    runFrames(7);
    const snapshot = machine.snapshot();
    runFrames(20);
    snapshot.restore();
    runFrames(20);
    expect(display.text()?.[1].trim()).toBe('once only');
  });

  test("each key that goes down raises the GIME's keyboard interrupt once", () => {
    const { machine, peek, runFrames } = boot(`
 orcc #$50\n lda #$34\n sta $FF03\n clr $FF02\n clr $3000\n lda #$EC\n sta $FF90\n lda #2\n sta $FF92
again sync\n lda $FF92\n sta $3001\n inc $3000\n bra again`);
    runFrames(5);
    expect(peek(0x3000)).toEqual([0]);
    machine.input({ device: KEYBOARD, kind: 'type', text: 'abc' });
    runFrames(10);
    expect(peek(0x3000, 2)).toEqual([3, 2]);
  });
});
