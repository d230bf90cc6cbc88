// What a mnemonic means in the absolute dialect, and where Ferrite's mnemonics are not lwasm's.
import { operationsOf, type Operation, type Processor } from '../../../../chips/m6809/instructions';
import type { SourceLine } from '../source-line';

const OPERATIONS = operationsOf('6309');
/** lwasm has none of these, so a macro may take one as its name. */
const FERRITE_ONLY = /^(rzb|lib|fail|rept|endr)$/i;
const LWASM_ONLY = /^(phase|dephase|reorg|rmw|macr|msg|setstr|includestr|extdep|\.bank|\.end)$/i;
const LWASM_ONLY_FOR = { '6809': /^(hcf|rhf|reset)$/i, '6309': /^(copy[-+]?|imp|implode|exp|expand|tfr[pmsr])$/i };

export function runsOn({ first }: Operation, processor: Processor): boolean {
  return first.processor === '6809' || processor === '6309';
}

export function isOnlyInLwasm(mnemonic: string, processor: Processor): boolean {
  return LWASM_ONLY.test(mnemonic) || LWASM_ONLY_FOR[processor].test(mnemonic);
}

export class Mnemonics<Directive> {
  /** By the spelling in the source. */
  private readonly found = new Map<string, Directive | Operation | undefined>();

  constructor(private readonly directives: Record<string, Directive>) {}

  find(mnemonic: string): Directive | Operation | undefined {
    let statement = this.found.get(mnemonic);
    if (!statement) {
      const key = mnemonic.toLowerCase();
      statement = OPERATIONS.get(key) ?? (Object.hasOwn(this.directives, key) ? this.directives[key] : undefined);
      this.found.set(mnemonic, statement);
    }
    return statement;
  }

  /** Whether both Ferrite and lwasm have an instruction or directive of this name. */
  isBuiltIn(mnemonic: string, processor: Processor): boolean {
    const operation = OPERATIONS.get(mnemonic.toLowerCase());
    return operation ? runsOn(operation, processor) : this.find(mnemonic) !== undefined && !FERRITE_ONLY.test(mnemonic);
  }

  whyUnknown({ label, mnemonic }: SourceLine, processor: Processor): string {
    if (/^[pvc]sect$/i.test(mnemonic)) return `"${mnemonic}" belongs to RMA ("ferrite rma")`;
    if (isOnlyInLwasm(mnemonic, processor)) return `"${mnemonic}" is lwasm's, and Ferrite lacks it`;
    return this.find(label) ? `"${mnemonic}"; ${label} is in column 1, so it is a label` : `"${mnemonic}"`;
  }
}
