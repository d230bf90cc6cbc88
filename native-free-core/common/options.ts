// The old tools' options fit no library: `-o=x` beside `-t40` beside `-npw`, in any order among the operands.
import { UsageError } from './usage';

/** `value` is joined on, with or without `=`; `separate` may also be the next argument; `optional` may be absent. */
export type OptionKind = 'flag' | 'value' | 'separate' | 'optional';

export class Options<Name extends string> {
  readonly operands: string[] = [];
  /** In the order given. */
  readonly given: [name: Name, value: string][] = [];

  /** Names are written with their dashes. With `stopAtOperand`, all from the first operand on are operands. */
  constructor(args: readonly string[], kinds: Record<Name, OptionKind>, stopAtOperand = false) {
    const names = (Object.keys(kinds) as Name[]).sort((left, right) => right.length - left.length);
    const rest = [...args];
    for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
      if (arg === '--' || !/^-./.test(arg)) {
        this.operands.push(...(arg === '--' ? [] : [arg]), ...(arg === '--' || stopAtOperand ? rest.splice(0) : []));
        continue;
      }
      for (let text = arg; text !== '-';) {
        const name = names.find(
          (name) => text.startsWith(name) && (!/^--../.test(name) || /^(=|$)/.test(text.slice(name.length))),
        );
        if (name === undefined) throw new UsageError(`unknown option ${arg}`);
        const tail = text.slice(name.length);
        const kind = kinds[name];
        const value =
          kind === 'flag' ? '' : kind === 'separate' && tail === '' ? (rest.shift() ?? '') : tail.replace(/^=/, '');
        if (value === '' && kind !== 'flag' && kind !== 'optional') throw new UsageError(`${name} needs a value`);
        this.given.push([name, value]);
        // Flags may share a dash.
        text = kind === 'flag' ? `-${tail}` : '-';
      }
    }
  }

  has(...names: Name[]): boolean {
    return this.all(...names).length > 0;
  }

  all(...names: Name[]): string[] {
    return this.given.filter(([name]) => names.includes(name)).map(([, value]) => value);
  }

  /** The last one given. */
  text(...names: Name[]): string | undefined {
    return this.all(...names).at(-1);
  }

  number(...names: Name[]): number | undefined {
    const text = this.text(...names);
    return text === undefined ? undefined : parseNumber(text, names[0]);
  }

  /** The operands, if there are from `least` to `most` of them. */
  require(what: string, least: number, most = Infinity): string[] {
    if (this.operands.length < least) throw new UsageError(`name ${what}`);
    if (this.operands.length > most) throw new UsageError(`"${this.operands[most]}" is one operand too many`);
    return this.operands;
  }
}

/** Decimal, `$` or `0x` hexadecimal, or `%` binary. */
export function parseNumber(text: string, what: string): number {
  const value = /^-?(\d+|(\$|0x)[\da-f]+|%[01]+)$/i.test(text)
    ? Number(text.replace('-', '').replace('$', '0x').replace('%', '0b'))
    : NaN;
  if (!Number.isSafeInteger(value)) throw new UsageError(`${what} needs a number, not "${text}"`);
  return text.startsWith('-') ? -value : value;
}
