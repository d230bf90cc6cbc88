// `ferrite dis`: disassembles OS-9 modules and Universal Machine programs. Toolchains do not import each other, so the
// OS-9 toolchain's own `dis` knows only the 6809, and the two are joined here.
import { Options } from '@core/common/options';
import { asText, deliver, type Tool } from '@core/common/tool';
import { UsageError } from '@core/common/usage';
import { dis as dis6809 } from '@core/toolchains/os9/commands/dis';
import { umasmToolchain as um } from '@core/toolchains/umasm/toolchain';

export const dis: Tool = {
  help: dis6809.help.replace('\n\n  -o', '\nA .um or .umz becomes source for "ferrite umasm".$&'),

  run(args, host) {
    const options = new Options(args, { '-o': 'separate', '--6309': 'flag' });
    const [file] = options.require('the file to disassemble', 1, 1);
    // A Universal Machine program is known by its file's name alone.
    if (!um.isProgram(new Uint8Array(0), file)) return dis6809.run(args, host);
    if (options.has('--6309')) throw new UsageError(`--6309 does not apply to ${file}, which is for the ${um.name}`);
    const text = asText(um.describe({ name: file, bytes: host.files.read(file) }));
    return deliver(host, text, options.text('-o'), [file]);
  },
};
