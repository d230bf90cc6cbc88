// The parser of command-line options, for Ferrite's own commands and for the vintage tools. Their syntax fits no
// library: a tool takes `-o=x` beside `-t40` beside `-npw`, in any order among its operands.
import { UsageError } from './usage';

/**
 * - `flag` takes no value, and may share its dash with others: `-npw`.
 * - `value` has its value joined on, with or without an equals sign: `-o=x` or `-t40`.
 * - `separate` is like `value`, but may also take the next argument: `-o x`.
 * - `optional` is like `value`, but may stand alone.
 */
export type OptionKind = 'flag' | 'value' | 'separate' | 'optional';

export class Options<Name extends string> {
  readonly operands: string[] = [];
  /** The options are in the order in which they were given. A flag's value is empty. */
  readonly given: [name: Name, value: string][] = [];

  /** The keys of `kinds` are written with their dashes. With `stopAtOperand`, the first operand ends the options. */
  constructor(
    args: readonly string[],
    private readonly kinds: Record<Name, OptionKind>,
    stopAtOperand = false,
  ) {
    const rest = [...args];
    while (rest.length > 0) {
      const [arg] = rest.splice(0, 1);
      if (arg === '--') break;
      if (arg.startsWith('-') && arg !== '-') {
        this.parseOptions(arg, rest);
        continue;
      }
      this.operands.push(arg);
      if (stopAtOperand) break;
    }
    this.operands.push(...rest);
  }

  has(...names: Name[]): boolean {
    return this.all(...names).length > 0;
  }

  /** Returns the value of each use of any of these options. */
  all(...names: Name[]): string[] {
    return this.given.filter(([name]) => names.includes(name)).map(([, value]) => value);
  }

  /** Returns the value that was given last. */
  text(...names: Name[]): string | undefined {
    return this.all(...names).at(-1);
  }

  number(...names: Name[]): number | undefined {
    const text = this.text(...names);
    return text === undefined ? undefined : parseNumber(text, names[0]);
  }

  /** Returns the operands, if there are from `min` to `max` of them. `what` completes the message "name ...". */
  require(what: string, min: number, max = Infinity): string[] {
    if (this.operands.length < min) throw new UsageError(`name ${what}`);
    if (this.operands.length > max) throw new UsageError(`"${this.operands[max]}" is one operand too many`);
    return this.operands;
  }

  /**
   * Parses one argument, which may be several flags and then one option with a value. That may be taken from `rest`.
   */
  private parseOptions(arg: string, rest: string[]): void {
    let text = arg;
    while (text !== '-') {
      const name = this.nameAtStartOf(text);
      if (name === undefined) throw new UsageError(`unknown option ${arg}`);
      const tail = text.slice(name.length);
      const kind = this.kinds[name];
      if (kind === 'flag') {
        this.given.push([name, '']);
        text = `-${tail}`;
        continue;
      }
      const value = kind === 'separate' && tail === '' ? (rest.shift() ?? '') : tail.replace(/^=/, '');
      if (value === '' && kind !== 'optional') throw new UsageError(`${name} needs a value`);
      this.given.push([name, value]);
      return;
    }
  }

  /** The longest name wins, so that `-ix` is not taken for `-i` with the value `x`. */
  private nameAtStartOf(text: string): Name | undefined {
    const names = (Object.keys(this.kinds) as Name[]).filter((name) => startsWithOption(text, name));
    return names.sort((left, right) => right.length - left.length).at(0);
  }
}

/** A name that is a word, such as `--port`, cannot have a value joined on without an equals sign. */
function startsWithOption(text: string, name: string): boolean {
  const isWord = /^--../.test(name);
  return isWord ? text === name || text.startsWith(`${name}=`) : text.startsWith(name);
}

/** Takes decimal, hexadecimal after `$` or `0x`, and binary after `%`. `what` names the option for the message. */
export function parseNumber(text: string, what: string): number {
  const isNumber = /^-?(\d+|(\$|0x)[\da-f]+|%[01]+)$/i.test(text);
  const magnitude = Number(text.replace('-', '').replace('$', '0x').replace('%', '0b'));
  if (!isNumber || !Number.isSafeInteger(magnitude)) throw new UsageError(`${what} needs a number, not "${text}"`);
  return text.startsWith('-') ? -magnitude : magnitude;
}
