// `ferrite run --tests FOLDER`: runs a program once for each pair of an input and its expected output, and reports
// each.
import { count } from '@core/common/format';
import { baseName } from '@core/common/source-files';
import { UserError } from '@core/common/user-error';
import type { Files } from '../platform/files';
import { foldersOf, isFolder, pathIn } from '../platform/folders';
import type { Launch } from '../session/launch';
import { pairsAmong, TestRun } from '../session/test-pairs';
import { print } from './output';

/** Returns the exit status, which is 0 only if every test has passed. Each test gets a fresh machine from `launch`. */
export async function runTests(
  folder: string,
  launch: () => Promise<Launch>,
  raw: boolean,
  files: Files,
): Promise<number> {
  if (!isFolder(folder, files)) throw new UserError(`${folder}: no such folder`);
  const items = foldersOf(files).list(folder);
  const pairs = pairsAmong(items.filter((item) => !item.isFolder).map(({ name }) => pathIn(folder, name)));
  if (pairs.length === 0)
    throw new UserError(`${folder} has no tests. A test is two files, NAME.0 and NAME.1, or NAME.in and NAME.out`);
  let failures = 0;
  for (const pair of pairs) {
    const [input, expected] = [pair.input, pair.expected].map((name) => ({ name, bytes: files.read(name) }));
    const { kind, message, details = [] } = await new TestRun(await launch(), { input, expected, raw }).finish();
    if (kind === 'passed') print(`pass  ${baseName(input.name)}`);
    else print([`FAIL  ${baseName(input.name)}: ${message}`, ...details]);
    if (kind !== 'passed') failures++;
  }
  print(`${pairs.length - failures} of ${count(pairs.length, 'test')} passed`);
  return failures === 0 ? 0 : 1;
}
