/** How a tool reaches its inputs. Paths are opaque to the core: they may lead into a disk image. */
export interface SourceFiles {
  /** Throws a UserError that names the file and the cause. */
  read(path: string): Uint8Array;
  folderOf(path: string): string;
  /** The path of the file that `name` means when seen from `folder`, in any letter case. */
  find(folder: string, name: string): string | undefined;
}

/** The last element of a host path or of `image,path`. */
export function baseName(path: string): string {
  return path.split(/[/\\,]/).at(-1) ?? path;
}

/** Lower case, with its dot; empty if there is none. */
export function extensionOf(path: string): string {
  return /(?<=.)\.[^.]*$/.exec(baseName(path))?.[0].toLowerCase() ?? '';
}

export function stemOf(path: string): string {
  const name = baseName(path);
  return name.slice(0, name.length - extensionOf(name).length);
}
