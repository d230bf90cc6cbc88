// Reads a makefile into its variables and rules. One reader takes both OS-9's make and GNU's, which differ little:
//
//   * A comment on OS-9       # a comment in either
//   RFILES = main.r \
//            text.r           a variable, continued on a second line
//   list: $(RFILES)           a rule: its targets, and their prerequisites
//     cc $(RFILES) -f=list    its recipe, which GNU's indents with a tab, and OS-9's with spaces too
//   .c.r:  or  %.r: %.c       a rule for any file of a kind
//
// A line that is none of these, nor one of GNU's directives, is passed over. dry-run.ts works out the commands.
import { splitLines } from '../../common/text';
import { isPattern, normalPath } from '../paths';
import type { Tree } from '../tree';
import type { Budget } from './limits';
import { stemIn, withStem, wordsOf } from './text-functions';
import { indexOutsideBrackets, splitArguments, Variables } from './variables';

export interface Rule {
  target: string;
  prerequisites: string[];
  /** The lines are not expanded until the target is made. The targets of one rule share the list. */
  recipe: string[];
  /** What `%` stands for, in a rule of the form `targets: %.r: %.c`. */
  stem?: string;
}

export interface Assignment {
  name: string;
  operator: string;
  text: string;
}

/** Matches `NAME = text`, and the same with any of GNU's other operators. */
const ASSIGNMENT = /^(?:(?:export|override|private)\s+)*([^\s:=]+?)\s*(:{0,3}=|[+?!]=)\s*(.*)$/;
const DIRECTIVE = /^(ifn?eq|ifn?def|else|endif|define|[-s]?include|vpath|export|unexport)(?=[\s(]|$)\s*(.*)$/;
const SUFFIX_RULE = /^(\.[a-z]\w*)(\.[a-z]\w*)?$/;
const BUILT_IN_VARIABLES = { CC: 'cc', AS: 'as', AR: 'ar', RC: 'rma', LC: 'cc', CURDIR: '.', PWD: '.' };

/** The lines of a conditional count in the state `active`. In `waiting` no branch has been taken yet. */
type Branch = 'active' | 'waiting' | 'done';

export class Makefile {
  readonly variables: Variables;
  /** The rules for named targets, by each target's normal path, in the order of their first mention. */
  readonly rules = new Map<string, Rule>();
  readonly patternRules: Rule[] = [];
  /** Assignments that hold only while one target, or any that matches a pattern, is made. */
  readonly targetAssignments: (Assignment & { target: string })[] = [];
  /** The folders that `vpath` names. */
  readonly searchFolders: string[] = [];
  readonly missingIncludes: string[] = [];
  private readonly branches: Branch[] = [];
  /** The rules whose recipe is being read, and the lines so far. */
  private open: { rules: Rule[]; recipe: string[] } | undefined;

  /** Throws a UserError if the text passes a limit. */
  constructor(
    name: string,
    text: string,
    private readonly tree: Tree,
    private readonly budget: Budget,
  ) {
    this.variables = new Variables(tree, budget, (evaluated) => this.read(evaluated));
    for (const [variable, value] of Object.entries({ ...BUILT_IN_VARIABLES, MAKEFILE_LIST: name }))
      this.variables.assign(variable, '=', value);
    this.read(text);
  }

  private read(text: string): void {
    const lines = logicalLines(text).values();
    for (const line of lines) {
      this.budget.spend(line.length);
      if (this.isRecipe(line)) {
        if (this.isActive) this.addToRecipe(line.trim());
        continue;
      }
      const statement = line.startsWith('*') ? '' : withoutComment(line).trim();
      const assignment = parseAssignment(statement);
      const directive = assignment ? null : DIRECTIVE.exec(statement);
      if (directive?.[1] === 'define') this.define(directive[2], lines);
      else if (directive) this.obey(directive[1], directive[2]);
      else if (!this.isActive || statement === '') continue;
      else if (assignment) this.assign(assignment);
      else this.readRule(statement);
    }
  }

  private get isActive(): boolean {
    return this.branches.every((branch) => branch === 'active');
  }

  /** GNU's makefiles indent assignments and directives with spaces, so such a line is no recipe. */
  private isRecipe(line: string): boolean {
    if (!this.open || !/^\s/.test(line)) return false;
    return line.startsWith('\t') || !(parseAssignment(line.trim()) ?? DIRECTIVE.test(line.trim()));
  }

  private addToRecipe(command: string): void {
    if (!this.open || command === '') return;
    this.open.recipe.push(command);
    for (const rule of this.open.rules) rule.recipe = this.open.recipe;
  }

  private assign({ name, operator, text }: Assignment): void {
    this.open = undefined;
    this.variables.assign(this.variables.expand(name), operator, text);
  }

  private define(heading: string, lines: Iterator<string, undefined>): void {
    const body: string[] = [];
    for (let line = lines.next().value; line !== undefined && line.trim() !== 'endef'; line = lines.next().value)
      body.push(line);
    const { name, operator } = parseAssignment(heading) ?? { name: heading, operator: '=' };
    if (this.isActive) this.assign({ name, operator, text: body.join('\n') });
  }

  private obey(directive: string, operand: string): void {
    if (directive.startsWith('if')) {
      this.branches.push(this.isActive ? this.branchFor(directive, operand) : 'done');
    } else if (directive === 'else') {
      const previous = this.branches.pop();
      const [, condition = '', test = ''] = DIRECTIVE.exec(operand) ?? [];
      if (previous) this.branches.push(previous === 'waiting' ? this.branchFor(condition, test) : 'done');
    } else if (directive === 'endif') {
      this.branches.pop();
    } else if (this.isActive && directive === 'vpath') {
      this.searchFolders.push(...wordsOf(this.variables.expand(operand).replaceAll(':', ' ')).slice(1));
    } else if (this.isActive && directive.endsWith('include')) {
      this.include(operand, directive === 'include');
    }
  }

  /** A plain `else` has an empty condition, which holds. */
  private branchFor(condition: string, operand: string): Branch {
    const { variables } = this;
    let isTrue = true;
    if (condition.endsWith('def')) {
      isTrue = variables.isSet(variables.expand(operand));
    } else if (condition.endsWith('eq')) {
      const quoted = Array.from(operand.matchAll(/(["'])(.*?)\1/g), (match) => match[2]);
      const sides = operand.startsWith('(') ? splitArguments(operand.slice(1, -1)) : quoted;
      const [left, right] = sides.map((side) => variables.expand(side.trim()));
      isTrue = left === right;
    }
    return isTrue === condition.startsWith('ifn') ? 'waiting' : 'active';
  }

  private include(operand: string, isRequired: boolean): void {
    this.open = undefined;
    this.guessRootVariable(operand);
    for (const name of wordsOf(this.variables.expand(operand))) {
      const files = name.startsWith('/') ? [] : this.variables.wildcard([name]);
      const texts = files.flatMap((file) => this.tree.text(this.tree.file(file) ?? file) ?? []);
      if (texts.length === 0 && isRequired) this.missingIncludes.push(operand);
      for (const text of texts) this.budget.nested('includes', () => this.read(text));
    }
  }

  /**
   * In `include $(TOP)/rules.mak`, the author's environment gave TOP. It is taken for a folder above with that file.
   */
  private guessRootVariable(operand: string): void {
    const [, variable, file] = /^\$[({](\w+)[)}]\/([^\s$]+)$/.exec(operand) ?? [];
    if (variable === undefined || this.variables.isSet(variable)) return;
    const root = this.tree.foldersAbove().find((folder) => this.tree.file(normalPath(folder, file)) !== undefined);
    if (root !== undefined) this.variables.assign(variable, ':=', root || '.');
  }

  private readRule(statement: string): void {
    this.open = undefined;
    const colon = indexOutsideBrackets(statement, ':');
    if (colon < 0) {
      // The line may be an `$(eval ...)`.
      this.variables.expand(statement);
      return;
    }
    const targets = wordsOf(this.variables.expand(statement.slice(0, colon)));
    const rest = statement.slice(colon).replace(/^::?\s*/, '');
    const semicolon = indexOutsideBrackets(rest, ';');
    const head = semicolon < 0 ? rest : rest.slice(0, semicolon);
    const assignment = parseAssignment(head);
    if (assignment) {
      for (const target of targets) this.targetAssignments.push({ ...assignment, target });
      return;
    }

    const [first, second] = this.variables.expand(head).split(':') as [string, string?];
    const written = wordsOf(second ?? first).filter((word) => word !== '|');
    const prerequisites = written.flatMap((word) => (isPattern(word) ? this.variables.wildcard([word]) : word));
    const pattern = second === undefined ? undefined : first.trim();
    this.open = { rules: targets.map((target) => this.addRule(target, prerequisites, pattern)), recipe: [] };
    if (semicolon >= 0) this.addToRecipe(rest.slice(semicolon + 1).trim());
  }

  private addRule(target: string, prerequisites: readonly string[], pattern: string | undefined): Rule {
    this.budget.spend(prerequisites.length);
    const [, from, to = ''] = SUFFIX_RULE.exec(target) ?? [];
    if (from !== undefined || target.includes('%')) {
      const rule: Rule =
        from === undefined
          ? { target, prerequisites: [...prerequisites], recipe: [] }
          : { target: `%${to}`, prerequisites: [`%${from}`], recipe: [] };
      this.patternRules.push(rule);
      return rule;
    }

    const rule = this.rules.get(normalPath(target)) ?? { target, prerequisites: [], recipe: [] };
    this.rules.set(normalPath(target), rule);
    const stem = pattern === undefined ? undefined : stemIn(pattern, target);
    rule.stem = stem ?? rule.stem;
    const added = prerequisites.map((name) => (stem === undefined ? name : withStem(name, stem)));
    // The first prerequisite, `$<`, must be that of the line with the recipe, which usually is the one with a source.
    const goesFirst = rule.recipe.length === 0 && rule.prerequisites.every((name) => /\.h$|makefile$/i.test(name));
    rule.prerequisites = goesFirst ? [...added, ...rule.prerequisites] : [...rule.prerequisites, ...added];
    return rule;
  }
}

/** Joins each line that ends in a backslash to the next. */
export function logicalLines(text: string): string[] {
  const lines: string[] = [];
  let isContinued = false;
  for (const physical of splitLines(text)) {
    const line = physical.trimEnd();
    const content = line.endsWith('\\') ? line.slice(0, -1).trimEnd() : line;
    if (isContinued) lines[lines.length - 1] += ` ${content.trimStart()}`;
    else lines.push(content);
    isContinued = line.endsWith('\\');
  }
  return lines;
}

function withoutComment(line: string): string {
  return line.replace(/(?<!\\)#.*/, '').replaceAll('\\#', '#');
}

function parseAssignment(statement: string): Assignment | undefined {
  const match = statement.includes('=') ? ASSIGNMENT.exec(statement) : null;
  return match ? { name: match[1], operator: match[2], text: match[3] } : undefined;
}
