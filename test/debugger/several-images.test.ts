// Debugging code that the started program loads later, on the real OS-9 machine: a child program and a subroutine
// module.
import { describe, expect, test } from 'vitest';
import { writeFile } from '@core/disks/rbf/volume/tree';
import { made } from '../support/assembling';
import { Session } from '../support/debugging';
import { diskWith } from '../support/disks';
import { build } from '../support/guest';

/** The attributes `--e-rewr`. */
const EXECUTABLE = 0x2f;

/** Builds a module, and returns the options that put it on the guest's disk and give the debugger its source. */
function beside(name: string, file: string, source: string) {
  const { bytes, debug } = made(build({ [file]: source }, name, 'debug'), 'program');
  const image = { name, debug: debug! };
  const disk = diskWith({});
  disk.change('put', (volume) => writeFile(volume, name, bytes, { attributes: EXECUTABLE }));
  return { image, disk, sources: { [file]: source } };
}

describe('a child program', () => {
  const PARENT = `int count = 1;
main() {
    os9fork("Kid", 1, "\\n", 1, 1, 0);
    wait(0);
    os9fork("Kid", 1, "\\n", 1, 1, 0);
    wait(0);
    count++;
}`;
  const CHILD = `struct { char tag; long sum; } count;
add(n) {
    count.sum += n;
}
main() {
    int i;
    for (i = 1; i < 4; i++)
        add(i * 10);
    count.tag = 'z';
}`;
  function start(options = {}) {
    const { image, ...rest } = beside('Kid', 'kid.c', CHILD);
    return { image, session: new Session('t.c', PARENT, { images: [image], ...rest, ...options }) };
  }

  test('stops at a breakpoint that was set before it was loaded, each time that it runs', () => {
    const { session } = start({ at: [['count.sum +=', 'n == 20'], ['count++']] });
    const { frames, chosen } = session.debugger.view();
    expect(frames.slice(0, 2)).toMatchObject([
      { title: 'add', place: { file: 'kid.c', line: 3 } },
      { title: 'main', place: { file: 'kid.c', line: 8 } },
    ]);
    expect([chosen, session.value('count'), session.value('i', 1)]).toEqual([3, '{tag: 0, sum: 10}', '2']);
    session.debugger.choose(2);
    expect(session.value('count')).toBe('1');
    expect([session.move('continue'), session.move('continue')]).toEqual(['count.sum += n;', 'count++;']);
    expect([session.move('reverse'), session.value('n')]).toEqual(['count.sum += n;', '20']);
  });

  test('is stepped forwards and backwards', () => {
    const { session } = start({ at: [['add(i * 10)', 'i == 3']] });
    expect([session.move('into'), session.move('over'), session.move('out')]).toEqual([
      'add(n) {',
      'count.sum += n;',
      'add(i * 10);',
    ]);
    session.move({ kind: 'runTo', place: session.placeOf('count.tag') });
    expect([session.value('count.sum'), session.move('back'), session.move('back')]).toEqual([
      '60',
      'for (i = 1; i < 4; i++)',
      'add(i * 10);',
    ]);
    expect(session.value('count.sum')).toBe('30');
  });

  test('can be given to the debugger later, and breakpoints on its lines then count', () => {
    const { session, image } = start({ images: [], at: [['count.tag'], ['count++']] });
    expect(session.line).toBe('count++;');
    session.debugger.addImage(image);
    expect([session.move('reverse'), session.value('count.sum')]).toEqual(["count.tag = 'z';", '60']);
  });

  test('takes a breakpoint by its name and an offset, even without its source', () => {
    const { session, image } = start({ images: [] });
    const offset = image.debug.functions.find(({ name }) => name === 'add')!.address;
    session.debugger.setBreakpoints([{ image: 'KID', offset }]);
    session.move('continue');
    const [{ title }] = session.debugger.view().frames;
    expect(title).toBe(`Kid+$${offset.toString(16).toUpperCase().padStart(4, '0')}`);
    expect(session.debugger.instructions(0)[0]).toMatchObject({ image: 'kid', offset });
  });
});

describe('a subroutine module', () => {
  const CALLER = ` use os9defs
 psect t,$11,$81,0,200,go
 vsect
total rmb 2
 endsect
name fcs /twice/
go leax >name,pcr
 clra
 os9 F$Load
 ldb #5
 jsr ,y
 std total
 clrb
 os9 F$Exit
 endsect`;
  const SUBROUTINE = ` psect twice,$21,$81,0,0,entry
entry lda #0
 bsr double
 rts * to the caller
double aslb
 rts
 endsect`;
  function start(options = {}) {
    const { image, ...rest } = beside('twice', 'twice.a', SUBROUTINE);
    return new Session('t.a', CALLER, { images: [image], ...rest, ...options });
  }

  test('is stepped into and out of, forwards and backwards', () => {
    const session = start({ at: [['jsr ,y']] });
    const moves = ['into', 'over', 'over', 'back', 'back', 'back', 'into', 'out', 'back'] as const;
    expect(moves.map((move) => session.move(move))).toEqual([
      'entry lda #0',
      'bsr double',
      'rts * to the caller',
      'bsr double',
      'entry lda #0',
      'jsr ,y',
      'entry lda #0',
      'std total',
      'jsr ,y',
    ]);
  });

  test("has its own labels, and its caller's frame and names", () => {
    const session = start({ at: [['double aslb']] });
    const { frames } = session.debugger.view();
    expect(frames.slice(0, 3).map(({ title, place }) => `${title} ${place?.file}:${place?.line}`)).toEqual([
      'double twice.a:5',
      'entry+4 twice.a:3',
      'go+12 t.a:11',
    ]);
    expect(session.debugger.instructions(0).slice(0, 2)).toMatchObject([
      { image: 'twice', label: 'entry', text: 'lda   #$00' },
      { image: 'twice', text: 'bsr   double' },
    ]);
    expect(['pc == double', 'word(total)'].map((text) => session.value(text))).toEqual(['1', '0']);
    expect(session.debugger.variables(2).globals.map(({ name }) => name)).toEqual(['total', 'name']);
  });

  test("is profiled beside its caller, by the data sheet's cycles", () => {
    const { functions } = start({ profile: true }).debugger.profile()!;
    expect(functions.map(({ name, cost }) => [name, cost])).toEqual([
      ['go', 9 + 2 + 20 + 2 + 7 + 6 + 2 + 20],
      ['entry', 2 + 7 + 5],
      ['double', 2 + 5],
    ]);
  });
});
