// Ties the modules in the guest's memory to the debugger's images. A disk may well hold another build of a module
// whose source the debugger has, and the lines would not fit that one. So the CRC must match as well as the name.
import { readModule, startsWithModule } from '../../../formats/os9/module';
import type { GuestModule } from './modules';

export class ImageNames {
  /** This changes whenever a module's image may have changed. */
  version = 0;
  private readonly known = new Map<string, { name: string; crc: number }>();

  /** Bytes that are no module can never be in the directory, and are passed over. */
  add(image: string, bytes: Uint8Array): void {
    if (!startsWithModule(bytes)) return;
    const { name, crc } = readModule(bytes, image);
    this.known.set(image, { name: name.toLowerCase(), crc });
    this.version++;
  }

  /** Gives the debugger's name for a module that the debugger has been given. */
  find({ name, crc }: GuestModule): string | undefined {
    for (const [image, built] of this.known) if (built.crc === crc && built.name === name.toLowerCase()) return image;
    return undefined;
  }

  imageOf(module: GuestModule): string {
    const own = module.name.toLowerCase();
    return this.find(module) ?? (this.known.has(own) ? `${own} (another build)` : own);
  }
}
