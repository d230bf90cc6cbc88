// OS-9's null device, `/nil`. A read from it finds the end of the file at once, and what is written to it is discarded.
import { Attribute } from '../../../../formats/os9/attributes';
import { Os9Error } from '../../../../formats/os9/errors';
import { OPTIONS_SIZE, Status } from '../../../../formats/os9/requests';
import type { Process } from '../process';
import type { Path } from './path';

export class NullPath implements Path {
  readonly device = 'nil';
  readonly name = '/nil';
  readonly mode = Attribute.read | Attribute.write;
  readonly options = new Uint8Array(OPTIONS_SIZE);
  holders = 0;

  read(): never {
    throw new Os9Error('EOF');
  }

  getStat(_process: Process, code: number): never {
    if (code === Status.EOF) throw new Os9Error('EOF');
    throw new Os9Error(code === Status.Ready ? 'NotRdy' : 'UnkSvc');
  }

  write(): void {}
  seek(): void {}
  setStat(): void {}
  close(): void {}
}
