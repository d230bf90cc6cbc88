// The `ferrite disk` subcommands that make images: format for an empty one, convert for a copy in another container,
// and gen to make one bootable.
import { count } from '@core/common/format';
import { Options } from '@core/common/options';
import { requireNotInput } from '@core/common/tool';
import { unknownName, UsageError } from '@core/common/usage';
import type { ContainerFormat } from '@core/disks/containers/container';
import { containerForName } from '@core/disks/containers/extensions';
import { installBootFile, installBootTrack } from '@core/disks/rbf/boot';
import { CONTAINER_FORMATS, conversionLosses, inContainer } from '@core/disks/rbf/convert';
import { ImageDriver } from '@core/disks/rbf/driver/image-driver';
import { formatVolume } from '@core/disks/rbf/format';
import { FORMAT_PRESETS, type FormatOptions } from '@core/disks/rbf/format-options';
import { Os9Error } from '@core/formats/os9/errors';
import { isSameHostFile, statOf } from '../../platform/host-files';
import { now } from '../../platform/time';
import { contentsOfImage, formatImage, saveImage } from '../../platform/whole-images';
import { complain, print } from '../output';
import { placeOf, show, type Subcommand } from './subcommand';

/** The short options are ToolShed's, and the long ones are Ferrite's own. */
const FORMAT_OPTIONS = {
  '-e': 'flag',
  '-q': 'flag',
  '-k': 'flag',
  '-4': 'flag',
  '-9': 'flag',
  '-sd': 'flag',
  '-dd': 'flag',
  '-ss': 'flag',
  '-ds': 'flag',
  '-dr': 'flag',
  '-n': 'separate',
  '-t': 'value',
  '-st': 'value',
  '-sz': 'value',
  '-sa': 'value',
  '-i': 'value',
  '-l': 'value',
  '-c': 'value',
  '-bs': 'value',
  '--preset': 'separate',
  '--container': 'separate',
  '--force': 'flag',
} as const;

/** Returns the container that the user has named, or else the one that the file's name suggests. */
function containerOf(file: string, name: string | undefined): ContainerFormat {
  if (name === undefined) return containerForName(file);
  const format = CONTAINER_FORMATS.find((known) => known === name.toLowerCase());
  if (!format) throw unknownName('container', name, CONTAINER_FORMATS);
  return format;
}

/** An image may be written as `IMAGE,`, which is how its root is named elsewhere. */
const withoutComma = (operand: string): string => operand.replace(/,$/, '');

function presetOptions(name: string | undefined): FormatOptions {
  if (name === undefined) return {};
  if (!Object.hasOwn(FORMAT_PRESETS, name)) throw unknownName('preset', name, Object.keys(FORMAT_PRESETS));
  return FORMAT_PRESETS[name as keyof typeof FORMAT_PRESETS].options;
}

/** The options that are given one by one override those of a preset. */
function formatOptions(options: Options<keyof typeof FORMAT_OPTIONS>): FormatOptions {
  /** Of flags that contradict one another, the last counts. Returns its value, if any was given. */
  function lastOf<Value>(values: Record<string, Value>): Value | undefined {
    const last = options.given.findLast(([flag]) => Object.hasOwn(values, flag));
    return last && values[last[0]];
  }

  const preset = presetOptions(options.text('--preset'));
  const chosen: FormatOptions = {
    name: options.text('-n'),
    system: options.has('-k') ? '68k' : undefined,
    cylinders: options.number('-t'),
    sides: lastOf({ '-ss': 1, '-ds': 2 }),
    sectorsPerTrack: options.number('-st'),
    trackZeroSectors: options.number('-sz'),
    totalSectors: options.number('-l'),
    sectorSize: options.number('-bs'),
    clusterSize: options.number('-c'),
    singleDensity: lastOf({ '-sd': true, '-dd': false }),
    doubleTrackDensity: lastOf({ '-9': true, '-4': false }),
    allocationSize: options.number('-sa'),
    interleave: options.number('-i'),
    dragon: options.has('-dr') ? true : undefined,
  };
  const given = Object.entries(chosen).filter(([, value]) => value !== undefined);
  return { ...preset, ...Object.fromEntries(given) };
}

export const format: Subcommand = {
  summary: 'Make an empty volume, in a new image or in place of an old one',
  help: `[options] IMAGE...

An image that exists is changed in place. Its other volumes, and any other data outside the one volume, are kept.

  --offset=N        format the volume that starts N bytes into the image
  --force           replace the whole file; with --offset, whatever the new volume covers
  --preset=NAME     ${Object.keys(FORMAT_PRESETS).join(', ')}
  --container=NAME  ${CONTAINER_FORMATS.join(', ')}; by default raw, unless the extension is one of these
  -nNAME   the volume's name
  -e       write the full length, as real drives and some emulators need; a preset floppy always is
  -tN      tracks (35)              -ss -ds  one side (the default), or two
  -stN     sectors on a track (18)  -szN     sectors on track 0
  -sd -dd  single or double density -4 -9    48 or 96 tracks an inch
  -lN      a hard disk of N sectors -cN      sectors in a cluster
  -bsN     bytes in a sector (256)  -k       for OS-9/68000
  -saN     segment allocation (8)   -iN      interleave (3)
  -dr      for the Dragon           -q       print nothing

Example: ferrite disk format --preset=coco-360k -nWork work.dsk`,

  run(args, context) {
    const options = new Options(args, FORMAT_OPTIONS);
    const volume = formatVolume(formatOptions(options), now());
    const isPresetFloppy = options.has('--preset') && options.text('--preset') !== 'drivewire';
    const fullLength = options.has('-e') || isPresetFloppy;
    const request = { volume, fullLength, offset: context.opening.offset, force: options.has('--force') };
    // Every name is checked before any image is touched.
    const images = options.require('the image to make', 1).map(withoutComma);
    const targets = images.map((image) => ({ image, container: containerOf(image, options.text('--container')) }));

    const { name, DD_TOT: sectors, DD_BIT: clusterSize, sectorSize } = volume.id;
    const results = [];
    for (const { image, container } of targets) {
      const kept = formatImage(image, { ...request, container }, context.opening);
      results.push({ image, name, sectors, sectorSize, clusterSize, kept });
    }
    if (options.has('-q')) return;
    const shape = `${count(sectors, 'sector')} of ${sectorSize} bytes, ${count(clusterSize, 'sector')} in a cluster`;
    show(context, results, ({ image, kept }) => [
      `${image}: "${name}", ${shape}`,
      ...kept.map((part) => `Kept ${part}`),
    ]);
  },
};

export const convert: Subcommand = {
  summary: 'Put a volume in another container',
  help: `[--to=CONTAINER] [-r] IMAGE NEW-IMAGE

The new image holds every sector of the volume, at full length, and nothing else. A warning names what is left out.

  --to=NAME  ${CONTAINER_FORMATS.join(', ')}; by default raw, unless the extension is one of these
  -r         replace NEW-IMAGE if it exists
  --force    replace it even if it holds more than one volume

Example: ferrite disk convert work.dsk work.dmk`,

  run(args, context) {
    const options = new Options(args, {
      '--to': 'separate',
      '--container': 'separate',
      '--format': 'separate',
      '-r': 'flag',
      '--force': 'flag',
    });
    const [source, target] = options.require('the image and the new image', 2, 2).map(withoutComma);
    // The target is replaced in place, so even a hard link to the source would change the source.
    requireNotInput({ isSameFile: isSameHostFile }, target, [source]);
    const container = containerOf(target, options.text('--to', '--container', '--format'));
    if (!options.has('--force')) requireReplaceable(target, options.has('-r'));

    const { driver, volume } = placeOf(source, context).disk;
    if (!(driver instanceof ImageDriver)) throw new UsageError(`${source} is no image`);
    const { id } = volume;
    saveImage(target, inContainer(driver.container, id, container), id.DD_TOT * id.sectorSize, context.opening);
    for (const loss of conversionLosses(driver, id, target)) complain(`warning: ${loss}`);
  },
};

/** -r replaces a file or one volume. An image that holds more than that needs --force. */
function requireReplaceable(target: string, mayReplace: boolean): void {
  if (statOf(target)?.isFile() && !mayReplace) throw new Os9Error('CEF', `${target} already exists; -r replaces it`);
  const parts = contentsOfImage(target);
  if (parts.length > 1)
    throw new Os9Error('CEF', `${target} holds ${parts.join(', and ')}; --force replaces all of that`);
}

export const gen: Subcommand = {
  summary: 'Make an image bootable',
  help: `[options] IMAGE

  -b=FILE  install this as OS9Boot, and point the identification sector at it
  -e       let the boot file be fragmented, or 64 KiB and more
  -t=FILE  install this boot track
  -c, -d   where a CoCo (the default) or a Dragon looks for it
  -lN      at sector N instead

Example: ferrite disk gen -b=bootfile -t=kernel work.dsk`,

  run(args, context) {
    const options = new Options(args, {
      '-b': 'value',
      '-t': 'value',
      '-l': 'value',
      '-e': 'flag',
      '-c': 'flag',
      '-d': 'flag',
    });
    const [operand] = options.require('a disk image', 1, 1);
    const { disk } = placeOf(operand, context);
    const readIfNamed = (file: string | undefined): Uint8Array | undefined =>
      file === undefined ? undefined : context.files.read(file);
    const bootFile = readIfNamed(options.text('-b'));
    const track = readIfNamed(options.text('-t'));
    if (!bootFile && !track) throw new UsageError('give a boot file with -b=, or a boot track with -t=');

    const trackLsn = disk.change('Make bootable', (volume) => {
      // The track has only one possible place, so it goes first.
      const lsn = track && installBootTrack(volume, track, { dragon: options.has('-d'), lsn: options.number('-l') });
      if (bootFile) installBootFile(volume, bootFile, options.has('-e'));
      return lsn;
    });
    if (bootFile) print(`Boot file linked at sector ${disk.volume.id.DD_BT}`);
    if (track) print(`Boot track written at sector ${trackLsn}`);
  },
};
