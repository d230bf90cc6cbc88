// Finds the instruction or directive that a mnemonic means in the absolute dialect, in any case. It also knows where
// Ferrite's mnemonics are not lwasm's, which matters for messages and for a macro that takes one as its name.
import { operationsOf, type Processor } from '../../../../chips/m6809/instructions';
import type { SourceLine } from '../source-line';
import type { Directives, Statement } from '../statement';

/** The 6309's instructions are always recognised, so that a source for the 6809 can be told why it cannot have one. */
const OPERATIONS = operationsOf('6309');
/** lwasm has none of these directives, so a source that is written for lwasm may have a macro of such a name. */
const FERRITE_ONLY = /^(rzb|lib|fail|rept|endr)$/i;
/** Ferrite lacks these directives and instructions of lwasm's. */
const LWASM_ONLY = /^(phase|dephase|reorg|rmw|macr|msg|setstr|includestr|extdep|\.bank|\.end)$/i;
const LWASM_ONLY_FOR = { '6809': /^(hcf|rhf|reset)$/i, '6309': /^(copy[-+]?|imp|implode|exp|expand|tfr[pmsr])$/i };

export function isOnlyInLwasm(mnemonic: string, processor: Processor): boolean {
  return LWASM_ONLY.test(mnemonic) || LWASM_ONLY_FOR[processor].test(mnemonic);
}

export class Mnemonics<Self> {
  /** What each spelling in the source has been found to mean. */
  private readonly bySpelling = new Map<string, Statement<Self> | undefined>();

  constructor(private readonly directives: Directives<Self>) {}

  find(mnemonic: string): Statement<Self> | undefined {
    let statement = this.bySpelling.get(mnemonic);
    if (!statement) {
      const key = mnemonic.toLowerCase();
      statement = Object.hasOwn(this.directives, key) ? this.directives[key] : OPERATIONS.get(key);
      this.bySpelling.set(mnemonic, statement);
    }
    return statement;
  }

  /** Whether both Ferrite and lwasm have an instruction or directive of this name. */
  isBuiltIn(mnemonic: string, processor: Processor): boolean {
    const operation = OPERATIONS.get(mnemonic.toLowerCase());
    if (operation) return operation.first.processor === '6809' || processor === '6309';
    return this.find(mnemonic) !== undefined && !FERRITE_ONLY.test(mnemonic);
  }

  whyUnknown({ label, mnemonic }: SourceLine, processor: Processor): string {
    if (/^[pvc]sect$/i.test(mnemonic)) return `"${mnemonic}" belongs to RMA ("ferrite rma")`;
    if (isOnlyInLwasm(mnemonic, processor)) return `"${mnemonic}" is lwasm's, and Ferrite lacks it`;
    // An instruction that is not indented becomes a label, and its operand is then taken for the mnemonic.
    if (this.find(label)) return `"${mnemonic}"; ${label} is in column 1, so it is a label`;
    return `"${mnemonic}"`;
  }
}
