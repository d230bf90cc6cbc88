// One open file. Its CodeMirror state holds the text, the selection and the undo history, whether or not the file is on
// screen. The store in documents.ts owns the documents, and SourceEditor.vue shows one.
import { EditorState, type Extension, type StateEffect, type Text } from '@codemirror/state';
import { markRaw, shallowRef } from 'vue';
import type { Language } from '@core/common/language';
import { baseName } from '@core/common/source-files';
import { languageOf } from '@core/targets/languages';
import type { Source } from '@main/host/api';

/** Gives the CodeMirror extensions for a new document. */
export type ExtensionsFactory = (name: string, language: Language | undefined, readOnly: boolean) => Extension;

export class Document {
  readonly path: string;
  readonly language: Language | undefined;
  /** An ordinary file has no kind. The others are a program's disassembly, and a source that is built into Ferrite. */
  readonly kind: Source['kind'];
  /** Whether the file can be built or run. */
  readonly isSource: boolean;
  /** Whether the file is a copy of one that was dropped on a browser, so that saving does not reach the original. */
  readonly isCopy: boolean;
  /** Identifies the stored bytes that the text came from. Saving compares it, to notice changes by other programs. */
  version: string;
  /** Whether the file has been removed, so that the text here is all that is left of it. */
  readonly isOrphan = shallowRef(false);
  /** Where the editor was scrolled to when the file was last on screen. */
  scrollPosition: StateEffect<unknown> | undefined;
  private readonly currentState;
  private readonly savedText;

  constructor(source: Source, extensionsFor: ExtensionsFactory) {
    this.path = source.path;
    this.version = source.version;
    this.kind = source.kind;
    this.isCopy = source.isCopy ?? false;
    this.language = languageOf(source.path, source.text);
    this.isSource = source.kind === 'program' || (this.language !== undefined && !this.isReadOnly);
    const extensions = extensionsFor(baseName(source.path), this.language, this.isReadOnly);
    this.currentState = shallowRef(EditorState.create({ doc: source.text, extensions }));
    this.savedText = shallowRef(this.state.doc);
    // CodeMirror compares its objects by identity, so Vue must not wrap them in proxies.
    markRaw(this);
  }

  get isReadOnly(): boolean {
    return this.kind !== undefined;
  }

  get state(): EditorState {
    return this.currentState.value;
  }

  set state(state: EditorState) {
    this.currentState.value = state;
  }

  get isChanged(): boolean {
    return this.isOrphan.value || !this.state.doc.eq(this.savedText.value);
  }

  markSaved(text: Text, version: string): void {
    this.savedText.value = text;
    this.version = version;
    this.isOrphan.value = false;
  }

  /** Replaces the text by what has just been read from the file. */
  reload({ text, version }: Source): void {
    this.replaceText(text);
    this.markSaved(this.state.doc, version);
  }

  /** The replacement can be undone like any edit. */
  replaceText(text: string): void {
    const { doc, selection } = this.state;
    this.scrollPosition = undefined;
    this.state = this.state.update({
      changes: { from: 0, to: doc.length, insert: text },
      selection: { anchor: Math.min(selection.main.head, text.length) },
    }).state;
  }
}
