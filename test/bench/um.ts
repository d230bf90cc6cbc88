import fs from 'node:fs';
import path from 'node:path';
import { ferriteUsage, inTurns, peer, report, usage } from './measuring';

/** A program's input, if it has any, is beside it in a .txt of the same name. */
export function um() {
  const [folder, interpreter] = [peer('UM_PROGRAMS'), peer('UM_INTERP')];
  for (const name of folder ? fs.readdirSync(folder).filter((name) => /\.umz?$/.test(name)) : []) {
    const [program, text] = [name, name.replace(/\w+$/, 'txt')].map((file) => path.resolve(folder!, file));
    const options = { input: fs.existsSync(text) ? fs.readFileSync(text) : '', runs: 1 };
    let megabytes = 0;
    const [ours, theirs] = inTurns(
      name.endsWith('z') ? 3 : 10,
      () => ({ megabytes } = ferriteUsage(['run', program], options)).cpu,
      () => (interpreter ? usage(interpreter, [program], options).cpu : 0),
    );
    report(
      `${name}, in ${Math.round(megabytes)} MB`,
      ours,
      interpreter ? ['um-interp', theirs] : undefined,
      'ms of CPU',
    );
  }
}
