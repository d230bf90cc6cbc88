// How a program asks for graphics, other than by a screen code (coco-codes.ts), and what it and its user are told.
// A terminal shows only text. A program that went on as if it had its screen would leave the user looking at nothing.
import type { MachineNotice } from '../../../../common/machine';
import { Os9Error } from '../../../../formats/os9/errors';
import type { GraphicsRequest } from '../../../../formats/os9/screen/coco-codes';

/** These status calls ask where a screen is in memory: SS.DStat, SS.AlfaS and SS.ScInf. */
export const SCREEN_QUERIES = [0x12, 0x1c, 0x8f];
/**
 * These allocate, show or map a screen: SS.AAGBf, SS.SLGBf, SS.MpGPB, SS.WnSet, SS.AScrn, SS.DScrn, SS.FScrn and
 * SS.PScrn.
 */
export const SCREEN_ORDERS = [0x80, 0x81, 0x84, 0x86, 0x8b, 0x8c, 0x8d, 0x8e];

/** Gives the error with which a CoCo's text window would answer. */
export function graphicsError(request: GraphicsRequest | 'query'): Os9Error {
  const kinds = { screen: 'IWTyp', drawing: 'IllCmd', query: 'UnkSvc' } as const;
  return new Os9Error(kinds[request], 'there is no graphics screen');
}

export function graphicsNotice(device: string): MachineNotice {
  const message = `This program asks for a CoCo graphics screen on /${device}, and Ferrite's terminal shows only text.`;
  return { kind: 'graphics', message };
}
