// `ferrite disk descriptor` shows, changes or makes a device descriptor: the small module that tells OS-9 the name,
// driver and geometry of a drive. Someone who attaches a new disk to a real system needs one that suits it.
import { hex } from '@core/common/format';
import { Options, parseNumber } from '@core/common/options';
import { requireNotInput } from '@core/common/tool';
import { UsageError } from '@core/common/usage';
import { descriptorFields } from '@core/disks/rbf/describe/drive-table';
import { startsWithModule } from '@core/formats/os9/module';
import {
  DEFAULT_HEADERS,
  editDescriptorModule,
  parseDescriptorModule,
  startsWith68kModule,
  writeDescriptorModule,
  type DescriptorModule,
} from '@core/formats/rbf/descriptor-module';
import { isSameFile, splitImagePath } from '../../platform/files';
import { statOf } from '../../platform/host-files';
import { complain } from '../output';
import { fieldRow, placeOf, show, SYSTEM_NAMES, type Context, type Subcommand } from './subcommand';

/** A host file larger than this is taken for an image without being read. */
const MAX_DESCRIPTOR_BYTES = 4096;

/** Returns the module that an operand names, or a new one that suits the image that it names. */
function moduleFrom(operand: string, options: Options<'-o' | '-n' | '-d'>, context: Context): Uint8Array {
  const existing = existingModule(operand, context);
  if (existing) {
    if (options.has('-n', '-d')) throw new UsageError('-n and -d are for a new descriptor, made from an image');
    return existing;
  }
  const drive = placeOf(operand, context).disk.driver.descriptor;
  return writeDescriptorModule({
    ...drive,
    name: options.text('-n') ?? 'd0',
    driver: options.text('-d') ?? 'rb1773',
    fileManager: 'RBF',
    header: DEFAULT_HEADERS[drive.system],
    extraOptions: new Uint8Array(0),
  });
}

/** Returns undefined if the operand is an image, as `IMAGE` or `IMAGE,`. */
function existingModule(operand: string, { files }: Context): Uint8Array | undefined {
  const inside = splitImagePath(operand);
  if (inside) return inside.inner === '' ? undefined : files.read(operand);
  if (hostSizeOf(operand) > MAX_DESCRIPTOR_BYTES) return undefined;
  const bytes = files.read(operand);
  return startsWithModule(bytes) || startsWith68kModule(bytes) ? bytes : undefined;
}

const hostSizeOf = (file: string): number => statOf(file)?.size ?? 0;

function parseSetting(setting: string): [name: string, value: number] {
  const [name, value] = setting.split('=');
  if (!value) throw new UsageError(`write a field as NAME=VALUE, not "${setting}"`);
  return [name, parseNumber(value, name)];
}

function describeModule(module: DescriptorModule): string[] {
  const { name, system, fileManager, driver, header } = module;
  return [
    `${name}: a descriptor for ${SYSTEM_NAMES[system]}, file manager ${fileManager}, driver ${driver}`,
    ...Object.entries(header).map(([field, value]) => fieldRow({ name: field, text: `$${hex(value, 2)}` })),
    ...descriptorFields(module).map(fieldRow),
  ];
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
    const values = settings.map(parseSetting);
    const original = moduleFrom(operand, options, context);
    const module = editDescriptorModule(original, operand, Object.fromEntries(values));
    const output = options.text('-o');
    if (output !== undefined) {
      // A module may be edited in place, but must not replace the image that it was made from.
      if (hostSizeOf(operand) > original.length) requireNotInput({ isSameFile }, output, [operand]);
      context.files.write(output, module);
      return;
    }
    if (values.length > 0) complain('this is how it would be; add -o=FILE to write it');
    const parsed = parseDescriptorModule(module, operand);
    show(context, [{ ...parsed, extraOptions: [...parsed.extraOptions] }], () => describeModule(parsed));
  },
};
