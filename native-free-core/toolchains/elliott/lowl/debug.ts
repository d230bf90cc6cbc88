// What the debugger is told of a LOWL program beyond what it knows of any SIR: the two stacks, and the labels at which
// the program gives up its subroutines' returns.
import type { DebugInfo, DebugStack } from '../../../common/debug-info';
import { SIGNIFICANT_CHARACTERS } from '../sir/items';
import type { Statement } from './statements';

/** The argument of a jump that says whether it leaves its subroutine for good, as in `GO ERROR,12,E,X`. */
const EXIT_ARGUMENT = 2;

export function addLowlDebugInfo(debug: DebugInfo, statements: readonly Statement[]): void {
  // The run-time system comes first, and may have a name of its own that the program also uses.
  const addresses = new Map(debug.symbols.map(({ name, value }) => [name, value]));
  const addressOf = (name: string): number | undefined => addresses.get(name.slice(0, SIGNIFICANT_CHARACTERS));
  debug.escapes = [...new Set(escapeLabels(statements).flatMap((label) => addressOf(label) ?? []))];

  const [forward, start, backward, top] = ['FFPT', 'ZEND', 'LFPT', 'ZTOP'].map(addressOf);
  const stacks: DebugStack[] = [];
  if (forward !== undefined && start !== undefined)
    stacks.push({ name: 'FFPT', pointer: { data: forward }, base: start, growsUp: true });
  if (backward !== undefined && top !== undefined)
    stacks.push({ name: 'LFPT', pointer: { data: backward }, base: { data: top } });
  debug.stacks = stacks;
}

/** Lists the targets of the jumps that are marked E, and the labels of each CSS. */
function escapeLabels(statements: readonly Statement[]): string[] {
  return statements.flatMap(({ operation, args }, index) => {
    if (operation.startsWith('GO') && args[EXIT_ARGUMENT] === 'E') return [args[0]];
    const isOnCss = operation === 'LABEL' && statements.at(index + 1)?.operation === 'CSS';
    return isOnCss ? [args[0]] : [];
  });
}
