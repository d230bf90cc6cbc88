// Makes a C program from a seed, together with what it must print. Each piece carries its own meaning, and shares
// nothing with the compiler.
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
  SHORT_TYPES,
  TYPES,
  variable,
  wrap,
  write,
  type State,
  type Target,
  type Type,
  type Value,
} from './c-values';

type Outcome = 'break' | 'continue' | undefined;
interface Statement {
  text: string;
  run(state: State): Outcome | void;
}
interface Routine {
  name: string;
  text: string;
  parameters: Type[];
  type: Type;
  /** The array that it is given a pointer to. */
  element: Type;
  call(state: State, args: bigint[]): bigint;
}

const LENGTH = 8;
const EDGES = [
  0, 1, 1, 2, 3, 4, 5, 7, 8, 10, 15, 16, 31, 100, 127, 128, 255, 256, 257, 1000, 0x7f00, 0x7fff, 0x8000, 0xff00, 0xffff,
];

class Maker {
  private targets: Target[] = [];
  /** Loop counters, which may be read but not changed. */
  private counters: Value[] = [];
  private readonly routines: Routine[] = [];
  private types = TYPES;
  private element = INT;
  /** It reaches no global and calls nothing, which frees another register. */
  private isLeaf = false;
  private scope = '';

  constructor(private seed: number) {}

  private below(limit: number) {
    this.seed = (Math.imul(this.seed, 1664525) + 1013904223) | 0;
    const mixed = Math.imul(this.seed ^ (this.seed >>> 15), 0x2c1b3c6d);
    return Math.floor((((mixed ^ (mixed >>> 13)) >>> 0) / 2 ** 32) * limit);
  }

  private pick<Item>(items: readonly Item[]) {
    return items[this.below(items.length)];
  }

  private constant() {
    const type = promoted(this.pick([INT, INT, ...this.types]));
    const size =
      this.below(4) > 0
        ? this.pick(EDGES) * (type.bits === 32 && this.below(3) === 0 ? 65536 : 1)
        : this.below(2 ** type.bits);
    return literal(this.below(5) === 0 ? -size : size, type);
  }

  private index(depth: number) {
    return this.below(3) === 0 ? literal(this.below(LENGTH)) : binary('&', this.value(depth - 1), literal(LENGTH - 1));
  }

  private target(depth: number): Target {
    const choice = depth <= 0 ? 0 : this.below(10);
    if (choice < 6) return this.pick(this.targets);
    const index = this.index(depth);
    if (choice < 8 || this.isLeaf) {
      const [type, name] = choice === 7 && !this.isLeaf ? [this.pick(TYPES), ''] : [this.element, 'p'];
      return {
        text: `${name || arrayOf(type)}[${index.text}]`,
        type,
        key: (state) => `${arrayOf(type)}[${index.get(state)}]`,
      };
    }
    const member = this.below(TYPES.length + FIELDS.length);
    const text = choice === 8 ? `s[${index.text}].m${member}` : `(s + ${index.text})->m${member}`;
    return { text, type: [...TYPES, ...FIELDS][member], key: (state) => `s[${index.get(state)}].m${member}` };
  }

  /** Keeps a divisor from zero, and a count within the width. */
  private rightFor(operator: string, left: Type, right: Value) {
    const { bits } = promoted(left);
    if (operator === '<<' || operator === '>>')
      return this.below(3) > 0 ? literal(this.below(bits)) : binary('&', right, literal(bits - 1));
    if (operator !== '/' && operator !== '%') return right;
    return this.below(2)
      ? literal(this.pick(EDGES) || 6, promoted(this.pick(this.types)))
      : binary('|', right, literal(1));
  }

  private value(depth: number): Value {
    const choice = this.below(depth <= 0 ? 5 : 18);
    if (choice < 5)
      return choice === 0
        ? this.constant()
        : choice === 1 && this.counters.length > 0
          ? this.pick(this.counters)
          : read(this.target(depth));
    const [first, second] = [this.value(depth - 1), this.below(3) === 0 ? this.constant() : this.value(depth - 1)];
    if (choice < 12) {
      const operator = this.pick(this.isLeaf ? ARITHMETIC.filter((sign) => !'/%'.includes(sign)) : ARITHMETIC);
      return binary(operator, first, this.rightFor(operator, first.type, second));
    }
    if (choice === 12) return this.condition(depth);
    if (choice === 13) {
      const type = this.pick(this.types);
      return { text: `((${type.name})${first.text})`, type, get: (state) => wrap(type, first.get(state)) };
    }
    if (choice === 14) {
      const [sign, type] = [this.pick(['-', '~']), promoted(first.type)];
      return {
        text: `(${sign}${first.text})`,
        type,
        get: (state) => wrap(type, -first.get(state) - (sign === '~' ? 1n : 0n)),
      };
    }
    if (choice > 15) return read(this.target(depth));
    const [test, type] = [this.condition(depth - 1), common(first.type, second.type)];
    return {
      text: `(${test.text} ? ${first.text} : ${second.text})`,
      type,
      get: (state) => wrap(type, (test.get(state) ? first : second).get(state)),
    };
  }

  private condition(depth: number): Value {
    const choice = this.below(depth <= 0 ? 5 : 8);
    if (choice < 5)
      return binary(
        this.pick(RELATIONS),
        this.value(depth - 1),
        choice < 2 ? this.value(depth - 1) : choice === 2 ? literal(0) : this.constant(),
      );
    const [left, right] = [this.value(depth - 1), this.condition(depth - 1)];
    if (choice === 5) return { text: `(!${left.text})`, type: INT, get: (state) => BigInt(!left.get(state)) };
    const get = (state: State) =>
      BigInt(choice === 6 ? !!left.get(state) && !!right.get(state) : !!left.get(state) || !!right.get(state));
    return { text: `(${left.text} ${choice === 6 ? '&&' : '||'} ${right.text})`, type: INT, get };
  }

  /** An expression with one effect, on `target`. */
  private change(target: Target, source = this.value(this.below(4))): Value {
    const { text, type } = target;
    const choice = this.below(8);
    const operator =
      choice < 4
        ? ''
        : choice === 4
          ? this.pick(['+', '-'])
          : this.pick(this.isLeaf ? ['+', '-', '&', '^'] : ARITHMETIC);
    const right = choice === 4 ? literal(1) : this.rightFor(operator, type, source);
    const isPostfix = choice === 4 && this.below(2) === 0;
    const get = (state: State) => {
      const key = target.key(state);
      const old = state.get(key) ?? 0n;
      const fresh = write(
        state,
        key,
        type,
        (operator ? binary(operator, { text, type, get: () => old }, right) : right).get(state),
      );
      return isPostfix ? old : fresh;
    };
    return {
      text: `(${choice !== 4 ? `${text} ${operator}= ${right.text}` : isPostfix ? text + operator + operator : operator + operator + text})`,
      type,
      get,
    };
  }

  /** Changes a variable that nothing else in `make` mentions, and uses the result. */
  private nestedChange<Made>(make: (changed: Value) => Made) {
    const { targets } = this;
    const own = this.pick(targets);
    this.targets = targets.filter((other) => other !== own);
    const made = make(this.change(own));
    this.targets = targets;
    return made;
  }

  private assignment(target: Target, value: Value): Statement {
    const run = (state: State) => {
      const result = value.get(state);
      write(state, target.key(state), target.type, result);
    };
    return { text: `${target.text} = ${value.text};`, run };
  }

  private block(depth: number, inLoop: boolean, least = 1): Statement {
    const body = Array.from({ length: least + this.below(3) }, () => this.statement(depth, inLoop));
    const run = (state: State) => {
      for (const statement of body) {
        const outcome = statement.run(state);
        if (outcome) return outcome;
      }
    };
    return { text: `{\n${body.map(({ text }) => text).join('\n')}\n}`, run };
  }

  private loop(depth: number): Statement {
    const name = `i${depth}`;
    const [key, turns, style] = [this.scope + name, 1 + this.below(4), this.below(4)];
    this.counters.push(read(variable(name, INT, key)));
    const body = this.block(depth - 1, true);
    this.counters.pop();
    const text = [
      `for (${name} = 0; ${name} < ${turns}; ${name}++) ${body.text}`,
      `${name} = 0; do ${body.text} while (++${name} != ${turns});`,
      `${name} = ${turns}; while (${name}--) ${body.text}`,
      `for (${name} = ${turns}; --${name} >= 0;) ${body.text}`,
    ][style];
    const run = (state: State) => {
      for (let turn = 0; turn < turns; turn++)
        if (body.run(state.set(key, BigInt(style < 2 ? turn : turns - 1 - turn))) === 'break') break;
    };
    return { text: `{ ${text} }`, run };
  }

  /** Steps a pointer along the array that p points to. */
  private walk(): Statement {
    const { element } = this;
    const [step, count] = [this.pick([1, -1]), 1 + this.below(LENGTH)];
    const operator = this.pick(['+', '^']);
    const text = step > 0 ? '*q++' : '*--q';
    const at = (turn: number) => variable(text, element, `${arrayOf(element)}[${step > 0 ? turn : count - 1 - turn}]`);
    const [other, stores] = [this.pick(this.targets), this.below(2) === 0];
    const each = (turn: number) =>
      stores
        ? this.assignment(at(turn), read(other))
        : this.assignment(other, binary(operator, read(other), read(at(turn))));
    const run = (state: State) => {
      for (let turn = 0; turn < count; turn++) each(turn).run(state);
    };
    return { text: `for (q = p + ${step > 0 ? `0; q < p + ${count}` : `${count}; q != p`};) ${each(0).text}`, run };
  }

  private choice(depth: number, inLoop: boolean): Statement {
    const value = binary('&', this.value(2), literal(this.pick([3, 7, 15, -1])));
    const base = this.pick([0, 0, -3, 250]);
    const labels = [
      ...new Set(
        Array.from({ length: 1 + this.below(9) }, () => (this.below(8) ? BigInt(base + this.below(10)) : undefined)),
      ),
    ];
    const cases = labels.map((label) => ({
      label,
      body: this.statement(Math.min(depth - 1, 1), inLoop),
      breaks: this.below(3) > 0,
    }));
    const run = (state: State) => {
      const wanted = value.get(state);
      const found = cases.findIndex(({ label }) => label !== undefined && wrap(value.type, label) === wanted);
      const start = found >= 0 ? found : labels.indexOf(undefined);
      for (const { body, breaks } of start < 0 ? [] : cases.slice(start)) {
        const outcome = body.run(state);
        if (outcome || breaks) return outcome === 'continue' ? outcome : undefined;
      }
    };
    const lines = cases.map(
      ({ label, body, breaks }) =>
        `${label === undefined ? 'default' : `case ${label}`}: ${body.text}${breaks ? ' break;' : ''}`,
    );
    return { text: `switch (${value.text}) {\n${lines.join('\n')}\n}`, run };
  }

  private call(): Statement {
    const { name, parameters, type, element, call } = this.pick(this.routines);
    const args = parameters.map(() => this.value(2));
    const text = `${name}(${[arrayOf(element), ...args.map((arg) => arg.text)].join(', ')})`;
    return this.assignment(this.pick(this.targets), {
      text,
      type,
      get: (state) =>
        call(
          state,
          args.map((arg) => arg.get(state)),
        ),
    });
  }

  private structureCopy(): Statement {
    const [to, from] = [this.index(1), this.index(1)];
    const run = (state: State) => {
      const [target, source] = [to.get(state), from.get(state)];
      [...TYPES, ...FIELDS].forEach((_, member) =>
        state.set(`s[${target}].m${member}`, state.get(`s[${source}].m${member}`) ?? 0n),
      );
    };
    return { text: `s[${to.text}] = s[${from.text}];`, run };
  }

  private statement(depth: number, inLoop: boolean): Statement {
    const choice = this.below(depth <= 0 ? 11 : 17);
    if (choice === 7) return this.nestedChange((changed) => this.assignment(this.pick(this.targets), changed));
    if (choice === 8) return this.walk();
    if (choice === 9 && !this.isLeaf)
      return this.routines.length > 0 && this.below(4) > 0 ? this.call() : this.structureCopy();
    if (choice === 10 && inLoop) {
      const [test, word] = [this.condition(1), this.pick(['break', 'continue'] as const)];
      return { text: `if (${test.text}) ${word};`, run: (state) => (test.get(state) ? word : undefined) };
    }
    if (choice <= 10) {
      const { text, get } = this.change(this.target(2));
      return { text: `${text};`, run: (state) => void get(state) };
    }
    if (choice < 13) return this.loop(depth);
    if (choice === 13) return this.choice(depth, inLoop);
    const test =
      choice === 14
        ? this.nestedChange((changed) =>
            binary(this.pick(RELATIONS), changed, this.below(2) ? literal(0) : this.value(1)),
          )
        : this.value(2);
    const [yes, no] = [this.block(depth - 1, inLoop), this.below(2) ? this.block(depth - 1, inLoop) : undefined];
    return {
      text: `if (${test.text}) ${yes.text}${no ? ` else ${no.text}` : ''}`,
      run: (state) => (test.get(state) ? yes : no)?.run(state),
    };
  }

  private routine(name: string, globals: Target[]): Routine {
    this.scope = `${name} `;
    this.isLeaf = this.below(3) === 0;
    this.types = this.isLeaf || this.below(2) ? SHORT_TYPES : TYPES;
    const [element, type] = [(this.element = this.pick(this.types)), this.pick(this.types)];
    const own = (prefix: string, count: number) =>
      Array.from({ length: count }, (_, index) =>
        variable(prefix + index, this.pick(this.types), this.scope + prefix + index),
      );
    const [parameters, locals] = [own('x', 1 + this.below(3)), own('v', 2 + this.below(3))];
    this.targets = [...parameters, ...locals];
    if (!this.isLeaf) this.targets.push(this.pick(globals));
    const start = locals.map((local) => this.assignment(local, this.constant()));
    const body = this.block(3, false, 3);
    const result = this.targets.map(read).reduce((sum, part) => binary(this.pick(['+', '^', '-']), sum, part));
    const declare = ({ text, type }: Target) => `${this.below(4) ? '' : 'register '}${type.name} ${text}`;
    const text = `${type.name} ${name}(${element.name} *p, ${parameters.map(declare).join(', ')})
{
${locals.map(declare).join(';\n')};
int i1, i2, i3;
${element.name} *q;
${start.map((statement) => statement.text).join('\n')}
${body.text}
return ${result.text};
}`;
    const call = (state: State, args: bigint[]) => {
      parameters.forEach((parameter, index) => write(state, parameter.key(state), parameter.type, args[index]));
      for (const statement of [...start, body]) statement.run(state);
      return wrap(type, result.get(state));
    };
    return { name, text, parameters: parameters.map((parameter) => parameter.type), type, element, call };
  }

  program() {
    const state: State = new Map();
    const globals = TYPES.map((type, index) => variable(`g${index}`, type));
    const initial = (key: string, type: Type) =>
      literal(write(state, key, type, this.constant().get(state)), promoted(type)).text;
    const elements = (name: string) => Array.from({ length: LENGTH }, (_, index) => `${name}[${index}]`);
    const members = [...TYPES, ...FIELDS];
    const arrays = [...new Set(TYPES)];
    const data = [
      ...globals.map(
        ({ text, type }) => `${this.below(4) ? '' : 'direct '}${type.name} ${text} = ${initial(text, type)};`,
      ),
      ...arrays.map(
        (type) =>
          `${type.name} ${arrayOf(type)}[] = {${elements(arrayOf(type))
            .map((key) => initial(key, type))
            .join(', ')}};`,
      ),
      `struct { ${members.map((type, index) => `${type.name} m${index}${FIELDS.includes(type) ? `: ${type.bits}` : ''};`).join(' ')} } s[${LENGTH}];`,
    ];
    for (const name of ['f0', 'f1', 'f2']) this.routines.push(this.routine(name, globals));

    let hash = 0n;
    const note = (value: bigint) => (hash = BigInt.asUintN(32, hash * 31n + value));
    const calls = this.routines.map(({ name, parameters, element, call }) => {
      const args = parameters.map(() => this.constant());
      note(
        call(
          state,
          args.map((arg) => arg.get(state)),
        ),
      );
      return `note(${name}(${[arrayOf(element), ...args.map(({ text }) => text)].join(', ')}));`;
    });
    const each = [...arrays.map((type) => `${arrayOf(type)}[i]`), ...members.map((_, index) => `s[i].m${index}`)];
    for (let index = 0; index < LENGTH; index++)
      for (const text of each) note(state.get(text.replace('[i]', `[${index}]`)) ?? 0n);
    for (const { text } of globals) note(state.get(text)!);
    const source = `${data.join('\n')}
unsigned long hash;
void note(unsigned long value) { hash = hash * 31 + value; }
${this.routines.map(({ text }) => text).join('\n')}
int main(void)
{
int i;
${calls.join('\n')}
for (i = 0; i < ${LENGTH}; i++) { ${each.map((text) => `note(${text});`).join(' ')} }
${globals.map(({ text }) => `note(${text});`).join(' ')}
printf("%lx", hash);
}
`;
    return { source, output: hash.toString(16) };
  }
}

export const randomProgram = (seed: number) => new Maker(seed).program();
