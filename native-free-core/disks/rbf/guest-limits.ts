// Which sectors an image can take from a guest. A write is stored some time after the guest was told that it succeeded,
// so whatever would make the storing fail, or would damage something else in the file, is refused at once.
import { SECTOR_BYTES } from '../../common/sector-disk';
import { ifReadable } from '../../common/user-error';
import { MAX_FLOPPY_SECTORS } from '../../formats/rbf/descriptor';
import { FormatBit, readIdentification } from '../../formats/rbf/identification';
import type { Container } from '../containers/container';
import { sliceOf } from '../storage/image-store';
import { isPlausible } from '../volumes/examine';
import { volumesIn } from '../volumes/search';

export class GuestLimits {
  /** The first sector of the next volume in the image. The search is slow, and is made only on need. */
  private nextVolume: number | undefined;

  /** `volumeSectors` is the length that the volume had before the guest could change it. */
  constructor(
    private readonly container: () => Container,
    private readonly volumeSectors: number,
  ) {}

  /** Whether the image can hold a disk of another shape. One that records tracks has just those. */
  private get isReshapable(): boolean {
    const { sides, isRearranged } = this.container();
    return sides === undefined && !isRearranged;
  }

  /** Says why a sector cannot be written, if it cannot. `length` is that of the volume as the guest has it. */
  refusal(lsn: number, bytes: Uint8Array, length: number): string | undefined {
    const container = this.container();
    const offset = lsn * SECTOR_BYTES;
    const isInImage = offset + SECTOR_BYTES <= container.size;
    if (!isInImage && lsn >= Math.max(length, MAX_FLOPPY_SECTORS)) return 'it is past the end of the volume';
    if (this.isInNextVolume(lsn)) return 'it belongs to another volume in the same image';
    const isDoubtful = !isInImage || container.flaws.some((flaw) => flaw.offset === offset);
    if (isDoubtful && !ifReadable(() => container.change([{ offset, bytes }])))
      return 'the image lacks that sector. Convert it to raw';
    return lsn === 0 && isPlausible(bytes) ? this.refusalOfVolume(bytes, length) : undefined;
  }

  private refusalOfVolume(sectorZero: Uint8Array, length: number): string | undefined {
    const id = readIdentification(sectorZero, SECTOR_BYTES);
    if (id.DD_TOT === length) return undefined;
    if (this.isInNextVolume(id.DD_TOT - 1)) return 'a volume of that size would cover another in the same image';
    const fitsTracks = (id.DD_FMT & FormatBit.twoSides ? 2 : 1) === this.container().sides;
    return this.isReshapable || fitsTracks ? undefined : 'the image cannot take another shape. Convert it to raw';
  }

  private isInNextVolume(lsn: number): boolean {
    if (lsn < this.volumeSectors) return false;
    if (this.nextVolume === undefined) {
      const next = volumesIn(sliceOf(this.container(), this.volumeSectors * SECTOR_BYTES)).next();
      this.nextVolume = next.done ? Infinity : this.volumeSectors + next.value.offset / SECTOR_BYTES;
    }
    return lsn >= this.nextVolume;
  }
}
