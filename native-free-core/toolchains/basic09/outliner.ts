// Outlines a Basic09 source (see common/outline.ts). A build finds the procedures in other files for itself, so each
// source is a whole program. The outline names those files, so that they are not offered as programs of their own.
import { emptyOutline, type Outliner } from '../../common/outline';
import { decodeText } from '../../common/text';
import { withNeighbours } from './neighbours';
import { proceduresOf } from './procedures';

export const basic09Outliner: Outliner = {
  takes: () => true,
  mayStart: () => true,
  outline(file, { files }) {
    const own = proceduresOf(decodeText(files.read(file), file).text, file);
    const used = new Set(withNeighbours(own, files).procedures.map((procedure) => procedure.file));
    return { ...emptyOutline('whole'), includes: [...used].filter((other) => other !== file) };
  },
  supplies: () => false,
  hasBuiltIn: () => false,
};
