// Records what each name in a C file means, for the editor (see common/names.ts). The preprocessor and the parser call
// an observer as they declare names and look them up. An ordinary compilation has no observer.
//
// A token from a macro has the place of the call, which suits diagnostics. The observer goes by `Token.written`
// instead, which is where the word stands in the macro's body or among its arguments.
import { FROM_SETTINGS, NameRecorder, type NameKey } from '../../../common/name-recorder';
import { spanWithin, type Extent, type NameFacts, type NameSyntax, type Occurrence } from '../../../common/names';
import { KEYWORDS, type Context } from './front/context';
import type { Parameter } from './front/declarators';
import { labelOf } from './front/linkage';
import { Scopes, type Declared, type Meaning } from './front/scopes';
import { LATER_KEYWORDS } from './front/specifiers';
import { describeType, type Layout, type Member } from './front/types';
import { spell } from './preprocess/lexer';
import { quotedParameters, type Macro } from './preprocess/macros';
import { Reporter, significant, SIGNIFICANT_LENGTH, type Token } from './preprocess/token';

type Role = Occurrence['role'];

const PREPROCESSOR_WORDS = new Set(['defined', '__LINE__', '__FILE__', '__VA_ARGS__']);
const LIKENESS = "Microware's C tells names apart by their first eight characters.";
const MAX_SHOWN_BODY = 200;

export const C_SYNTAX: NameSyntax = {
  whyIllegal(name) {
    if (!/^[A-Za-z_]\w*$/.test(name)) return 'is no name in C: use letters, digits and _, and start with a letter or _';
    const isReserved = KEYWORDS.has(name) || LATER_KEYWORDS.has(name) || PREPROCESSOR_WORDS.has(name);
    return isReserved ? 'is a reserved word of C' : undefined;
  },
  significantPart: significant,
  likeness: LIKENESS,
  linkerName: labelOf,
  endOfLayout: /["']|\/[*/]/,
};
/** The blanks after a macro's parameter that stands inside quotes are part of the string. */
const QUOTED_SYNTAX: NameSyntax = { ...C_SYNTAX, endOfLayout: /^/ };

export class CObserver {
  readonly recorder = new NameRecorder(C_SYNTAX);
  /** The functions and variables that have labels in the assembly. */
  readonly linked = new Set<Declared>();
  /** The lines of #asm that are compiled. */
  readonly assembly: Token[] = [];
  /** The compiler keeps no tags of enumerations, so their scopes are kept here. */
  readonly enumerations = new Scopes<Token>(new Reporter());
  private readonly definedMacros: Macro[] = [];
  /** The function whose definition is being read. */
  private enclosing: { owner: string; extent: Extent } | undefined;
  /** The labels of that function, by the part of each that counts. */
  private labels = new Map<string, string>();

  constructor(private readonly unit: string) {}

  /** Is told of two spellings that this compiler tells apart, but Microware's would take for one name. */
  readonly clash = (one: string, other: string): void => {
    this.recorder.clashes.add(`${[one, other].sort().join(' and ')} would be one name. ${LIKENESS}`);
  };

  /** Is told of every line, whether or not a conditional leaves it out. */
  line(tokens: readonly Token[]): void {
    const isDirective = tokens[0].text === '#';
    if (isDirective && tokens.at(1)?.text === 'include' && tokens.at(2)?.kind !== 'name') return;
    for (const { kind, written } of isDirective ? tokens.slice(2) : tokens) {
      if (kind === 'name' && written) this.recorder.mention(written);
    }
  }

  assemblyLine(line: Token, isActive: boolean): void {
    const { written, text } = line;
    if (isActive) this.assembly.push(line);
    if (isActive || !written || text.startsWith('*')) return;
    for (const match of text.matchAll(/[A-Za-z_]\w*/g))
      this.recorder.mention(spanWithin(written, match.index, match[0]));
  }

  /** `list` has the tokens between the macro's name and its body. */
  defineMacro(macro: Macro, list: readonly Token[]): void {
    const { name, body } = macro;
    const parameters = list.filter(({ kind }) => kind === 'name');
    this.definedMacros.push(macro);
    const heading = macro.parameters ? `${name.text}(${macro.parameters.join(', ')})` : name.text;
    const detail = `#define ${heading} ${spell(body).slice(0, MAX_SHOWN_BODY)}`.trim();
    if (name.written) this.note(this.macroKey(name.text), name, 'definition', { kind: 'macro', detail });
    else this.recorder.fixed.set(this.macroKey(name.text), FROM_SETTINGS);

    const { file, line } = name.written ?? name;
    const extent = { file, from: line, to: body.at(-1)?.written?.line ?? line };
    for (const parameter of parameters) {
      this.note(parameter, parameter, 'definition', { kind: 'parameter', owner: name.text, extent });
      for (const token of body) if (token.text === parameter.text) this.note(parameter, token, 'use');
      for (const other of parameters) this.checkLikeness(parameter.text, other.text);
    }
    for (const { token, word, index } of quotedParameters(macro)) {
      const parameter = parameters.find(({ text }) => text === word);
      if (parameter && token.written)
        this.recorder.note(parameter, spanWithin(token.written, index, word), 'use', undefined, QUOTED_SYNTAX);
    }
  }

  /** `name` is the macro's own spelling. No such macro need be defined, as after #ifdef. */
  useMacro(at: Token, name: string): void {
    this.note(this.macroKey(name), at, 'use', { kind: 'macro' });
  }

  /** Is told of a macro's argument that is copied into a string. */
  quote(argument: readonly Token[]): void {
    for (const { kind, written } of argument) if (kind === 'name' && written) this.recorder.quoted.push(written);
  }

  checkLikeness(one: string, other: string | undefined): void {
    if (other === undefined || one === other || one.length < SIGNIFICANT_LENGTH) return;
    if (significant(one) === significant(other)) this.clash(one, other);
  }

  beginFunction(name: Token): void {
    const { file, line } = name.written ?? name;
    this.enclosing = { owner: name.text, extent: { file, from: line, to: Infinity } };
    this.labels = new Map();
  }

  endFunction(end: Token): void {
    if (this.enclosing) this.enclosing.extent.to = (end.written ?? end).line;
    this.enclosing = undefined;
  }

  /** Is told of each name in a list of parameters, even if no body follows. */
  listParameter({ name: at, type }: Parameter, earlier: readonly Parameter[]): void {
    if (!at) return;
    if (earlier.some(({ name }) => name?.text === at.text))
      this.recorder.clashes.add(`${at.text} would name two parameters, on line ${at.line}.`);
    const { file, line } = at.written ?? at;
    const detail = type && describeType(type, at.text);
    this.note(at, at, 'declaration', { kind: 'parameter', detail, extent: { file, from: line, to: line } });
  }

  /** Is told of the declaration that gives a type to a name in an old-style list. */
  typeParameter(at: Token, listed: Token): void {
    this.note(listed, at, 'declaration');
  }

  defineLocal(declared: Declared): void {
    const { at, name, type, storage } = declared;
    const kind = storage.position === undefined ? 'local variable' : 'parameter';
    this.note(declared, at, 'definition', {
      kind,
      detail: describeType(type, name),
      hasValue: true,
      ...this.enclosing,
    });
  }

  /** Is told of a function, or of a variable that is external or at file level. */
  declareLinked(at: Token, declared: Declared, role: Role): void {
    const { name, type, internal } = declared;
    const isFunction = type.kind === 'function';
    const kind = `${internal ? 'static ' : ''}${isFunction ? 'function' : 'variable'}`;
    this.linked.add(declared);
    this.note(declared, at, role, { kind, detail: describeType(type, name), hasValue: !isFunction });
  }

  /** `replaced` is what the name has meant so far in the same scope, since a typedef may be repeated. */
  defineMeaning(at: Token, meaning: Exclude<Meaning, Declared>, replaced?: Meaning): void {
    if (replaced) this.recorder.join(replaced, meaning);
    const facts =
      meaning.kind === 'typedef'
        ? { kind: 'type', detail: `typedef ${describeType(meaning.type, at.text)}` }
        : { kind: 'enumeration constant', detail: `${at.text} = ${meaning.value}` };
    this.note(meaning, at, 'definition', { ...facts, ...this.enclosing });
  }

  use(at: Token, meaning: Meaning): void {
    // A function that is called without a declaration has a label all the same.
    if (meaning.kind === 'variable' && meaning.at === at && meaning.storage.label !== '')
      this.declareLinked(at, meaning, 'use');
    else this.note(meaning, at, 'use');
  }

  tag(at: Token, layout: Layout, role: Role): void {
    const detail = describeType({ kind: 'structure', layout });
    this.note(layout, at, role, { kind: 'tag', detail, ...this.enclosing });
  }

  enumerationTag(at: Token, isDefinition: boolean): void {
    const known = isDefinition ? this.enumerations.in('here', at.text) : this.enumerations.exactly(at.text);
    if (!known) this.enumerations.declare(at.text, at);
    const facts = { kind: 'tag', detail: `enum ${at.text}`, ...this.enclosing };
    this.note(known ?? at, at, isDefinition ? 'definition' : 'use', facts);
  }

  defineMember({ at, name, type, offset }: Member, layout: Layout): void {
    const owner = describeType({ kind: 'structure', layout });
    const detail = `${describeType(type, name)}, at offset ${offset}`;
    this.note(at, at, 'definition', { kind: 'member', detail, owner, hasValue: true });
  }

  /** A member that is reached through something other than its structure may belong to several. */
  useMember(at: Token, members: readonly Member[]): void {
    for (const member of members) this.note(member.at, at, 'use');
  }

  label(at: Token, label: object, role: Role): void {
    this.checkLikeness(at.text, this.labels.get(significant(at.text)));
    this.labels.set(significant(at.text), at.text);
    this.note(label, at, role, { kind: 'label', ...this.enclosing });
  }

  /** Looks up, in the scopes as they stand, the names in tokens that the parser does not read. */
  guess(tokens: readonly Token[], { names, tags, members }: Context): void {
    for (const [index, { kind, text, written }] of tokens.entries()) {
      if (kind !== 'name' || written?.text !== text) continue;
      const before = index > 0 ? tokens[index - 1].text : '';
      let key: NameKey | undefined;
      if (before === '.' || before === '->') {
        const namesakes = members.exactly(text) ?? [];
        key = namesakes.length === 1 ? namesakes[0].at : undefined;
      } else if (before === 'struct' || before === 'union') {
        const type = tags.exactly(text);
        key = type?.kind === 'structure' ? type.layout : undefined;
      } else if (before !== 'goto') {
        key = before === 'enum' ? this.enumerations.exactly(text) : names.exactly(text);
      }
      if (key) this.recorder.guess(key, written);
    }
  }

  /** Gives the words in macros that were never called the meanings that they have at the end of the file. */
  finish(context: Context): void {
    const macroNames = new Set(this.definedMacros.map(({ name }) => name.text));
    const isMacro = ({ text }: Token): boolean => macroNames.has(text);
    for (const { body } of this.definedMacros) {
      for (const { written } of body.filter(isMacro)) {
        if (written) this.recorder.guess(this.macroKey(written.text), written);
      }
      const others = body.map((token) => (isMacro(token) ? { ...token, written: undefined } : token));
      this.guess(others, context);
    }
  }

  /** Every definition of a macro in one file's compilation is one name, since #undef and #ifdef tie them together. */
  private macroKey(name: string): string {
    return `${this.unit} macro ${name}`;
  }

  private note(key: NameKey, { text, written }: Token, role: Role, facts?: NameFacts): void {
    if (written?.text !== text) this.recorder.fixed.set(key, 'is put together by ## in a macro');
    if (written) this.recorder.note(key, written, role, facts);
  }
}
