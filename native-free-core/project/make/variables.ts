// A makefile's variables, and the expansion of text that refers to them: `$X`, `$(NAME)`, `${NAME:.c=.r}` and GNU's
// `$(function a,b)`. Nothing is ever run, so `$(shell ...)` gives only what can be read off its command.
import { isPattern } from '../paths';
import type { Tree } from '../tree';
import type { Budget } from './limits';
import { textFunctions, wordsOf } from './text-functions';

/** The automatic variables of a rule, the variable of a `foreach` and the like. They hide others of their names. */
export type Locals = ReadonlyMap<string, string>;

export const NO_LOCALS: Locals = new Map();

/** Finds the first of some characters that stands outside all brackets. Returns -1 if there is none. */
export function indexOutsideBrackets(text: string, characters: string, start = 0): number {
  let depth = 0;
  for (let index = start; index < text.length; index++) {
    const character = text[index];
    if (depth === 0 && characters.includes(character)) return index;
    if (character === '(' || character === '{') depth++;
    else if ((character === ')' || character === '}') && depth > 0) depth--;
  }
  return -1;
}

export function splitArguments(text: string): string[] {
  const args: string[] = [];
  let start = 0;
  for (let comma = indexOutsideBrackets(text, ','); comma >= 0; comma = indexOutsideBrackets(text, ',', start)) {
    args.push(text.slice(start, comma));
    start = comma + 1;
  }
  return [...args, text.slice(start)];
}

export class Variables {
  /** The commands of `$(shell ...)` whose output could not be told. */
  readonly unrunCommands = new Set<string>();
  /** A variable that was set with `:=` is held expanded. Any other is expanded at each use. */
  private readonly values = new Map<string, { text: string; isExpanded: boolean }>();
  private readonly functions: ReturnType<typeof textFunctions>;

  constructor(
    private readonly tree: Tree,
    private readonly budget: Budget,
    /** Reads the text of an `$(eval ...)` as part of the makefile. */
    private readonly evaluate: (text: string) => void,
  ) {
    this.functions = textFunctions(budget);
  }

  /** Whether the variable has any text, as `ifdef` asks. */
  isSet(name: string): boolean {
    return Boolean(this.values.get(name)?.text);
  }

  assign(name: string, operator: string, text: string): void {
    const old = this.values.get(name);
    if (operator === '?=' && old) return;
    if (operator === '!=') {
      this.values.set(name, { text: this.outputOf(this.expand(text)), isExpanded: true });
    } else if (operator === '+=' && old) {
      const whole = `${old.text} ${old.isExpanded ? this.expand(text) : text}`.trimStart();
      this.budget.spend(text.length);
      this.values.set(name, { ...old, text: whole });
    } else {
      const isExpanded = operator.startsWith(':');
      this.values.set(name, { text: isExpanded ? this.expand(text) : text, isExpanded });
    }
  }

  valueOf(name: string, locals: Locals = NO_LOCALS): string {
    const local = locals.get(name);
    if (local !== undefined) return local;
    const value = this.values.get(name);
    if (!value) return '';
    return value.isExpanded ? value.text : this.expand(value.text, locals);
  }

  expand(text: string, locals: Locals = NO_LOCALS): string {
    this.budget.spend(text.length);
    let result = '';
    let position = 0;
    for (let dollar = text.indexOf('$'); dollar >= 0; dollar = text.indexOf('$', position)) {
      result += text.slice(position, dollar);
      const next = text.charAt(dollar + 1);
      const isBracketed = next === '(' || next === '{';
      const end = isBracketed ? indexOutsideBrackets(text, ')}', dollar + 2) : dollar + 1;
      // The rest of the line is lost in a reference that is never closed.
      if (end < 0) return result;
      const reference = isBracketed ? text.slice(dollar + 2, end) : next;
      const value = next === '$' ? '$' : this.budget.nested('variables', () => this.reference(reference, locals));
      this.budget.spend(value.length);
      result += value;
      position = end + 1;
    }
    return result + text.slice(position);
  }

  /** Expands the patterns among some names. A pattern that matches nothing is dropped. */
  wildcard(names: readonly string[]): string[] {
    return names.flatMap((name) => {
      this.budget.spend();
      if (isPattern(name)) return this.tree.matching(name);
      return (this.tree.file(name) ?? this.tree.folder(name)) === undefined ? [] : [name];
    });
  }

  private reference(text: string, locals: Locals): string {
    const call = /^([a-z-]+)\s+/.exec(text);
    if (call) return this.call(call[1], splitArguments(text.slice(call[0].length)), locals);

    const name = this.expand(text, locals);
    const substitution = /^([^:]+):([^=]*)=(.*)$/.exec(name);
    if (substitution) {
      const [, variable, from, to] = substitution;
      const stem = from.includes('%') ? '' : '%';
      return this.functions.get('patsubst')?.(stem + from, stem + to, this.valueOf(variable, locals)) ?? '';
    }
    // In one make for OS-9, `$(RDIR/)` is RDIR with a slash after it, or nothing if RDIR is empty.
    if (!name.endsWith('/')) return this.valueOf(name, locals);
    const folder = this.valueOf(name.slice(0, -1), locals).trim();
    return folder === '' ? '' : `${folder}/`;
  }

  /** A function that is unknown, or that only prints, gives nothing. */
  private call(name: string, args: readonly string[], locals: Locals): string {
    const argument = (index: number): string => this.expand(args.at(index) ?? '', locals);
    const all = (): string[] => args.map((_, index) => argument(index));
    switch (name) {
      case 'if':
        return argument(argument(0).trim() === '' ? 2 : 1);
      case 'or':
        return all().find((value) => value.trim() !== '') ?? '';
      case 'and':
        return all().every((value) => value.trim() !== '') ? argument(args.length - 1) : '';
      case 'foreach':
        return this.foreach(argument(0).trim(), argument(1), args.slice(2).join(','), locals);
      case 'call': {
        const numbered = all().map((value, index) => [String(index), value] as const);
        return this.valueOf(numbered[0][1].trim(), new Map([...locals, ...numbered]));
      }
      case 'eval':
        this.evaluate(all().join(','));
        return '';
      case 'value':
        return this.values.get(argument(0))?.text ?? '';
      case 'origin':
        return this.values.has(argument(0)) ? 'file' : 'undefined';
      case 'wildcard':
        return this.wildcard(wordsOf(argument(0))).join(' ');
      case 'shell':
        return this.outputOf(all().join(','));
      default:
        return this.functions.get(name)?.(...all()) ?? '';
    }
  }

  private foreach(variable: string, list: string, body: string, locals: Locals): string {
    const results = wordsOf(list).map((word) => this.expand(body, new Map([...locals, [variable, word]])));
    return results.join(' ');
  }

  /** Knows the commands with which makefiles list their sources. */
  private outputOf(command: string): string {
    const [program, ...args] = wordsOf(command.replace(/['"\\]/g, ''));
    const isSimple = !/[|;&<>`]/.test(command);
    if (isSimple && program === 'pwd') return '.';
    if (isSimple && program === 'ls') return this.wildcard(args).join(' ');
    if (isSimple && program === 'echo')
      return args.flatMap((arg) => (isPattern(arg) ? this.wildcard([arg]) : arg)).join(' ');
    const search = /^(\S+)(?: -type f)? -i?name (\S+)(?: -type f)?$/.exec(args.join(' '));
    if (isSimple && program === 'find' && search) return this.wildcard([`${search[1]}/**/${search[2]}`]).join(' ');
    this.unrunCommands.add(command.trim());
    return '';
  }
}
