// Reads an assembly source and all that it includes, without assembling it. Every line counts, whatever conditions
// stand round it, since judging those would take an assembly.
import type { Outline, OutlineContext } from '../../../common/outline';
import { Includes } from '../asm/includes';
import { isProgramName } from '../sdk/defs';

const INCLUDING_MNEMONIC = /^(use|lib|include)$/i;
const TEXT_MNEMONIC = /^(fc[csnz]|nam|ttl|error|warning)$/i;
/** OS-9's own names have a short prefix and then a dollar or a dot, as F$Link and D.Proc do. */
const SYSTEM_NAME = /(?<![\w$.'])[a-z]{1,4}[$.][\w$.]+/gi;
const MAX_INCLUDED_FILES = 1000;

/**
 * The needs are the names that look like the system's, and that the files do not define. Those of ordinary programs are
 * left out. The built-in defs have a driver's names too, but for those a system's own defs are the better source.
 */
export function readAssembly(
  file: string,
  { files, folder, options }: OutlineContext,
): Pick<Outline, 'includes' | 'missingIncludes' | 'needs'> {
  const includes = new Includes(files, (beside) => [beside, ...(options?.includeFolders ?? []), folder]);
  const paths = new Set([file]);
  const missing = new Set<string>();
  const labels = new Set<string>();
  const used = new Set<string>();
  // The loop also visits the paths that are added while it runs.
  for (const path of paths) {
    for (const { kind, label, mnemonic, text, operandStart } of includes.lines(path)) {
      if (kind !== 'statement') continue;
      labels.add(label.toLowerCase());
      const operand = /[^\s"]+/.exec(text.slice(operandStart))?.[0];
      if (operand === undefined || TEXT_MNEMONIC.test(mnemonic)) continue;
      if (!INCLUDING_MNEMONIC.test(mnemonic)) {
        for (const name of operand.match(SYSTEM_NAME) ?? []) used.add(name.toLowerCase());
        continue;
      }
      const found = includes.find(operand, path, [path]);
      if (found === undefined) missing.add(operand);
      else if (paths.size < MAX_INCLUDED_FILES) paths.add(found);
    }
  }
  const needs = [...used].filter((name) => !labels.has(name) && !isProgramName(name));
  return { includes: [...paths].slice(1), missingIncludes: [...missing], needs };
}
