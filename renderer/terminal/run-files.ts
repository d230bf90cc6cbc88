// The command "Run with input…". The two files that were last chosen are remembered for each project.
import type { ChosenFiles, RunMode, TestFiles } from '@main/host/api';
import { useBuild } from '../build/build';
import { host } from '../host';
import type { Command } from '../ui/command';
import { showDialog } from '../ui/dialogs';
import { usePreference } from '../ui/preferences';
import RunFilesDialog from './RunFilesDialog.vue';

/** The preference holds this many of the latest choices, one on each line, with a tab between the two paths. */
const MAX_REMEMBERED = 8;

/** Returns the latest choice whose files are this project's and are still there, or else the project's first pair. */
function choiceAmong({ files, pairs }: TestFiles, remembered: readonly string[]): ChosenFiles {
  const isThere = (path: string): boolean => path === '' || files.includes(path);
  const paths = remembered.map((line) => line.split('\t')).find((both) => both.every(isThere));
  return paths ? { input: paths[0] || undefined, expected: paths[1] || undefined } : (pairs.at(0) ?? {});
}

async function runWithFiles(): Promise<void> {
  const build = useBuild();
  if (build.entry === undefined) return;
  const preference = usePreference('run-files', '');
  const remembered = preference.value.split('\n').filter((line) => line !== '');
  const found = await host.testFiles(build.entry);
  const props = { ...found, chosen: choiceAmong(found, remembered) };
  const result = await showDialog<{ files: ChosenFiles; mode: RunMode }>(RunFilesDialog, props);
  if (!result) return;
  const { input = '', expected = '' } = result.files;
  if (input !== '' || expected !== '')
    preference.value = [...new Set([`${input}\t${expected}`, ...remembered])].slice(0, MAX_REMEMBERED).join('\n');
  await build.run(result.mode, result.files);
}

export const runWithFilesCommand: Omit<Command, 'menu'> = {
  id: 'run-with-input',
  title: 'Run with input…',
  icon: 'beaker',
  shortcut: 'Alt+Shift+F5',
  enabled: () => useBuild().entry !== undefined,
  run: runWithFiles,
};
