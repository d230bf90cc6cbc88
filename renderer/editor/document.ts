import { EditorState, type Extension, type Text } from '@codemirror/state';
import { markRaw, shallowRef } from 'vue';
import type { Language } from '@core/common/language';
import { baseName } from '@core/common/source-files';
import { languageOf } from '@core/targets/languages';
import type { Source } from '@main/host/api';

/** An open file. Its state holds the text, the selection and the undo history, whether or not it is on screen. */
export class Document {
  readonly path: string;
  readonly language: Language | undefined;
  readonly kind: Source['kind'];
  /** It can be built or run. */
  readonly isSource: boolean;
  readonly isCopy: boolean;
  version: string;
  /** Its file has been removed, so the text here is all that is left of it. */
  readonly isOrphan = shallowRef(false);
  private readonly current;
  private readonly saved;

  constructor(
    source: Source,
    extensionsFor: (name: string, language: Language | undefined, readOnly: boolean) => Extension,
  ) {
    this.path = source.path;
    this.version = source.version;
    this.kind = source.kind;
    this.isCopy = source.isCopy ?? false;
    this.language = languageOf(source.path, source.text);
    this.isSource = source.kind === 'program' || (this.language !== undefined && !source.kind);
    this.current = shallowRef(
      EditorState.create({
        doc: source.text,
        extensions: extensionsFor(baseName(source.path), this.language, source.kind !== undefined),
      }),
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
    return this.isOrphan.value || !this.state.doc.eq(this.saved.value);
  }

  markSaved(text: Text, version: string): void {
    this.saved.value = text;
    this.version = version;
    this.isOrphan.value = false;
  }

  /** Takes what is now in the file. */
  reload({ text, version }: Source): void {
    this.replaceText(text);
    this.markSaved(this.state.doc, version);
  }

  /** It can be undone like any edit. */
  replaceText(text: string): void {
    const { doc, selection } = this.state;
    this.state = this.state.update({
      changes: { from: 0, to: doc.length, insert: text },
      selection: { anchor: Math.min(selection.main.head, text.length) },
    }).state;
  }
}
