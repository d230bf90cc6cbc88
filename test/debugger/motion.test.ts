// Where each step, forwards or back, comes to rest.
import { describe, expect, test } from 'vitest';
import { CALLS, INSTRUCTION_SIZE, lastWrite, LOOP, Toy } from './toy';

/** Goes down until i is 0, and counts in j on the way back up. */
const RECURSION = `
  main: set i 3
  call down
  exit
  down: ifzero i bottom
  add i -1
  call down
  add j 1
  .bottom: ret`;

/** Its second line takes 514 instructions for each round. */
const longLoop = (rounds: number) => `
  main: set j ${256 - rounds}; set k 8
  .again: add i 1; unless i again; add j 1; unless j again; nop
  exit`;

describe.each([true, false])('with a stack: %s', (hasStack) => {
  const start = (source: string, ...at: [string, string?][]) => new Toy(source, { hasStack, at });

  test('an instruction step goes into a call, or over it', () => {
    const steps = ['set j 1', 'set i 2', 'call outer'];
    expect(start(CALLS).moves(...Array(4).fill('instruction'))).toEqual([...steps, 'set k 1']);
    expect(start(CALLS).moves(...Array(4).fill('instructionOver'))).toEqual([...steps, 'set j 2']);
  });

  test('step into visits every line', () => {
    const lines = ['set i 2', 'set k 1', 'call inner', 'set k 3', 'ret', 'set k 2', 'set j 2', 'set i 3', 'exit'];
    expect(start(CALLS).moves(...Array(9).fill('into'))).toEqual(lines);
  });

  test('step over stays in its routine until that returns', () => {
    expect(start(CALLS).moves('over', 'over')).toEqual(['set i 2', 'set i 3']);
    expect(start(CALLS, ['set k 1']).moves('over', 'over', 'over')).toEqual(['call inner', 'set k 2', 'set j 2']);
  });

  test('step out goes to just after the call', () => {
    expect(start(CALLS, ['set k 3']).moves('out', 'out')).toEqual(['set k 2', 'set j 2']);
    expect(start(CALLS, ['set k 1']).move('out')).toBe('set j 2');
  });

  test('step out of the outermost routine runs to the end', () => {
    const toy = start(CALLS);
    toy.move('out');
    expect(toy.pause).toEqual({ reason: 'exit', status: 0 });
  });

  test.each(['over', 'instructionOver'] as const)('%s does not stop in a deeper recursion', (move) => {
    const toy = start(RECURSION, ['add i -1', 'i == 3']);
    expect(toy.moves('instruction', move)).toEqual(['call down', 'add j 1']);
    expect([toy.value('i'), toy.value('j'), toy.view.reason]).toEqual([0, 2, 'Paused']);
  });

  test('step out does not stop in a deeper recursion', () => {
    const toy = start(RECURSION, ['add i -1', 'i == 2']);
    expect([toy.move('out'), toy.value('j')]).toEqual(['add j 1', 2]);
  });

  test.each([
    ['over', 'set i 2', 'set k 3'],
    ['out', 'set k 1', 'set k 3'],
    ['out', 'set k 1', 'set k 2'],
  ] as const)('step %s from "%s" stops at a breakpoint on "%s", if its condition holds', (move, from, on) => {
    const toy = start(CALLS, [from], [on, 'i == 2']);
    expect([toy.move(move), toy.view.reason]).toEqual([on, 'At a breakpoint']);
    const other = start(CALLS, [from], [on, 'i == 9']);
    expect([other.move(move), other.view.reason]).toEqual([move === 'out' ? 'set j 2' : 'set i 3', 'Paused']);
  });

  test.each(['over', 'out'] as const)('step %s stops at a watched write', (move) => {
    const toy = start(CALLS, ['set i 2']);
    toy.debugger.setWatched('k', 0, true);
    expect([toy.move(move), toy.view.reason]).toEqual(['call inner', 'Watched memory has been written']);
  });

  test('code without source is stepped through, and where there is none a line is an instruction', () => {
    const source =
      'main: call hidden\n jump gap\n ~ .gap: nop; call shown\n set i 1\n ~ hidden: set j 1; set j 2; ret\n shown: ret';
    expect(start(source).moves('into', 'into')).toEqual(['jump gap', 'set i 1']);
    expect(start(source).moves('instruction', 'into', 'over', 'back')).toEqual([
      'set j 1',
      'set j 2',
      'ret',
      'set j 2',
    ]);
  });

  test('step back goes to where the last line began', () => {
    const toy = start(LOOP, ['unless', 'i == 2']);
    expect(toy.moves('back', 'back', 'back')).toEqual(['add j 2', 'add i 1', 'unless i again']);
    expect(toy.view).toMatchObject({ position: 3, present: 6, reason: 'Paused' });
    expect(start(CALLS).moves('over', 'instruction', 'back', 'back')).toEqual([
      'set i 2',
      'call outer',
      'set i 2',
      'set i 1',
    ]);
  });

  test('step back finds the start of a line that ran for long', () => {
    const toy = start(longLoop(3), ['exit']);
    expect([toy.move('back'), toy.view.position]).toEqual(['add i 1', 2]);
  });
});

test('step out follows the stack, however the routine returns', () => {
  const toy = new Toy('main: call odd\n set i 1\n exit\n odd: nop\n leave', { at: [['odd:']] });
  expect(toy.move('out')).toBe('set i 1');
});

test('step into stops at a breakpoint in a routine that has no source', () => {
  const toy = new Toy('main: call hidden\n exit\n ~ hidden: nop; set i 1; ret');
  toy.debugger.setBreakpoints([{ offset: 3 * INSTRUCTION_SIZE }]);
  expect(toy.move('into')).toBe('set i 1');
});

describe('going back', () => {
  test('a line passes over calls that have returned, and leaves a routine for its caller', () => {
    expect(new Toy(CALLS, { at: [['set i 3']] }).moves('back', 'back')).toEqual(['set i 2', 'set i 1']);
    expect(new Toy(CALLS, { at: [['set k 3']] }).moves('back', 'back', 'back')).toEqual([
      'call inner',
      'set k 1',
      'set i 2',
    ]);
  });

  test('a line passes over a deeper recursion', () => {
    const toy = new Toy(RECURSION, { at: [['add j 1', 'j == 2']] });
    expect([toy.move('back'), toy.value('i'), toy.value('j')]).toEqual(['call down', 2, 0]);
  });

  test('a line goes into calls where there is no stack', () => {
    expect(new Toy(CALLS, { hasStack: false, at: [['set i 3']] }).moves('back', 'back')).toEqual([
      'set j 2',
      'set k 2',
    ]);
  });

  test.each(['back', 'backInstruction', 'reverse'] as const)('by %s ends at the start of the history', (move) => {
    const toy = new Toy(CALLS);
    toy.moves('instruction', move);
    expect(toy.view).toMatchObject({
      position: 0,
      reason: move === 'reverse' ? 'At the start of the history' : 'Paused',
    });
    toy.move(move);
    expect(toy.view).toMatchObject({ position: 0, present: 1, reason: 'At the start of the history' });
  });

  test('finds each earlier breakpoint whose condition held', () => {
    const toy = new Toy(LOOP, { at: [['exit']] });
    toy.debugger.setBreakpoints([toy.breakpointAt('add j', 'i % 100 == 1')]);
    for (const i of [201, 101, 1])
      expect([toy.move('reverse'), toy.value('i'), toy.view.reason]).toEqual(['add j 2', i, 'At a breakpoint']);
    expect(toy.move('reverse')).toBe('set k 7');
  });

  test('misses no breakpoint, however far back it lies', () => {
    const toy = new Toy(LOOP, { at: [['exit']] });
    const { position: end } = toy.view;
    // The search goes by stretches, so the distances lie on both sides of the first one's end.
    for (const position of [end - 1, end - 199, end - 200, end - 201, end - 202]) {
      const [pass, step] = [Math.floor((position - 1) / 3), (position - 1) % 3];
      const condition = `i == ${(pass + Math.min(step, 1)) % 256}`;
      toy.debugger.setBreakpoints([toy.breakpointAt('exit'), { offset: INSTRUCTION_SIZE * (1 + step), condition }]);
      toy.move('reverse');
      expect(toy.view.position).toBe(position);
      toy.move('continue');
    }
  });

  test('stops before each watched write', () => {
    const toy = new Toy(CALLS, { at: [['exit']] });
    toy.debugger.setWatched('k', 0, true);
    expect(toy.moves('reverse', 'reverse', 'reverse')).toEqual(['set k 2', 'set k 3', 'set k 1']);
    expect(toy.view.reason).toBe('This writes to watched memory');
  });

  test('finds the last write, far back, and takes no notice of breakpoints', () => {
    const toy = new Toy(longLoop(56), { at: [['exit']] });
    toy.debugger.setBreakpoints([toy.breakpointAt('again:')]);
    expect([toy.move(lastWrite('k')), toy.view.reason]).toEqual(['set k 8', 'This was the last to write k']);
    toy.move(lastWrite('k'));
    expect(toy.view).toMatchObject({ position: 1, reason: 'Nothing in the history wrote k' });
    expect([toy.move('reverse'), toy.view.reason]).toEqual(['set j 200', 'At the start of the history']);
  });

  test('passes places where the program waited for input', () => {
    const toy = new Toy('main: set k 1\n read i\n read j\n exit', { at: [['exit']] });
    toy.type(5);
    toy.type(6);
    expect(toy.moves('back', lastWrite('k'), 'continue')).toEqual(['read j', 'set k 1', 'exit']);
    expect([toy.value('i'), toy.value('j')]).toEqual([5, 6]);
  });
});

describe('with two processes', () => {
  const TWO = `
    main: fork child
    set i 1
    call shared
    set i 2
    .idle: jump idle
    child: call shared
    set j 1
    end
    shared: add k 1
    add k 2
    ret`;

  test('the one that reaches a breakpoint is chosen, and any can be', () => {
    const toy = new Toy(TWO, { at: [['child:']] });
    const processors = [1, 2].map((id) => ({ id, title: `process ${id}` }));
    expect(toy.view).toMatchObject({ chosen: 2, processors });
    toy.debugger.choose(1);
    expect([toy.view.chosen, toy.next]).toEqual([1, 'call shared']);
  });

  test.each([
    [1, ['add k 1', 'add k 2', 'ret', 'set i 2']],
    [2, ['add k 1', 'add k 2', 'ret', 'set j 1']],
  ])('steps follow process %i, forwards and back', (id, lines) => {
    const toy = new Toy(TWO, { at: [['child:']] });
    toy.debugger.choose(id);
    expect(toy.moves('into', 'instruction', 'over', 'out')).toEqual(lines);
    expect([toy.move('back'), toy.view.chosen]).toEqual(['call shared', id]);
  });

  test("a step over a call is not ended by the other's return to the same place", () => {
    const toy = new Toy(
      'main: fork both\n set i 3\n both: call wait\n .idle: jump idle\n wait: ifzero i done; add i -1; jump wait\n .done: ret',
      { at: [['set i 3']] },
    );
    toy.moves('over', 'over');
    expect([toy.view.chosen, toy.next, toy.value('i')]).toEqual([1, 'jump idle', 0]);
  });

  test('a step ends when its process does', () => {
    const toy = new Toy(TWO, { at: [['end']] });
    toy.move('over');
    expect(toy.view).toMatchObject({ chosen: 1, processors: [{ id: 1 }], reason: 'Paused' });
  });

  test('a change and a watch concern only the chosen one', () => {
    const toy = new Toy(TWO, { at: [['child:']] });
    toy.debugger.choose(1);
    toy.debugger.assign('k', 0, '10');
    toy.debugger.setWatched('k', 0, true);
    toy.move('continue');
    const values = [1, 2].map((id) => {
      toy.debugger.choose(id);
      return toy.value('k');
    });
    expect(values).toEqual([11, 1]);
  });

  test('registers are marked as changed only against the same process', () => {
    const toy = new Toy(TWO, { at: [['child:']] });
    const changed = () => toy.view.registers.filter(({ changed }) => changed).map(({ name }) => name);
    expect(changed()).toEqual([]);
    toy.move('instruction');
    expect(changed()).toEqual(['pc', 'pointer']);
    toy.move('instruction');
    expect(changed()).toEqual(['pc']);
    toy.debugger.choose(1);
    expect(changed()).toEqual([]);
  });
});
