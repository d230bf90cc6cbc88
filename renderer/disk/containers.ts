// The names that the dialogs give to container formats. A container is the way in which an image file holds a disk's
// sectors: bare, after a header, or as whole tracks.
import type { ContainerFormat } from '@core/disks/containers/container';

export const CONTAINER_TITLES: Record<ContainerFormat, string> = {
  raw: 'Raw sectors (.dsk), for most emulators',
  jvc: 'JVC, raw with a short header',
  vdk: 'VDK, for Dragon emulators',
  dmk: 'DMK, whole tracks',
  imd: 'IMD, for ImageDisk',
  sdf: 'SDF, for the CoCo SDC',
};
