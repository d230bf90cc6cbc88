// Register allocation. The 6809 has one register to spare for variables, U, and a second, Y, in a function that needs
// no static data. Each is handed out in four steps:
//
//   1. Split the variables into webs, and estimate what a register would gain each (webs.ts).
//   2. Go through the webs from the best down, and take each that overlaps none taken before.
//   3. If together they gain no more than saving and restoring the register costs, leave the register unused.
//   4. Otherwise rewrite their statements to mention a storage that stands for the register.
//
// One register can thus serve a different variable in each loop.
import {
  anyNode,
  isDivision,
  isParameter,
  mapValue,
  SIZE,
  type Expression,
  type Routine,
  type Statement,
  type Storage,
} from './ir';
import { copyParameter, replaceVariable, unaliasedWords } from './variables';
import { websOf, type Web } from './webs';

type Register = NonNullable<Storage['register']>;

/** Roughly how many cycles it costs to save and restore a register. */
const SAVE_COST = 14;

/** The decision to keep a variable in a register throughout some statements. */
interface Placement extends Omit<Web, 'gain'> {
  register: Register;
}

interface Allocation {
  placements: Placement[];
  /** The registers that the function must save, in the order that they lie on the stack. */
  saved: Register[];
}

/** Whether a node needs Y to point to the static data. Library routines do, for their results and their errors. */
function needsDataBase(node: Expression): boolean {
  if (node.kind === 'address') return node.storage.space === 'data' || node.storage.space === 'direct';
  return node.kind === 'call' || SIZE[node.shape] > SIZE.word || isDivision(node);
}

/** Takes the webs in order, passing over any that shares a statement with one already taken. */
function chooseDisjoint(webs: readonly Web[]): Web[] {
  const chosen: Web[] = [];
  const occupied = new Set<number>();
  for (const web of webs) {
    if (web.statements.some((index) => occupied.has(index))) continue;
    chosen.push(web);
    for (const index of web.statements) occupied.add(index);
  }
  return chosen;
}

function allocateByGain(statements: readonly Statement[]): Allocation {
  const allocation: Allocation = { placements: [], saved: [] };
  const available: Register[] = anyNode(statements, needsDataBase) ? ['u'] : ['u', 'y'];
  let candidates = websOf(statements, unaliasedWords(statements))
    .filter(({ gain }) => gain > 0)
    .sort((left, right) => right.gain - left.gain);
  for (const register of available) {
    const chosen = chooseDisjoint(candidates);
    const totalGain = chosen.reduce((total, { gain }) => total + gain, 0);
    if (totalGain <= SAVE_COST) break;
    for (const web of chosen) allocation.placements.push({ ...web, register });
    allocation.saved.unshift(register);
    candidates = candidates.filter((web) => !chosen.includes(web));
  }
  return allocation;
}

/** In a fixed frame U is always saved, and holds just the variables that the source declares `register`. */
function allocateAsDeclared(statements: readonly Statement[], declared: readonly Storage[]): Allocation {
  const unaliased = unaliasedWords(statements);
  const placements: Placement[] = [];
  for (const variable of declared) {
    if (!variable.wantsRegister) continue;
    // A variable that the C never mentions may be there for #asm, which must still find it in U.
    const isMentioned = anyNode(statements, (node) => node.kind === 'address' && node.storage === variable);
    if (isMentioned && !unaliased.has(variable)) {
      variable.wantsRegister = false;
      continue;
    }
    // The debugger looks here for where the variable is.
    variable.register = 'u';
    placements.push({ variable, register: 'u', statements: [...statements.keys()], isPassed: isParameter(variable) });
  }
  return { placements, saved: ['u'] };
}

/** Rewrites a routine's statements to use registers, and returns the registers that the routine must save. */
export function allocateRegisters(routine: Routine, declared: readonly Storage[]): Register[] {
  const { statements, hasFixedFrame } = routine;
  const { placements, saved } = hasFixedFrame ? allocateAsDeclared(statements, declared) : allocateByGain(statements);
  const entry: Statement[] = [];
  for (const { variable, register, statements: indexes, isPassed } of placements) {
    const inRegister: Storage = { space: 'frame', label: '', size: SIZE.word, register };
    for (const index of indexes)
      statements[index] = mapValue(statements[index], (value) => replaceVariable(value, variable, inRegister));
    if (isPassed) entry.push(copyParameter(variable, inRegister, routine));
  }
  statements.unshift(...entry);
  return saved;
}
