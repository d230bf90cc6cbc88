// Makes the random expressions of random-c.ts. None has undefined behaviour: indexes are masked to fit their arrays,
// divisors are kept from zero, and the counts of shifts stay within the width.
import {
  ARITHMETIC,
  arrayOf,
  binary,
  common,
  FIELDS,
  INT,
  literal,
  promoted,
  read,
  RELATIONS,
  TYPES,
  wrap,
  write,
  type State,
  type Target,
  type Type,
  type Value,
} from './c-values';

/** The length of every array in the program. */
export const LENGTH = 8;
/** The types of the members m0, m1 and so on, which each structure in the global array `s` has. */
export const MEMBERS = [...TYPES, ...FIELDS];
/** Constants at which generated code tends to change its form. */
const EDGES = [
  0, 1, 1, 2, 3, 4, 5, 7, 8, 10, 15, 16, 31, 100, 127, 128, 255, 256, 257, 1000, 0x7f00, 0x7fff, 0x8000, 0xff00, 0xffff,
];

/** Each method rolls a number to choose among its forms. `depth` limits how far an expression nests. */
export class ExpressionMaker {
  /** The variables that the current function may read and change. */
  protected targets: Target[] = [];
  /** Loop counters, which may be read but not changed. */
  protected counters: Value[] = [];
  /** The types that the current function works with. */
  protected types = TYPES;
  /** The type that the current function's parameter `p` points to. */
  protected element = INT;
  /** The current function reaches no global and calls nothing, which lets the compiler use another register. */
  protected isLeaf = false;

  constructor(private seed: number) {}

  /** Returns a random whole number from 0 up to, but not including, `limit`. */
  protected below(limit: number) {
    this.seed = (Math.imul(this.seed, 1664525) + 1013904223) | 0;
    const mixed = Math.imul(this.seed ^ (this.seed >>> 15), 0x2c1b3c6d);
    return Math.floor((((mixed ^ (mixed >>> 13)) >>> 0) / 2 ** 32) * limit);
  }

  protected oneIn(times: number) {
    return this.below(times) === 0;
  }

  protected pick<Item>(items: readonly Item[]) {
    return items[this.below(items.length)];
  }

  protected constant() {
    const type = promoted(this.pick([INT, INT, ...this.types]));
    const size = this.oneIn(4) ? this.below(2 ** type.bits) : this.edge(type);
    return literal(this.oneIn(5) ? -size : size, type);
  }

  /** In a long, an edge is sometimes put in the high word. */
  private edge({ bits }: Type) {
    const edge = this.pick(EDGES);
    return bits === 32 && this.oneIn(3) ? edge * 0x10000 : edge;
  }

  protected index(depth: number) {
    return this.oneIn(3) ? literal(this.below(LENGTH)) : binary('&', this.value(depth - 1), literal(LENGTH - 1));
  }

  /** Makes a variable, an element of `p` or of a global array, or a member of a structure. */
  protected target(depth: number): Target {
    const roll = depth <= 0 ? 0 : this.below(10);
    if (roll < 6) return this.pick(this.targets);
    const index = this.index(depth);
    if (roll < 8 || this.isLeaf) {
      const isGlobal = roll === 7 && !this.isLeaf;
      const type = isGlobal ? this.pick(TYPES) : this.element;
      const text = `${isGlobal ? arrayOf(type) : 'p'}[${index.text}]`;
      return { text, type, key: (state) => `${arrayOf(type)}[${index.get(state)}]` };
    }
    const member = this.below(MEMBERS.length);
    const text = roll === 8 ? `s[${index.text}].m${member}` : `(s + ${index.text})->m${member}`;
    return { text, type: MEMBERS[member], key: (state) => `s[${index.get(state)}].m${member}` };
  }

  /** Makes `right` safe as the right operand of `operator`. */
  private rightFor(operator: string, left: Type, right: Value) {
    const { bits } = promoted(left);
    if (operator === '<<' || operator === '>>')
      return this.oneIn(3) ? binary('&', right, literal(bits - 1)) : literal(this.below(bits));
    if (operator !== '/' && operator !== '%') return right;
    return this.oneIn(2)
      ? binary('|', right, literal(1))
      : literal(this.pick(EDGES) || 6, promoted(this.pick(this.types)));
  }

  /** Makes an expression without side effects. */
  protected value(depth: number): Value {
    const roll = this.below(depth <= 0 ? 5 : 18);
    if (roll === 0) return this.constant();
    if (roll === 1 && this.counters.length > 0) return this.pick(this.counters);
    if (roll < 5) return read(this.target(depth));

    const first = this.value(depth - 1);
    const second = this.oneIn(3) ? this.constant() : this.value(depth - 1);
    if (roll < 12) {
      // A division calls the library, so a leaf has none.
      const operator = this.pick(this.isLeaf ? ARITHMETIC.filter((sign) => !'/%'.includes(sign)) : ARITHMETIC);
      return binary(operator, first, this.rightFor(operator, first.type, second));
    }
    if (roll === 12) return this.condition(depth);
    if (roll === 13) return this.cast(first);
    if (roll === 14) return this.unary(first);
    if (roll === 15) return this.conditional(this.condition(depth - 1), first, second);
    return read(this.target(depth));
  }

  private cast(operand: Value): Value {
    const type = this.pick(this.types);
    return { text: `((${type.name})${operand.text})`, type, get: (state) => wrap(type, operand.get(state)) };
  }

  private unary(operand: Value): Value {
    const sign = this.pick(['-', '~']);
    const type = promoted(operand.type);
    const get = (state: State) => wrap(type, sign === '~' ? ~operand.get(state) : -operand.get(state));
    return { text: `(${sign}${operand.text})`, type, get };
  }

  private conditional(test: Value, yes: Value, no: Value): Value {
    const type = common(yes.type, no.type);
    const get = (state: State) => wrap(type, test.get(state) ? yes.get(state) : no.get(state));
    return { text: `(${test.text} ? ${yes.text} : ${no.text})`, type, get };
  }

  /** Makes a comparison, or one of `!`, `&&` and `||`. */
  protected condition(depth: number): Value {
    const roll = this.below(depth <= 0 ? 5 : 8);
    if (roll < 5) {
      const relation = this.pick(RELATIONS);
      const left = this.value(depth - 1);
      if (roll < 2) return binary(relation, left, this.value(depth - 1));
      return binary(relation, left, roll === 2 ? literal(0) : this.constant());
    }
    const left = this.value(depth - 1);
    const right = this.condition(depth - 1);
    const logical = (text: string, holds: (state: State) => boolean): Value => ({
      text,
      type: INT,
      get: (state) => BigInt(holds(state)),
    });
    if (roll === 5) return logical(`(!${left.text})`, (state) => left.get(state) === 0n);
    if (roll === 6)
      return logical(`(${left.text} && ${right.text})`, (state) => left.get(state) !== 0n && right.get(state) !== 0n);
    return logical(`(${left.text} || ${right.text})`, (state) => left.get(state) !== 0n || right.get(state) !== 0n);
  }

  /** Makes an expression with one side effect, on `target`: an assignment, `++` or `--`, or a compound assignment. */
  protected change(target: Target): Value {
    const source = this.value(this.below(4));
    const roll = this.below(8);
    if (roll < 4) return update(`${target.text} = ${source.text}`, target, () => source);
    if (roll === 4) {
      const sign = this.pick(['+', '-']);
      const isPostfix = this.oneIn(2);
      const text = isPostfix ? target.text + sign + sign : sign + sign + target.text;
      return update(text, target, (old) => binary(sign, old, literal(1)), isPostfix);
    }
    const operator = this.pick(this.isLeaf ? ['+', '-', '&', '^'] : ARITHMETIC);
    const right = this.rightFor(operator, target.type, source);
    return update(`${target.text} ${operator}= ${right.text}`, target, (old) => binary(operator, old, right));
  }
}

/** Models an expression that gives `target` the value `next(old)`. Its result is the new value, unless `givesOld`. */
function update(text: string, target: Target, next: (old: Value) => Value, givesOld = false): Value {
  const { type } = target;
  const get = (state: State) => {
    const key = target.key(state);
    const old = state.get(key) ?? 0n;
    const stored = write(state, key, type, next({ text: target.text, type, get: () => old }).get(state));
    return givesOld ? old : stored;
  };
  return { text: `(${text})`, type, get };
}
