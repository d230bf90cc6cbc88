// What stops a program, what the debugger then says, and what it offers while the program is paused.
import { describe, expect, test } from 'vitest';
import { UserError } from '@core/common/user-error';
import { BASE, CALLS, INSTRUCTION_SIZE, lastWrite, LOOP, Toy } from './toy';

describe('at the start, a program', () => {
  test.each([
    ['runs to main', 'start: nop\n call main\n main: set i 1', 2, 'Paused'],
    ['stays at main', 'main: set i 1\n exit', 0, 'At the start'],
    ['runs to its first line', '~ nop; nop; nop\n set i 1', 3, 'Paused'],
    ['stays on its first line', 'set i 1\n exit', 0, 'At the start'],
    ['stays where it is if it has no source', '~ set i 1; exit', 0, 'At the start'],
  ])('%s', (_, source, position, reason) => {
    const toy = new Toy(source);
    expect([toy.next, toy.debugger.isPaused, toy.pause]).toEqual(['set i 1', true, { reason: 'input' }]);
    expect(toy.view).toMatchObject({ position, reason, isFault: false });
  });

  test('runs to its first breakpoint, even one on its first instruction', () => {
    expect(new Toy(CALLS, { at: [['set k 3']] }).view).toMatchObject({ position: 6, reason: 'At a breakpoint' });
    expect(new Toy(CALLS, { at: [['main:']] }).view).toMatchObject({ position: 0, reason: 'At a breakpoint' });
  });

  test('runs to its end if it is being profiled', () => {
    expect(new Toy(CALLS, { profile: true }).pause).toEqual({ reason: 'exit', status: 0 });
    expect(new Toy(CALLS).debugger.profile()).toBeUndefined();
  });
});

describe('breakpoints', () => {
  test('stop the program on each pass, at a line or at an offset', () => {
    const toy = new Toy(LOOP, { breakpoints: [{ offset: 2 * INSTRUCTION_SIZE }] });
    expect([toy.next, toy.value('i'), toy.move('continue'), toy.value('i')]).toEqual(['add j 2', 1, 'add j 2', 2]);
  });

  test.each([
    ['i == 3', 'i == 5', 3],
    ['i == 5', 'i == 3', 3],
    [undefined, 'i == 3', 1],
    ['i == 3', undefined, 1],
  ])('that fall on one instruction all count: %s, %s', (first, second, i) => {
    const toy = new Toy(LOOP, {
      at: [
        ['add j', first],
        ['add j', second],
      ],
    });
    expect(toy.value('i')).toBe(i);
  });

  test('whose condition fails stop the program, and say why', () => {
    const toy = new Toy(LOOP, { at: [['add j', 'nothing']] });
    expect(toy.view.reason).toBe("The breakpoint's condition failed: nothing here is called nothing");
    toy.move('instruction');
    expect(toy.view.reason).toBe('Paused');
  });

  test("do not pass off a bug in the machine as the condition's failure", () => {
    const toy = new Toy(LOOP);
    const { machine } = toy.debugger.history;
    const processors = machine.processors.bind(machine);
    const read = () => {
      throw new TypeError('a bug');
    };
    machine.processors = () => processors().map((processor) => ({ ...processor, read }));
    expect(() => toy.debugger.evaluate('i', 0)).toThrow('a bug');
    toy.debugger.setBreakpoints([toy.breakpointAt('add j', 'i')]);
    expect(() => toy.move('continue')).toThrow('a bug');
  });

  test('stay as they were if a new condition cannot be read', () => {
    const toy = new Toy(LOOP, { at: [['add j']] });
    expect(() => toy.debugger.setBreakpoints([toy.breakpointAt('exit', 'i ==')])).toThrow(UserError);
    expect(toy.move('continue')).toBe('add j 2');
  });

  test('can be set while the program runs', () => {
    const toy = new Toy('main: nop\n read i\n set j 1\n exit');
    toy.move('continue');
    toy.debugger.setBreakpoints([toy.breakpointAt('set j')]);
    toy.type(1);
    expect([toy.next, toy.view.reason]).toEqual(['set j 1', 'At a breakpoint']);
  });

  test('come before the place to run to', () => {
    const toy = new Toy(CALLS, { at: [['main:'], ['set k 3']] });
    const runTo = { kind: 'runTo', place: toy.placeOf('set i 3') } as const;
    expect([toy.move(runTo), toy.view.reason]).toEqual(['set k 3', 'At a breakpoint']);
    expect([toy.move(runTo), toy.view.reason]).toEqual(['set i 3', 'Paused']);
  });

  test('stop a step out to a caller that lies outside the program', () => {
    const source = 'start: call main\n set i 9; exit\n ---\n main: set i 1\n set i 2\n ret';
    expect(new Toy(source).move('out')).toBe('set i 9');
    expect(new Toy(source, { at: [['set i 1'], ['set i 2']] }).moves('out', 'out')).toEqual(['set i 2', 'set i 9']);
  });
});

describe('watches', () => {
  test.each([
    ['j', 'unless i again'],
    ['all', 'add i 1'],
    ['&all', 'add i 1'],
    ['1', 'unless i again'],
  ])('on %s stop the program after a write to any of its bytes', (expression, next) => {
    const toy = new Toy(LOOP);
    toy.debugger.setWatched(expression, 0, true);
    expect([toy.move('continue'), toy.view.watched]).toEqual([next, [expression]]);
    toy.debugger.setWatched(expression, 0, false);
    toy.move('continue');
    expect([toy.pause.reason, toy.view.watched]).toEqual(['exit', []]);
  });

  test('cannot be on a register', () => {
    const toy = new Toy(LOOP);
    expect(() => toy.debugger.setWatched('pc', 0, true)).toThrow('pc is in a register');
    expect(() => toy.move(lastWrite('pc'))).toThrow('pc is in a register');
    expect(toy.debugger.isPaused).toBe(true);
  });
});

describe('a running program', () => {
  test('gives way after a few milliseconds, takes no move but pause, and then waits', () => {
    const toy = new Toy('main: jump main', { tick: 1 });
    toy.debugger.move({ kind: 'continue' });
    expect([toy.debugger.run(), toy.debugger.isPaused]).toEqual([{ reason: 'budget' }, false]);
    toy.debugger.move({ kind: 'reverse' });
    expect(toy.debugger.run()).toEqual({ reason: 'budget' });
    const { position } = toy.view;
    expect(position).toBeGreaterThan(10_000);
    toy.move('pause');
    expect([toy.pause, toy.debugger.isPaused]).toEqual([{ reason: 'input' }, true]);
    expect(toy.view).toMatchObject({ position, reason: 'Paused', isFault: false });
  });

  test('goes on through short stretches until its few milliseconds are up', () => {
    const toy = new Toy('main: nop; nop; nop; nop\n exit', { tick: 0.01 });
    toy.debugger.move({ kind: 'over' });
    expect([toy.debugger.run(), toy.next]).toEqual([{ reason: 'input' }, 'exit']);
  });

  test('that waits for input is not paused, and a step goes on once it has some', () => {
    const toy = new Toy('main: read i\n exit');
    toy.move('over');
    expect([toy.pause, toy.debugger.isPaused]).toEqual([{ reason: 'input' }, false]);
    toy.type(42);
    expect([toy.next, toy.value('i'), toy.debugger.isPaused]).toEqual(['exit', 42, true]);
  });
});

describe('a failure', () => {
  test.each(['fail', 'illegal'])('by "%s" stops before its instruction, and can be left backwards', (instruction) => {
    const toy = new Toy(`main: print i\n set i 1\n ${instruction}\n exit`);
    expect(toy.move('continue')).toBe(instruction);
    const fault = { position: 2, isFault: true, reason: instruction === 'fail' ? 'failed' : 'illegal' };
    expect([toy.view, toy.outside.shown]).toMatchObject([fault, '0 ']);
    toy.move('pause');
    expect(toy.view).toMatchObject(fault);
    expect([toy.move('back'), toy.view.isFault]).toEqual(['set i 1', false]);
  });

  test('that went through a trap stops there', () => {
    const toy = new Toy('main: nop\n call trap\n trap: print i\n exit 1');
    expect([toy.move('continue'), toy.outside.shown]).toEqual(['print i', '0 ']);
    expect(toy.view).toMatchObject({ position: 2, reason: 'trapped', isFault: true });
  });

  test.each([
    ['main: print i\n exit 3\n trap: nop', 3],
    ['main: print i\n trap: exit 0', 0],
  ])('is not any other end: %j', (source, status) => {
    const toy = new Toy(source);
    toy.move('continue');
    expect([toy.pause, toy.outside.shown]).toEqual([{ reason: 'exit', status }, '0 ']);
  });
});

describe('a paused program', () => {
  test('shows its frames, and the instructions of each', () => {
    const toy = new Toy(CALLS, { at: [['set k 3']] });
    expect(toy.view).toMatchObject({ wordBits: 8, notation: { timeUnit: 'step' } });
    expect(toy.view.frames.map(({ title }) => title)).toEqual(['inner', 'outer', 'main']);
    const firsts = [0, 1, 2, 3].map((frame) => toy.debugger.instructions(frame)[3].text);
    expect(firsts.slice(0, 2)).toEqual(['set k 3', 'set k 2']);
    expect(firsts.slice(2)).toEqual(['set j 2', 'set j 2']);
  });

  test('shows its variables and their parts', () => {
    const { debugger: paused } = new Toy(CALLS, { at: [['set k 3']] });
    expect(paused.variables(0).globals.map(({ text }) => text)).toEqual(['2', '1', '1', '{2, 1, 1}']);
    expect(paused.partsOf('all', 0).map(({ expression }) => expression)).toEqual(['all[0]', 'all[1]', 'all[2]']);
  });

  test.each([
    ['j', 1, [1, 1]],
    ['j + 1', 2, [1, 0]],
    ['0.5', 0, [2, 1]],
    ['255', 255, [0]],
    ['-1', -1, []],
  ])('shows the memory at %s, as far as there is any', (expression, address, cells) => {
    expect(new Toy(CALLS, { at: [['set k 3']] }).debugger.memory(expression, 0, 2)).toEqual({ address, cells });
  });

  test('takes a new value for a variable or a register', () => {
    const toy = new Toy(CALLS);
    toy.debugger.assign('j', 0, 'i + 7');
    toy.debugger.assign('pc', 0, String(BASE + 2 * INSTRUCTION_SIZE));
    expect([toy.value('j'), toy.next, toy.view.position]).toEqual([7, 'set i 2', 0]);
    expect(() => toy.debugger.assign('j', 0, '1e999')).toThrow('1e999 is no number');
  });
});
