// Records what each name in UMASM means, for the editor (see common/names.ts). Labels, macros and sections are three
// name spaces, each of the whole program. A label in a macro's body is `label@serial` to the assembler, and so is apart
// from any other of its spelling.
import { NameRecorder, type NameKey } from '../../common/name-recorder';
import type { NameFacts, NameSyntax, Occurrence, Span } from '../../common/names';
import { splitLabels, type Macro } from './macros';
import { isIdentifier } from './parser';
import type { Token } from './tokens';

const SYNTAX: NameSyntax = {
  whyIllegal(text) {
    if (!/^[A-Za-z_]\w*$/.test(text))
      return 'is no name in UMASM: use letters, digits and _, and start with a letter or _';
    return isIdentifier({ kind: 'name', text }) ? undefined : 'is a reserved word of UMASM';
  },
  significantPart: (name) => name,
  endOfLayout: /["'#]|\/\//,
};

function spanOf(token: Token): Span {
  const { file, line, column, text } = token.written ?? token;
  return { file, line, column, text };
}

export class UmasmObserver {
  readonly recorder = new NameRecorder(SYNTAX);

  constructor(firstSection: string) {
    this.recorder.fixed.set(`section ${firstSection}`, 'is the section in which the program starts');
  }

  /** Is told of every statement of a file. Its names may lie beyond an error, or in a macro that is never called. */
  statement(tokens: readonly Token[]): void {
    for (const [index, token] of tokens.entries()) {
      if (!isIdentifier(token)) continue;
      const space = tokens.at(index + 1)?.text === '(' ? 'macro' : 'label';
      this.recorder.guess(`${space} ${token.text}`, spanOf(token));
      this.recorder.mention(spanOf(token));
    }
  }

  defineLabel(at: Token): void {
    this.note(`label ${at.text}`, at, 'definition', { kind: 'label', hasValue: true });
  }

  readonly useLabel = (at: Token): void => this.note(`label ${at.text}`, at, 'use');

  section(at: Token, isNew: boolean): void {
    this.note(`section ${at.text}`, at, isNew ? 'definition' : 'use', { kind: 'section' });
  }

  callMacro(at: Token): void {
    this.note(`macro ${at.text}`, at, 'use');
  }

  /** Is told of a macro at its `.endm`. */
  defineMacro({ name, parameters, body }: Macro, end: Token): void {
    const detail = `.macro ${name.text}(${parameters.map(({ text }) => text).join(', ')})`;
    this.note(`macro ${name.text}`, name, 'definition', { kind: 'macro', detail });

    const local = { owner: name.text, extent: { file: name.file, from: name.line, to: end.line } };
    const labels = body.flatMap((tokens) => splitLabels(tokens).labels);
    // A parameter hides a label of its spelling.
    const locals = new Map([...labels, ...parameters].map((token) => [token.text, token]));
    for (const token of locals.values())
      this.note(token, token, 'definition', { kind: parameters.includes(token) ? 'parameter' : 'label', ...local });
    for (const token of body.flat()) {
      const definition = locals.get(token.text);
      if (definition) this.note(definition, token, 'use');
    }
  }

  private note(key: NameKey, at: Token, role: Occurrence['role'], facts?: NameFacts): void {
    this.recorder.note(key, spanOf(at), role, facts);
  }
}
