// `ferrite.json`. docs/ferrite.schema.json is made from the schema here.
import { findNodeAtLocation, getNodeValue, parseTree, printParseErrorCode, type ParseError } from 'jsonc-parser';
import { z } from 'zod';
import type { Diagnostic } from '../common/diagnostics';
import type { MachineProfile } from '../common/machine';
import type { Setting, SettingValues } from '../common/settings';
import { decodeText } from '../common/text';

export const PROJECT_VERSION = 1;
const MAX_NESTING = 32;

const path = z.string().min(1);

const commonSchema = z.strictObject({
  $schema: z.string().optional(),
  version: z.literal(PROJECT_VERSION).describe('The version of this format.'),
  name: z
    .string()
    .regex(/^[\w.$][\w.$-]*$/, 'use only letters, digits and _ . $ -')
    .optional()
    .describe("The program's name. By default, that of the first source."),
  sources: z.array(path).min(1).describe('Sources and object files, in link order.'),
  libraries: z.array(path).optional().describe('Libraries, in search order.'),
  options: z
    .strictObject({
      includeFolders: z.array(path).optional().describe('More folders to look in for included files.'),
      defines: z.record(z.string(), z.int()).optional().describe('Names that are defined before the first line.'),
      edition: z.int().min(0).max(255).optional().describe("Overrides the mainline's edition."),
      extraMemory: z.int().min(0).max(65535).optional().describe('Bytes added to the data area.'),
    })
    .optional(),
  gpm: z
    .strictObject({
      macros: z.array(path).optional().describe('Files of definitions, read before each source.'),
      characters: z.string().optional().describe('The warning characters, in the order of $<,;?!>.'),
    })
    .optional()
    .describe('Puts each source through the GPM before its assembler or compiler.'),
  output: path.optional().describe('Where "ferrite build" writes the program. By default, its name.'),
  install: z
    .string()
    .regex(/,/, 'write it as IMAGE,DIRECTORY')
    .optional()
    .describe('A directory in a disk image, as IMAGE,DIRECTORY, that a build also puts the program in.'),
  mounts: z
    .record(z.string().regex(/^\/?[A-Za-z][\w.]*$/), path)
    .optional()
    .describe('Disk images and folders by device name, such as "/d1".'),
  arguments: z.string().optional().describe('What the program is run with, unless other arguments are given.'),
});

export type ProjectFile = z.infer<typeof commonSchema> & { machine?: SettingValues };

/** The keys of `machine` are the settings of these machines. Each machine checks the range of its own numbers. */
export function projectSchema(machines: readonly MachineProfile[]): z.ZodType<ProjectFile> {
  const fields: Record<string, z.ZodType<string | number | undefined>> = {};
  for (const key of new Set(machines.flatMap(({ settings }) => settings.map((setting) => setting.key)))) {
    const uses = machines.flatMap(({ name, settings }) =>
      settings.filter((setting) => setting.key === key).map((setting) => ({ name, setting })),
    );
    const description = uses.map(({ name, setting }) => `${name}: ${setting.description}.`).join(' ');
    fields[key] = valueSchema(uses.map(({ setting }) => setting))
      .optional()
      .describe(description);
  }
  return commonSchema.extend({ machine: z.strictObject(fields).optional() });
}

/** A choice such as "905" is as likely to be written without its quotes. */
function valueSchema(settings: readonly Setting[]): z.ZodType<string | number> {
  const choices = settings.flatMap((setting) => (setting.kind === 'choice' ? setting.choices : []));
  if (choices.length === 0) return z.int().min(1);
  const numbers = choices.filter((choice) => /^\d+$/.test(choice)).map(Number);
  return z.literal([...choices, ...numbers], `use ${choices.map((choice) => `"${choice}"`).join(' or ')}`);
}

/** Comments and trailing commas are allowed. */
export function parseProjectFile(
  bytes: Uint8Array,
  file: string,
  machines: readonly MachineProfile[],
): { project?: ProjectFile; diagnostics: Diagnostic[] } {
  const { text } = decodeText(bytes, file);
  const at = (offset: number, message: string): Diagnostic => {
    const before = text.slice(0, offset).split('\n');
    return {
      severity: 'error',
      message,
      file,
      line: before.length,
      column: before[before.length - 1].length + 1,
      sourceText: text.split('\n')[before.length - 1],
    };
  };
  const tooDeep = firstTooDeep(text);
  if (tooDeep !== undefined) return { diagnostics: [at(tooDeep, `this nests more than ${MAX_NESTING} deep`)] };

  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true });
  if (!tree || errors.length > 0) {
    const cause =
      errors.length > 0
        ? printParseErrorCode(errors[0].error)
            .replace(/(?<=.)[A-Z]/g, ' $&')
            .toLowerCase()
        : 'it is empty';
    return { diagnostics: [at(errors.at(0)?.offset ?? 0, `this is not JSON: ${cause}`)] };
  }
  const version = findNodeAtLocation(tree, ['version']);
  if (version?.type === 'number' && version.value > PROJECT_VERSION) {
    return {
      diagnostics: [at(version.offset, `this is for a newer Ferrite; this one reads version ${PROJECT_VERSION}`)],
    };
  }

  const parsed = projectSchema(machines).safeParse(getNodeValue(tree), { jitless: true });
  if (parsed.success) return { project: parsed.data, diagnostics: [] };
  const diagnostics = parsed.error.issues.map((issue) => {
    const keys = [...issue.path, ...(issue.code === 'unrecognized_keys' ? [issue.keys[0]] : [])] as (string | number)[];
    const node = findNodeAtLocation(tree, keys);
    if (issue.code === 'unrecognized_keys')
      return at(node?.parent?.offset ?? 0, `there is no setting "${keys.join('.')}"`);
    const hint = keys[0] === 'version' ? `; add "version": ${PROJECT_VERSION}` : '';
    return at(
      node?.offset ?? 0,
      node ? `${keys.join('.') || 'the file'}: ${issue.message}` : `"${keys.join('.')}" is missing${hint}`,
    );
  });
  return { diagnostics };
}

/** The parser recurses, so depth is checked before it starts. */
function firstTooDeep(text: string): number | undefined {
  let depth = 0;
  for (const { 0: bracket, index } of text.matchAll(/[[\]{}]/g)) {
    depth = Math.max(0, depth + ('[{'.includes(bracket) ? 1 : -1));
    if (depth > MAX_NESTING) return index;
  }
  return undefined;
}
