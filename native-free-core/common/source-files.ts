// How a tool reaches its inputs. The core does no I/O of its own, so its caller hands it a `SourceFiles`. Paths are
// opaque to the core: one may name a host file, or a file inside a disk image as `image,path`.

export interface SourceFiles {
  /** Returns a file's bytes, or throws a UserError that names the file and the cause. */
  read(path: string): Uint8Array;
  folderOf(path: string): string;
  /** Returns the path of the file that `name` means when seen from `folder`, in any letter case. */
  find(folder: string, name: string): string | undefined;
}

/** Returns the last element of a host path or of `image,path`. */
export function baseName(path: string): string {
  return path.split(/[/\\,]/).at(-1) ?? path;
}

/** Returns the extension in lower case, with its dot. A name such as "startup" or ".login" has an empty one. */
export function extensionOf(path: string): string {
  return /(?<=.)\.[^.]*$/.exec(baseName(path))?.[0].toLowerCase() ?? '';
}

/** Returns the base name without its extension. */
export function stemOf(path: string): string {
  const name = baseName(path);
  return name.slice(0, name.length - extensionOf(name).length);
}
