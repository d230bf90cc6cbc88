// Works out the commands that make would give for a goal if nothing had been built yet, as `make -nB` prints them. No
// command is run.
import { extensionOf } from '../../common/source-files';
import { folderPart, lastPart, normalPath } from '../paths';
import type { Tree } from '../tree';
import type { Budget } from './limits';
import type { Makefile, Rule } from './makefile';
import { stemIn, withStem, wordsOf } from './text-functions';
import { NO_LOCALS, type Locals } from './variables';

/** The making of one target. */
export interface Job {
  target: string;
  commands: string[];
  /**
   * The command that would link the target's prerequisites, if they are objects, in case its own are not understood.
   */
  presumedLink?: string;
}

/** These stand in for make's own rules, and for those of an included file that is not at hand. */
const BUILT_IN_RULES = [
  ['%.r', '%.c', '$(CC) $(CPPFLAGS) $(CFLAGS) -r $<'],
  ['%.r', '%.a', '$(RC) $(RFLAGS) $< -o=$@'],
  ['%.o', '%.c', '$(CC) $(CPPFLAGS) $(CFLAGS) -c $< -o $@'],
  ['%', '%.asm', 'lwasm $(AFLAGS) $(ASFLAGS) $< -o$@'],
  ['%', '%.c', 'cc $(CPPFLAGS) $(CFLAGS) $(LFLAGS) $< $(LDLIBS) -f=$@'],
].map(([target, source, command]): Rule => ({ target, prerequisites: [source], recipe: [command] }));

const PRESUMED_LINK = 'cc $(CFLAGS) $(LFLAGS) $(LDFLAGS) $(LDLIBS) -f=$@';
const LINKED_EXTENSIONS = ['.r', '.o', '.ums'];
/** A target with one of these extensions is no program. */
const UNLINKED_EXTENSIONS = ['.r', '.o', '.l', '.a'];
/** How many implicit rules may follow one another, as in making x from x.o and that from x.c. */
const MAX_CHAIN = 2;

export class DryRun {
  /** The folders in which sources are looked for: OS-9's SDIR, and GNU's VPATH and vpath. */
  readonly sourceFolders: string[];
  private readonly implicitRules: Rule[];

  constructor(
    private readonly makefile: Makefile,
    private readonly tree: Tree,
    private readonly budget: Budget,
  ) {
    const named = makefile.variables.expand('$(SDIR) $(VPATH)').replaceAll(':', ' ');
    const folders = [...wordsOf(named), ...makefile.searchFolders];
    this.sourceFolders = folders.flatMap((folder) => tree.written(folder, '', true) ?? []);
    this.implicitRules = [...makefile.patternRules.filter(({ recipe }) => recipe.length > 0), ...BUILT_IN_RULES];
  }

  /** The goal that a plain `make` would make comes first. */
  get goals(): string[] {
    const targets = [...this.makefile.rules.values()].map(({ target }) => target);
    const chosen = wordsOf(this.makefile.variables.valueOf('.DEFAULT_GOAL'));
    return [...chosen, ...targets.filter((target) => !/^\.[^/]*$/.test(target))];
  }

  /** Returns the jobs for a goal, in order. It skips the targets in `made`, and adds to them. */
  jobsFor(goal: string, made: Set<string>): Job[] {
    const jobs: Job[] = [];
    const make = (target: string, inherited: Locals): void => {
      if (made.has(normalPath(target))) return;
      made.add(normalPath(target));
      const rule = this.ruleFor(target);
      if (!rule) return;
      const locals = this.localsFor(target, inherited);
      for (const prerequisite of rule.prerequisites) this.budget.nested('targets', () => make(prerequisite, locals));
      jobs.push(this.jobFor(rule, locals));
    };
    make(goal, NO_LOCALS);
    return jobs;
  }

  private ruleFor(target: string): Rule | undefined {
    const own = this.makefile.rules.get(normalPath(target));
    if (own && own.recipe.length > 0) return { ...own, target };
    // A program that is made of objects is linked from those, even if a source has its name.
    const implicit = own?.prerequisites.some(isLinked) ? undefined : this.implicitRuleFor(target, MAX_CHAIN);
    if (!implicit) return own;
    return { ...implicit, prerequisites: [...implicit.prerequisites, ...(own?.prerequisites ?? [])] };
  }

  private implicitRuleFor(target: string, chain: number): Rule | undefined {
    this.budget.spend(this.implicitRules.length);
    for (const rule of this.implicitRules) {
      const stem = stemIn(rule.target, target);
      // A rule for any name at all is not tried for a source or an object.
      if (!stem || (rule.target === '%' && /\.(c|h|a|asm|r|o)$/i.test(target))) continue;
      const prerequisites = rule.prerequisites.map((name) => withStem(name, stem));
      if (prerequisites.every((name) => this.canMake(name, chain))) return { ...rule, target, prerequisites, stem };
    }
    return undefined;
  }

  private canMake(name: string, chain: number): boolean {
    if (this.sourceFor(name) !== undefined || this.makefile.rules.has(normalPath(name))) return true;
    return chain > 1 && this.implicitRuleFor(name, chain - 1) !== undefined;
  }

  private sourceFor(name: string): string | undefined {
    const found = ['', ...this.sourceFolders].map((folder) => this.tree.written(name, folder));
    return found.find((file) => file !== undefined);
  }

  /** A target's own variables hold for its prerequisites too. */
  private localsFor(target: string, inherited: Locals): Locals {
    const { variables, targetAssignments } = this.makefile;
    const locals = new Map(inherited);
    this.budget.spend(targetAssignments.length);
    for (const { target: pattern, name, operator, text } of targetAssignments) {
      if (stemIn(pattern, target) === undefined) continue;
      const before = operator === '+=' ? variables.valueOf(name, locals) : '';
      locals.set(name, `${before} ${variables.expand(text, locals)}`.trim());
    }
    return locals;
  }

  private jobFor({ target, prerequisites, recipe, stem }: Rule, inherited: Locals): Job {
    const paths = [...new Set(prerequisites)].map((name) => (isLinked(name) ? name : (this.sourceFor(name) ?? name)));
    const all = paths.join(' ');
    const locals = new Map([
      ...inherited,
      ['@', target],
      ['@D', folderPart(target) || '.'],
      ['@F', lastPart(target)],
      ['*', stem ?? target.slice(0, target.length - extensionOf(target).length)],
      ['<', paths.at(0) ?? ''],
      ['^', all],
      ['+', all],
      ['?', all],
    ]);
    const expand = (text: string): string => this.makefile.variables.expand(text, locals);
    // The signs before a command only say whether to show it, and whether it may fail.
    const commands = recipe.flatMap((line) => expand(line).split('\n')).map((line) => line.replace(/^[-@+:\s]+/, ''));
    const isProgram = paths.some(isLinked) && !UNLINKED_EXTENSIONS.includes(extensionOf(target));
    return { target, commands, presumedLink: isProgram ? `${expand(PRESUMED_LINK)} ${all}` : undefined };
  }
}

function isLinked(name: string): boolean {
  return LINKED_EXTENSIONS.includes(extensionOf(name));
}
