// The fields of the settings form: which of them a project has, what their pickers offer, and how each is turned from
// its value in ferrite.json into text and back.
import type { MachineProfile } from '@core/common/machine';
import type { Setting } from '@core/common/settings';
import { extensionOf } from '@core/common/source-files';
import { looksLikeImage } from '@core/disks/containers/extensions';
import { folderPart } from '@core/project/paths';
import type { ProjectView } from '@main/host/api';

export interface Field {
  /** The keys that lead to the value in ferrite.json. */
  key: string[];
  label: string;
  hint: string;
  kind: keyof typeof PARSERS;
  /** The field takes one of these values and no other. */
  choices?: readonly string[];
  /** The field is a list of these, each with a checkbox. */
  switches?: readonly { name: string; description: string }[];
  /** A picker beside the field offers these, given the field's text. */
  offers?: (text: string) => string[];
  /** A field that the target has no use for is shown only if the file sets it. */
  applies?: boolean;
}

export function linesOf(text: string): string[] {
  const lines = text.split('\n').map((line) => line.trim());
  return lines.filter((line) => line !== '');
}

/** Reads lines of the form `name=value` into an object. */
function parsePairs(lines: readonly string[], parseValue: (text: string) => unknown): Record<string, unknown> {
  const pairs = lines.map((line) => {
    const [name, value = ''] = line.split(/\s*=\s*(.*)/);
    return [name, parseValue(value)] as const;
  });
  return Object.fromEntries(pairs);
}

/** Reads a decimal number, or a hexadecimal one after `$` or `0x`. Other text is kept as it is. */
function parseNumber(text: string): unknown {
  const isNumber = /^(-?(0|[1-9]\d*)|(\$|0x)[\da-f]+)$/i.test(text.trim());
  return isNumber ? Number(text.replace('$', '0x')) : text;
}

/** A name that is defined without a value is 1. */
const parseDefines = (lines: readonly string[]): object => parsePairs(lines, (value) => parseNumber(value || '1'));

/** Reads lines of the form `file: NAME=value`. */
function parseSourceDefines(text: string): object {
  const byFile = new Map<string, string[]>();
  for (const line of linesOf(text)) {
    const [file, define = ''] = line.split(/\s*:\s*(.*)/);
    byFile.set(file, [...(byFile.get(file) ?? []), ...linesOf(define)]);
  }
  return Object.fromEntries(Array.from(byFile, ([file, defines]) => [file, parseDefines(defines)]));
}

/** Each kind of field has a function that turns its text into the value for the file. */
const PARSERS = {
  text: (text: string) => text,
  number: parseNumber,
  list: linesOf,
  paths: (text: string) => parsePairs(linesOf(text), String),
  defines: (text: string) => parseDefines(linesOf(text)),
  sourceDefines: parseSourceDefines,
};

/** An empty field gives null, which removes the setting. */
export function valueOf({ kind }: Field, text: string): unknown {
  return text.trim() === '' ? null : PARSERS[kind](text);
}

export const isMultiline = ({ kind }: Field): boolean => kind !== 'text' && kind !== 'number';

type Stored = string | number | string[] | { [name: string]: Stored };

function linesFor(value: Stored): string[] {
  if (typeof value !== 'object') return [String(value)];
  if (Array.isArray(value)) return value;
  return Object.entries(value).flatMap(([name, inner]) =>
    linesFor(inner).map((line) => (typeof inner === 'object' ? `${name}: ${line}` : `${name}=${line}`)),
  );
}

/** Returns what some settings have for a field, as the form shows it. */
export function textOf({ key }: Field, settings: object | null | undefined): string {
  let found: unknown = settings;
  for (const name of key) found = (found as Record<string, unknown> | null | undefined)?.[name];
  return found === undefined ? '' : linesFor(found as Stored).join('\n');
}

export interface FormContext {
  /** The project is unknown while no source is open, and then the form has every field. */
  project?: ProjectView;
  machine?: MachineProfile;
  /** The files that the pickers choose from, as paths from the project's folder. */
  files: readonly string[];
  stated: { machine?: object } | null;
}

export function fieldsFor(context: FormContext): Field[] {
  const { project, machine, stated } = context;
  const all = [...buildFields(context), ...(machine?.settings.map(machineField) ?? []), ...runFields(context)];
  // What the file sets for another machine is shown too, so that it can be cleared.
  const strays = Object.keys(stated?.machine ?? {})
    .filter((key) => !machine?.settings.some((setting) => setting.key === key))
    .map((key): Field => ({
      key: ['machine', key],
      label: `Machine ${key}`,
      hint: 'This machine has none',
      kind: 'text',
    }));
  const isSet = (field: Field): boolean =>
    textOf(field, stated) !== '' || textOf(field, project?.findings?.settings) !== '';
  return [...all.filter((field) => field.applies !== false || isSet(field)), ...strays];
}

function unlisted(items: readonly string[]): (text: string) => string[] {
  return (text) => items.filter((item) => !linesOf(text).includes(item));
}

function buildFields({ project, files }: FormContext): Field[] {
  const withExtension = (extensions: readonly string[] = []): string[] =>
    files.filter((file) => extensions.includes(extensionOf(file)));
  const sources = withExtension(project?.sourceExtensions);
  const patterns = sources.filter((file) => !file.includes('/')).map((file) => `*${extensionOf(file)}`);
  const folders = files.map(folderPart).filter((folder) => folder !== '');
  const applies = project ? project.options !== undefined : true;
  return [
    { key: ['name'], label: 'Program name', hint: "By default, the first source's", kind: 'text' },
    {
      key: ['sources'],
      label: 'Sources',
      hint: 'In link order. By default, they are worked out',
      kind: 'list',
      offers: unlisted([...sources, ...new Set(patterns)]),
    },
    {
      key: ['libraries'],
      label: 'Libraries',
      hint: 'In search order',
      kind: 'list',
      offers: unlisted(withExtension(project?.options?.libraryExtensions)),
      applies,
    },
    {
      key: ['options', 'includeFolders'],
      label: 'Include folders',
      hint: 'One on each line',
      kind: 'list',
      offers: unlisted([...new Set(folders)]),
      applies,
    },
    { key: ['options', 'defines'], label: 'Defines', hint: 'DEBUG=1', kind: 'defines', applies },
    {
      key: ['options', 'sourceDefines'],
      label: 'For one source',
      hint: 'main.c: DEBUG=1',
      kind: 'sourceDefines',
      applies: false,
    },
    {
      key: ['options', 'pragmas'],
      label: 'Pragmas',
      hint: 'One on each line',
      kind: 'list',
      switches: project?.options?.pragmas,
      applies,
    },
    {
      key: ['options', 'extraMemory'],
      label: 'Extra memory',
      hint: 'Bytes added to the data area',
      kind: 'number',
      applies,
    },
    { key: ['options', 'edition'], label: 'Edition', hint: "By default, the mainline's", kind: 'number', applies },
  ];
}

function runFields({ machine, files }: FormContext): Field[] {
  const images = files.filter((file) => looksLikeImage(file));
  const hasDrives = machine?.deviceKinds.includes('drive');
  const mountsFor = (text: string): string[] => {
    let drive = 1;
    while (new RegExp(`^/?d${drive}\\s*=`, 'im').test(text)) drive++;
    return images.filter((image) => !text.includes(`=${image}`)).map((image) => `/d${drive}=${image}`);
  };
  return [
    {
      key: ['arguments'],
      label: 'Arguments',
      hint: 'What Run starts with',
      kind: 'text',
      applies: machine?.takesArguments,
    },
    { key: ['mounts'], label: 'Mounts', hint: '/d1=work.dsk', kind: 'paths', offers: mountsFor, applies: hasDrives },
    {
      key: ['boot'],
      label: 'Run on',
      hint: 'A disk to boot, such as system.dsk',
      kind: 'text',
      offers: unlisted(images),
      applies: hasDrives,
    },
    { key: ['output'], label: 'Output', hint: 'Where a build writes the program', kind: 'text' },
    {
      key: ['install'],
      label: 'Install into',
      hint: 'work.dsk,CMDS',
      kind: 'text',
      offers: unlisted(images.map((image) => `${image},CMDS`)),
      applies: hasDrives,
    },
  ];
}

function machineField(setting: Setting): Field {
  const key = ['machine', setting.key];
  const { label } = setting;
  if (setting.kind === 'choice')
    return { key, label, hint: 'Automatic, or as the status bar says', kind: 'text', choices: setting.choices };
  return { key, label, hint: `Sets ${setting.description}; by default ${setting.default}`, kind: 'number' };
}
