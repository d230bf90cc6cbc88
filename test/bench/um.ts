import fs from 'node:fs';
import path from 'node:path';
import { ferriteUsage, peer, report, usage } from './measuring';

/** A program's input, if it has any, is beside it in a .txt of the same name. */
export function um() {
  const [folder, interpreter] = [peer('UM_PROGRAMS'), peer('UM_INTERP')];
  for (const name of folder ? fs.readdirSync(folder).filter((name) => /\.umz?$/.test(name)) : []) {
    const [program, text] = [name, name.replace(/\w+$/, 'txt')].map((file) => path.resolve(folder!, file));
    const options = { input: fs.existsSync(text) ? fs.readFileSync(text) : '', runs: name.endsWith('z') ? 2 : 7 };
    const ours = ferriteUsage(['run', program], options);
    report(
      `${name}, in ${Math.round(ours.megabytes)} MB`,
      ours.cpu,
      interpreter ? ['um-interp', usage(interpreter, [program], options).cpu] : undefined,
      'ms of CPU',
    );
  }
}
