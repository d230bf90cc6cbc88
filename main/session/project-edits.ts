// Changes a ferrite.json, or makes one, for the settings form and for saving what has been worked out.
import { applyEdits, modify } from 'jsonc-parser';
import { UserError } from '@core/common/user-error';
import { parseProjectFile, PROJECT_VERSION } from '@core/project/project-file';
import type { SettingChange } from '@core/project/findings';
import { MACHINE_PROFILES } from '@core/targets/targets';
import { PROJECT_FILE } from './plan';

export const EMPTY_PROJECT = `{\n  "version": ${PROJECT_VERSION}\n}\n`;
const JSON_LAYOUT = { insertSpaces: true, tabSize: 2 };

/** The text keeps its comments and its layout. Throws a UserError if the result is not a valid project. */
export function editedProject(text: string, changes: readonly SettingChange[]): string {
  let edited = text;
  for (const [key, value] of changes) {
    edited = applyEdits(edited, modify(edited, key, value ?? undefined, { formattingOptions: JSON_LAYOUT }));
  }
  const [fault] = parseProjectFile(new TextEncoder().encode(edited), PROJECT_FILE, MACHINE_PROFILES).diagnostics;
  if (fault) throw new UserError(fault.message);
  return edited;
}
