// Each form of statement against its plain meaning, with the fewest temporaries that the assembler will take.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NO_PROBES } from '@core/common/processor';
import { universalMachine } from '@core/machines/um/machine-type';
import { build, Guest } from '../../support/guest';

const CELLS = 8;
const word = fc.oneof(
  fc.constantFrom(0, 1, 2, 2 ** 25 - 1, 2 ** 25, 2 ** 31 - 1, 2 ** 31, 2 ** 31 + 1, 2 ** 32 - 1),
  fc.nat(9),
  fc.noBias(fc.integer({ min: 0, max: 2 ** 32 - 1 })),
);

/** r0 is 0, and r1 a small index. The cells are the first words of the program. */
interface State {
  registers: number[];
  cells: number[];
  output: string;
  jumped: boolean;
}
interface Value {
  text: string;
  get(state: State): number;
  set?(state: State, value: number): void;
}

const register = fc
  .integer({ min: 1, max: 4 })
  .map((n): Value => ({
    text: `r${n}`,
    get: (s) => s.registers[n],
    set: (s, value) => (s.registers[n] = value >>> 0),
  }));
const constant = word.map((k): Value => ({ text: k === 2 ** 32 - 1 ? '-1' : String(k), get: () => k }));
const cellAt = (text: string, index: (state: State) => number): Value => ({
  text: `m[r0][${text}]`,
  get: (s) => s.cells[index(s)],
  set: (s, value) => (s.cells[index(s)] = value >>> 0),
});
const cell = fc.oneof(
  fc.nat(CELLS - 1).map((k) => cellAt(String(k), () => k)),
  fc.constant(cellAt('r1', (s) => s.registers[1])),
  fc.nat(3).map((k) => cellAt(`r1 + ${k}`, (s) => s.registers[1] + k)),
);
const simple = fc.oneof(register, register, constant, cell);
const sum = fc
  .tuple(register, fc.nat(99))
  .map(([r, k]): Value => ({ text: `${r.text} + ${k}`, get: (s) => (r.get(s) + k) >>> 0 }));
const place = fc.oneof(register, cell);

const OPERATORS: Record<string, (a: bigint, b: bigint) => bigint> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  mod: (a, b) => a % b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  xor: (a, b) => a ^ b,
  nand: (a, b) => ~(a & b),
};
const RELATIONS: Record<string, (a: number, b: number) => boolean> = {
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<s': (a, b) => a < b,
  '>s': (a, b) => a > b,
  '<=s': (a, b) => a <= b,
  '>=s': (a, b) => a >= b,
};
const form = (text: string, meaning: (state: State) => unknown) => ({ text, meaning });

const assignment = fc
  .tuple(place, fc.oneof(simple, sum))
  .map(([to, from]) => form(`${to.text} := ${from.text}`, (s) => to.set!(s, from.get(s))));
const jump = fc.constant(form('goto away', (s) => (s.jumped = true)));
const plain = fc.oneof(
  assignment,
  fc
    .tuple(place, fc.constantFrom('-', '~'), place)
    .map(([to, op, from]) =>
      form(`${to.text} := ${op}${from.text}`, (s) => to.set!(s, op === '-' ? -from.get(s) : ~from.get(s))),
    ),
  fc
    .oneof(simple, sum)
    .map((value) =>
      form(`output ${value.text}`, (s) => (fc.pre(value.get(s) < 256), (s.output = String.fromCharCode(value.get(s))))),
    ),
  // The register is lowered first, so a value that mentions it sees that.
  simple.map((value) => form(`push ${value.text} on stack r1`, (s) => (s.cells[--s.registers[1]] = value.get(s)))),
  register.map((to) =>
    form(`pop ${to.text} off stack r1`, (s) => (fc.pre(to.text !== 'r1'), to.set!(s, s.cells[s.registers[1]++]))),
  ),
  jump,
);
const arithmetic = fc
  .tuple(place, simple, fc.constantFrom(...Object.keys(OPERATORS)), simple)
  .map(([to, left, op, right]) =>
    form(`${to.text} := ${left.text} ${op} ${right.text}`, (s) => {
      fc.pre(right.get(s) !== 0 || !['/', 'mod'].includes(op));
      to.set!(s, Number(BigInt.asUintN(32, OPERATORS[op](BigInt(left.get(s)), BigInt(right.get(s))))));
    }),
  );
const conditional = fc
  .tuple(simple, fc.constantFrom(...Object.keys(RELATIONS)), simple, fc.oneof(jump, assignment))
  .map(([left, op, right, then]) =>
    form(
      `if (${left.text} ${op} ${right.text}) ${then.text}`,
      (s) => RELATIONS[op](left.get(s) | 0, right.get(s) | 0) && then.meaning(s),
    ),
  );

function programFor(statement: string, cells: number[], zero: boolean, temporaries: number[]) {
  const using = temporaries.length > 0 ? ` using ${temporaries.map((n) => `r${n}`).join()}` : '';
  const source = `${cells.map((k) => `.data ${k}\n`).join('')}${zero ? '.zero r0\n' : ''}${statement}${using}\nhalt\naway: halt\n`;
  return build({ 't.ums': source });
}

test.each(Object.entries({ plain, arithmetic, conditional }))(
  'a statement does what it says, and no more: %s',
  (_, statement) => {
    const words = (length: number) => fc.array(word, { minLength: length, maxLength: length });
    fc.assert(
      fc.property(
        statement,
        words(6),
        fc.integer({ min: 1, max: 4 }),
        words(CELLS),
        fc.boolean(),
        ({ text, meaning }, others, index, cells, zero) => {
          const registers = [0, index, ...others];
          const expected = { registers: [...registers], cells: [...cells], output: '', jumped: false };
          meaning(expected);
          const spare = [7, 6, 5, 4, 3, 2].filter((n) => !text.includes(`r${n}`));
          const temporaries = [0, 1, 2, 3, 4, 5]
            .map((count) => spare.slice(0, count))
            .find((some) => programFor(text, cells, zero, some).program)!;
          const { program, symbols } = programFor(text, cells, zero, temporaries);

          const guest = new Guest(program!, { machineType: universalMachine, stream: 'raw', settings: { memory: 1 } });
          const [before] = guest.machine.processors();
          [...registers.entries()].forEach(([n, value]) => before.setRegister(`r${n}`, value));
          before.setRegister('pc', CELLS);
          expect(guest.machine.runTo(1000, NO_PROBES)).toEqual({ reason: 'exit', status: 0 });
          const [after] = guest.machine.processors();
          const actual = after
            .registers()
            .slice(0, 8)
            .map(({ value }, n) => (temporaries.includes(n) ? expected.registers[n] : value));
          expect({
            registers: actual,
            cells: cells.map((_, at) => after.read(at)),
            output: guest.channels.output,
            jumped: after.pc === symbols[0].value,
          }).toEqual(expected);
        },
      ),
      { numRuns: Number(process.env.FERRITE_RUNS ?? 250) },
    );
  },
  600_000,
);

// The fewest that any real program gives each form, with and without .zero.
test.each([
  ['r1 := 33554431', 0],
  ['r1 := -1', 2],
  ['r1 := 0xDEADBEEF', 2],
  ['r1 := -r2', 2],
  ['r1 := r2 mod r3', 2],
  ['r1 := 7 - r2', 2],
  ['r1 := r2 & 0x80000000', 2],
  ['r1 := r2 mod 10', 2],
  ['m[r0][r1 + 1] := m[r0][r2]', 2],
  ['m[r0][r1 + 1] := r2 - r3', 2],
  ['r1 := m[r0][r2] + m[r0][r2 + 1]', 2],
  ['r1 := m[r0][r2] | m[r0][r2 + 1]', 3],
  ['output "ab"', 2],
  ['goto m[r0][r2] linking r1', 2],
  ['push m[r0][r1] on stack r2', 2],
  ['if (r1 == 0) goto away', 2],
  ['if (r1 != 77) goto away', 3],
  ['if (r1 >=s r2) goto away', 3],
  ['if (48 <=s r1) goto away', 3],
  ['if (m[r0][r1] == r2) goto away', 3],
  ['if (m[r0][r1] == 5) goto away', 4],
  ['if (r1 == 0) r2 := 5', 2],
  ['if (r1 <s r2) r3 := r3 + 1', 3],
])('%s fits %i temporaries', (statement, count) => {
  for (const zero of [true, false])
    expect(programFor(statement, [], zero, [7, 6, 5, 4].slice(0, count)).diagnostics).toEqual([]);
});

test('a temporary may also be an operand', () => {
  const source =
    '.temps r6, r7\n.zero r0\nr3 := 5; r5 := 5\nif (r3 == r5) goto same using r5\nhalt\nsame: output 61\nhalt';
  expect(new Guest(build({ 't.ums': source }).program!, { machineType: universalMachine }).finish().output).toBe('=');
});
