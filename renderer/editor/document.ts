import { EditorState, type Text } from '@codemirror/state';
import { markRaw, shallowRef } from 'vue';
import { extensionOf } from '@core/common/source-files';
import type { Source } from '@main/host/api';
import { editorExtensions } from './extensions';

/** Sources on OS-9 disks often have no extension. */
function looksLikeAssembly({ path, text }: Source): boolean {
  return (
    ['.a', '.asm', '.as', '.s', '.d'].includes(extensionOf(path)) ||
    (extensionOf(path) !== '.c' && /^\S*[ \t]+(psect|mod[ \t]+\S+,)/im.test(text))
  );
}

/** An open file. Its state holds the text, the selection and the undo history, whether or not it is on screen. */
export class Document {
  readonly path: string;
  readonly isSource: boolean;
  version: string;
  private readonly current;
  private readonly saved;

  constructor(source: Source) {
    this.path = source.path;
    this.version = source.version;
    this.isSource = looksLikeAssembly(source);
    this.current = shallowRef(
      EditorState.create({ doc: source.text, extensions: editorExtensions(source.path, this.isSource) }),
    );
    this.saved = shallowRef(this.state.doc);
    markRaw(this);
  }

  get state(): EditorState {
    return this.current.value;
  }

  set state(state: EditorState) {
    this.current.value = state;
  }

  get isChanged(): boolean {
    return !this.state.doc.eq(this.saved.value);
  }

  markSaved(text: Text, version: string): void {
    this.saved.value = text;
    this.version = version;
  }

  /** Takes what is now in the file. It can be undone like any edit. */
  reload({ text, version }: Source): void {
    const { doc, selection } = this.state;
    this.state = this.state.update({
      changes: { from: 0, to: doc.length, insert: text },
      selection: { anchor: Math.min(selection.main.head, text.length) },
    }).state;
    this.markSaved(this.state.doc, version);
  }
}
