// The subcommands that make images.
import { count } from '@core/common/format';
import { installBootFile, installBootTrack } from '@core/disks/rbf/boot';
import type { ContainerFormat } from '@core/disks/containers/container';
import { containerForName } from '@core/disks/containers/extensions';
import { CONTAINER_FORMATS, conversionLosses, inContainer } from '@core/disks/rbf/convert';
import { ImageDriver } from '@core/disks/rbf/driver/image-driver';
import { formatVolume } from '@core/disks/rbf/format';
import { FORMAT_PRESETS, type FormatOptions } from '@core/disks/rbf/format-options';
import { Os9Error } from '@core/formats/os9/errors';
import { statOf } from '../../platform/host-files';
import { now } from '../../platform/time';
import { contentsOfImage, formatImage, saveImage } from '../../platform/whole-images';
import { unknownName, UsageError } from '@core/common/usage';
import { Options } from '@core/common/options';
import { complain, print } from '../output';
import { requireNotInput } from '@core/common/tool';
import { isSameFile } from '../../platform/files';
import { placeOf, show, type Subcommand } from './subcommand';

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

function containerNamed(name: string): ContainerFormat {
  const format = CONTAINER_FORMATS.find((known) => known === name.toLowerCase());
  if (!format) throw unknownName('container', name, CONTAINER_FORMATS);
  return format;
}

function containerOf(file: string, wanted: string | undefined): ContainerFormat {
  return wanted === undefined ? containerForName(file) : containerNamed(wanted);
}

function formatOptions(options: Options<keyof typeof FORMAT_OPTIONS>): FormatOptions {
  const preset = options.text('--preset');
  if (preset !== undefined && !Object.hasOwn(FORMAT_PRESETS, preset))
    throw unknownName('preset', preset, Object.keys(FORMAT_PRESETS));
  const lastOf = (yes: string, no: string): boolean | undefined => {
    const last = options.given.findLast(([name]) => name === yes || name === no);
    return last && last[0] === yes;
  };
  const twoSides = lastOf('-ds', '-ss');
  const given: FormatOptions = {
    name: options.text('-n'),
    system: options.has('-k') ? '68k' : undefined,
    cylinders: options.number('-t'),
    sides: twoSides === undefined ? undefined : 1 + Number(twoSides),
    sectorsPerTrack: options.number('-st'),
    trackZeroSectors: options.number('-sz'),
    totalSectors: options.number('-l'),
    sectorSize: options.number('-bs'),
    clusterSize: options.number('-c'),
    singleDensity: lastOf('-sd', '-dd'),
    doubleTrackDensity: lastOf('-9', '-4'),
    allocationSize: options.number('-sa'),
    interleave: options.number('-i'),
    dragon: options.has('-dr') || undefined,
  };
  const base = preset === undefined ? {} : FORMAT_PRESETS[preset as keyof typeof FORMAT_PRESETS].options;
  return { ...base, ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) };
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
    const fullLength = options.has('-e') || (options.has('--preset') && options.text('--preset') !== 'drivewire');
    const images = options.require('the image to make', 1).map((operand) => operand.replace(/,$/, ''));
    const containers = images.map((image) => containerOf(image, options.text('--container')));
    const request = { volume, fullLength, offset: context.opening.offset, force: options.has('--force') };
    const kept = images.map((image, index) =>
      formatImage(image, { ...request, container: containers[index] }, context.opening),
    );
    const { name, DD_TOT: sectors, DD_BIT: clusterSize, sectorSize } = volume.id;
    if (options.has('-q')) return;
    show(
      context,
      images.map((image, index) => ({ image, name, sectors, sectorSize, clusterSize, kept: kept[index] })),
      ({ image, kept }) => [
        `${image}: "${name}", ${count(sectors, 'sector')} of ${sectorSize} bytes, ${count(clusterSize, 'sector')} in a cluster`,
        ...kept.map((part) => `Kept ${part}`),
      ],
    );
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
    const [source, target] = options
      .require('the image and the new image', 2, 2)
      .map((operand) => operand.replace(/,$/, ''));
    requireNotInput({ isSameFile }, target, [source]);
    const container = containerOf(target, options.text('--to', '--container', '--format'));
    if (statOf(target)?.isFile() && !options.has('-r', '--force'))
      throw new Os9Error('CEF', `${target} already exists; -r replaces it`);
    const oldParts = options.has('--force') ? [] : contentsOfImage(target);
    if (oldParts.length > 1)
      throw new Os9Error('CEF', `${target} holds ${oldParts.join(', and ')}; --force replaces all of that`);
    const { driver, volume } = placeOf(source, context).disk;
    if (!(driver instanceof ImageDriver)) throw new UsageError(`${source} is no image`);
    const { id } = volume;
    saveImage(target, inContainer(driver.container, id, container), id.DD_TOT * id.sectorSize, context.opening);
    for (const loss of conversionLosses(driver, id, target)) complain(`warning: ${loss}`);
  },
};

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
    const { disk } = placeOf(options.require('a disk image', 1, 1)[0], context);
    const [bootFile, track] = [options.text('-b'), options.text('-t')].map((file) =>
      file === undefined ? undefined : context.files.read(file),
    );
    if (!bootFile && !track) throw new UsageError('give a boot file with -b=, or a boot track with -t=');
    // The track has only one possible place, so it goes first.
    const lsn = disk.change('Make bootable', (volume) => {
      const lsn = track && installBootTrack(volume, track, { dragon: options.has('-d'), lsn: options.number('-l') });
      if (bootFile) installBootFile(volume, bootFile, options.has('-e'));
      return lsn;
    });
    const { DD_BT } = disk.volume.id;
    print([
      ...(bootFile ? [`Boot file linked at sector ${DD_BT}`] : []),
      ...(track ? [`Boot track written at sector ${lsn}`] : []),
    ]);
  },
};
