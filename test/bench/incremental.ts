// What an edit costs in a project of 27 C files, in the toolchain and in the command. workbench.ts has the window's
// figures for the same project.
import fs from 'node:fs';
import { BuildCache } from '@core/common/build-cache';
import type { BuildRequest } from '@core/common/toolchain';
import { os9Toolchain } from '@core/toolchains/os9/toolchain';
import { Files } from '@main/platform/files';
import { EDITED, editedProject, withNumber } from './edited-project';
import { ferrite, ferriteUsage, inTurns, inWork, report, timed, WORK } from './measuring';

const { files, sources, output } = editedProject();
let edits = 0;

/** Changes one line of a file, to a text that it has not had before. */
function edit(name: string) {
  edits++;
  fs.writeFileSync(inWork(name), withNumber(files[name], edits));
}

function inToolchain() {
  const cache = new BuildCache();
  const build = (more: Partial<BuildRequest>) => () => {
    edit(EDITED);
    const request = { name: 'stages', sources: sources.map(inWork), folder: WORK, now: new Date(), files: new Files() };
    return timed(() => {
      const { diagnostics } = os9Toolchain.build({ ...request, ...more });
      if (diagnostics.length > 0) throw new Error(diagnostics[0].message);
    })();
  };
  const [key, oneFile, allFiles, changed, full] = inTurns(
    15,
    build({ purpose: 'check', cache }),
    build({ purpose: 'check', sources: [inWork(EDITED)] }),
    build({ purpose: 'check' }),
    build({ cache }),
    build({}),
  );
  report(`the check after a key, in ${sources.length} files`, key, ['checking that file alone', oneFile]);
  report('the same', key, ['checking them all', allFiles]);
  report('a build after a one-line change', changed, ['a full build', full]);
}

function inCommand() {
  const cpuOfRun = (cache: string, change: () => void) => () => {
    process.env.FERRITE_CACHE = cache;
    change();
    return ferriteUsage(['run', '.'], { runs: 1 }).cpu;
  };
  const cache = inWork('cache');
  const [uncached, first, changed, unchanged] = inTurns(
    5,
    cpuOfRun('off', () => {}),
    cpuOfRun(cache, () => fs.rmSync(cache, { recursive: true, force: true })),
    cpuOfRun(cache, () => edit(EDITED)),
    cpuOfRun(cache, () => {}),
  );
  const printed = ferrite('run', '.');
  if (printed !== output) throw new Error(`the program prints ${printed}, and not ${output}`);
  report('the first ferrite run', first, ['without a cache', uncached], 'ms of CPU');
  report('ferrite run after a one-line change', changed, ['without a cache', uncached], 'ms of CPU');
  report('ferrite run after no change', unchanged, ['without a cache', uncached], 'ms of CPU');
}

export function incremental() {
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(inWork(name), text);
  inToolchain();
  inCommand();
}
