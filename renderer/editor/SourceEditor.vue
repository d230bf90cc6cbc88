<script setup lang="ts">
// The editor of one document; several may be on screen. This component keeps its CodeMirror view in step with the
// document's state and with the stores: the build's diagnostics and listing, and the debugger's marks.
import { setDiagnostics, type Diagnostic as Marker } from '@codemirror/lint';
import type { Text } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { computed, markRaw, onBeforeUnmount, onMounted, useTemplateRef, watch, watchEffect } from 'vue';
import type { Diagnostic, Place } from '@core/common/diagnostics';
import { useBuild } from '../build/build';
import { askForCondition } from '../debugger/commands';
import { useDebugging } from '../debugger/debugging';
import { useEditorFontSize } from '../ui/font-size';
import { usePreference } from '../ui/preferences';
import { useBandLines } from './band-lines';
import type { Document } from './document';
import { useDocuments } from './documents';
import EditorMenu from './EditorMenu.vue';
import type { GutterClick } from './extensions';
import { costsOf, factsOf } from './line-facts';
import { setLineMarks, type LineMarks } from './line-marks';
import { goToDefinition } from './navigation';

const props = defineProps<{ document: Document }>();
/** An editor shows one document for as long as it lives, and keeps that document's state up to date. */
const { document } = props;
const documents = useDocuments();
const build = useBuild();
const debugging = useDebugging();
const fontSize = useEditorFontSize();
const showsFacts = usePreference('gutter', 'true');
const container = useTemplateRef<HTMLElement>('container');

const view = new EditorView({
  state: document.state,
  dispatchTransactions(transactions) {
    view.update(transactions);
    document.state = view.state;
    // Breakpoints move with the lines that they are on.
    for (const transaction of transactions) {
      if (transaction.docChanged) debugging.follow(document.path, transaction);
    }
  },
});

/** Turns a line and a column, both counted from 1, into an offset. The text may have shrunk since they were noted. */
function offsetOf(text: Text, line: number, column: number): number {
  const { from, to } = text.line(Math.max(1, Math.min(line, text.lines)));
  return Math.min(from + column - 1, to);
}

/** An error inside a macro or an included file is also marked on the line that led there. */
function markersOf({ file, line, column = 1, severity, message, origins = [] }: Diagnostic): Marker[] {
  const { doc } = view.state;
  const places: (Place & { column: number })[] = [];
  if (line !== undefined) places.push({ file, line, column });
  const outermost = origins.at(-1);
  if (outermost) places.push({ ...outermost, column: 1 });
  return places
    .filter((place) => place.file === document.path)
    .map((place) => {
      const from = offsetOf(doc, place.line, place.column);
      // A diagnostic gives only its start, so the underline runs to the next blank or comma.
      const length = /^\s*[^\s,]*/.exec(doc.sliceString(from, doc.lineAt(from).to))?.[0].length ?? 0;
      return { from, to: from + length, severity, message };
    });
}

function showMarkers(): void {
  view.dispatch(setDiagnostics(view.state, build.diagnostics.flatMap(markersOf)));
}

const facts = computed(() => {
  const { report } = build;
  if (!report || showsFacts.value !== 'true') return new Map<number, never>();
  const withBytes = !document.language?.isCompiled;
  return factsOf(report.listing, document.path, report.notation, withBytes);
});

const marks = computed((): LineMarks => {
  const { breakpoints, place, profile, view } = debugging;
  return {
    breakpoints: new Map(
      breakpoints.flatMap((breakpoint) =>
        'line' in breakpoint && breakpoint.file === document.path ? [[breakpoint.line, breakpoint]] : [],
      ),
    ),
    paused: place?.file === document.path ? { line: place.line, isFault: view?.isFault ?? false } : undefined,
    facts: facts.value,
    costs: profile ? costsOf(profile, document.path) : new Map(),
  };
});

function showMarks(): void {
  view.dispatch({ effects: setLineMarks.of(marks.value) });
}

async function onGutter({ detail }: CustomEvent<GutterClick>): Promise<void> {
  if (!document.isSource || document.isReadOnly) return;
  const place = { file: document.path, line: detail.line };
  if (detail.isRightClick) await askForCondition(place);
  else await debugging.toggle(place);
}

async function onClick({ ctrlKey, metaKey, target }: MouseEvent): Promise<void> {
  if ((ctrlKey || metaKey) && view.contentDOM.contains(target as Node)) await goToDefinition(document);
}

/** Moves the cursor to where `documents.goTo` has asked for, if that is in this file. */
function goToDestination(): void {
  const { destination } = documents;
  if (destination?.file !== document.path) return;
  documents.destination = undefined;
  const anchor = offsetOf(view.state.doc, destination.line, destination.column);
  view.dispatch({
    selection: { anchor },
    effects: EditorView.scrollIntoView(anchor, { y: destination.focus ? 'center' : 'nearest', yMargin: 60 }),
  });
  if (destination.focus) view.focus();
}

function showState(): void {
  const scroll = document.scrollPosition ?? EditorView.scrollIntoView(view.state.selection.main.head, { y: 'center' });
  view.dispatch({ effects: scroll });
  showMarkers();
  showMarks();
  goToDestination();
}

// The tab is taken off the page before this component is told, so the position has to be noted as it changes.
view.scrollDOM.addEventListener('scroll', () => (document.scrollPosition = view.scrollSnapshot()), { passive: true });

/** Panes that open under the editor, or a smaller window, must not push the line where the program is out of sight. */
function keepPausedLineInSight(): void {
  const line = marks.value.paused?.line;
  if (line === undefined) return;
  view.dispatch({
    effects: EditorView.scrollIntoView(offsetOf(view.state.doc, line, 1), { y: 'nearest', yMargin: 40 }),
  });
}
const observer = new ResizeObserver(keepPausedLineInSight);

onMounted(() => {
  container.value?.append(view.dom);
  observer.observe(view.scrollDOM);
  showState();
});
onBeforeUnmount(() => {
  observer.disconnect();
  view.destroy();
});
watchEffect(() => {
  if (documents.active === document) documents.view = markRaw(view);
});
watch(
  () => document.state,
  (state) => {
    // The states differ when the document has been changed from outside the view.
    if (state === view.state) return;
    view.setState(state);
    showState();
  },
);
useBandLines(view, () => document);
watch(() => build.diagnostics, showMarkers);
watch(marks, showMarks, { flush: 'post' });
watch(() => documents.destination, goToDestination, { flush: 'post' });
</script>

<template>
  <EditorMenu :view="view">
    <div
      ref="container"
      class="grow editor"
      :style="{ '--code-size': `${fontSize}px` }"
      @gutter="onGutter"
      @click="onClick"
    />
  </EditorMenu>
</template>

<style scoped>
.editor {
  container-type: inline-size;
}
/* In a narrow pane the text needs the room more than the bytes beside it do, and Listing has those too. */
@container (max-width: 640px) {
  .editor :deep(.cm-facts .bytes) {
    display: none;
  }
}
</style>
