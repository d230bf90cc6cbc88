// Tells which programs a makefile or a script builds, and from what. The file is read, and never run:
//
//   makefile.ts, dry-run.ts   a makefile, to the commands that make would give
//   shell.ts                  those commands or a script's lines, to words
//   tool-lines.ts             the words of a compiler, assembler or linker, to a step
//
// This file then traces the inputs of each link back through the steps to their sources.
import { extensionOf, stemOf } from '../../common/source-files';
import { folderPart, isPattern, lastPart, matchesName, normalPath, sameName } from '../paths';
import { Tree } from '../tree';
import { DryRun } from './dry-run';
import { Budget } from './limits';
import { logicalLines, Makefile } from './makefile';
import { plainScript, Shell } from './shell';
import { stepOf, type Step } from './tool-lines';

/** How one program is built. Every path is relative to the tree's root. */
export interface Recipe extends Pick<Step, 'includeFolders' | 'pragmas' | 'edition' | 'extraMemory'> {
  /** The name of the file that the program is written to, if the recipe gives one. */
  name?: string;
  /** Whether a plain `make` builds the program. A script builds all of its own. */
  isDefault: boolean;
  sources: RecipeSource[];
  /** The sources of the libraries that are built on the way. Only those that the program needs belong to it. */
  members: RecipeSource[];
  libraries: string[];
  /** The sources and libraries that were not found, as they were written. */
  missing: string[];
}

export interface RecipeSource {
  file: string;
  defines: Step['defines'];
}

export interface Recipes {
  recipes: Recipe[];
  /** What the reader had to do without, in sentences. */
  notes: string[];
}

const MAKEFILE_NAME = /^(gnu)?makefile([._-](?!hlp$|bak$|old$|am$|in$|doc$|txt$)\w+)?$|\.(mak|mk|make|makefile)$/i;
const SCRIPT_NAME = /^(compile|build|make|mk|link|comp|assemble)[\w-]*(\.(sh|bat|com|cmd|scr))?$|^make\.\w{2,}$|\.sh$/i;
/** Of several such files in one folder, those that match an earlier pattern here are believed first. */
const PREFERRED = [/^makefile$/i, /^compile(\.sh)?$/i, /^(?!gnu).*(makefile|\.mak$|\.mk$)/i, /^gnumakefile$/i, /./];
const OBJECT_EXTENSIONS = ['.r', '.o'];
const SOURCE_EXTENSIONS = ['.c', '.a', '.asm', '.as', '.s'];

/** Lists the files in the tree's root that may say how to build it, the most telling first. */
export function recipeFilesIn(tree: Tree): string[] {
  const isNamedSo = (name: string): boolean => MAKEFILE_NAME.test(name) || SCRIPT_NAME.test(name);
  const names = tree.filesIn('').filter((name) => isNamedSo(name) && !SOURCE_EXTENSIONS.includes(extensionOf(name)));
  const rankOf = (name: string): number => PREFERRED.findIndex((pattern) => pattern.test(name));
  return names.sort((left, right) => rankOf(left) - rankOf(right));
}

/** `isBuiltIn` says which objects and libraries the toolchain supplies. Throws a UserError if a limit is passed. */
export function readRecipes(tree: Tree, file: string, isBuiltIn: (name: string) => boolean): Recipes {
  const budget = new Budget();
  const { steps, defaults, sourceFolders, notes } = stepsOfFile(file, tree, budget);
  const ofLibraries = foldersOfUnmadeLibraries(steps, tree, isBuiltIn).flatMap((folder) =>
    librarySteps(folder, tree, budget),
  );
  const tracer = new Tracer([...steps, ...ofLibraries], tree, sourceFolders, isBuiltIn, budget);
  const links = steps.filter(({ kind }) => kind === 'link');
  return { recipes: links.map((link) => tracer.recipeFor(link, defaults.has(link))), notes };
}

interface Steps {
  steps: Step[];
  /** The steps that are taken when no target is named. */
  defaults: Set<Step>;
  sourceFolders: string[];
  notes: string[];
}

function stepsOfFile(file: string, tree: Tree, budget: Budget): Steps {
  const text = tree.text(file) ?? '';
  const hasRule = !text.startsWith('#!') && /^[\w$][^\n:#]*:.*\n[ \t]+\S/m.test(text);
  const read = MAKEFILE_NAME.test(file) || hasRule ? stepsOfMakefile : stepsOfScript;
  return read(file, text, tree, budget);
}

/** Lists the other folders in which the links expect a library that is not there, and that no step makes. */
function foldersOfUnmadeLibraries(steps: readonly Step[], tree: Tree, isBuiltIn: (name: string) => boolean): string[] {
  const made = new Set(steps.map(({ output = '' }) => lastPart(output).toLowerCase()));
  const folders = steps.flatMap(({ inputs, libraries, libraryFolders = [], folder }) => {
    const named = [...libraries, ...inputs.filter((input) => /\.l$|(^|\/)lib\w+\.a$/i.test(input))];
    const unmade = named.filter(
      (name) => !made.has(lastPart(name).toLowerCase()) && !isBuiltIn(name) && tree.written(name, folder) === undefined,
    );
    const places = unmade.length > 0 ? [...unmade.map(folderPart), ...libraryFolders] : [];
    return places.flatMap((place) => tree.written(place, folder, true) ?? []);
  });
  return [...new Set(folders)].filter((folder) => folder !== '');
}

/** Reads how a folder's own makefile or script builds its libraries. The steps' paths start in the given tree. */
function librarySteps(folder: string, tree: Tree, budget: Budget): Step[] {
  const own = new Tree(tree.files, tree.pathOf(folder));
  const file = recipeFilesIn(own).at(0);
  const steps = file === undefined ? [] : stepsOfFile(file, own, budget).steps;
  return steps
    .filter(({ kind }) => kind !== 'link')
    .map((step) => ({ ...step, folder: normalPath(folder, step.folder) }));
}

function stepsIn(lines: readonly string[], shell: Shell): Step[] {
  return lines.flatMap((line) => shell.commandsIn(line)).flatMap((command) => stepOf(command) ?? []);
}

function stepsOfScript(file: string, text: string, tree: Tree, budget: Budget): Steps {
  const steps = stepsIn(logicalLines(plainScript(file, text)), new Shell(tree, budget));
  return { steps, defaults: new Set(steps), sourceFolders: [], notes: [] };
}

function stepsOfMakefile(file: string, text: string, tree: Tree, budget: Budget): Steps {
  const makefile = new Makefile(file, text, tree, budget);
  const dryRun = new DryRun(makefile, tree, budget);
  // Each line of a recipe has a shell of its own.
  const stepsOfLine = (line: string): Step[] => stepsIn([line], new Shell(tree, budget));
  const made = new Set<string>();
  const stepsByGoal = dryRun.goals.map((goal) =>
    dryRun.jobsFor(goal, made).flatMap(({ target, commands, presumedLink }) => {
      const own = commands.flatMap(stepsOfLine);
      const steps = own.length === 0 && presumedLink !== undefined ? stepsOfLine(presumedLink) : own;
      return steps.map((step) => stepFor(target, step, steps.length === 1));
    }),
  );
  const notes = [
    ...makefile.missingIncludes.map((name) => `${file} includes ${name}, which is not here.`),
    ...Array.from(
      makefile.variables.unrunCommands,
      (command) => `${file} wants the output of "${command}", which was not run.`,
    ),
  ];
  return {
    steps: stepsByGoal.flat(),
    defaults: new Set(stepsByGoal.at(0)),
    sourceFolders: dryRun.sourceFolders,
    notes,
  };
}

function stepFor(target: string, step: Step, isOnly: boolean): Step {
  // Whatever its options were taken for, a command that makes an object links no program.
  const isForObject = OBJECT_EXTENSIONS.includes(extensionOf(target));
  const kind = isForObject && step.kind === 'link' ? 'compile' : step.kind;
  return { ...step, kind, output: step.output ?? (isOnly ? target : undefined) };
}

/** An object file or a library, and the step that makes it. */
interface Product {
  name: string;
  step: Step;
  inputs: string[];
}

function productsOf(step: Step): Product[] {
  const { kind, inputs, output } = step;
  if (kind === 'link') return [];
  const isNamed = kind === 'archive' || (inputs.length === 1 && OBJECT_EXTENSIONS.includes(extensionOf(output ?? '')));
  if (isNamed) return [{ name: output ?? '', step, inputs }];
  return inputs.flatMap((input) =>
    OBJECT_EXTENSIONS.map((extension) => ({ name: stemOf(input) + extension, step, inputs: [input] })),
  );
}

class Tracer {
  private readonly products: Product[];

  constructor(
    steps: readonly Step[],
    private readonly tree: Tree,
    private readonly sourceFolders: readonly string[],
    private readonly isBuiltIn: (name: string) => boolean,
    private readonly budget: Budget,
  ) {
    this.products = steps.flatMap(productsOf);
  }

  recipeFor(link: Step, isDefault: boolean): Recipe {
    const { output, pragmas, edition, extraMemory } = link;
    const name = output === undefined ? undefined : lastPart(output);
    const lists = { sources: [], members: [], libraries: [], missing: [], includeFolders: [] };
    const recipe: Recipe = { name, isDefault, pragmas, edition, extraMemory, ...lists };
    const visited = new Set<Product>();

    const trace = (input: string, step: Step, list: RecipeSource[]): void => {
      const products = this.productsCalled(input, step).filter((product) => product.step !== step);
      for (const product of products.filter((each) => !visited.has(each))) {
        visited.add(product);
        const into = product.step.kind === 'archive' ? recipe.members : list;
        for (const each of product.inputs) this.budget.nested('libraries', () => trace(each, product.step, into));
      }
      if (products.length === 0) this.addFile(input, step, recipe, list);
    };
    for (const input of [...link.inputs, ...link.libraries]) trace(input, link, recipe.sources);
    return recipe;
  }

  /** RDIR and `chd` put an object in a folder that the link may not name, so at a pinch the last name is enough. */
  private productsCalled(input: string, { folder }: Step): Product[] {
    this.budget.spend(this.products.length);
    const name = lastPart(input);
    if (isPattern(name)) return this.products.filter((product) => matchesName(name, lastPart(product.name)));
    const alike = this.products.filter((product) => sameName(lastPart(product.name), name));
    const path = normalPath(folder, input);
    const exact = alike.find((product) => sameName(normalPath(product.step.folder, product.name), path));
    return exact ? [exact] : alike.slice(0, 1);
  }

  private addFile(input: string, step: Step, recipe: Recipe, list: RecipeSource[]): void {
    const extension = extensionOf(input);
    const isObject = OBJECT_EXTENSIONS.includes(extension);
    // An object that no step makes is made from its source, where that is at hand.
    const stem = input.slice(0, input.length - extension.length);
    const sources = isObject ? SOURCE_EXTENSIONS.map((ending) => stem + ending) : [];
    const isStandard = this.isBuiltIn(input) && (isObject || extension === '.l');
    if (isStandard && (input.startsWith('/') || !isObject)) return;
    const file = [...sources, ...(isStandard ? [] : [input])].map((name) => this.find(name, step)).find(Boolean);

    if (file === undefined) {
      // Such a library is the Unix system's own.
      if (!isStandard && !/^lib\w+\.a$/.test(input)) recipe.missing.push(input);
    } else if (extension === '.l') {
      if (!recipe.libraries.includes(file)) recipe.libraries.push(file);
    } else if (!list.some((source) => source.file === file)) {
      list.push({ file, defines: step.defines });
      const folders = step.includeFolders.flatMap((folder) => this.tree.written(folder, step.folder, true) ?? []);
      recipe.includeFolders = [...new Set([...recipe.includeFolders, ...folders])];
    }
  }

  private find(name: string, { folder }: Step): string | undefined {
    const folders = [folder, '', ...this.sourceFolders];
    const names = folderPart(name) === '' ? [name] : [name, lastPart(name)];
    const places = names.flatMap((each) => folders.map((start) => this.tree.written(each, start)));
    return places.find((file) => file !== undefined);
  }
}
