// Packages the desktop app with electron-builder, as an unpacked folder that the Electron tests can start.
import fs from 'node:fs';
import path from 'node:path';

const ROOT = path.join(import.meta.dirname, '..');
export const PACKAGED_APP = path.join(ROOT, 'release', 'linux-unpacked', 'ferrite-workbench');

/** Builds the Linux folder, on the Electron in FERRITE_ELECTRON_DIST if that is set. */
export async function packageApp() {
  const { build } = await import('electron-builder');
  const electronDist = process.env.FERRITE_ELECTRON_DIST;
  const versionFile = electronDist && path.join(electronDist, 'version');
  const electronVersion =
    versionFile && fs.existsSync(versionFile)
      ? fs.readFileSync(versionFile, 'utf8').trim()
      : /\d+\.\d+\.\d+/.exec(path.basename(electronDist ?? ''))?.[0];
  // Tests attach through the inspector.
  const electronFuses = { enableNodeCliInspectArguments: true };
  // An old Electron lacks this fuse.
  const afterPack = ({ packager }) => {
    delete packager.config.electronFuses.grantFileProtocolExtraPrivileges;
  };
  const config = { electronFuses, ...(electronDist && { electronDist, electronVersion, afterPack }) };
  await build({ projectDir: ROOT, linux: ['dir'], config });
}
