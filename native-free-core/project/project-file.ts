// The format of `ferrite.json`, which says what a project is built from and how it is run, and the parser of that file.
// docs/ferrite.schema.json is made from the schema here, so the descriptions are what editors show.
import {
  findNodeAtLocation,
  getNodeValue,
  parseTree,
  printParseErrorCode,
  type Node,
  type ParseError,
} from 'jsonc-parser';
import { z } from 'zod';
import type { Diagnostic } from '../common/diagnostics';
import type { MachineProfile } from '../common/machine';
import type { Setting, SettingValues } from '../common/settings';
import { decodeText } from '../common/text';

export const PROJECT_VERSION = 1;
const MAX_NESTING = 32;

const path = z.string().min(1);
const defines = z.record(z.string(), z.union([z.int(), z.string()], 'use a whole number or a text'));

const commonSchema = z.strictObject({
  $schema: z.string().optional(),
  version: z.literal(PROJECT_VERSION).describe('The version of this format.'),
  name: z
    .string()
    .regex(/^[\w.$][\w.$-]*$/, 'use only letters, digits and _ . $ -')
    .optional()
    .describe("The program's name. By default, that of the first source."),
  sources: z
    .array(path)
    .min(1)
    .optional()
    .describe(
      'Sources and object files, in link order. A pattern such as "*.c" or "src/**/*.a" stands for several. By default, they are worked out.',
    ),
  libraries: z.array(path).optional().describe('Libraries, in search order.'),
  options: z
    .strictObject({
      includeFolders: z.array(path).optional().describe('More folders to look in for included files.'),
      defines: defines
        .optional()
        .describe('Names that are defined before the first line. Only C takes a text as a value.'),
      sourceDefines: z.record(path, defines).optional().describe('Further defines for single sources, by file.'),
      pragmas: z
        .array(z.string().min(1))
        .optional()
        .describe('Switches for details of the assembly language, such as "symbolcase" or "6309".'),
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
  boot: path
    .optional()
    .describe('A bootable disk image. The program runs on its system, on a Color Computer. The image is not changed.'),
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

/** Something wrong with the file, at an offset in its text. */
interface Fault {
  offset: number;
  message: string;
}

/** Comments and trailing commas are allowed. The result has either a project or errors, each at its line and column. */
export function parseProjectFile(
  bytes: Uint8Array,
  file: string,
  machines: readonly MachineProfile[],
): { project?: ProjectFile; diagnostics: Diagnostic[] } {
  const { text } = decodeText(bytes, file);
  const failure = (faults: Fault[]): { diagnostics: Diagnostic[] } => ({
    diagnostics: faults.map((fault) => diagnosticFor(fault, text, file)),
  });

  const tooDeep = firstTooDeep(text);
  if (tooDeep !== undefined) return failure([{ offset: tooDeep, message: `this nests more than ${MAX_NESTING} deep` }]);

  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true });
  if (!tree || errors.length > 0) return failure([syntaxFault(errors.at(0))]);

  // A newer format may have keys that are unknown here, and complaints about those would only mislead.
  const version = findNodeAtLocation(tree, ['version']);
  if (version?.type === 'number' && version.value > PROJECT_VERSION) {
    const message = `this is for a newer Ferrite; this one reads version ${PROJECT_VERSION}`;
    return failure([{ offset: version.offset, message }]);
  }

  const parsed = projectSchema(machines).safeParse(getNodeValue(tree), { jitless: true });
  if (!parsed.success) return failure(parsed.error.issues.map((issue) => schemaFault(issue, tree)));
  return { project: parsed.data, diagnostics: [] };
}

function syntaxFault(error: ParseError | undefined): Fault {
  if (!error) return { offset: 0, message: 'this is not JSON: it is empty' };
  return { offset: error.offset, message: `this is not JSON: ${describeJsonError(error)}` };
}

/** Makes words of the JSON parser's name for an error: "CommaExpected" becomes "comma expected". */
export function describeJsonError({ error }: ParseError): string {
  const words = printParseErrorCode(error).replace(/\B[A-Z]/g, ' $&');
  return words.toLowerCase();
}

function schemaFault(issue: z.core.$ZodIssue, tree: Node): Fault {
  const keys = issue.path as (string | number)[];
  if (issue.code === 'unrecognized_keys') {
    const unknown = [...keys, issue.keys[0]];
    const property = findNodeAtLocation(tree, unknown)?.parent;
    return { offset: property?.offset ?? 0, message: `there is no setting "${unknown.join('.')}"` };
  }
  const name = keys.join('.');
  const node = findNodeAtLocation(tree, keys);
  if (node) return { offset: node.offset, message: `${name || 'the file'}: ${issue.message}` };
  const hint = keys[0] === 'version' ? `; add "version": ${PROJECT_VERSION}` : '';
  return { offset: 0, message: `"${name}" is missing${hint}` };
}

function diagnosticFor({ offset, message }: Fault, text: string, file: string): Diagnostic {
  const linesBefore = text.slice(0, offset).split('\n');
  const line = linesBefore.length;
  const column = linesBefore[line - 1].length + 1;
  return { severity: 'error', message, file, line, column, sourceText: text.split('\n')[line - 1] };
}

/** Finds the first bracket that nests too deep. The parser recurses, so this is checked before it starts. */
function firstTooDeep(text: string): number | undefined {
  let depth = 0;
  for (const { 0: bracket, index } of text.matchAll(/[[\]{}]/g)) {
    depth = Math.max(0, depth + ('[{'.includes(bracket) ? 1 : -1));
    if (depth > MAX_NESTING) return index;
  }
  return undefined;
}
