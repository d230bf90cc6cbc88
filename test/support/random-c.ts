// Makes a random C program from a seed, together with what it must print. Every piece is made as both text and a model
// that can be run here (see c-values.ts), so the expected output owes nothing to the compiler.
//
// A program has global variables and arrays of every integer type, and three functions of random statements. `main`
// calls each function once, and prints a hash of their results and of all the globals. The expressions come from
// random-c-expressions.ts.
import {
  arrayOf,
  binary,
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
import { ExpressionMaker, LENGTH, MEMBERS } from './random-c-expressions';

/** How a statement ends, if it does not simply go on to the next. */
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
  /** The type of the array that the function's first parameter, `p`, points to. */
  element: Type;
  call(state: State, args: bigint[]): bigint;
}

/** The arrays' types, each just once. */
const ARRAY_TYPES = [...new Set(TYPES)];

const valuesOf = (args: Value[], state: State) => args.map((arg) => arg.get(state));
/** Writes a call, which passes the right global array for `p`. */
const callText = ({ name, element }: Routine, args: Value[]) =>
  `${name}(${[arrayOf(element), ...args.map(({ text }) => text)].join(', ')})`;

class ProgramMaker extends ExpressionMaker {
  private readonly routines: Routine[] = [];
  /** The start of the keys of the current function's variables, which keeps them apart from another's. */
  private scope = '';

  /** Gives `make` an expression that changes a variable. Nothing else in `make` mentions it, so order cannot matter. */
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

  private block(depth: number, inLoop: boolean, minLength = 1): Statement {
    const body = Array.from({ length: minLength + this.below(3) }, () => this.statement(depth, inLoop));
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
    const key = this.scope + name;
    const turns = 1 + this.below(4);
    // The first two styles of loop count up, and the last two down.
    const style = this.below(4);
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
      for (let turn = 0; turn < turns; turn++) {
        state.set(key, BigInt(style < 2 ? turn : turns - 1 - turn));
        if (body.run(state) === 'break') break;
      }
    };
    return { text: `{ ${text} }`, run };
  }

  /** Steps a pointer along the array that p points to. */
  private walk(): Statement {
    const { element } = this;
    const step = this.pick([1, -1]);
    const count = 1 + this.below(LENGTH);
    const operator = this.pick(['+', '^']);
    const text = step > 0 ? '*q++' : '*--q';
    const at = (turn: number) => variable(text, element, `${arrayOf(element)}[${step > 0 ? turn : count - 1 - turn}]`);
    const other = this.pick(this.targets);
    const stores = this.oneIn(2);
    const each = (turn: number) =>
      stores
        ? this.assignment(at(turn), read(other))
        : this.assignment(other, binary(operator, read(other), read(at(turn))));
    const run = (state: State) => {
      for (let turn = 0; turn < count; turn++) each(turn).run(state);
    };
    const header = step > 0 ? `q = p + 0; q < p + ${count};` : `q = p + ${count}; q != p;`;
    return { text: `for (${header}) ${each(0).text}`, run };
  }

  private switchStatement(depth: number, inLoop: boolean): Statement {
    const value = binary('&', this.value(2), literal(this.pick([3, 7, 15, -1])));
    const base = this.pick([0, 0, -3, 250]);
    // An undefined label stands for `default`.
    const randomLabel = () => (this.oneIn(8) ? undefined : BigInt(base + this.below(10)));
    const labels = [...new Set(Array.from({ length: 1 + this.below(9) }, randomLabel))];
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
    const routine = this.pick(this.routines);
    const args = routine.parameters.map(() => this.value(2));
    const get = (state: State) => routine.call(state, valuesOf(args, state));
    return this.assignment(this.pick(this.targets), { text: callText(routine, args), type: routine.type, get });
  }

  private structureCopy(): Statement {
    const to = this.index(1);
    const from = this.index(1);
    const run = (state: State) => {
      const target = to.get(state);
      const source = from.get(state);
      for (const member of MEMBERS.keys())
        state.set(`s[${target}].m${member}`, state.get(`s[${source}].m${member}`) ?? 0n);
    };
    return { text: `s[${to.text}] = s[${from.text}];`, run };
  }

  private conditionalExit(): Statement {
    const test = this.condition(1);
    const word = this.pick(['break', 'continue'] as const);
    return { text: `if (${test.text}) ${word};`, run: (state) => (test.get(state) ? word : undefined) };
  }

  private expressionStatement(): Statement {
    const { text, get } = this.change(this.target(2));
    const run = (state: State) => {
      get(state);
    };
    return { text: `${text};`, run };
  }

  private ifStatement(test: Value, depth: number, inLoop: boolean): Statement {
    const yes = this.block(depth - 1, inLoop);
    const no = this.oneIn(2) ? undefined : this.block(depth - 1, inLoop);
    return {
      text: `if (${test.text}) ${yes.text}${no ? ` else ${no.text}` : ''}`,
      run: (state) => (test.get(state) ? yes.run(state) : no?.run(state)),
    };
  }

  /** The rolls above 10 make statements that hold others, and so need some depth left. */
  private statement(depth: number, inLoop: boolean): Statement {
    const roll = this.below(depth <= 0 ? 11 : 17);
    if (roll === 7) return this.nestedChange((changed) => this.assignment(this.pick(this.targets), changed));
    if (roll === 8) return this.walk();
    if (roll === 9 && !this.isLeaf)
      return this.routines.length > 0 && !this.oneIn(4) ? this.call() : this.structureCopy();
    if (roll === 10 && inLoop) return this.conditionalExit();
    if (roll <= 10) return this.expressionStatement();
    if (roll < 13) return this.loop(depth);
    if (roll === 13) return this.switchStatement(depth, inLoop);
    const compared = (changed: Value) =>
      binary(this.pick(RELATIONS), changed, this.oneIn(2) ? this.value(1) : literal(0));
    const test = roll === 14 ? this.nestedChange(compared) : this.value(2);
    return this.ifStatement(test, depth, inLoop);
  }

  /** Makes a function, whose result depends on every variable that it may change. */
  private routine(name: string, globals: Target[]): Routine {
    this.scope = `${name} `;
    this.isLeaf = this.below(3) === 0;
    this.types = this.isLeaf || this.below(2) ? SHORT_TYPES : TYPES;
    const element = this.pick(this.types);
    const type = this.pick(this.types);
    this.element = element;
    const own = (prefix: string, count: number) =>
      Array.from({ length: count }, (_, index) =>
        variable(prefix + index, this.pick(this.types), this.scope + prefix + index),
      );
    const parameters = own('x', 1 + this.below(3));
    const locals = own('v', 2 + this.below(3));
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

  /** Declares the globals, and gives them the same first values in `state`. */
  private data(globals: Target[], state: State) {
    const initial = (key: string, type: Type) =>
      literal(write(state, key, type, this.constant().get(state)), promoted(type)).text;
    const lines: string[] = [];
    for (const { text, type } of globals)
      lines.push(`${this.oneIn(4) ? 'direct ' : ''}${type.name} ${text} = ${initial(text, type)};`);
    for (const type of ARRAY_TYPES) {
      const values = Array.from({ length: LENGTH }, (_, index) => initial(`${arrayOf(type)}[${index}]`, type));
      lines.push(`${type.name} ${arrayOf(type)}[] = {${values.join(', ')}};`);
    }
    const members = MEMBERS.map(
      (type, index) => `${type.name} m${index}${FIELDS.includes(type) ? `: ${type.bits}` : ''};`,
    );
    return [...lines, `struct { ${members.join(' ')} } s[${LENGTH}];`];
  }

  program() {
    const state: State = new Map();
    const globals = TYPES.map((type, index) => variable(`g${index}`, type));
    const data = this.data(globals, state);
    for (const name of ['f0', 'f1', 'f2']) this.routines.push(this.routine(name, globals));

    // The model is run here, doing what the `main` below does.
    let hash = 0n;
    const note = (value: bigint) => {
      hash = BigInt.asUintN(32, hash * 31n + value);
    };
    const calls: string[] = [];
    for (const routine of this.routines) {
      const args = routine.parameters.map(() => this.constant());
      note(routine.call(state, valuesOf(args, state)));
      calls.push(`note(${callText(routine, args)});`);
    }
    const each = [...ARRAY_TYPES.map((type) => `${arrayOf(type)}[i]`), ...MEMBERS.map((_, index) => `s[i].m${index}`)];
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

export const randomProgram = (seed: number) => new ProgramMaker(seed).program();
