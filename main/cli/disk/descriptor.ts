import { hex } from '@core/common/format';
import { startsWithModule } from '@core/formats/os9/module';
import { descriptorFields } from '@core/disks/rbf/describe/drive-table';
import {
  DEFAULT_HEADERS,
  editDescriptorModule,
  parseDescriptorModule,
  startsWith68kModule,
  writeDescriptorModule,
} from '@core/formats/rbf/descriptor-module';
import { splitImagePath } from '../../platform/files';
import { statOf } from '../../platform/host-files';
import { UsageError } from '@core/common/usage';
import { Options, parseNumber } from '@core/common/options';
import { requireNotInput } from '@core/common/tool';
import { isSameFile } from '../../platform/files';
import { complain } from '../output';
import { placeOf, show, type Context, type Subcommand } from './subcommand';

const LARGEST_DESCRIPTOR = 4096;

/** The module in a file, or a new one that suits an image. */
function moduleFrom(operand: string, options: Options<'-o' | '-n' | '-d'>, context: Context): Uint8Array {
  const inner = splitImagePath(operand)?.inner;
  const bytes =
    inner || (inner === undefined && (statOf(operand)?.size ?? 0) <= LARGEST_DESCRIPTOR)
      ? context.files.read(operand)
      : undefined;
  if (bytes && (inner || startsWithModule(bytes) || startsWith68kModule(bytes))) {
    if (options.has('-n') || options.has('-d'))
      throw new UsageError('-n and -d are for a new descriptor, made from an image');
    return bytes;
  }
  const { system, options: driveOptions } = placeOf(operand, context).disk.driver.descriptor;
  const names = { name: options.text('-n') ?? 'd0', driver: options.text('-d') ?? 'rb1773', fileManager: 'RBF' };
  return writeDescriptorModule({
    system,
    options: driveOptions,
    ...names,
    header: DEFAULT_HEADERS[system],
    extraOptions: new Uint8Array(0),
  });
}

export const descriptor: Subcommand = {
  summary: 'Show, change or make a device descriptor module',
  help: `[options] MODULE-OR-IMAGE [FIELD=VALUE...]

Reads an RBF descriptor of OS-9/6809 or OS-9/68000, or makes one that suits an image.

  -o=FILE    write the module, with the fields changed
  -n=NAME    the device's name, for a new one (d0)
  -d=DRIVER  its driver (rb1773)

Example: ferrite disk descriptor work.dsk PD_DRV=1 -n=d1 -o=d1.dd`,

  run(args, context) {
    const options = new Options(args, { '-o': 'value', '-n': 'value', '-d': 'value' });
    const [operand, ...settings] = options.require('a descriptor module or a disk image', 1);
    const values = settings.map((setting): [string, number] => {
      const [name, value] = setting.split('=');
      if (!value) throw new UsageError(`write a field as NAME=VALUE, not "${setting}"`);
      return [name, parseNumber(value, name)];
    });
    const original = moduleFrom(operand, options, context);
    const module = editDescriptorModule(original, operand, Object.fromEntries(values));
    const output = options.text('-o');
    if (output !== undefined) {
      if ((statOf(operand)?.size ?? 0) > original.length) requireNotInput({ isSameFile }, output, [operand]);
      return context.files.write(output, module);
    }
    if (values.length > 0) complain('this is how it would be; add -o=FILE to write it');
    const parsed = parseDescriptorModule(module, operand);
    show(context, [{ ...parsed, extraOptions: [...parsed.extraOptions] }], () => [
      `${parsed.name}: a descriptor for OS-9/${parsed.system === '68k' ? '68000' : '6809'}, file manager ${parsed.fileManager}, driver ${parsed.driver}`,
      ...Object.entries(parsed.header).map(([name, value]) => `  ${name.padEnd(11)}${`$${hex(value, 2)}`.padStart(9)}`),
      ...descriptorFields(parsed).map(
        ({ name, text, meaning }) => `  ${name.padEnd(11)}${text.padStart(9)}  ${meaning}`,
      ),
    ]);
  },
};
